"""A hull's records: archiving one, finding another with its number, and joining two."""

from dataclasses import replace

from rules.ten_rater.limits import MATERIAL_KEYS
from station.certification.boats import Boats
from station.certification.certificates import Certificates
from station.certification.groups import all_parts
from station.certification.progress import remaining
from station.certification.revision import Boat, Draft
from station.certification.states import Role
from station.errors import StationError
from station.inputs import digits_glob, number_key
from station.languages import _
from station.store import Database

_DETAILS = (
    *("registration", "name", "owner", "waterline_mm", "draught_mm", "first_certified"),
    *MATERIAL_KEYS.values(),
)


class Hulls:
    def __init__(self, database: Database, boats: Boats, certificates: Certificates) -> None:
        self._database, self._boats, self._certificates = database, boats, certificates

    def archive(self, number: int, *, archived: bool = True) -> None:
        """It leaves the list. Its certificates stay as they are."""
        at = self._database.now() if archived else None
        self._database.update("boats", number, archived_at=at)

    def numbered(self, registration: str, but: int | None = None) -> list[Boat]:
        """However the number was spelt."""
        if not (key := number_key(registration)):
            return []
        query = "SELECT id, search FROM boats WHERE role IS NULL AND id IS NOT ? AND search GLOB ?"
        return [
            self._boats.get(row["id"])
            for row in self._database.rows(query, but, digits_glob(key))
            if number_key(row["search"].partition("\n")[0]) == key
        ]

    def join(self, chosen: int, other: int, by: str) -> int:
        """The draft goes on from `chosen`, filled in from `other`. Returns the record that goes on.

        That is the one with the certificates, since they name it. The other can still be read.
        """
        with self._database.transaction():
            kept, given_up = self._in_order(chosen, other)
            first, second = self._boats.get(chosen), self._boats.get(other)
            certified = self._boats.get(kept).figures if self._is_live(kept) else None
            with self._boats.revising(kept, _("Joined with record {0}", given_up), by) as draft:
                draft.figures, draft.sources = first.figures, first.sources
                _fill_in(draft, second, first)
                if certified:
                    draft.change(registration=certified.registration, owner=certified.owner)
            self._boats.make_belong(given_up, kept, Role.JOINED)
            self.archive(kept, archived=False)
        return kept

    def _in_order(self, one: int, other: int) -> tuple[int, int]:
        if one == other:
            raise StationError(_("Choose another record to join with this one."))
        for number in (one, other):
            self._boats.record(number).require_current()
        if self._is_live(one) and self._is_live(other):
            raise StationError(
                _(
                    "Both records have a certificate that has not ended. Withdraw those of one "
                    "record, then join them."
                )
            )
        kept, given_up = sorted(
            (one, other), key=lambda n: (not self._is_live(n), not self._certificates.of_boat(n), n)
        )
        return kept, given_up

    def _is_live(self, number: int) -> bool:
        return any(not each.ended for each in self._certificates.of_boat(number))


def _fill_in(draft: Draft, other: Boat, chosen: Boat) -> None:
    """Only with parts that it is known to lack: one under another name would be counted twice."""
    own, theirs = draft.figures, other.figures
    draft.change(**{key: getattr(own, key) or getattr(theirs, key) for key in _DETAILS})
    if own.first_certified and theirs.first_certified:
        draft.change(first_certified=min(own.first_certified, theirs.first_certified))
    if own.weight_kg is None:
        draft.change(weight_kg=theirs.weight_kg)
        draft.sources = replace(draft.sources, weighing=other.sources.weighing)
    blank = not (own.sails or own.spars)
    for group, part in all_parts(theirs):
        tasks = remaining(replace(chosen, figures=draft.figures, sources=draft.sources))
        if blank or any(t.group == group and t.label and t.label.name == part.name for t in tasks):
            draft.put_part(group, part, other.sources.of(group, part.name))

"""A certificate that another office issued on paper, typed in here."""

from collections.abc import Collection, Mapping
from datetime import date

from station.certification.boat_file import changed, ten_rater
from station.certification.boats import Boats
from station.certification.certificates import Certificate, Certificates
from station.certification.doubts import Doubts
from station.certification.gate import Gate
from station.certification.progress import absent_from
from station.certification.sources import Sources
from station.certification.states import State
from station.equipment import NoRightError
from station.errors import StationError
from station.inputs import folded
from station.languages import _
from station.store import Database


class Transcribing:
    def __init__(
        self,
        database: Database,
        boats: Boats,
        certificates: Certificates,
        doubts: Doubts,
        gate: Gate,
    ) -> None:
        self._database, self._boats, self._certificates = database, boats, certificates
        self._doubts, self._gate = doubts, gate

    def from_paper(
        self,
        boat_file: Mapping[str, object],
        dated: date,
        by: str,
        confirmed: Collection[str] = (),
        *,
        may_issue: bool = True,
    ) -> Certificate:
        """A hull that is known gets one more.

        `confirmed` has the keys of the doubts that the paper bears out.
        """
        if not (registration := str(boat_file.get("registration", "")).strip()):
            raise StationError(_("A certificate has a registration number. Give it."))
        with self._database.transaction():
            if (known := self._certificates.hull_of(registration)) is not None:
                self._require_current_paper(known, ten_rater(boat_file).owner, dated, may_issue)
            boat_id = self._typed_in(boat_file, known, by)
            self._doubts.confirm(boat_id, confirmed, by)
            boat = self._boats.get(boat_id)
            if (first := boat.figures.first_certified) is None or first > dated:
                raise StationError(
                    _(
                        "Give the day on which the hull was first certified. It is the "
                        "certificate's own date, or an earlier one."
                    )
                )
            self._gate.require(boat)
            return self._certificates.open(boat, dated, None, State.PAPER, by)

    def _require_current_paper(
        self, boat_id: int, owner: str, dated: date, may_issue: bool
    ) -> None:
        """An old paper must not undo what the station knows of its hull."""
        known, certificates = self._boats.get(boat_id).figures, self._certificates.of_boat(boat_id)
        for each in certificates:
            if each.issue and each.issue.state is not State.PAPER and each.issue.day >= str(dated):
                raise StationError(
                    _(
                        "{0} was issued on {1}, so this paper is no later. {2}. Use the certificate "
                        "that is valid, if there is one.",
                        *(each.title, each.issue.day, each.state.words),
                    )
                )
        if known.owner and folded(owner) not in ("", folded(known.owner)):
            raise StationError(
                _(
                    "The owner of {0} is recorded as {1}. Spell it so, or record a change of owner "
                    "under its Certificates first.",
                    *(known.registration, known.owner),
                )
            )
        if not may_issue and any(each.ended for each in certificates):
            raise NoRightError

    def _typed_in(self, boat_file: Mapping[str, object], boat_id: int | None, by: str) -> int:
        change, typed = _("Typed in from its paper certificate"), ten_rater(boat_file)
        sources = Sources(absent=absent_from(typed))
        if boat_id is None:
            return self._boats.add(boat_file, by, change, sources).id
        with self._boats.revising(boat_id, change, by) as draft:
            known, draft.sources = draft.figures, sources
            firsts = filter(None, (known.first_certified, typed.first_certified))
            draft.figures = changed(
                typed,
                registration=known.registration,
                name=typed.name or known.name,
                owner=known.owner or typed.owner,
                first_certified=min(firsts, default=None),
            )
        return boat_id

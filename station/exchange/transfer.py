"""Exports a boat with its whole history, and takes one in, be it new, known or changed elsewhere."""

import sqlite3
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, partial

from station.certification import Boat, Boats, Certificates, Papers, Record, Role, Way, unsealed
from station.equipment import Keys, NoRightError
from station.errors import StationError
from station.exchange import package, register
from station.exchange.choices import Choices
from station.exchange.containers import Export, not_a_package
from station.exchange.histories import History
from station.exchange.package import Package
from station.exchange.scanning import Scanning
from station.exchange.storage import Storage
from station.exchange.verification import examined, rating_text
from station.languages import _, joined
from station.store import Archive, Database, Json
from station.version import VERSION

_UNSOUND = (
    LookupError,
    TypeError,
    AttributeError,
    ValueError,
    OverflowError,
    sqlite3.IntegrityError,
)


class Outcome(StrEnum):
    NEW = "new"
    EXTENDED = "extended"
    UNCHANGED = "unchanged"
    DIVERGED = "diverged"


_WORDS = {
    Outcome.NEW: _("It is new here."),
    Outcome.EXTENDED: _("What it adds to the stored history was taken in."),
    Outcome.UNCHANGED: _("It adds nothing, so nothing was changed."),
    Outcome.DIVERGED: _(
        "Its history differs from the one stored here. Both are kept, and the stored one counts "
        "until someone chooses on the boat's page."
    ),
}


@dataclass(frozen=True)
class Imported:
    """`boat` is the record that holds the package's history. `signed_by` is a fingerprint."""

    boat: Boat
    outcome: Outcome
    signed_by: str | None
    put_back: int = 0

    @property
    def words(self) -> str:
        return _("Files put back: {0}.", self.put_back) if self.put_back else _WORDS[self.outcome]


@dataclass(frozen=True)
class ImportedRegister:
    boats: list[Imported]
    refused: list[str]
    signed_by: str | None


class Transfer:
    def __init__(
        self,
        database: Database,
        archive: Archive,
        keys: Keys,
        boats: Boats,
        certificates: Certificates,
        papers: Papers,
        choices: Choices,
        scanning: Scanning,
    ) -> None:
        self._database, self._archive, self._keys, self._boats = database, archive, keys, boats
        self._certificates, self._papers, self._choices = certificates, papers, choices
        self._scanning, self._storage = scanning, Storage(database, archive)

    def export_boat(self, boat_id: int, *, with_photos: bool = True) -> Export:
        records: Json = {"format": package.FORMAT, "version": package.VERSION, "software": VERSION}
        with self._database.transaction():
            if (record := self._boats.record(boat_id)).role is not Role.JOINED:
                record.require_current()
            records |= {"uid": record.hull_uid} | self._storage.read(boat_id)
        records["ratings"] = [
            rating_text(Boat.from_row(row | {"boat_id": boat_id}).rating)
            for row in records["revisions"]
        ]
        overlays = {row["overlay"] for row in records["measurements"]}
        files = {
            name: self._archive.get(name)
            for name in package.files_named(records)
            if with_photos or name.endswith(".pdf")
            if not (name in overlays or self._archive.files.is_elsewhere(name))
            or self._archive.has(name)
        }
        return package.packed(records, files, self._keys)

    def export_register(self) -> tuple[Export, int]:
        """Every boat that has a certificate, without its photos. Also returns how many they are."""
        query = (
            "SELECT id FROM boats WHERE coalesce(role, 'joined') = 'joined' AND id IN (SELECT boat_id "
            "FROM certificates) ORDER BY role IS NULL, id"
        )
        if not (numbers := self._database.column(query)):
            raise StationError(
                _("No boat here has a certificate, so there is no register to export.")
            )
        boats = (self.export_boat(number, with_photos=False).data for number in numbers)
        return register.packed(boats, self._keys), len(numbers)

    def import_register(
        self, data: bytes, by: str = "", *, may_issue: bool = True
    ) -> ImportedRegister:
        """A boat that is refused does not keep the others out."""
        opened = register.unpacked(data)
        _require_unaltered(list(opened.altered()))
        done = ImportedRegister([], [], opened.signed_by)
        for place, boat in enumerate(opened.boats(), 1):
            try:
                done.boats.append(self.import_boat(boat, by, may_issue=may_issue, way=Way.REGISTER))
            except StationError as refusal:
                done.refused.append(_("{0}: {1}", register.title_of(boat, place), refusal))
        return done

    def import_boat(
        self, data: bytes, by: str = "", *, may_issue: bool = True, way: Way = Way.PACKAGE
    ) -> Imported:
        """All of it or nothing. The photos are not measured again; `tenrater verify` does that."""
        opened = package.unpacked(data)
        _require_unaltered(examined(opened, remeasure=False).problems)

        @cache
        def arrival(boat_id: int) -> int:
            columns = {"boat_id": boat_id, "way": way, "signed_by": opened.signed_by}
            return self._database.record("arrivals", by, **columns)

        with self._database.transaction():
            try:
                boat_id, outcome = self._take_in(opened.records, arrival, by)
                self._require_its_pages_open(boat_id)
                self._choices.reconcile(boat_id)
            except _UNSOUND as error:
                if type(error) is StationError:
                    raise
                raise not_a_package(_("its records do not hang together")) from None
            if outcome in (Outcome.EXTENDED, Outcome.DIVERGED) and not may_issue:
                raise NoRightError
            if outcome is not Outcome.UNCHANGED:
                arrival(boat_id)
            put_back = self._keep_files(opened, outcome) * (outcome is Outcome.UNCHANGED)
        return Imported(self._boats.get(boat_id), outcome, opened.signed_by, put_back)

    def _take_in(
        self, records: Json, arrival: Callable[[int], int], by: str
    ) -> tuple[int, Outcome]:
        def extended(boat_id: int) -> bool:
            return self._storage.extend(boat_id, records, partial(arrival, boat_id))

        incoming, known = History(records), self._choices.records_of(records["uid"])
        stored = {record: History(self._storage.read(record.id)) for record in known}
        for record, history in stored.items():
            if record.role is None and history.agrees_with(incoming):
                return record.id, Outcome.EXTENDED if extended(record.id) else Outcome.UNCHANGED
            if history.covers(incoming):
                more = record.role is None and self._storage.add_evidence(record.id, records)
                return record.id, Outcome.EXTENDED if more else _as_before(record)
        for record, history in stored.items():
            if record.role is Role.RIVAL and history.agrees_with(incoming):
                extended(record.id)
                return record.id, Outcome.DIVERGED
        holder = next((r.belongs_to or r.id for r in known), None) or next(
            self._holders(records), None
        )
        extended(boat_id := self._storage.new_record(records["uid"], rival_of=holder))
        if holder is None:
            return boat_id, Outcome.NEW
        if known and known[0].role is None and incoming.underlies(before := stored[known[0]]):
            self._storage.add_evidence(boat_id, before.records)
            self._choices.supersede(holder, boat_id)
            for code in before.codes_beyond(incoming):
                self._scanning.store(unsealed(code), boat_id, by)
            self._choices.follow(holder, boat_id)
            self._choices.carry_ends(holder, boat_id, whoever_sent_them=True)
            return boat_id, Outcome.EXTENDED
        return boat_id, Outcome.DIVERGED

    def _holders(self, records: Json) -> Iterator[int]:
        """The hulls that have been certified here under one of its numbers."""
        numbers = (each["registration"] for each in records["certificates"])
        return filter(None, map(self._certificates.hull_of, numbers))

    def _require_its_pages_open(self, boat_id: int) -> None:
        self._certificates.earliest_day(boat_id)
        for each in (
            self._boats.get(boat_id),
            *(c.boat for c in self._certificates.of_boat(boat_id)),
        ):
            self._papers.evidence(each)

    def _keep_files(self, opened: Package, outcome: Outcome) -> int:
        """Even a package that adds nothing puts back a file that was lost here. Returns how many came."""
        lacking = {n for n in package.files_named(opened.records) if not self._archive.has(n)}
        for name in (sent := lacking.difference(opened.left_out)):
            self._archive.files.arrived(self._archive.put(opened.file(name), name))
        if outcome is not Outcome.UNCHANGED:
            self._archive.files.leave_elsewhere(lacking - sent)
        return len(sent)


def _as_before(record: Record) -> Outcome:
    return Outcome.DIVERGED if record.role is Role.RIVAL else Outcome.UNCHANGED


def _require_unaltered(problems: list[str]) -> None:
    if problems:
        listed = joined(problems[:5], " ")
        raise StationError(
            _("This package has been altered, and nothing was imported. {0}", listed)
        )

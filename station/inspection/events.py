"""The stored events, and the boats that are entered in each."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rules.ten_rater.screen import Decision
from station.certification import Certificate, Certificates
from station.errors import StationError
from station.inputs import folded
from station.inspection.checks import Check
from station.inspection.entries import Entry, Event, Listing
from station.inspection.items import Attempt, Voiding
from station.inspection.numbers import is_same_number
from station.languages import _
from station.measuring import Measurement, PhotoSet
from station.store import Database, from_json

_LONGEST = 200
# An entry's sets that led to no attempt, and hold a photo on which none rests.
_UNJUDGED = """
WITH judged AS (SELECT measurement_id FROM attempts WHERE entry_id = ?1 AND measurement_id)
SELECT * FROM photo_sets WHERE entry_id = ?1 AND coalesce(measurement_id, 0) NOT IN judged AND EXISTS (
    SELECT 1 FROM json_each(photos) WHERE json_extract(value, '$.file') IS NOT NULL
    AND json_extract(value, '$.file') NOT IN (SELECT file FROM photo_uses WHERE measurement_id IN judged)
)
"""


class Events:
    def __init__(self, database: Database, certificates: Certificates) -> None:
        self._database, self._certificates = database, certificates

    def add(
        self,
        name: str,
        by: str,
        decision: Decision = Decision.SCREEN,
        checks: Sequence[Check] = tuple(Check),
    ) -> int:
        return self._database.record("events", by, **_settings(name, decision, checks))

    def change(self, number: int, name: str, decision: Decision, checks: Sequence[Check]) -> None:
        """Verdicts that were given stand, and so does an item that has one."""
        self.require_open(number)
        self._database.update("events", number, **_settings(name, decision, checks))

    def archive(self, number: int, *, archived: bool = True) -> None:
        at = self._database.now() if archived else None
        self._database.update("events", number, archived_at=at)

    def require_open(self, number: int) -> None:
        if (event := self.get(number)).archived_at:
            raise StationError(
                _("{0} is archived, so nothing in it can change. Reopen it first.", event.name)
            )

    def get(self, number: int) -> Event:
        return self._database.load(Event, "events", number)

    def all(self) -> list[Event]:
        return self._database.select(Event, "SELECT * FROM events ORDER BY id DESC")

    def named(self, name: str) -> int | None:
        """The newest of that name, in any letter case."""
        return next((each.id for each in self.all() if folded(each.name) == folded(name)), None)

    def entry(self, number: int) -> Entry:
        row = self._database.row("entries", number)
        certificate = row["certificate_id"] and self._certificates.get(row["certificate_id"])
        return Entry(
            number,
            self.get(row["event_id"]),
            certificate,
            certificate.boat.figures.registration if certificate else row["promised_for"],
            from_json(Listing, row),
            row["withdrawn_at"] and (row["withdrawn_at"], row["withdrawn_by"]),
            self._attempts(number),
            self._database.select(PhotoSet, _UNJUDGED, number),
        )

    def entries(self, event_id: int, *, withdrawn: bool = False) -> list[Entry]:
        """With `withdrawn`, also those that were taken off the list."""
        query = (
            "SELECT id FROM entries WHERE event_id = ? AND (withdrawn_at IS NULL OR ?) ORDER BY 1"
        )
        return list(map(self.entry, self._database.column(query, event_id, withdrawn)))

    def enter(
        self, event_id: int, certificate_id: int, by: str, listing: Listing = Listing()
    ) -> int:
        """A boat sails an event on one certificate (C.4.4). Entering it twice is entering it once."""
        with self._database.transaction():
            self.require_open(event_id)
            certificate = self._certificates.get(certificate_id)
            if (number := self._entered_on(event_id, certificate)) is None:
                if number := self._promised(event_id, certificate.boat.figures.registration):
                    self.present(number, certificate_id)
                else:
                    _require_valid(certificate)
                    columns = {"event_id": event_id, "certificate_id": certificate_id}
                    if (number := self._put_back(columns)) is None:
                        return self._database.record("entries", by, **columns, **_columns(listing))
            given = {key: text for key, text in _columns(listing).items() if text}
            if not listing.hull_in_doubt:  # A guess does not overwrite what is known.
                self._database.update("entries", number, **given)
            return number

    def promise(
        self, event_id: int, registration: str, by: str, listing: Listing = Listing()
    ) -> int:
        """RRS 78.2: it may race on a signed statement that its certificate exists."""
        if not 0 < len(registration) <= _LONGEST:
            raise StationError(_("A promised certificate needs its hull's number. Give it."))
        query = (
            "SELECT e.id, registration FROM entries e JOIN certificates c ON c.id = certificate_id "
            "WHERE event_id = ? AND withdrawn_at IS NULL"
        )
        with self._database.transaction():
            self.require_open(event_id)
            for row in self._database.rows(query, event_id):
                if is_same_number(row["registration"], registration):
                    return row["id"]
            columns = {"event_id": event_id, "promised_for": registration, **_columns(listing)}
            for each in self.entries_taken_off(event_id, registration):
                if each.certificate is None and not self._promised(event_id, registration):
                    self._database.update("entries", each.id, withdrawn_at=None, withdrawn_by=None)
            return self._promised(event_id, registration) or self._database.record(
                "entries", by, **columns
            )

    def entries_taken_off(self, event_id: int, registration: str) -> list[Entry]:
        """Of this hull, the last first."""
        query = "SELECT id FROM entries WHERE event_id = ? AND withdrawn_at NOTNULL ORDER BY 1 DESC"
        entries = map(self.entry, self._database.column(query, event_id))
        return [each for each in entries if is_same_number(each.registration, registration)]

    def present(self, entry_id: int, certificate_id: int) -> None:
        """The certificate that was promised. One under another number leaves the hull in doubt."""
        with self._database.transaction():
            entry, certificate = self.entry(entry_id), self._certificates.get(certificate_id)
            self.require_open(entry.event.id)
            _require_valid(certificate)
            if entry.certificate or self._entered_on(entry.event.id, certificate):
                raise _already_entered(entry.certificate or certificate)
            another = not is_same_number(entry.registration, certificate.boat.figures.registration)
            self._database.update(
                "entries", entry_id, certificate_id=certificate_id, hull_in_doubt=another
            )

    def relist(self, entry_id: int, sail_number: str, skipper: str) -> None:
        entry = self.entry(entry_id)
        self.require_open(entry.event.id)
        listing = replace(entry.listing, sail_number=sail_number, skipper=skipper)
        self._database.update("entries", entry_id, **_columns(listing))

    def move_entries(self, old: int, new: int) -> None:
        """From one record of a certificate to another record of the same one."""
        self._database.rows(
            "UPDATE entries SET certificate_id = ? WHERE certificate_id = ?", new, old
        )

    def take_off(self, entry_id: int, by: str) -> None:
        """Its attempts stay, and go on showing in the report."""
        with self._database.transaction():
            self.require_open((entry := self.entry(entry_id)).event.id)
            if not entry.withdrawn:
                now = self._database.now()
                self._database.update("entries", entry_id, withdrawn_at=now, withdrawn_by=by)

    def _put_back(self, columns: Mapping[str, int]) -> int | None:
        """A boat that was taken off the list comes back with its attempts."""
        query = "SELECT max(id) FROM entries WHERE event_id = ? AND certificate_id = ?"
        if number := self._database.value(query, columns["event_id"], columns["certificate_id"]):
            self._database.update("entries", number, withdrawn_at=None, withdrawn_by=None)
        return number

    def _entered_on(self, event_id: int, certificate: Certificate) -> int | None:
        """Refuses a hull that is there on another certificate."""
        query = (
            "SELECT e.id, certificate_id FROM certificates c JOIN entries e ON c.id = certificate_id "
            "WHERE event_id = ? AND withdrawn_at IS NULL AND boat_id = ?"
        )
        for row in self._database.rows(query, event_id, certificate.boat.id):
            if row["certificate_id"] != certificate.id:
                raise _already_entered(self._certificates.get(row["certificate_id"]))
            return row["id"]
        return None

    def _promised(self, event_id: int, registration: str) -> int | None:
        query = (
            "SELECT id, promised_for FROM entries "
            "WHERE event_id = ? AND withdrawn_at IS NULL AND certificate_id IS NULL"
        )
        rows = self._database.rows(query, event_id)
        return next(
            (r["id"] for r in rows if is_same_number(r["promised_for"], registration)), None
        )

    def _attempts(self, entry_id: int) -> list[Attempt]:
        select, own = self._database.select, "FROM attempts WHERE entry_id = ?"
        if not (attempts := select(Attempt, f"SELECT * {own} ORDER BY id", entry_id)):
            return []
        query = f"SELECT * FROM measurements WHERE id IN (SELECT measurement_id {own})"
        photos = {each.id: each for each in select(Measurement, query, entry_id)}
        query = f"SELECT * FROM voidings WHERE attempt_id IN (SELECT id {own})"
        voidings = {each.attempt_id: each for each in select(Voiding, query, entry_id)}
        return [
            replace(
                each,
                measurement=(taken := photos.get(each.measurement_id or 0)),
                comparison=each.comparison or (taken.found.inspection if taken else None),
                void=voidings.get(each.id),
            )
            for each in attempts
        ]


def _settings(name: str, decision: Decision, checks: Sequence[Check]) -> dict[str, object]:
    if not 0 < len(name) <= _LONGEST:
        raise StationError(_("The event needs a name of up to 200 letters. Give one."))
    if not checks:
        raise StationError(_("An event that checks nothing would clear every boat. Tick an item."))
    return {"name": name, "decision": decision, "checks": [c for c in Check if c in checks]}


def _columns(listing: Listing) -> dict[str, object]:
    cut = replace(
        listing, sail_number=listing.sail_number[:_LONGEST], skipper=listing.skipper[:_LONGEST]
    )
    return vars(cut)


def _require_valid(certificate: Certificate) -> None:
    if not certificate.valid:
        raise StationError(
            _("{0} is not valid, so it cannot be entered (B.1.1).", certificate.title)
        )


def _already_entered(certificate: Certificate) -> StationError:
    return StationError(
        _("{0} is already entered. Take it off the list first.", certificate.labelled)
    )

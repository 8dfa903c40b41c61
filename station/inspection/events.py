"""The stored events, and the boats that are entered in each."""

from station.certification import Certificates
from station.errors import StationError
from station.inputs import folded
from station.inspection.entries import Attempt, Entry, Event
from station.languages import _
from station.store import Database

_ON_THE_LIST = (
    "SELECT e.id FROM entries e JOIN certificates c ON c.id = certificate_id "
    "WHERE event_id = ? AND withdrawn_at IS NULL"
)


class Events:
    def __init__(self, database: Database, certificates: Certificates) -> None:
        self._database, self._certificates = database, certificates

    def add(self, name: str, by: str) -> int:
        if not 0 < len(name) <= 200:
            raise StationError(_("The event needs a name of up to 200 letters. Give one."))
        return self._database.record("events", by, name=name)

    def get(self, number: int) -> Event:
        return self._database.load(Event, "events", number)

    def all(self) -> list[Event]:
        return self._database.select(Event, "SELECT * FROM events ORDER BY id DESC")

    def entry(self, number: int) -> Entry:
        row = self._database.row("entries", number)
        query = "SELECT * FROM attempts WHERE entry_id = ? ORDER BY id"
        return Entry(
            number,
            self.get(row["event_id"]),
            self._certificates.get(row["certificate_id"]),
            row["withdrawn_at"] and (row["withdrawn_at"], row["withdrawn_by"]),
            self._database.select(Attempt, query, number),
        )

    def entries(self, event_id: int, *, withdrawn: bool = False) -> list[Entry]:
        """With `withdrawn`, also those that were taken off the list."""
        query = "SELECT id FROM entries WHERE event_id = ? AND (withdrawn_at IS NULL OR ?)"
        return self._entries(query, event_id, withdrawn)

    def find(self, event_id: int, words: str) -> list[Entry]:
        alike = self._entries(f"{_ON_THE_LIST} AND instr(registration, ?)", event_id, folded(words))
        return [entry for entry in alike if entry.certificate.has_number(words)]

    def enter(self, event_id: int, certificate_id: int, by: str) -> int:
        """A boat sails an event on one certificate (C.4.4). Entering it twice is entering it once."""
        with self._database.transaction():
            self.get(event_id)
            certificate = self._certificates.get(certificate_id)
            query = f"{_ON_THE_LIST} AND boat_id = ?"
            for entered in self._entries(query, event_id, certificate.boat.id):
                if entered.certificate.id == certificate_id:
                    return entered.id
                raise StationError(
                    _(
                        "{0} is already entered. Take it off the list first.",
                        entered.certificate.title,
                    )
                )
            if not certificate.valid:
                raise StationError(
                    _("{0} is not valid, so it cannot be entered (B.1.1).", certificate.title)
                )
            return self._database.record(
                "entries", by, event_id=event_id, certificate_id=certificate_id
            )

    def enter_numbers(self, event_id: int, numbers: list[str], by: str) -> list[str]:
        """Returns the numbers that have no valid certificate here, or more than one."""
        left = []
        with self._database.transaction():
            for number in numbers:
                found = self._certificates.valid_for(number)
                if len(found) == 1:
                    self.enter(event_id, found[0].id, by)
                else:
                    left.append(number)
        return left

    def take_off(self, entry_id: int, by: str) -> None:
        """Its attempts stay, and go on showing in the report."""
        with self._database.transaction():
            if not self.entry(entry_id).withdrawn:
                now = self._database.now()
                self._database.update("entries", entry_id, withdrawn_at=now, withdrawn_by=by)

    def _entries(self, query: str, *values: object) -> list[Entry]:
        return list(map(self.entry, self._database.column(f"{query} ORDER BY 1", *values)))

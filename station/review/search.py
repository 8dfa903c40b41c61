"""Searches the stored photos, and finds what rests on a calibration."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from station.certification import Certificate, Certificates
from station.inputs import folded
from station.inspection import Entry, Events
from station.measuring import Measurement
from station.store import PAGE_SIZE, Database

# A photo has the name that its event had then, and is also found by the one that it has now.
_AT_THE_EVENT = (
    "id IN (WITH named(name) AS (VALUES (?)) SELECT id FROM measurements WHERE event IN named UNION "
    "SELECT measurement_id FROM events JOIN entries e ON event_id = events.id "
    "JOIN attempts ON entry_id = e.id WHERE name IN named)"
)


@dataclass(frozen=True)
class Query:
    boat: str = ""
    event: str = ""
    measurer: str = ""
    first_day: date | None = None
    last_day: date | None = None


@dataclass(frozen=True)
class Dependants:
    """Every measurement made with a calibration, and the certificates and entries that rest on one."""

    measurements: list[Measurement]
    certificates: list[Certificate]
    entries: list[Entry]


class Search:
    def __init__(self, database: Database, certificates: Certificates, events: Events) -> None:
        self._database, self._certificates, self._events = database, certificates, events

    def photos(self, wanted: Query, page: int = 0) -> list[Measurement]:
        conditions = {
            "boat_id IN (SELECT id FROM boats WHERE instr(search, ?))": folded(wanted.boat),
            _AT_THE_EVENT: wanted.event,
            "by = ?": wanted.measurer,
            "at >= ?": wanted.first_day,
            "at < ?": wanted.last_day and f"{wanted.last_day}T24",
        }
        given = {condition: value for condition, value in conditions.items() if value}
        query = (
            f"SELECT * FROM measurements WHERE {' AND '.join(given) or 1} "
            "ORDER BY at DESC, id DESC LIMIT ? OFFSET ?"
        )
        return self._database.select(
            Measurement, query, *given.values(), PAGE_SIZE, page * PAGE_SIZE
        )

    def choices(self, column: Literal["event", "by"]) -> list[str]:
        """The events or the measurers that photos have. It steps from name to name along the index."""
        after = f"SELECT min({column}) FROM measurements WHERE {column} >"
        renamed = "UNION SELECT name FROM events" if column == "event" else ""
        return self._database.column(
            f"WITH RECURSIVE names(name) AS ({after} '' UNION SELECT ({after} name) FROM names) "
            f"SELECT name FROM names WHERE name IS NOT NULL {renamed}"
        )

    def dependants(self, calibration: int) -> Dependants:
        used = "FROM measurements WHERE ? IN (mat_id, lens_id)"
        certificates = (
            "SELECT DISTINCT c.id FROM certificates c JOIN boat_revisions r USING (boat_id, revision), "
            f"json_tree(r.sources) t WHERE t.key = 'measurement' AND t.atom IN (SELECT id {used}) "
            "ORDER BY 1"
        )
        entries = (
            f"SELECT DISTINCT entry_id FROM attempts WHERE measurement_id IN (SELECT id {used})"
        )
        return Dependants(
            self._database.select(Measurement, f"SELECT * {used} ORDER BY id", calibration),
            list(map(self._certificates.get, self._database.column(certificates, calibration))),
            list(map(self._events.entry, self._database.column(entries, calibration))),
        )

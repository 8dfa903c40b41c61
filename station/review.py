"""Looking back: searching the stored photos, and comparing two measurements."""

from dataclasses import dataclass
from datetime import date

from station.boats import PAGE_SIZE, folded
from station.errors import StationError
from station.measurements import Measurement
from station.station import Station


@dataclass(frozen=True)
class Search:
    boat: str = ""
    event: str = ""
    measurer: str = ""
    first_day: date | None = None
    last_day: date | None = None
    calibration: int | None = None


@dataclass(frozen=True)
class Difference:
    """In mm before rounding; None where one measurement has no such line."""

    symbol: str
    first: float | None
    second: float | None
    allowed: float

    @property
    def change(self) -> float | None:
        return None if self.first is None or self.second is None else self.second - self.first

    @property
    def notable(self) -> bool:
        """More than the two intervals together explain."""
        return self.change is None or abs(self.change) > self.allowed


def find_photos(station: Station, search: Search, page: int = 0) -> list[Measurement]:
    conditions = {
        "boat_id IN (SELECT id FROM boats WHERE instr(search, ?))": folded(search.boat),
        "event = ?": search.event,
        "by = ?": search.measurer,
        "at >= ?": search.first_day and search.first_day.isoformat(),
        "at < ?": search.last_day and f"{search.last_day}T24",
        "? IN (mat_id, lens_id)": search.calibration,
    }
    given = {condition: value for condition, value in conditions.items() if value}
    query = (
        f"SELECT * FROM measurements WHERE {' AND '.join(given) or 1} "
        "ORDER BY at DESC, id DESC LIMIT ? OFFSET ?"
    )
    return [
        Measurement(**row)
        for row in station.database.rows(query, *given.values(), PAGE_SIZE, page * PAGE_SIZE)
    ]


def choices(station: Station, column: str) -> list[str]:
    """The events or the measurers that photos have. It steps from name to name along the index."""
    after = f"SELECT min({column}) FROM measurements WHERE {column} >"
    query = (
        f"WITH RECURSIVE names(name) AS ({after} '' UNION SELECT ({after} name) FROM names) "
        "SELECT name FROM names WHERE name IS NOT NULL"
    )
    return [row["name"] for row in station.database.rows(query)]


def differences(first: Measurement, second: Measurement) -> list[Difference]:
    if first.kind != second.kind:
        raise StationError("A sail cannot be compared with a spar. Choose two of a kind.")
    here, there = (
        {f.symbol: m.interval(f) for f in m.readings(by_taper=False)} for m in (first, second)
    )
    none = (None, 0.0)
    return [
        Difference(symbol, a, b, (a_doubt**2 + b_doubt**2) ** 0.5)
        for symbol in here | there
        if symbol not in (*first.by_hand, *second.by_hand)
        for (a, a_doubt), (b, b_doubt) in [(here.get(symbol, none), there.get(symbol, none))]
    ]


def users_of(station: Station, calibration: int) -> tuple[list[Measurement], list[int], list[int]]:
    """Every measurement made with a calibration, and the certificates and entries that rest on one."""
    query = "SELECT * FROM measurements WHERE ? IN (mat_id, lens_id) ORDER BY id"
    measurements = [Measurement(**row) for row in station.database.rows(query, calibration)]
    used = "SELECT id FROM measurements WHERE ? IN (mat_id, lens_id)"
    certificates = station.database.rows(
        "SELECT DISTINCT c.id FROM certificates c JOIN boat_revisions r USING (boat_id, revision), "
        f"json_tree(r.sources) t WHERE t.key = 'measurement' AND t.atom IN ({used}) ORDER BY 1",
        calibration,
    )
    entries = station.database.rows(
        f"SELECT DISTINCT entry_id FROM attempts WHERE measurement_id IN ({used})", calibration
    )
    return measurements, [row["id"] for row in certificates], [row["entry_id"] for row in entries]

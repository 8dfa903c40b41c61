"""Saved big boats and races. Every change is a new revision; none is overwritten."""

from collections.abc import Callable, Mapping, Sequence

from station.boats import folded, title_of
from station.conflicts import ConflictError, differing
from station.errors import NotFoundError, StationError
from station.store.database import Database, Row
from station.yachts.cells import to_cells
from station.yachts.fleet import Yacht


class Revisions:
    """A table of numbered documents, each under a `rule` and known by a `label`.

    `cells` gives a document as labelled text, to show how two of them differ.
    """

    def __init__(
        self, database: Database, table: str, cells: Callable[[Row], Mapping[str, str]]
    ) -> None:
        self._database, self._table, self._cells = database, table, cells

    def get(self, number: int) -> Row:
        query = f"SELECT * FROM {self._table} WHERE number = ? ORDER BY id DESC LIMIT 1"
        if (row := self._database.first(query, min(number, 2**62))) is None:
            raise NotFoundError(f"There is no record {number} ({self._table}). Check the link.")
        return row

    def under(self, rule: str) -> list[Row]:
        latest = f"SELECT max(id) FROM {self._table} WHERE rule = ? GROUP BY number"
        query = f"SELECT * FROM {self._table} WHERE id IN ({latest}) ORDER BY label"
        return self._database.rows(query, rule)

    def save(self, rule: str, label: str, document: Row, by: str, over: Row | None = None) -> int:
        """`over` is the `number` and `id` of the revision that the user was looking at."""
        with self._database.transaction():
            if over is None:
                number = (
                    self._database.rows(f"SELECT max(number) AS n FROM {self._table}")[0]["n"] or 0
                )
                number += 1
            elif (latest := self.get(number := over["number"]))["document"] == document:
                return number
            elif latest["id"] != over["id"]:
                clashes = differing(self._cells(latest["document"]), self._cells(document))
                raise ConflictError(latest["by"], latest["id"], clashes)
            self._database.record(
                self._table, by, number=number, rule=rule, label=label, document=document
            )
        return number


class Races(Revisions):
    def __init__(self, database: Database) -> None:
        super().__init__(database, "races", _race_cells)


def _race_cells(race: Row) -> dict[str, str]:
    cells = {key: value for key, value in race.items() if isinstance(value, str)}
    for key, line in race["lines"].items():
        given = (f"{column} {text}" for column, text in line.items() if text)
        cells[title_of(race["boats"][key])] = "; ".join(given)
    return cells


class Yachts(Revisions):
    def __init__(self, database: Database) -> None:
        super().__init__(database, "yachts", to_cells)

    def keep(self, yacht: Yacht, by: str, over: Row | None = None) -> int:
        with self._database.transaction():
            same = self._by_label(yacht.boat.rule).get(folded(yacht.label))
            if same and same["number"] != (over or {}).get("number"):
                raise StationError(
                    f"{yacht.label} is saved already. Open that boat, or give another number."
                )
            return self.save(yacht.boat.rule, yacht.label, yacht.figures, by, over)

    def keep_fleet(self, fleet: Sequence[Yacht], by: str) -> None:
        """A sail number that is saved already gets a new revision."""
        with self._database.transaction():
            saved = {rule: self._by_label(rule) for rule in {yacht.boat.rule for yacht in fleet}}
            for yacht in fleet:
                rule = yacht.boat.rule
                self.save(
                    rule, yacht.label, yacht.figures, by, saved[rule].get(folded(yacht.label))
                )

    def _by_label(self, rule: str) -> dict[str, Row]:
        return {folded(row["label"]): row for row in self.under(rule)}

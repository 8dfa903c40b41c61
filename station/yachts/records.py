"""Saved big boats and races. Every change is a new revision; none is overwritten."""

from collections.abc import Sequence

from station.boats import folded
from station.errors import NotFoundError, StationError
from station.store.database import Database, Row
from station.yachts.fleet import Yacht


class Revisions:
    """A table of numbered documents, each under a `rule` and known by a `label`."""

    def __init__(self, database: Database, table: str) -> None:
        self._database, self._table = database, table

    def get(self, number: int) -> Row:
        query = f"SELECT * FROM {self._table} WHERE number = ? ORDER BY id DESC LIMIT 1"
        if (row := self._database.first(query, min(number, 2**62))) is None:
            raise NotFoundError(
                f"There is no record {number} among the {self._table}. Check the link."
            )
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
                raise StationError(
                    f"{latest['by'] or 'Someone'} changed this since the page was opened. Open it "
                    "in a new tab, and make your change there."
                )
            self._database.record(
                self._table, by, number=number, rule=rule, label=label, document=document
            )
        return number


class Yachts(Revisions):
    def __init__(self, database: Database) -> None:
        super().__init__(database, "yachts")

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

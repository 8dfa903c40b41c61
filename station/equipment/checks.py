"""The log of checks that show the station is right: a known length or mass, and a club's ruler."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, TypeVar

from rules.core.rounding import shown
from station.languages import _
from station.store import Database, merged_json

Details = TypeVar("Details")


class CheckKind(StrEnum):
    LENGTH = "length"
    MASS = "mass"
    RULER = "ruler"


@dataclass(frozen=True)
class Deviation:
    """In mm for a length, and in kg for a mass."""

    known: float
    error: float
    tolerance: float


@dataclass(frozen=True)
class Check(Generic[Details]):
    id: int
    passed: bool
    details: Details
    at: str
    by: str


class Checks:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, kind: CheckKind, passed: bool, by: str, *parts: object) -> None:
        """Its details have the keys of all the `parts`."""
        self._database.record("checks", by, kind=kind, passed=passed, details=merged_json(*parts))

    def log(self, kind: CheckKind, shape: type[Details], limit: int = 60) -> list[Check[Details]]:
        """The newest first, with their details read as `shape`."""
        query = "SELECT * FROM checks WHERE kind = ? ORDER BY id DESC LIMIT ?"
        return self._database.select(Check[shape], query, kind, limit)  # type: ignore[valid-type]

    def of_lengths(self) -> list[Check[Deviation]]:
        return self.log(CheckKind.LENGTH, Deviation)

    def of_masses(self) -> list[Check[Deviation]]:
        return self.log(CheckKind.MASS, Deviation)

    def length_warning(self) -> str | None:
        """What is wrong with today's check, if anything."""
        check = next(iter(self.log(CheckKind.LENGTH, Deviation, 1)), None)
        day = self._database.today().isoformat()
        if check is None or (check.passed and check.at[:10] != day):
            return _("No check piece was measured on {0}.", day)
        if check.passed:
            return None
        return _(
            "The check piece of {0} was out by {1} mm. Flatten the mat, verify its print, and check "
            "again before measuring.",
            check.at[:10],
            shown(check.details.error, signed=True),
        )

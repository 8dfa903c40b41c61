"""What every handicap rule says about a race, and the placing that they share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

Values = Mapping[str, int | Decimal]


@dataclass(frozen=True)
class Sailed:
    """`penalty_percent` is of the elapsed time."""

    elapsed_s: Decimal
    distance_nm: Decimal
    penalty_percent: Decimal = Decimal(0)


@dataclass(frozen=True)
class Method:
    """`handicap` names the value that a scoring program needs for it.

    `charge_percent` is what the boat's own rating adds to its elapsed time, beside that value.
    """

    handicap: str
    corrected_s: Callable[[Values, Sailed], Decimal]
    needs_distance: bool = False
    charge_percent: Callable[[Values], int | Decimal] = lambda _: 0


def one_class(boats: Sequence[Any]) -> list[str]:
    return [""] * len(boats)


@dataclass(frozen=True)
class Racing:
    """`methods` are keyed `distance` or `time`, the usual one first. `divide` gives each boat's class."""

    methods: Mapping[str, Method]
    divide: Callable[[Sequence[Any]], list[str]] = one_class
    time_limit_s: Callable[[Values, Decimal], Decimal] | None = None
    early_start_points: int = 0


def places(corrected_s: Sequence[int | None]) -> list[int | None]:
    """Boats that tie share a place, and the next place is left out. None did not finish."""
    first_at: dict[int, int] = {}
    for place, seconds in enumerate(sorted(each for each in corrected_s if each is not None), 1):
        first_at.setdefault(seconds, place)
    return [None if seconds is None else first_at[seconds] for seconds in corrected_s]

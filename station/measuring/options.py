"""What is measured, and what the user says about it beside the photos."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal, Self

from rules.ten_rater.fit import Doubt, Limits, Shape
from station.languages import _

Luff = Literal["straighter", "curved"]
Heel = Literal["thicker", "thinner"]
RigPart = Literal["mast", "boom"]
# What a user may give for each of these options.
RANGES_MM = {
    "groove_mm": (0, 15),
    "deck_mm": (0, 4000),
    "height_mm": (0, 100),
    "camera_height_mm": (200, 10_000),
}


class Kind(StrEnum):
    SAIL = "sail"
    SPAR = "spar"

    @property
    def word(self) -> str:
        return _("sail") if self is Kind.SAIL else _("spar")


@dataclass(frozen=True)
class Profile:
    """A sail as it is slid on the grid, and how much larger it could be at each line."""

    shape: Shape
    headroom: Doubt


@dataclass(frozen=True)
class Geometry:
    """An outline on the mat and the lines that were measured, as `vision.marking` gives them."""

    points_mm: list[list[float]]
    corners: list[int] | None = None
    heights_mm: list[float] | None = None
    lift_mm: float | None = None
    guessed_mm: list[list[float]] | None = None
    lines_mm: list[list[list[float]]] | None = None
    profile: Profile | None = None


@dataclass(frozen=True)
class SparLimits:
    """A certified spar: `m` and `E` (J.4), or `length_mm` and `ends` (J.3)."""

    m: list[int] | None = None
    E: int | None = None
    length_mm: int | None = None
    ends: list[int] | None = None


@dataclass(frozen=True)
class Options:
    """With `certified`, as in early inspections, it is also held strictly against those figures."""

    # For a sail. `tack_mark_px` is in the first photo, and a `marking` is an outline made by hand.
    luff: Luff | None = None
    groove_mm: float | None = None
    tack_mark_px: tuple[int, int] | None = None
    marking: Geometry | None = None
    # For a spar. `part` chooses one of an assembled rig.
    part: RigPart | None = None
    deck_mm: float | None = None
    heel: Heel | None = None
    height_mm: float | None = None
    camera_height_mm: float | None = None

    certified: Limits | SparLimits | None = None

    def revised(self, typed: Self) -> Self:
        """What the user typed now, for the same purpose as before."""
        return replace(typed, certified=self.certified)

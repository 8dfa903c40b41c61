"""C.8.1 b: does a sail fit inside the figures on a certificate, at some height on the grid?

A sail is read at a shift s (upward, in mm). Every reading is piecewise linear in s, so the
shifts that satisfy all of them are found exactly, from the places where one meets its limit.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from math import ceil
from typing import Self

from rules.ten_rater.areas import FOOT_PITCH_MM, WIDTH_PITCH_MM

# A reading is rounded before it is compared (H.4.1), so it passes up to just under a half over.
ROUNDING_MM = 0.4999
_HAIR_MM = 1e-6
_NO_GAIN_MM = 1


class Verdict(StrEnum):
    """A fit is never `NOT_CHECKED`, which is for an item that nobody has looked at."""

    PASS = "pass"
    FAIL = "fail"
    CHECK_BY_HAND = "check-by-hand"
    NOT_CHECKED = "not-checked"


@dataclass(frozen=True)
class Limits:
    """A certified sail."""

    c: Sequence[int]
    E: int
    h: Sequence[int]
    luff_perpendicular_mm: int | None = None

    @property
    def top_mm(self) -> int:
        return WIDTH_PITCH_MM * (len(self.c) - 1) + self.E

    @property
    def perpendicular_mm(self) -> int:
        """Where none is recorded it is c0, or for a clew below the datum the leech run on to it."""
        if self.luff_perpendicular_mm is not None:
            return self.luff_perpendicular_mm
        if not self.h or self.h[0] > 0 or self.h[-1] == 0:
            return self.c[0]
        depth = self.h[-1] + max(self.h[-1] - self.h[-2], 0)
        return self.c[0] + ceil(depth * max(self.c[0] - self.c[1], 0) / WIDTH_PITCH_MM) + 1

    def depth_mm(self, line: int) -> int:
        """A foot that reaches past the last line is caught by the luff perpendicular."""
        return self.h[min(line, len(self.h) - 1)] if self.h else 0


@dataclass(frozen=True)
class Shape:
    """A sail as it lies by K.2.2, with heights from its own datum line.

    `widths` are (height, width) from its lowest point to its top, straight in between.
    `depths` are of its foot at each vertical line, negative above the datum.
    """

    widths: Sequence[tuple[float, float]]
    depths: Sequence[float]
    perpendicular_mm: float

    @classmethod
    def from_figures(cls, sail: Limits) -> Self:
        widths = [(float(WIDTH_PITCH_MM * n), float(width)) for n, width in enumerate(sail.c)]
        head = sail.c[-1] - sail.E * (sail.c[-2] - sail.c[-1]) / WIDTH_PITCH_MM
        # Below the datum only the foot's depth is known, so the width is taken at its greatest.
        foot = [(-float(max(sail.h)), float(sail.c[0]))] if any(sail.h) else []
        top = [(float(sail.top_mm), max(head, 0.0))] if sail.E else []
        return cls([*foot, *widths, *top], sail.h or [0], sail.perpendicular_mm)

    def width_at(self, height: float) -> float:
        if not self.widths[0][0] <= height <= self.widths[-1][0]:
            return 0.0
        index = max(bisect_left(self.widths, (height, -1.0)), 1)
        (low, below), (high, above) = self.widths[index - 1 : index + 1]
        return below + (above - below) * (height - low) / max(high - low, _HAIR_MM)


@dataclass(frozen=True)
class Doubt:
    """95 % half-widths of a shape's figures. Typed figures have none."""

    c: Sequence[float] = (0.0,)
    h: Sequence[float] = (0.0,)
    E: float = 0.0


@dataclass(frozen=True)
class Line:
    """`headroom_mm` is how much larger than `found_mm` it could be, where that is not its doubt."""

    symbol: str
    limit_mm: int
    found_mm: float
    doubt_mm: float
    headroom_mm: float | None = None

    @property
    def excess_mm(self) -> float:
        return self.found_mm - self.limit_mm

    @property
    def most_over_mm(self) -> float:
        return self.excess_mm + (self.doubt_mm if self.headroom_mm is None else self.headroom_mm)

    @property
    def verdict(self) -> Verdict:
        if self.excess_mm + self.doubt_mm <= ROUNDING_MM:
            return Verdict.PASS
        surely_over = self.excess_mm - self.doubt_mm > ROUNDING_MM
        return Verdict.FAIL if surely_over else Verdict.CHECK_BY_HAND


@dataclass(frozen=True)
class Fit:
    """On a `fail`, the shift is the one with the least excess in all."""

    verdict: Verdict
    shift_mm: float
    lines: Sequence[Line]


def overall(lines: Sequence[Line]) -> Verdict:
    verdicts = {line.verdict for line in lines}
    worst_first = (Verdict.FAIL, Verdict.CHECK_BY_HAND)
    return next((each for each in worst_first if each in verdicts), Verdict.PASS)


def fit_sail(shape: Shape, limits: Limits, doubt: Doubt = Doubt()) -> Fit:
    search = Slide(shape, limits, doubt)
    # A sure pass first. In doubt, the lines are checked where a ruler would pass them, or most nearly.
    for sign in (1, 0, -1):
        if (shift := search.least_shift(sign)) is not None:
            break
    else:
        shift = search.least_bad_shift()
    lines = search.lines(shift)
    return Fit(overall(lines), shift, lines)


@dataclass(frozen=True)
class Slide:
    """A sail on the grid, read at any shift."""

    shape: Shape
    limits: Limits
    doubt: Doubt

    def lines(self, shift: float) -> list[Line]:
        shape, limits, doubt = self.shape, self.limits, self.doubt
        widths = [
            Line(f"c{n}", limit, shape.width_at(WIDTH_PITCH_MM * n - shift), _nth(doubt.c, n))
            for n, limit in enumerate(limits.c)
        ]
        feet = []
        for n, depth in enumerate(shape.depths):
            # A foot that is surely above the datum reads zero, with no doubt.
            found, most = max(depth - shift, 0), max(depth - shift + _nth(doubt.h, n), 0)
            feet.append(Line(f"h{n}", limits.depth_mm(n), found, most - found))
        top = shape.widths[-1][0] + shift - (limits.top_mm - limits.E)
        perpendicular = Line("LP", limits.perpendicular_mm, shape.perpendicular_mm, doubt.c[0])
        return [*widths, Line("E", limits.E, top, doubt.E), *feet, perpendicular]

    def least_shift(self, sign: int) -> float | None:
        """The smallest slide at which no reading, plus `sign` times its doubt, is over."""
        for shift in self._turning_points(sign, ROUNDING_MM):
            if all(
                line.excess_mm + sign * line.doubt_mm <= ROUNDING_MM for line in self.lines(shift)
            ):
                return shift
        return None

    def least_bad_shift(self, allowed_mm: float = 0, no_gain_mm: float = _NO_GAIN_MM) -> float:
        """By the sum of the excesses, since the least worst one would spread a fault over sound lines."""
        totals = {
            shift: sum(max(line.excess_mm - allowed_mm, 0) for line in self.lines(shift))
            for shift in self._turning_points(0, allowed_mm)
        }
        nearly_least = min(totals.values()) + no_gain_mm
        return next(shift for shift, total in totals.items() if total <= nearly_least)

    def _turning_points(self, sign: int, allowed_mm: float) -> list[float]:
        """The shifts round those at which a reading meets its limit, the handiest first."""
        shape, limits, doubt = self.shape, self.limits, self.doubt
        lowest = max(
            d + sign * _nth(doubt.h, n) - limits.depth_mm(n) for n, d in enumerate(shape.depths)
        )
        highest = limits.top_mm - shape.widths[-1][0] - sign * doubt.E
        edges = [lowest - allowed_mm, highest + allowed_mm]
        low, high = sorted(edges)
        for n, limit in enumerate(limits.c):
            level = limit + allowed_mm - sign * _nth(doubt.c, n)
            edges += [WIDTH_PITCH_MM * n - height for height in _crossings(shape.widths, level)]
        edges = [edge for edge in edges if low <= edge <= high]
        exact = [edge + side for edge in edges for side in (-_HAIR_MM, _HAIR_MM)]
        # A ruler is easier to use at a whole millimetre.
        whole = [0.0, *(float(round(edge) + side) for edge in edges for side in (-1, 0, 1))]
        return sorted(whole, key=abs) + sorted(exact, key=abs)


def _crossings(widths: Sequence[tuple[float, float]], level: float) -> list[float]:
    heights = [widths[0][0], widths[-1][0]]
    for (low, below), (high, above) in pairwise(widths):
        if min(below, above) <= level < max(below, above):
            heights.append(low + (high - low) * (level - below) / (above - below))
    return heights


def _nth(values: Sequence[float], index: int) -> float:
    return values[min(index, len(values) - 1)]


def certified_outline(limits: Limits) -> list[tuple[float, float]]:
    """(height, distance aft) round the certificate's figures, drawn with a straight luff."""
    leech = Shape.from_figures(limits).widths[1 if any(limits.h) else 0 :]
    foot = [(-float(depth), float(FOOT_PITCH_MM * n)) for n, depth in enumerate(limits.h)]
    return [*(foot or [(0.0, 0.0)]), *leech, (float(limits.top_mm), 0.0)]

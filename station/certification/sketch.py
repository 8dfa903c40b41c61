"""A sail drawn from its figures as they are typed, so that a slip is seen."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile

from rules import RuleError
from rules.core.model import number
from rules.core.rounding import whole
from rules.ten_rater.areas import FOOT_PITCH_MM, WIDTH_PITCH_MM
from rules.ten_rater.boat import Sail
from rules.ten_rater.fit import Limits, certified_outline
from rules.ten_rater.outline import outline_doubts
from station.errors import StationError
from station.inputs import typed_list

Point = tuple[float, float]
WIDTH, HEIGHT = 300, 400
_MARGIN, _LABELS = 14, 60
_MOST_FIGURES, _LARGEST_MM = 60, 4000


@dataclass(frozen=True)
class Stroke:
    symbol: str
    value: int
    start: Point
    end: Point
    doubted: bool


@dataclass(frozen=True)
class Sketch:
    """Within `WIDTH` by `HEIGHT`, y down. It is stretched across, which makes a kink plainer."""

    outline: list[Point]
    widths: list[Stroke]
    heights: list[Stroke]
    doubts: list[str]


def sketch_of(typed: Mapping[str, str]) -> Sketch | None:
    """From the text of `c`, `h`, `E` and `luff_mm`, as far as each can be read yet."""
    c, h, E, luff = (_figures(typed.get(key, "")) for key in ("c", "h", "E", "luff_mm"))
    if len(c) < 2 or not any(c):
        return None
    sail = Limits(c, min([*E[:1], WIDTH_PITCH_MM]) if E else 0, h)
    found = _doubts(sail, luff[0] if luff and E else None)
    across = (WIDTH - _MARGIN - _LABELS) / max(*c, FOOT_PITCH_MM * len(h))
    up = (HEIGHT - 2 * _MARGIN) / (sail.top_mm + max(h, default=0))

    def at(height: float, aft: float) -> Point:
        return round(_MARGIN + aft * across, 1), round(_MARGIN + (sail.top_mm - height) * up, 1)

    def stroke(symbol: str, value: int, start: Point, end: Point) -> Stroke:
        return Stroke(symbol, value, at(*start), at(*end), symbol in found)

    return Sketch(
        [at(*point) for point in certified_outline(sail)],
        [stroke(f"c{n}", w, (y := WIDTH_PITCH_MM * n, 0), (y, w)) for n, w in enumerate(c)],
        [stroke(f"h{n}", d, (0, x := FOOT_PITCH_MM * n), (-d, x)) for n, d in enumerate(h)],
        list(found.values()),
    )


def _doubts(sail: Limits, luff_mm: int | None) -> dict[str, str]:
    """The foot and the luff are not doubted before they are typed."""
    luff_mm = luff_mm or sail.top_mm + sail.depth_mm(0)
    given = {"name": "sail", "c": sail.c, "E": sail.E, "h": sail.h, "luff_mm": luff_mm}
    try:
        found = dict(outline_doubts(Sail.parse(given)))
    except RuleError as refusal:
        return {"": str(refusal)}
    return {symbol: words for symbol, words in found.items() if sail.h or symbol != "h"}


def _figures(text: str) -> list[int]:
    with suppress(StationError, ValueError):
        readable = takewhile(re.compile(r"\d{1,4}([.,]\d*)?").fullmatch, typed_list(text))
        return [min(whole(number(each)), _LARGEST_MM) for each in readable][:_MOST_FIGURES]
    return []

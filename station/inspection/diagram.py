"""A sail upright inside its certificate's outline, with the excess at each line.

It is drawn twice as wide as it is, with a straight luff, so that a phone can show it whole.
"""

from dataclasses import dataclass

from rules.core.rounding import shown
from rules.ten_rater.areas import FOOT_PITCH_MM, WIDTH_PITCH_MM
from rules.ten_rater.boat import Sail
from rules.ten_rater.fit import Verdict, certified_outline
from station.inspection.findings import is_guessed
from station.inspection.items import Attempt, Item
from station.measuring import WITHIN, ComparedLine, open_lines

WIDTH, HEIGHT = 300, 380
_LEFT, _TOP, _BELOW, _WIDEST, _STRETCH, _ROW = 6, 22, 44, 190, 2, 16
_SIGNS = {Verdict.PASS: "", Verdict.FAIL: " !", Verdict.CHECK_BY_HAND: " ?"}
Point = tuple[float, float]  # To the right and down.


@dataclass(frozen=True)
class Mark:
    start: Point
    end: Point
    words_at: Point
    words: str
    verdict: Verdict


@dataclass(frozen=True)
class Diagram:
    allowed: list[Point]
    sail: list[Point]
    marks: list[Mark]
    size: tuple[int, int] = (WIDTH, HEIGHT)


def diagram_of(item: Item, attempt: Attempt) -> Diagram | None:
    """None for a spar, and for an early attempt, whose overlay shows the excess."""
    taken, result = attempt.measurement, attempt.comparison
    if not (taken and result and taken.marking and taken.marking.profile):
        return None
    assert isinstance(item.certified, Sail)
    shape, shift = taken.marking.profile.shape, result.shift_mm
    allowed = certified_outline(item.certified.figures)
    foot = [(shift - depth, float(FOOT_PITCH_MM * n)) for n, depth in enumerate(shape.depths)]
    leech = [(shift + height, width) for height, width in shape.widths if height >= 0]
    sail = [*foot, *leech, (leech[-1][0], 0.0)]
    heights, widths = zip(*allowed, *sail, strict=True)
    down = (HEIGHT - _TOP - _BELOW) / (max(heights) - min(heights))
    across = min(_STRETCH * down, _WIDEST / max(widths))

    def at(height: float, aft: float) -> Point:
        return round(_LEFT + aft * across, 1), round(_TOP + (max(heights) - height) * down, 1)

    marks, lines = [], {line.symbol: line for line in result.lines}

    def mark(line: ComparedLine, start: Point, end: Point, words_at: Point) -> None:
        marks.append(Mark(start, end, words_at, _words(line, taken.by_hand), line.verdict))

    for line in (each for each in result.lines if each.symbol[0] == "c" and each.found_mm):
        height = WIDTH_PITCH_MM * float(line.symbol[1:])
        x, y = at(height, max(line.found_mm, line.limit_mm))
        mark(line, at(height, 0), at(height, line.found_mm), (x + 8, y + 5))
    if (E := lines["E"]).found_mm > 0:
        head = at(leech[-1][0], 0)
        mark(E, at(leech[-1][0] - E.found_mm, 0), head, (_LEFT, _TOP - 7))
    feet = [line for line in result.lines if line.symbol[0] == "h" or line.symbol == "LP"]
    worst = [
        *open_lines(feet),
        *sorted(feet, key=lambda e: (e.verdict is Verdict.PASS, -e.excess_mm)),
    ]
    for n, line in enumerate(list(dict.fromkeys(worst))[:4]):
        ends = (at(shift, 0), at(shift, line.found_mm))
        if line.symbol != "LP":
            height, aft = foot[int(line.symbol[1:])]
            ends = at(0, aft), at(height, aft)
        mark(line, *ends, (_LEFT + n % 2 * WIDTH / 2.6, HEIGHT - 6 - _ROW * (1 - n // 2)))
    return Diagram([at(*point) for point in allowed], [at(*point) for point in sail], marks)


def _words(line: ComparedLine, by_hand: list[str]) -> str:
    if line.ruler is not None:
        excess = (
            "≤ 0" if line.ruler == WITHIN else shown(line.ruler - line.limit_mm, 0, signed=True)
        )
    else:
        excess = "" if is_guessed(line, by_hand) else shown(line.excess_mm, signed=True)
    return f"{line.symbol} {excess}".strip() + _SIGNS[line.verdict]

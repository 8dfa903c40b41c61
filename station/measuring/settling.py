"""What a comparison leaves open, and how a ruler settles it. The ruler always wins."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Final, Literal

from rules.ten_rater.fit import Verdict
from rules.ten_rater.screen import MOST_MISSED_MM, Decision
from station.measuring.results import ComparedLine, Comparison

WITHIN: Final = "within"
Reading = int | Literal["within"]
_AT_A_TIME = 3
_ALIKE_MM = 0.1


def open_lines(lines: Sequence[ComparedLine]) -> list[ComparedLine]:
    """Those that neither passed nor met a ruler, the worst first."""
    unread = (line for line in _distinct(lines) if line.ruler is None)
    return sorted((each for each in unread if each.verdict is not Verdict.PASS), key=_badness)[::-1]


def concluded(result: Comparison, lines: Sequence[ComparedLine], *, failed: bool) -> Comparison:
    """With these lines, and the verdict and the requests that follow from them."""
    passed = all(line.verdict is Verdict.PASS for line in lines)
    verdict = Verdict.FAIL if failed else Verdict.PASS if passed else Verdict.CHECK_BY_HAND
    result = replace(result, verdict=verdict, lines=list(lines), another_view=False)
    if result.decision is Decision.STRICT:
        doubtful = [line.symbol for line in lines if line.verdict is Verdict.CHECK_BY_HAND]
        return replace(result, check_by_hand=doubtful)
    asked = [line.symbol for line in open_lines(lines)[:_AT_A_TIME]]
    return replace(result, check_by_hand=asked, could_miss_mm=_most(lines) if passed else None)


def with_ruler(result: Comparison, readings: Mapping[str, Reading]) -> Comparison:
    if _is_one_line(result.lines) and (either := readings.get("c0", readings.get("LP"))):
        readings = {"c0": either, "LP": either, **readings}
    lines = [_read(line, readings.get(line.symbol)) for line in result.lines]
    read = [line for line in _distinct(lines) if line.ruler is not None]
    lines = [
        replace(each, verdict=Verdict.PASS) if _excused(each, read) else each for each in lines
    ]
    deciding = lines if result.decision is Decision.STRICT else read
    return concluded(result, lines, failed=any(line.verdict is Verdict.FAIL for line in deciding))


def after_a_failure(result: Comparison, earlier: Comparison | None) -> Comparison:
    """What was found over, by a ruler, by the camera or by hand, is cleared only by a ruler.

    The new photo may be of another part, or may pass what is a millimetre over.
    """
    lines = earlier.lines if earlier else []
    failing = [line for line in lines if line.verdict is not Verdict.PASS]
    over = {line.symbol for line in failing if line.ruler is not None or line.was_over}
    over = over or {line.symbol for line in open_lines(failing)[:1]}
    if not over & {line.symbol for line in result.lines}:
        over = {max(_distinct(result.lines), key=lambda line: line.excess_mm).symbol}
    marked = [replace(line, was_over=line.symbol in over or None) for line in result.lines]
    return leaving_to_a_ruler(replace(result, lines=marked), over)


def leaving_to_a_ruler(result: Comparison, symbols: Collection[str]) -> Comparison:
    lines = [
        replace(line, verdict=_unproved(line.verdict)) if line.symbol in symbols else line
        for line in result.lines
    ]
    return concluded(result, lines, failed=result.verdict is Verdict.FAIL)


def _unproved(verdict: Verdict) -> Verdict:
    return Verdict.CHECK_BY_HAND if verdict is Verdict.PASS else verdict


def _read(line: ComparedLine, reading: Reading | None) -> ComparedLine:
    if reading is None:
        return line
    within = reading == WITHIN or reading <= line.limit_mm
    return replace(line, ruler=reading, verdict=Verdict.PASS if within else Verdict.FAIL)


def _excused(line: ComparedLine, read: Sequence[ComparedLine]) -> bool:
    """It is a hair over, and the ruler found three worse ones within: the camera reads large."""
    if line.verdict is not Verdict.FAIL or line.ruler is not None or line.was_over:
        return False
    worse = [
        each for each in read if each.verdict is Verdict.PASS and each.excess_mm >= line.excess_mm
    ]
    is_slight = line.most_over_mm is not None and line.most_over_mm < MOST_MISSED_MM
    return is_slight and len(worse) >= _AT_A_TIME


def _badness(line: ComparedLine) -> tuple[bool, bool, float]:
    """What is shown to be over comes before what is only loosely known."""
    over = line.verdict is Verdict.FAIL
    return bool(line.was_over), over, line.excess_mm if over else line.most_over_mm or 0


def _most(lines: Sequence[ComparedLine]) -> float:
    most = max((line.most_over_mm or 0 for line in lines if line.ruler is None), default=0)
    return math.ceil(round(10 * max(most, 0), 6)) / 10


def _distinct(lines: Sequence[ComparedLine]) -> list[ComparedLine]:
    twice = _is_one_line(lines)
    return [line for line in lines if not (twice and line.symbol == "LP")]


def _is_one_line(lines: Sequence[ComparedLine]) -> bool:
    """Where the datum line runs through the clew, c0 is the luff perpendicular."""
    if len(pair := [line for line in lines if line.symbol in ("c0", "LP")]) < 2:
        return False
    c0, LP = pair
    same = c0.limit_mm == LP.limit_mm and abs(c0.found_mm - LP.found_mm) < _ALIKE_MM
    return same and c0.verdict is LP.verdict

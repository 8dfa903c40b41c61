"""Two ways to turn a camera's readings into a verdict (JCGM 106).

`strict` is guarded acceptance: every line must be shown to be within. `screen` is guarded
rejection: no line may be shown to be over, nor be so loosely known that it could hide much.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import StrEnum
from statistics import median

from rules.core.message import _
from rules.ten_rater.fit import (
    ROUNDING_MM,
    Doubt,
    Fit,
    Limits,
    Line,
    Shape,
    Slide,
    Verdict,
    fit_sail,
)

# A figure is rounded (H.4.1), so a part that has grown by 3 mm is at least this far over.
MOST_MISSED_MM = 2.5
_NUDGE_MM = 3  # A smaller shift only makes up for where the datum line was laid.
_WORTH_A_NUDGE_MM = 0.75  # More than rounding explains.
_NEARLY_MM = 0.05


class Decision(StrEnum):
    STRICT = "strict"
    SCREEN = "screen"

    @property
    def words(self) -> str:
        return _WORDS[self]


_WORDS = {
    Decision.STRICT: _("Strict: a part passes only if every line is shown to be within."),
    Decision.SCREEN: _(
        "Screen: a part passes if no line is shown to be over, and none could be {0} mm over. "
        "A failure counts once a ruler confirms it.",
        MOST_MISSED_MM,
    ),
}


def screened(line: Line) -> Verdict:
    if line.verdict is Verdict.FAIL:
        return Verdict.FAIL
    return Verdict.PASS if line.most_over_mm < MOST_MISSED_MM else Verdict.CHECK_BY_HAND


def screen_sail(shape: Shape, limits: Limits, doubt: Doubt, headroom: Doubt) -> Fit:
    """It fails only as it would by the strict rule: at every shift, some line is shown to be over."""
    strict, steady, fits = fit_sail(shape, limits, doubt), _steady_at_the_datum(shape), []
    slide, roomy = Slide(steady, limits, doubt), Slide(steady, limits, headroom)
    for shift in _likely_shifts(slide, strict):
        lines = _with_headroom(slide.lines(shift), roomy.lines(shift))
        if all(screened(line) is Verdict.PASS for line in lines):
            return Fit(Verdict.PASS, shift, lines)
        fits.append(Fit(Verdict.CHECK_BY_HAND, shift, lines))
    if strict.verdict is Verdict.PASS:
        return strict
    return replace(fits[0], verdict=strict.verdict)


def _likely_shifts(slide: Slide, strict: Fit) -> Iterator[float]:
    """Where the sail lies best. Trying all would share a fault between head and foot, and hide it."""
    if strict.verdict is Verdict.PASS:
        yield strict.shift_mm
    shape, limits = slide.shape, slide.limits
    deeper = [depth - limits.depth_mm(n) for n, depth in enumerate(shape.depths)]
    fills_it = shape.widths[-1][0] + max(deeper) >= limits.top_mm - _NUDGE_MM
    if fills_it and abs(laid_low := median(deeper)) < _NUDGE_MM:
        yield 0.0 if abs(laid_low) < _WORTH_A_NUDGE_MM else float(round(laid_low))
        yield round(laid_low, 1)
    else:
        yield slide.least_bad_shift(ROUNDING_MM)
        yield slide.least_bad_shift(ROUNDING_MM, _NEARLY_MM)


def _with_headroom(lines: Sequence[Line], roomy: Sequence[Line]) -> list[Line]:
    """Head and foot answer for each other, since a shift trades one's excess for the other's."""
    head = next(line.excess_mm for line in lines if line.symbol == "E")
    foot = max(line.excess_mm for line in lines if line.symbol[0] == "h")
    traded = {"E": foot - ROUNDING_MM, "h": head - ROUNDING_MM} if min(head, foot) > 0 else {}
    return [
        replace(line, headroom_mm=other.doubt_mm + max(traded.get(line.symbol[0], 0), 0))
        for line, other in zip(lines, roomy, strict=True)
    ]


def _steady_at_the_datum(shape: Shape) -> Shape:
    """A nudge upward would lay c0 across the foot, where it reads far less and hides its excess."""
    c0 = shape.width_at(0)
    below = [(height, width) for height, width in shape.widths if height < -_NUDGE_MM]
    nudged = (-_NUDGE_MM, max(c0, shape.width_at(-_NUDGE_MM)))
    above = [(height, width) for height, width in shape.widths if height > 0]
    return replace(shape, widths=[*below, nudged, (0, c0), *above])

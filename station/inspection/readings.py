"""What someone with a ruler typed or tapped, and whether it looks like a slip."""

from collections.abc import Mapping, Sequence

from rules.core.rounding import shown, whole
from rules.ten_rater.screen import Decision
from station.errors import StationError
from station.inputs import typed_number
from station.inspection.findings import is_guessed, line_title
from station.inspection.limits import AREA
from station.languages import _
from station.measuring import WITHIN, ComparedLine, Comparison, Reading

# Beyond its interval, the camera has not been seen to be this far out. An area goes by a share.
_SLIP_MM, _SLIP_SHARE = 6, 0.1


class UnlikelyReadingError(StationError):
    """It is taken once its user is sure of it."""


def ruler_readings(
    result: Comparison,
    typed: Mapping[str, str],
    by_hand: Sequence[str],
    *,
    sure: bool,
    settled: bool,
) -> dict[str, Reading]:
    """The strict rule wants every line in doubt at once, unless the attempt is `settled`."""
    readings: dict[str, Reading] = {}
    required = result.check_by_hand if result.decision is Decision.STRICT and not settled else ()
    for line in result.lines:
        if (text := typed.get(line.symbol, "").strip()) or line.symbol in required:
            readings[line.symbol] = _reading(line, text)
            if not (sure or is_guessed(line, by_hand)):
                _require_likely(line, readings[line.symbol])
    if not readings:
        raise StationError(_("No ruler figure was given. Type at least one."))
    return readings


def _reading(line: ComparedLine, text: str) -> Reading:
    if text == WITHIN:
        return WITHIN
    most = 10**7 if line.symbol == AREA else 4000
    return whole(typed_number(text, line_title(line.symbol), -4000, most))


def _require_likely(line: ComparedLine, reading: Reading) -> None:
    value = min(line.limit_mm, line.found_mm) if reading == WITHIN else reading
    slip = _SLIP_SHARE * line.found_mm if line.symbol == AREA else _SLIP_MM
    if abs(value - line.found_mm) > line.uncertainty_mm + slip:
        raise UnlikelyReadingError(
            _(
                "{0}: {1} is far from the camera's {2}. Check it, and if it is right, say so below.",
                line_title(line.symbol),
                shown(value, 0),
                shown(line.found_mm, 0),
            )
        )

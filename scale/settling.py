"""Decides when a load has settled. It knows no port, and is told the time."""

from collections import deque
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from statistics import linear_regression, median

from scale.reading import Reading, State

WINDOW_S = 2.0
SWING_KG = Decimal("0.005")
CREEP_KG_PER_S = 0.002
_FEWEST_READINGS = 3
_CONFIRM_S = 0.3
_LONE_FRAME_S = 1.2
_COARSEST_FLICKER_KG = Decimal("0.01")


@dataclass(frozen=True)
class Settled:
    """`kg` is unrounded. `readings` are the ones that it rests on."""

    kg: Decimal
    readings: tuple[Reading, ...]


def to_hundredths(kg: Decimal) -> Decimal:
    """H.3, with halves away from zero."""
    return kg.quantize(Decimal("0.01"), ROUND_HALF_UP)


class Settler:
    """A stable flag is trusted once it has held for a moment, which a garbled digit or a burst
    of old frames does not. Without a flag, a whole window must neither swing nor creep."""

    def __init__(self, *, trust_flag: bool = True) -> None:
        self._trust_flag = trust_flag
        self._run: deque[tuple[float, Decimal, Reading]] = deque(maxlen=2000)

    def add(self, now: float, reading: Reading) -> None:
        if reading.kg is not None and reading.state in (State.STABLE, State.UNKNOWN):
            self._run.append((now, reading.kg, reading))
        elif reading.state is not State.NOT_A_WEIGHT or not reading.recognised:
            self.reset()

    def reset(self) -> None:
        self._run.clear()

    def settled(self, now: float) -> Settled | None:
        if not self._run:
            return None
        last_at, last_kg, last = self._run[-1]
        if self._trust_flag and last.state is State.STABLE:
            # Some scales send a stable value just once.
            if len(self._run) == 1 and now - last_at >= _LONE_FRAME_S:
                return Settled(last_kg, (last,))
            window = self._window(_CONFIRM_S, 2)
        else:
            window = self._window(WINDOW_S, _FEWEST_READINGS)
        if window is None:
            return None
        times, loads, readings = zip(*window, strict=True)
        if max(loads) - min(loads) > max(
            SWING_KG, min(last.step_kg or SWING_KG, _COARSEST_FLICKER_KG)
        ):
            return None
        if self._trust_flag and last.state is State.STABLE:
            return Settled(last_kg, readings)
        creep = linear_regression(times, [float(kg) for kg in loads]).slope
        return Settled(median(loads), readings) if abs(creep) <= CREEP_KG_PER_S else None

    def _window(self, span_s: float, fewest: int) -> list[tuple[float, Decimal, Reading]] | None:
        """The shortest recent stretch that is this long and has this many readings."""
        window = []
        for entry in reversed(self._run):
            window.append(entry)
            if len(window) >= fewest and window[0][0] - entry[0] >= span_s:
                return window[::-1]
        return None

"""What changed from one measurement to another."""

import math
from dataclasses import dataclass

from station.errors import StationError
from station.languages import _
from station.measuring import Measurement


@dataclass(frozen=True)
class Difference:
    """In mm before rounding; None where one measurement has no such line."""

    symbol: str
    first: float | None
    second: float | None
    allowed: float

    @property
    def change(self) -> float | None:
        return None if self.first is None or self.second is None else self.second - self.first

    @property
    def notable(self) -> bool:
        """More than the two intervals together explain."""
        return self.change is None or abs(self.change) > self.allowed


def differences(first: Measurement, second: Measurement) -> list[Difference]:
    if first.kind != second.kind:
        raise StationError(_("A sail cannot be compared with a spar. Choose two of a kind."))
    here, there = (
        {f.title: m.interval(f) for f in m.readings(by_taper=False)} for m in (first, second)
    )
    none = (None, 0.0)
    return [
        Difference(symbol, a, b, math.hypot(a_doubt, b_doubt))
        for symbol in here | there
        if symbol not in (*first.by_hand, *second.by_hand)
        for (a, a_doubt), (b, b_doubt) in [(here.get(symbol, none), there.get(symbol, none))]
    ]

"""The camera against a club's own ruler."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from station.equipment import Check, CheckKind, Checks
from station.errors import StationError
from station.inputs import typed_number
from station.languages import Text, _
from station.measuring import Measurement

_TOLERANCE_MM = 1.0
_ALL = -1  # As a limit, for SQLite.


@dataclass(frozen=True)
class RulerFigures:
    """`pairs` holds the camera's figure and the ruler's for each symbol."""

    measurement: int
    name: Text
    pairs: dict[str, tuple[float, float]]


@dataclass(frozen=True)
class RulerSummary:
    """Of camera minus ruler, over every cross width compared."""

    count: int
    mean_mm: float
    rms_mm: float
    worst_mm: float


class RulerTrials:
    def __init__(self, checks: Checks) -> None:
        self._checks = checks

    def add(self, measurement: Measurement, typed: Mapping[str, str], by: str) -> None:
        pairs = {
            f.symbol: (measurement.interval(f)[0], float(typed_number(text, f.title, 0, 4000)))
            for f in measurement.readings()
            if (text := typed.get(f.symbol, "")).strip()
        }
        if not pairs:
            raise StationError(_("No ruler figure was given. Type at least one."))
        agree = all(abs(camera - ruler) <= _TOLERANCE_MM for camera, ruler in pairs.values())
        figures = RulerFigures(measurement.id, measurement.part.name, pairs)
        self._checks.add(CheckKind.RULER, agree, by, figures)

    def log(self, limit: int = 60) -> list[Check[RulerFigures]]:
        return self._checks.log(CheckKind.RULER, RulerFigures, limit)

    def of(self, number: int) -> dict[str, float]:
        """The ruler's latest figure at each line of that measurement."""
        trials = (each.details for each in reversed(self.log(_ALL)))
        own = (each for each in trials if each.measurement == number)
        return {symbol: ruler for each in own for symbol, (_camera, ruler) in each.pairs.items()}

    def summary(self) -> RulerSummary | None:
        differences = [
            camera - ruler
            for check in self.log(1000)
            for symbol, (camera, ruler) in check.details.pairs.items()
            if symbol.startswith("c")
        ]
        if not differences:
            return None
        rms_mm = fmean(each**2 for each in differences) ** 0.5
        return RulerSummary(len(differences), fmean(differences), rms_mm, max(differences, key=abs))

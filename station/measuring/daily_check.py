"""Measures a piece of known length, and logs how far out the station is."""

from collections.abc import Sequence
from dataclasses import dataclass

from rules.core.rounding import shown
from station.equipment import Calibrations, CheckKind, Checks, Deviation, Setup
from station.errors import StationError
from station.languages import _
from station.measuring.pictures import Pictures
from station.measuring.results import MeasuredPiece
from station.store import Archive


@dataclass(frozen=True)
class LengthCheck(Deviation):
    """`photo` is a name in the archive."""

    figures: MeasuredPiece
    photo: str


def tolerance_mm(known_mm: float) -> float:
    """Half the rule's millimetre, and on a long piece what a tape-verified print can promise."""
    return max(0.5, 0.0005 * known_mm)


class DailyCheck:
    def __init__(self, archive: Archive, calibrations: Calibrations, checks: Checks) -> None:
        self._archive, self._calibrations, self._checks = archive, calibrations, checks

    def make(
        self,
        photo: bytes,
        known_mm: float,
        by: str,
        at_px: Sequence[float] | None = None,
        setup: Setup | None = None,
        pictures: Pictures | None = None,
    ) -> tuple[bool, LengthCheck]:
        """Whether it passed, and what was found. Without `setup`, the station's own is checked."""
        found = (pictures or Pictures()).gauged(setup or self._calibrations.setup(), photo, at_px)
        error_mm, most_mm = found.length_mm - known_mm, tolerance_mm(known_mm)
        if abs(error_mm) > 0.05 * known_mm:
            raise StationError(
                _(
                    "The piece measures {0} mm, not about {1}. Give its whole length, end to end, "
                    "in millimetres.",
                    shown(found.length_mm),
                    f"{known_mm:g}",
                ),
                "wrong-length",
            )
        check = LengthCheck(known_mm, round(error_mm, 2), most_mm, found, self._archive.put(photo))
        passed, used = abs(error_mm) <= most_mm, [] if setup else [self._calibrations.in_use()]
        self._checks.add(CheckKind.LENGTH, passed, by, check, *used)
        return passed, check

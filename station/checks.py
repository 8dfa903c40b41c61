"""Logs that show the station is right: a known length, a known mass, and a club's own ruler."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean
from typing import TYPE_CHECKING

from station import measuring
from station.calibrations import Calibrations
from station.errors import StationError
from station.store.archive import Archive
from station.store.database import Database, Row
from station.typed import typed_number

if TYPE_CHECKING:
    from station.measurements import Measurement

MASS_TOLERANCE_KG = Decimal("0.01")  # H.3's own step.
RULER_TOLERANCE_MM = 1.0


def length_tolerance_mm(known_mm: float) -> float:
    """Half the rule's millimetre, and on a long piece what a tape-verified print can promise."""
    return max(0.5, 0.0005 * known_mm)


@dataclass(frozen=True)
class RulerSummary:
    """Of camera minus ruler, over every cross width compared."""

    count: int
    mean_mm: float
    rms_mm: float
    worst_mm: float


class Checks:
    def __init__(self, database: Database, archive: Archive, calibrations: Calibrations) -> None:
        self._database, self._archive, self._calibrations = database, archive, calibrations

    def get(self, number: int) -> Row:
        return self._database.get("checks", number)

    def log(self, kind: str, limit: int = 60) -> list[Row]:
        """The newest first."""
        return self._database.rows(
            "SELECT * FROM checks WHERE kind = ? ORDER BY id DESC LIMIT ?", kind, limit
        )

    def check_length(
        self,
        photo: bytes,
        known_mm: float,
        by: str,
        at_px: Sequence[float] | None = None,
        setup: measuring.Setup | None = None,
    ) -> Row:
        """Without `setup`, the station's own calibration is checked."""
        found = measuring.gauge(
            setup or self._calibrations.current_setup(), photo, {"at_px": at_px}
        )
        error_mm, tolerance_mm = (
            found.figures["length_mm"] - known_mm,
            length_tolerance_mm(known_mm),
        )
        if abs(error_mm) > 0.05 * known_mm:
            raise StationError(
                f"The piece measures {found.figures['length_mm']:.1f} mm, not about {known_mm:g}. "
                "Give its whole length, end to end, in millimetres."
            )
        details = {"known": known_mm, "error": round(error_mm, 2), "tolerance": tolerance_mm}
        details |= {"figures": found.figures, "photo": self._archive.put(photo)}
        details |= {} if setup else self._calibrations.in_use()
        return self._add("length", abs(error_mm) <= tolerance_mm, details, by)

    def check_mass(self, known_kg: Decimal, read_kg: Decimal, evidence: Row, by: str) -> Row:
        error_kg = read_kg - known_kg
        details = {
            "known": float(known_kg),
            "error": round(float(error_kg), 4),
            "tolerance": float(MASS_TOLERANCE_KG),
        }
        return self._add("mass", abs(error_kg) <= MASS_TOLERANCE_KG, details | evidence, by)

    def length_warning(self) -> str | None:
        """What is wrong with today's check, if anything."""
        check, day = next(iter(self.log("length", 1)), None), self._database.today().isoformat()
        if check is None or (check["passed"] and check["at"][:10] != day):
            return f"No check piece was measured on {day}."
        if check["passed"]:
            return None
        return (
            f"The check piece of {check['at'][:10]} was out by {check['details']['error']:+.1f} mm. "
            "Flatten the mat, verify its print, and check again before measuring."
        )

    def compare_with_ruler(
        self, measurement: "Measurement", typed: Mapping[str, str], by: str
    ) -> Row:
        pairs = {
            figure.symbol: [
                measurement.interval(figure)[0],
                float(typed_number(text, figure.symbol, 0, 4000)),
            ]
            for figure in measurement.readings()
            if (text := typed.get(figure.symbol, "")).strip()
        }
        if not pairs:
            raise StationError("No ruler figure was given. Type at least one.")
        agree = all(abs(camera - ruler) <= RULER_TOLERANCE_MM for camera, ruler in pairs.values())
        details = {"measurement": measurement.id, "name": measurement.part["name"], "pairs": pairs}
        return self._add("ruler", agree, details, by)

    def ruler_summary(self) -> RulerSummary | None:
        differences = [
            camera - ruler
            for check in self.log("ruler", 1000)
            for symbol, (camera, ruler) in check["details"]["pairs"].items()
            if symbol.startswith("c")
        ]
        if not differences:
            return None
        rms_mm = fmean(each**2 for each in differences) ** 0.5
        return RulerSummary(len(differences), fmean(differences), rms_mm, max(differences, key=abs))

    def _add(self, kind: str, passed: bool, details: Mapping[str, object], by: str) -> Row:
        return self.get(
            self._database.record("checks", by, kind=kind, passed=passed, details=details)
        )

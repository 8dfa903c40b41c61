"""The scale against a known mass (H.3)."""

from dataclasses import dataclass
from decimal import Decimal

from station.equipment.checks import CheckKind, Checks, Deviation
from station.equipment.connection import Scale
from station.equipment.weights import CellFile, LastCheck
from station.inputs import typed_number
from station.languages import _

_TOLERANCE_KG = Decimal("0.01")  # H.3's own step.


@dataclass(frozen=True)
class _OnDevice(Deviation):
    device: str
    cell: CellFile | None


class MassChecks:
    def __init__(self, checks: Checks, scale: Scale) -> None:
        self._checks, self._scale = checks, scale

    def make(self, known_text: str, by: str) -> bool:
        """With the mass that is on the scale now. Returns whether it passed."""
        known_kg = typed_number(known_text, _("Check mass"), 0.1, 50)
        weighing = self._scale.watcher.weighing()
        error_kg = weighing.unrounded_kg - known_kg
        deviation = Deviation(float(known_kg), round(float(error_kg), 4), float(_TOLERANCE_KG))
        passed = abs(error_kg) <= _TOLERANCE_KG
        self._checks.add(CheckKind.MASS, passed, by, deviation, self._scale.evidence(weighing))
        return passed

    def last(self) -> LastCheck | None:
        """Of this device with this load-cell calibration: another scale's check proves nothing."""
        same = self._scale.device, self._scale.cell_of(self._scale.device)
        for check in self._checks.log(CheckKind.MASS, _OnDevice, 1000):
            if (check.details.device, check.details.cell) == same:
                found = check.details
                return LastCheck(check.passed, found.known, found.error, check.at, check.by)
        return None

"""Teaches the station what the figures of a bare load cell, or of a scale with no unit, weigh."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from scale.load_cell import LoadCell
from station.equipment.calibrations import Calibration, CalibrationKind, Calibrations
from station.equipment.connection import Scale
from station.equipment.weights import CellFile
from station.errors import StationError
from station.inputs import typed_number
from station.languages import _

UNITS = ("g", "kg", "lb", "oz")


class LoadCells:
    def __init__(self, calibrations: Calibrations, scale: Scale) -> None:
        self._calibrations, self._scale = calibrations, scale

    def current(self) -> Calibration[CellFile] | None:
        return self._calibrations.current(CalibrationKind.CELL, CellFile)

    def point(self, known_text: str) -> tuple[Decimal, Decimal]:
        """A known mass and the count that it gives now."""
        return typed_number(known_text, _("Mass"), 0, 50), self._scale.watcher.steady_figure()

    def calibrate(self, points: Sequence[tuple[Decimal, Decimal]], by: str) -> None:
        self._use(CellFile.through(points), by)

    def set_unit(self, unit: str, by: str) -> None:
        if unit not in UNITS:
            raise StationError(_("Choose one of the units {0}.", ", ".join(UNITS)))
        cell = LoadCell.in_unit(unit)
        self._use(CellFile(cell.zero, cell.kg_per_count, cell.heaviest_kg, unit=unit), by)

    def _use(self, file: CellFile, by: str) -> None:
        self._calibrations.add(CalibrationKind.CELL, by, replace(file, device=self._scale.device))
        self._scale.watch(self._scale.watcher.choice)

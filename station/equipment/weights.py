"""A weight and a load cell, as the command line prints them and the store keeps them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Self

from scale.load_cell import LoadCell, calibrate_cell
from scale.reader import Weighing
from station.errors import StationError
from station.languages import Text, _


@dataclass(frozen=True)
class Weight:
    """Each character of a frame is one byte."""

    kg: float
    protocol: str
    port: str
    settings: str
    unrounded_kg: Decimal
    tare_kg: Decimal
    frames: list[str]
    warnings: list[Text]


def weight_of(weighing: Weighing) -> Weight:
    return Weight(
        float(weighing.kg),
        weighing.protocol,
        weighing.port,
        str(weighing.settings),
        Decimal(f"{weighing.unrounded_kg:.6f}"),
        Decimal(f"{weighing.tare_kg:.6f}"),
        [frame.decode("latin-1") for frame in weighing.frames],
        list(weighing.warnings),
    )


@dataclass(frozen=True)
class CellPoint:
    kg: Decimal
    count: Decimal
    residual_g: float


@dataclass(frozen=True)
class CellFile:
    """The station adds the `device` that it was made on. `unit` is for a scale that sends none."""

    zero: Decimal
    kg_per_count: Decimal
    heaviest_kg: Decimal | None
    points: list[CellPoint] = field(default_factory=list)
    unit: str | None = None
    device: Text | None = None

    @classmethod
    def through(cls, points: Sequence[tuple[Decimal, Decimal]]) -> Self:
        """From known masses and their counts."""
        cell, residuals = calibrate_cell(points)
        fitted = [
            CellPoint(kg, count, round(float(miss * 1000), 1))
            for (kg, count), miss in zip(points, residuals, strict=True)
        ]
        return cls(cell.zero, cell.kg_per_count, cell.heaviest_kg, fitted)

    @property
    def cell(self) -> LoadCell:
        return LoadCell(self.zero, self.kg_per_count, self.heaviest_kg)


def cell_in_file(document: Mapping[str, object]) -> LoadCell:
    try:
        zero, per_count = (Decimal(str(document[key])) for key in ("zero", "kg_per_count"))
        heaviest = document.get("heaviest_kg")
        if abs(zero) < 10**12 and 0 < abs(per_count) <= 1:
            return LoadCell(zero, per_count, None if heaviest is None else Decimal(str(heaviest)))
    except (KeyError, ArithmeticError):
        pass
    raise StationError(
        _("This is not a load-cell file. Write one with `tenrater scale calibrate`.")
    )


@dataclass(frozen=True)
class LastCheck:
    """Copied into a weighing, so that it is whole on any station that it is exported to."""

    passed: bool
    known: float
    error: float
    at: str
    by: str


@dataclass(frozen=True)
class ScaleEvidence(Weight):
    """A weight on the station's own scale."""

    device: Text
    cell: CellFile | None
    check: LastCheck | None = None

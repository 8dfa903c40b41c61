"""Weighings and load cells as JSON, for the command line and the store alike."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from scale.load_cell import LoadCell
from scale.reader import Weighing
from station.errors import StationError


def weighing_json(weighing: Weighing) -> dict[str, Any]:
    """Each character of a frame is one byte."""
    return {
        "kg": float(weighing.kg),
        "protocol": weighing.protocol,
        "port": weighing.port,
        "settings": str(weighing.settings),
        "unrounded_kg": f"{weighing.unrounded_kg:.6f}",
        "tare_kg": f"{weighing.tare_kg:.6f}",
        "frames": [frame.decode("latin-1") for frame in weighing.frames],
        "warnings": list(weighing.warnings),
    }


def cell_json(
    cell: LoadCell,
    points: Sequence[tuple[Decimal, Decimal]] = (),
    residuals: Sequence[Decimal] = (),
) -> dict[str, Any]:
    return {
        "zero": str(cell.zero),
        "kg_per_count": str(cell.kg_per_count),
        "heaviest_kg": None if cell.heaviest_kg is None else str(cell.heaviest_kg),
        "points": [
            {"kg": str(kg), "count": str(count), "residual_g": round(float(miss * 1000), 1)}
            for (kg, count), miss in zip(points, residuals, strict=True)
        ],
    }


def cell_from_json(document: Mapping[str, Any]) -> LoadCell:
    try:
        zero, per_count = (Decimal(str(document[key])) for key in ("zero", "kg_per_count"))
        heaviest = document.get("heaviest_kg")
        if abs(zero) < 10**12 and 0 < abs(per_count) <= 1:
            return LoadCell(zero, per_count, None if heaviest is None else Decimal(str(heaviest)))
    except (KeyError, ArithmeticError):
        pass
    raise StationError("This is not a load-cell file. Write one with `tenrater scale calibrate`.")

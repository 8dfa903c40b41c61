"""What the station asks of stored photos. Only plain values go in and out, so a worker can do it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from station import measuring
from vision.draw.drawing import Drawing, relief_through
from vision.draw.files import encoded
from vision.errors import enough_memory
from vision.find.coverage import Coverage, coverage
from vision.find.look import Look
from vision.marking import blank_marking
from vision.photo import read_photo

__all__ = ["Coverage", "Look", "covered", "looked", "measured", "pixels_only", "square_on"]

Json = dict[str, Any]


@enough_memory()
def looked(kind: str, setup: measuring.Setup, photo: bytes) -> Look:
    """The work that one photo needs whatever the others are."""
    return setup.look(read_photo(photo))


def covered(kind: str, setup: measuring.Setup, looks: Sequence[Look]) -> Coverage:
    return coverage(setup.mat, looks, kind)


@enough_memory()
def measured(
    kind: str,
    setup: measuring.Setup,
    photos: Sequence[bytes],
    options: Json,
    looks: Sequence[Look] | None = None,
) -> tuple[Json, Json, bytes]:
    """The figures, the geometry and the overlay."""
    found = measuring.measure(kind, setup, photos, options, looks)
    return found.figures, found.geometry(), found.overlay(".jpg")


@enough_memory()
def square_on(
    setup: measuring.Setup, photos: Sequence[bytes], marking: Json | None
) -> tuple[bytes, tuple[float, ...], Json]:
    """The whole mat as it lay under this marking, its box in mm, and an outline to start from."""
    placed = setup.placed(photos)
    corners_mm = np.vstack([photo.view.used_corners_mm.reshape(-1, 2) for photo in placed])
    relief = None
    if marking and "heights_mm" in marking:
        relief = relief_through(np.array(marking["points_mm"]), np.array(marking["heights_mm"]))
    drawing = Drawing(placed, corners_mm, relief, margin_mm=15, largest_px=8000)
    blank = blank_marking(corners_mm.min(axis=0), corners_mm.max(axis=0)).as_json()
    return encoded(drawing.finish(), ".jpg"), drawing.raster.box_mm, blank | {"blank": True}


def pixels_only(photo: bytes) -> bytes:
    return encoded(read_photo(photo).rgb, ".jpg")

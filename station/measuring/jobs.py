"""What the station asks of stored photos. Only plain values go in and out, so a worker can do it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from station.equipment import Setup
from station.measuring import from_photos
from station.measuring.options import Geometry, Kind, Options
from station.measuring.results import MeasuredPart
from vision.draw.drawing import Drawing, relief_through
from vision.draw.files import encoded
from vision.errors import enough_memory
from vision.find.look import Look
from vision.marking import blank_marking
from vision.photo import read_photo


@dataclass(frozen=True)
class Backdrop:
    """The whole mat seen square-on. `box_mm` is its left, top, width and height.

    Where no outline was found, `marking` is a `blank` one to start from.
    """

    jpeg: bytes
    box_mm: tuple[float, ...]
    marking: Geometry
    blank: bool


@enough_memory()
def looked(setup: Setup, photo: bytes) -> Look:
    """The work that one photo needs whatever the others are."""
    return setup.look(read_photo(photo))


@enough_memory()
def measured(
    kind: Kind,
    setup: Setup,
    photos: Sequence[bytes],
    options: Options,
    looks: Sequence[Look] | None = None,
) -> tuple[MeasuredPart, Geometry | None, bytes]:
    """The figures, the geometry and the overlay."""
    found = from_photos.measure(kind, setup, photos, options, looks)
    return found.figures, found.geometry(), found.overlay(".jpg")


@enough_memory()
def square_on(setup: Setup, photos: Sequence[bytes], marking: Geometry | None) -> Backdrop:
    """The mat as it lay under this marking."""
    placed = setup.placed(photos)
    corners_mm = np.vstack([photo.view.used_corners_mm.reshape(-1, 2) for photo in placed])
    relief = None
    if marking and marking.heights_mm:
        relief = relief_through(np.array(marking.points_mm), np.array(marking.heights_mm))
    drawing = Drawing(placed, corners_mm, relief, margin_mm=15, largest_px=8000)
    blank = Geometry(**blank_marking(corners_mm.min(axis=0), corners_mm.max(axis=0)).as_json())
    jpeg = encoded(drawing.finish(), ".jpg")
    return Backdrop(jpeg, drawing.raster.box_mm, marking or blank, blank=marking is None)


def pixels_only(photo: bytes) -> bytes:
    return encoded(read_photo(photo).rgb, ".jpg")

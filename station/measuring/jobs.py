"""What the station asks of stored photos. Only plain values go in and out, so a worker can do it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from calibration import CalibrationError
from calibration.arrays import Floats
from station.equipment import Setup
from station.errors import StationError, code_of
from station.measuring import from_photos
from station.measuring.options import Geometry, Kind, Options
from station.measuring.results import MeasuredPart
from station.measuring.symbols import by_symbol
from station.measuring.trail import Trail, plain_picture
from vision import VisionError
from vision.draw.drawing import Drawing, relief_through
from vision.draw.files import encoded
from vision.errors import enough_memory
from vision.find.look import Look
from vision.marking import blank_marking
from vision.photo import read_photo

_OUTLINE, _LINE = (255, 60, 200), (255, 214, 0)


class UnplacedError(StationError):
    """The photo was read, but cannot be placed on the mat."""


class PicturedError(StationError):
    """The photos were refused. `picture` is a JPEG that shows where, if there is anything to show."""

    def __init__(self, message: str, code: str | None = None, picture: bytes | None = None) -> None:
        super().__init__(message, code)
        self.picture = picture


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
    picture = read_photo(photo)
    try:
        return setup.look(picture)
    except (CalibrationError, VisionError) as refusal:
        raise UnplacedError(str(refusal), code_of(refusal)) from None


@enough_memory()
def measured(
    kind: Kind,
    setup: Setup,
    photos: Sequence[bytes],
    options: Options,
    looks: Sequence[Look] | None = None,
) -> tuple[MeasuredPart, Geometry | None, bytes]:
    """The figures, the geometry and the overlay. A refusal comes with its picture."""
    trail = Trail(setup, photos)
    try:
        found = from_photos.measure(kind, setup, photos, options, looks, trail)
    except (CalibrationError, VisionError) as refusal:
        picture = trail.refusal_picture(refusal, ".jpg")
        raise PicturedError(str(refusal), code_of(refusal), picture) from None
    return found.figures, found.geometry(), found.overlay(".jpg")


@enough_memory()
def square_on(setup: Setup, photos: Sequence[bytes], marking: Geometry | None) -> Backdrop:
    """The mat as it lay under this marking."""
    drawing, corners_mm = _whole_mat(setup, photos, marking, largest_px=8000)
    blank = Geometry(**blank_marking(corners_mm.min(axis=0), corners_mm.max(axis=0)).as_json())
    jpeg = encoded(drawing.finish(), ".jpg")
    return Backdrop(jpeg, drawing.raster.box_mm, marking or blank, blank=marking is None)


@enough_memory()
def overlay_again(
    kind: Kind,
    setup: Setup,
    photos: Sequence[bytes],
    options: Options,
    stored: MeasuredPart,
    marking: Geometry | None,
) -> bytes:
    """It never shows other figures than those stored. Where they come out otherwise, it has their lines."""
    with suppress(PicturedError, VisionError):
        figures, _geometry, overlay = measured(kind, setup, photos, options)
        if (by_symbol(figures), figures.by_hand) == (by_symbol(stored), stored.by_hand):
            return overlay
    drawing = _whole_mat(setup, photos, marking, largest_px=2400)[0]
    if marking:
        drawing.line(np.array(marking.points_mm), _OUTLINE, closed=True)
        for line in marking.lines_mm or ():
            drawing.line(np.array(line), _LINE)
    return encoded(drawing.finish(), ".jpg")


def refusal_again(
    kind: Kind, setup: Setup, photos: Sequence[bytes], options: Options, stored: str
) -> bytes:
    """It never marks the place of another refusal than the stored one."""
    try:
        measured(kind, setup, photos, options)
    except PicturedError as refusal:
        if refusal.picture and str(refusal) == stored:
            return refusal.picture
    return plain_picture(photos[0])


def _whole_mat(
    setup: Setup, photos: Sequence[bytes], marking: Geometry | None, largest_px: int
) -> tuple[Drawing, Floats]:
    """With the markers' corners."""
    placed = setup.placed(photos)
    corners_mm = np.vstack([photo.view.used_corners_mm.reshape(-1, 2) for photo in placed])
    relief = None
    if marking and marking.heights_mm:
        relief = relief_through(np.array(marking.points_mm), np.array(marking.heights_mm))
    return Drawing(placed, corners_mm, relief, margin_mm=15, largest_px=largest_px), corners_mm


def pixels_only(photo: bytes) -> bytes:
    return encoded(read_photo(photo).rgb, ".jpg")

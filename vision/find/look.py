"""One photo's share of the finding: which part of the field it shows, and what lies there."""

from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels
from calibration.mat import Mat
from calibration.message import _
from calibration.picture import Picture
from calibration.view import View
from vision.errors import VisionError
from vision.find.field import foreground
from vision.raster import Raster, square_on

_CELLS_ALONG = 1640  # 1.5 mm on the standard mat, which puts four across the thinnest boom.
_SMALLEST_FIELD_MM = 40
_RIM_MM = 60
_QUIET_ZONE = 0.4  # Of a marker's half side: the white that is printed round it.
_PAPER_MARKERS = 1.3  # How far a strip's paper may reach into the field.
_PAPER_MM = 10.0  # And the standard mat's, where a stretched print is taken at its nominal size.
_SQUARE = np.ones((3, 3), np.uint8)


@dataclass(frozen=True, eq=False)
class Field:
    """The part of a mat that things are laid on. Every photo of that mat has the same raster."""

    raster: Raster
    mask: Pixels
    depth_mm: Floats
    fringe_mm: float


@dataclass(frozen=True, eq=False)
class Look:
    """`seen` is 1 in the cells that can be measured in this photo, `things` where one is covered.

    `colours` is a coarse copy of the empty field, in codes plus `CODE_OFFSET`. `number` is the
    photo's place in its set, as the user counts.
    """

    view: View
    raster: Raster
    seen: Pixels
    things: Pixels
    colours: Floats
    number: int = 1


@lru_cache(maxsize=4)
def field_of(mat: Mat) -> Field:
    outline = mat.field_mm
    if outline is None:
        outline = cv2.convexHull(mat.centres_mm.astype(np.float32)).reshape(-1, 2).astype(float)
    low = np.maximum(outline.min(axis=0), mat.centres_mm.min(axis=0) - mat.marker_mm)
    high = np.minimum(outline.max(axis=0), mat.centres_mm.max(axis=0) + mat.marker_mm)
    if (high - low).min() < _SMALLEST_FIELD_MM:
        raise VisionError(_("The mat file puts the field away from the markers. Correct the file."))
    raster = Raster.over(low, high, float((high - low).max()) / _CELLS_ALONG)
    mask = raster.filled(outline)
    for corners in mat.corners_mm.values() if mat.field_mm is None else ():
        quiet_zone = corners + (corners - corners.mean(axis=0)) * _QUIET_ZONE
        cv2.fillConvexPoly(mask, np.round(raster.from_mm(quiet_zone)).astype(np.int32), 0)
    fringe_mm = _PAPER_MARKERS * mat.marker_mm if mat.field_mm is None else _PAPER_MM
    mask = np.asarray(cv2.erode(mask, _SQUARE, borderValue=0))
    depth_mm = np.asarray(cv2.distanceTransform(mask, cv2.DIST_L2, 3)) * raster.pitch_mm
    return Field(raster, mask, depth_mm, fringe_mm)


def look_at(view: View, picture: Picture) -> Look:
    field = field_of(view.mat)
    rgb, shown = square_on(view, picture, field.raster)
    usable = field.mask & shown
    depth_mm = field.depth_mm - field.fringe_mm / 2
    things, colours = foreground(
        rgb, usable, ((depth_mm > 0) & (depth_mm < _RIM_MM)).view(np.uint8)
    )
    for step in (cv2.MORPH_CLOSE, cv2.MORPH_OPEN):
        things = np.asarray(cv2.morphologyEx(things, step, _SQUARE))
    # What only hugs the field's edge is the paper round it.
    inner = (things > 0) & (depth_mm > field.fringe_mm / 2)
    things &= field.raster.grown(inner.view(np.uint8), field.fringe_mm + field.raster.pitch_mm)
    seen = usable & field.raster.filled(view.marked_mm)
    return Look(view, field.raster, seen, things & seen, colours)

"""One photo's share of the finding: which part of the field it shows, and what lies there."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels
from calibration.mat import Mat
from calibration.message import _
from calibration.picture import Picture
from calibration.view import View
from vision.errors import VisionError
from vision.find.field import foreground
from vision.find.thresholds import FIND
from vision.raster import Raster, square_on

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
    """`shown` is 1 in the cells of the field that this photo shows, and `things` where one is covered.

    `colours` is a coarse copy of the empty field, in sRGB codes. `number` is the
    photo's place in its set, as the user counts.
    """

    view: View
    raster: Raster
    shown: Pixels
    things: Pixels
    colours: Floats
    number: int = 1

    @cached_property
    def seen(self) -> Pixels:
        """Where it can be measured, which may be further once it is placed with others."""
        return self.shown & self.raster.filled(self.view.marked_mm)


@lru_cache(maxsize=4)
def field_of(mat: Mat) -> Field:
    outline = mat.field_mm
    if outline is None:
        outline = cv2.convexHull(mat.centres_mm.astype(np.float32)).reshape(-1, 2).astype(float)
    low = np.maximum(outline.min(axis=0), mat.centres_mm.min(axis=0) - mat.marker_mm)
    high = np.minimum(outline.max(axis=0), mat.centres_mm.max(axis=0) + mat.marker_mm)
    if (high - low).min() < FIND.smallest_field_mm:
        raise VisionError(
            _("The mat file puts the field away from the markers. Correct the file."), "mat-file"
        )
    raster = Raster.over(low, high, float((high - low).max()) / FIND.cells_along)
    mask = raster.filled(outline)
    for corners in mat.corners_mm.values() if mat.field_mm is None else ():
        quiet_zone = corners + (corners - corners.mean(axis=0)) * FIND.quiet_zone
        cv2.fillConvexPoly(mask, np.round(raster.from_mm(quiet_zone)).astype(np.int32), 0)
    fringe_mm = FIND.paper_markers * mat.marker_mm if mat.field_mm is None else FIND.paper_mm
    mask = np.asarray(cv2.erode(mask, _SQUARE, borderValue=0))
    depth_mm = np.asarray(cv2.distanceTransform(mask, cv2.DIST_L2, 3)) * raster.pitch_mm
    return Field(raster, mask, depth_mm, fringe_mm)


def look_at(view: View, picture: Picture) -> Look:
    field = field_of(view.mat)
    rgb, shown = square_on(view, picture, field.raster)
    usable = field.mask & shown
    depth_mm = field.depth_mm - field.fringe_mm / 2
    things, colours = foreground(
        rgb, usable, ((depth_mm > 0) & (depth_mm < FIND.rim_mm)).view(np.uint8)
    )
    for step in (cv2.MORPH_CLOSE, cv2.MORPH_OPEN):
        things = np.asarray(cv2.morphologyEx(things, step, _SQUARE))
    # What only hugs the field's edge is the paper round it.
    inner = (things > 0) & (depth_mm > field.fringe_mm / 2)
    things &= field.raster.grown(inner.view(np.uint8), field.fringe_mm + field.raster.pitch_mm)
    return Look(view, field.raster, usable, things & usable, colours)

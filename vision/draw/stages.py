"""Draws each stage of measuring, and the place of a refusal, on the whole mat."""

from collections.abc import Sequence

import numpy as np

from calibration.arrays import Floats
from vision.draw.drawing import AXIS, EDGE, LINE, POINT, Drawing
from vision.place import Photo
from vision.stages import Stage

_COLOURS = (EDGE, LINE, POINT)
_MARGIN_MM, _LARGEST_PX = 40, 2400


def draw_markers(photo: Photo) -> Drawing:
    """The markers that placed the photo, and the line within which it can be measured."""
    drawing = _whole_mat([photo])
    for corners_mm in photo.view.used_corners_mm:
        drawing.line(corners_mm, EDGE, closed=True)
    drawing.line(photo.view.marked_mm, AXIS, closed=True)
    return drawing


def draw_foreground(photo: Photo) -> Drawing:
    drawing = _whole_mat([photo])
    drawing.tint(photo.look.raster, photo.look.things, EDGE)
    return drawing


def draw_stage(photos: Sequence[Photo], stage: Stage) -> Drawing:
    drawing = _whole_mat([each for each in photos if each.number == stage.photo] or photos)
    for number, line_mm in enumerate(stage.lines_mm):
        drawing.line(_finite(line_mm), _COLOURS[number % len(_COLOURS)])
    for number, points_mm in enumerate(stage.points_mm):
        drawing.dots(_finite(points_mm), _COLOURS[-1 - number % len(_COLOURS)], radius_px=2)
    return drawing


def draw_refusal(photos: Sequence[Photo], at_mm: Sequence[Sequence[float]]) -> Drawing:
    """A place beyond the mat is marked at the picture's edge."""
    drawing = _whole_mat(photos)
    left, top, width, height = drawing.raster.box_mm
    places_mm = _finite(np.array(at_mm)).clip((left, top), (left + width, top + height))
    drawing.point_out(places_mm, 3 * drawing.text_mm)
    return drawing


def _whole_mat(photos: Sequence[Photo]) -> Drawing:
    corners_mm = np.vstack(list(photos[0].view.mat.corners_mm.values()))
    return Drawing(photos, corners_mm, margin_mm=_MARGIN_MM, largest_px=_LARGEST_PX)


def _finite(points_mm: Floats) -> Floats:
    """A stage gives NaN where it found nothing."""
    points_mm = np.reshape(points_mm, (-1, 2))
    return points_mm[np.isfinite(points_mm).all(axis=1)]

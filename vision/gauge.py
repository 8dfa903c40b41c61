"""Measures a flat rectangular check piece, through the placing and edge code that sails use."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats, lengths, robust_sigma, unit
from calibration.message import _
from calibration.placing import one_sided
from vision.curves import robust_polynomial
from vision.find.piece import no_piece, piece_under
from vision.find.silhouette import find_silhouette
from vision.frame import Frame
from vision.place import Photo
from vision.read.intervals import half_width, print_sigma_mm
from vision.stages import Stage
from vision.trace.boundary import nearest_step, outer_boundary
from vision.trace.strip import strip_across
from vision.trace.subpixel import by_brightness, cloth_edge

_MIDDLE_PART = (0.2, 0.8)  # Of a side. A card's corners are round.
_LINES = (16, 200)
_POOL_PX = 3.0
_REACH_CELLS, _DOUBT_CELLS = 5, 2.5
_LEAST_FOUND = 0.6
_STRAIGHT_MM = 0.3
_LEAST_FILL = 0.8


@dataclass(frozen=True, eq=False)
class GaugeMeasurement:
    """`uncertainty_mm` holds the 95 % half-widths of length and width.

    The corners are where the lines through `points_mm` meet.
    """

    length_mm: float
    width_mm: float
    uncertainty_mm: tuple[float, float]
    corners_mm: Floats
    points_mm: Floats


@dataclass(frozen=True, eq=False)
class _Side:
    ends_mm: Floats
    points_mm: Floats
    sigma_mm: float

    @property
    def run(self) -> Floats:
        return self.ends_mm[1] - self.ends_mm[0]


def measure_gauge(
    photo: Photo, at_px: Sequence[float] | None, stages: list[Stage] | None = None
) -> GaugeMeasurement:
    """Without a pixel to say which, the piece must lie alone on the field."""
    if at_px is None:
        silhouette = find_silhouette([photo.look], _("check piece"))
        silhouette.require_whole(silhouette.contour_mm, _("check piece"))
        contour_mm, cell_mm = silhouette.contour_mm, silhouette.raster.pitch_mm
    else:
        contour_mm, cell_mm = piece_under(photo.view, photo.picture, at_px)
    hull = cv2.convexHull(contour_mm.astype(np.float32))
    box = cv2.boxPoints(cv2.minAreaRect(hull))
    if cv2.contourArea(hull) < _LEAST_FILL * cv2.contourArea(box):
        raise no_piece()
    if not photo.view.covers(box.astype(float)).all():
        raise one_sided()
    frames = [Frame.between(box[n - 1], box[n], box.mean(axis=0)) for n in range(4)]
    sides = [
        _side(photo, frame, float(frame.from_mat(end)[0]), cell_mm, alone=at_px is None)
        for frame, end in zip(frames, box, strict=True)
    ]
    # Square to the longer sides, whose direction is known best.
    along = unit(max(sides, key=lambda side: float(lengths(side.run))).run)
    (width, width_error), (length, length_error) = sorted(
        _span(photo, sides[n], sides[n + 2], along) for n in (0, 1)
    )
    corners_mm = np.array([_corner(sides[n - 1], sides[n]) for n in range(4)])
    points_mm = np.vstack([side.points_mm for side in sides])
    return GaugeMeasurement(length, width, (length_error, width_error), corners_mm, points_mm)


def _side(photo: Photo, frame: Frame, length_mm: float, cell_mm: float, *, alone: bool) -> _Side:
    """Among other things, the ground beyond the piece may be any colour and the next edge near."""
    pixel = photo.view.mm_per_px
    u = np.linspace(*_MIDDLE_PART, int(np.clip(length_mm / pixel / _POOL_PX, *_LINES))) * length_mm
    along = np.tile(frame.along, (len(u), 1))
    strip = strip_across(
        photo, frame.to_mat(u, 0.0), along, frame.out, _REACH_CELLS * cell_mm, _POOL_PX
    )
    if alone:
        found = cloth_edge(strip, outer_boundary(strip))
    else:
        doubt = _DOUBT_CELLS * cell_mm * strip.per_mm
        found = by_brightness(strip, nearest_step(strip, strip.index_of(0.0), doubt))
    v = strip.offset_mm(found.index)
    if (known := np.isfinite(v)).mean() < _LEAST_FOUND:
        raise no_piece()
    u, v = u[known], v[known]
    line = robust_polynomial(u, v, 1, pixel / 2)
    if (scatter := robust_sigma(v - line(u))) > max(_STRAIGHT_MM, pixel):
        raise no_piece()
    sigma = np.hypot(np.median((found.sigma / strip.per_mm)[known]), scatter / 2)
    return _Side(frame.to_mat(u[[0, -1]], line(u[[0, -1]])), frame.to_mat(u, v), float(sigma))


def _span(photo: Photo, first: _Side, second: _Side, along: Floats) -> tuple[float, float]:
    """The distance between two opposite sides, and its half-width."""
    start, end = first.ends_mm.mean(axis=0), second.ends_mm.mean(axis=0)
    gap = end - start
    distance = max(abs(gap @ along), float(lengths(gap - along * (gap @ along))))
    sigmas = (photo.view.length_sigma_mm(start, end), print_sigma_mm(photo.view.mat, gap))
    return float(distance), float(half_width(*sigmas, first.sigma_mm + second.sigma_mm))


def _corner(first: _Side, second: _Side) -> Floats:
    runs = np.column_stack([first.run, -second.run])
    return (
        first.ends_mm[0]
        + first.run * np.linalg.solve(runs, second.ends_mm[0] - first.ends_mm[0])[0]
    )

"""Measures a flat rectangular check piece, through the placing and edge code that sails use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from calibration.arrays import Floats, lengths, robust_sigma, unit
from calibration.message import _
from calibration.placing import one_sided
from vision.curves import robust_polynomial
from vision.find.piece import largest_piece, no_piece, piece_under
from vision.find.silhouette import Silhouette
from vision.frame import Frame
from vision.place import Photo
from vision.read.intervals import half_width, print_sigma_mm
from vision.stages import Stage
from vision.trace.network import SAMPLES, Lines
from vision.trace.strip import cloth_edge, offsets_mm, strip_across

_MIDDLE_PART = (0.2, 0.8)  # Of a side. A card's corners are round.
_LINES = (16, 200)
_POOL_PX = 6.0
_REACH_CELLS = 5
_LEAST_FOUND = 0.6
_STRAIGHT_MM = 0.3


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
        contour_mm, cell_mm = largest_piece(photo.look), photo.look.raster.pitch_mm
        if fault := Silhouette.of([photo.look]).cut_off(contour_mm, _("check piece")):
            raise fault
    else:
        contour_mm, cell_mm = piece_under(photo.look, photo.picture, at_px)
    box = cv2.boxPoints(cv2.minAreaRect(contour_mm.astype(np.float32)))
    stages = [] if stages is None else stages
    stages.append(Stage("find", [contour_mm]))
    if not photo.view.covers(box.astype(float)).all():
        raise one_sided()
    frames = [Frame.between(box[n - 1], box[n], box.mean(axis=0)) for n in range(4)]
    sides = [
        _side(photo, frame, float(frame.from_mat(end)[0]), contour_mm, cell_mm)
        for frame, end in zip(frames, box, strict=True)
    ]
    stages.append(Stage("trace", [], [side.points_mm for side in sides], photo.number))
    # Square to the longer sides, whose direction is known best.
    along = unit(max(sides, key=lambda side: float(lengths(side.run))).run)
    (width, width_error), (length, length_error) = sorted(
        _span(photo, sides[n], sides[n + 2], along) for n in (0, 1)
    )
    corners_mm = np.array([_corner(sides[n - 1], sides[n]) for n in range(4)])
    points_mm = np.vstack([side.points_mm for side in sides])
    return GaugeMeasurement(length, width, (length_error, width_error), corners_mm, points_mm)


def _side(
    photo: Photo, frame: Frame, length_mm: float, contour_mm: Floats, cell_mm: float
) -> _Side:
    """Among other things, the ground beyond the piece may be any colour and the next edge near."""
    pixel = photo.view.mm_per_px
    u = np.linspace(*_MIDDLE_PART, int(np.clip(length_mm / pixel / _POOL_PX, *_LINES))) * length_mm
    rough_u, rough_v = frame.from_mat(contour_mm)
    beside = np.flatnonzero((rough_u > u[0]) & (rough_u < u[-1]) & (rough_v > rough_v.min() / 2))
    beside = beside[np.argsort(rough_u[beside])]
    guide = robust_polynomial(rough_u[beside], rough_v[beside], 1, cell_mm)(u)
    lines = strip_across(photo, frame.to_mat(u, guide), frame.along, frame.out, _POOL_PX * pixel, 0)
    found = cloth_edge(_cut_to(lines, max(_REACH_CELLS * cell_mm, 6 * photo.view.blur_px * pixel)))
    v = guide + found.offset_mm
    if (known := np.isfinite(v)).mean() < _LEAST_FOUND:
        raise no_piece()
    u, v = u[known], v[known]
    line = robust_polynomial(u, v, 1, pixel / 2)
    if (scatter := robust_sigma(v - line(u))) > max(_STRAIGHT_MM, pixel, length_mm / 500):
        raise no_piece()
    sigma = np.hypot(np.median(found.sigma_mm[known]), scatter / 2)
    return _Side(frame.to_mat(u[[0, -1]], line(u[[0, -1]])), frame.to_mat(u, v), float(sigma))


def _cut_to(lines: Lines, reach_mm: float) -> Lines:
    """Beyond the reach, the last colour within it runs on, and counts as the ground."""
    first = np.argmax(np.abs(offsets_mm(lines)) < reach_mm, axis=1)[:, None]
    nearest = np.arange(SAMPLES).clip(first, SAMPLES - 1 - first)
    codes = np.take_along_axis(lines.codes, nearest[..., None], axis=1)
    return replace(lines, codes=codes, field=codes[:, -1])


def _span(photo: Photo, first: _Side, second: _Side, along: Floats) -> tuple[float, float]:
    """The distance between two opposite sides, and its half-width."""
    start, end = first.ends_mm.mean(axis=0), second.ends_mm.mean(axis=0)
    gap = end - start
    distance = max(abs(gap @ along), float(lengths(gap - along * (gap @ along))))
    sigmas = (photo.view.length_sigma_mm(start, end), print_sigma_mm(photo.view.mat, gap))
    return float(distance), float(half_width(*sigmas, first.sigma_mm + second.sigma_mm))


def _corner(first: _Side, second: _Side) -> Floats:
    runs = np.column_stack([first.run, -second.run])
    share = np.linalg.solve(runs, second.ends_mm[0] - first.ends_mm[0])[0]
    return first.ends_mm[0] + first.run * share

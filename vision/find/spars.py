"""Spars in a silhouette: one that lies alone, and those that a sail is rigged on (G.1.4 b)."""

from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels, quarter_turn
from calibration.message import _
from vision.curves import Curve, robust_polynomial, running_median
from vision.errors import VisionError
from vision.find.silhouette import Silhouette
from vision.frame import Frame

SECTIONS_MM = (5.0, 36.0)  # Thinner is a stay; thicker is cloth.
_LEAST_SLENDERNESS, _MOST_BOW_MM = 5, 250
_THINNEST_MAST_MM = 10.5  # Blur adds 2 to 5 mm to a mast, and makes a stay up to 9 mm wide.
_SEARCH_MM = 130  # To each side of a sail's edge, and past its ends.
_FREE_RUN_MM = 18  # A corner of cloth widens by far more than a cell over this.
_ON_LINE_CELLS, _LEAST_ON_LINE = 1.5, 0.6
_LEAST_FREE = 0.15
_LONGEST_FOOT_MM = 700
_STEADY_CELLS = 15
_AT_THE_END_MM, _SWOLLEN_MM = 20, 4.5  # More than a shadow or a cell adds to a silhouette.


@dataclass(frozen=True, eq=False)
class RoughTube:
    """Its sides lie `half` to each side of `middle`, from `start` to `end` along the frame.

    `swollen_end` is set where something wider, such as a chock or a fitting, lies at an end.
    """

    frame: Frame
    start: float
    end: float
    middle: Curve
    half: Curve
    swollen_end: bool


@dataclass(frozen=True, eq=False)
class RiggedSpar:
    """A spar along one of a sail's edges, as the silhouette has it, from end to end of `span`.

    `outer` is its side away from the cloth, a polynomial of `degree`. `section` has points only
    where it stands free of the cloth.
    """

    frame: Frame
    span: tuple[float, float]
    degree: int
    outer: Curve
    inner: Curve
    section: Curve

    def with_all_beyond(self, margin_mm: float) -> Floats:
        """The polygon to take off the silhouette, so that only the cloth is left."""
        u, v = self.inner.u, self.inner.v
        return np.vstack(
            [self.frame.to_mat(u, v - margin_mm), self.frame.to_mat(u, v + _SEARCH_MM)[::-1]]
        )


def rough_tube(silhouette: Silhouette) -> RoughTube:
    contour = silhouette.contour_mm
    silhouette.require_whole(contour, _("spar"))
    line = cv2.fitLine(contour.astype(np.float32), cv2.DIST_HUBER, 0, 0.01, 0.001).reshape(2, 2)
    along, middle = line.astype(float)
    frame = Frame(middle, along, quarter_turn(along))
    u, v = frame.from_mat(contour)
    if (
        np.ptp(u) < _LEAST_SLENDERNESS * 2 * np.percentile(np.abs(v), 75)
        or np.ptp(v) > _MOST_BOW_MM
    ):
        raise VisionError(
            _(
                "The object on the mat is not shaped like a spar. Lay one mast or boom on the "
                "field alone, without its sail."
            )
        )
    pitch = 2 * silhouette.raster.pitch_mm
    bins = ((u - u.min()) / pitch).astype(int)
    high, low = np.full(bins.max() + 1, -np.inf), np.full(bins.max() + 1, np.inf)
    np.maximum.at(high, bins, v)
    np.minimum.at(low, bins, v)
    at = u.min() + (np.arange(len(high)) + 0.5) * pitch
    axis = robust_polynomial(at, (high + low) / 2, 3, silhouette.raster.pitch_mm * _ON_LINE_CELLS)
    half = Curve(at, running_median((high - low) / 2, 2 * _STEADY_CELLS))
    swollen = any(
        np.median((high - low)[from_end < _AT_THE_END_MM])
        > np.median((high - low)[from_end < _SEARCH_MM]) + _SWOLLEN_MM
        for from_end in (at - at[0], at[-1] - at)
    )
    return RoughTube(frame, u.min(), u.max(), Curve.of(axis, at[0], at[-1]), half, swollen)


def spar_along(
    silhouette: Silhouette, mask: Pixels, side_mm: Floats, away_from: Floats
) -> RiggedSpar | None:
    """A spar shows by a straight outer side, and a stretch of even thickness that is free of cloth.

    `side_mm` runs from the foot up, where it is a long side.
    """
    frame, pitch = Frame.between(side_mm[0], side_mm[-1], away_from), silhouette.raster.pitch_mm
    span = float(frame.from_mat(side_mm[-1])[0])
    u = np.arange(-_SEARCH_MM, span + _SEARCH_MM, pitch)
    v = np.arange(_SEARCH_MM, -_SEARCH_MM, -pitch)
    corners = silhouette.raster.from_mm(frame.to_mat(u[[0, 0, 1]], v[[0, 1, 0]]))
    to_raster = np.column_stack([corners[1] - corners[0], corners[2] - corners[0], corners[0]])
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    beside_it = cv2.warpAffine(mask, to_raster, (len(v), len(u)), flags=flags)
    # Black carbon leaves holes in a silhouette. A real gap runs on, and is not closed.
    covered = (
        cv2.morphologyEx(beside_it, cv2.MORPH_CLOSE, np.ones((_STEADY_CELLS, 1), np.uint8)) > 0
    )
    first = np.argmax(covered, axis=1)
    depth = (np.argmax(~covered & (np.arange(len(v)) > first[:, None]), axis=1) - first) * pitch
    outer, found = v[first] + pitch / 2, covered.any(axis=1)
    beside = found & (u > 0) & (u < span)
    if beside.sum() < 2 * _STEADY_CELLS:
        return None
    tolerance = _ON_LINE_CELLS * pitch
    is_mast = span > _LONGEST_FOOT_MM
    degree = 3 if is_mast else 1
    line = robust_polynomial(u[beside], outer[beside], degree, tolerance)
    on_line = found & (np.abs(outer - line(u)) < tolerance)
    thick_enough = depth >= (_THINNEST_MAST_MM if is_mast else SECTIONS_MM[0])
    free = _of_even_thickness(np.where(on_line & thick_enough, depth, 0), pitch)
    sticks_out = free & ((u < 0) | ((u > span) & (not is_mast)))  # A head may pass for a tip.
    stands_off = free[beside].mean() > _LEAST_FREE
    if on_line[beside].mean() < _LEAST_ON_LINE or not (sticks_out.any() or stands_off):
        return None
    lean = silhouette.lean(frame.to_mat(u[free], outer[free])) @ frame.out
    sections = running_median(depth[free] / np.hypot(1, lean), _STEADY_CELLS)
    # The wedge of a narrow head may pass for even, but no spar thickens towards its tip.
    own = sections < sections[0] + 2 * tolerance
    section = Curve(u[free][own], sections[own])
    side = Curve.of(line, u[0], u[-1])
    seen = section(side.u) * np.hypot(1, silhouette.lean(frame.to_mat(side.u, side.v)) @ frame.out)
    ends = (float(u[on_line][0]), float(u[on_line][-1]))
    return RiggedSpar(frame, ends, degree, side, Curve(side.u, side.v - seen), section)


def _of_even_thickness(depth: Floats, pitch_mm: float) -> np.ndarray:
    run = np.ones((round(_FREE_RUN_MM / pitch_mm) | 1, 1), np.uint8)
    column = depth.astype(np.float32)[:, None]
    most, least = cv2.dilate(column, run).ravel(), cv2.erode(column, run).ravel()
    return (
        (least >= SECTIONS_MM[0])
        & (most <= SECTIONS_MM[1])
        & (np.round((most - least) / pitch_mm) <= 2 * _ON_LINE_CELLS)
    )

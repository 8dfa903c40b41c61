"""From a silhouette to the cloth's coarse edges, with the spars that lie along them."""

from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels, lengths, quarter_turn, unit
from calibration.message import _
from vision.curves import Curve, fair_curve
from vision.errors import VisionError, something_touches
from vision.find.silhouette import Silhouette
from vision.find.spars import SECTIONS_MM, RiggedSpar, spar_along
from vision.frame import Frame
from vision.raster import Raster

_THIN_PART_MM = 13  # Tell-tales and stiffeners are narrower, blur included.
# The smallest storm jib is larger and taller than these, and fills more of its box.
_LEAST_AREA_MM2, _LEAST_FOOT_MM, _LEAST_ASPECT, _LEAST_FILL, _WIDEST_HEAD = 15e3, 80, 1.2, 0.35, 0.8
_CUT_CELLS = 1.5
_STRAY_WIDTH_MM, _STRAY_AREA_MM2 = 8, 500  # More than a tell-tale, and less than a mast's heel.
_BLUNTED_MM = 8  # Of each end of an edge, by taking the thin parts off.
_COARSE_STIFFNESS_MM = 25


@dataclass(frozen=True, eq=False)
class RoughEdge:
    """It runs from 0 to `length_mm` along its frame."""

    frame: Frame
    length_mm: float
    guide: Curve
    spar: RiggedSpar | None


@dataclass(frozen=True, eq=False)
class RoughSail:
    """Both `sides` run from the foot up, and the foot from the first to the second.

    `body_mm` is the cloth's contour without its thin parts, and `contour_mm` with them.
    """

    sides: tuple[RoughEdge, RoughEdge]
    foot: RoughEdge
    body_mm: Floats
    contour_mm: Floats


def rough_sail(silhouette: Silhouette) -> RoughSail:
    raster, mask = silhouette.raster, silhouette.mask
    try:
        core = _without_thin_parts(raster, silhouette.contour_mm, SECTIONS_MM[1])
        spars = []
        for edge in _three_edges(core):
            spars.append(spar_along(silhouette, mask, edge, core.mean(axis=0)))
            if spars[-1] is not None:
                mask = mask & (
                    1 - raster.filled(spars[-1].with_all_beyond(_CUT_CELLS * raster.pitch_mm))
                )
        contour = _largest(raster, mask)
        body = _without_thin_parts(raster, contour, _THIN_PART_MM)
        edges = _three_edges(body)
    except VisionError:
        silhouette.require_whole(silhouette.contour_mm, _("sail"))  # Half a sail has any shape.
        raise
    silhouette.require_whole(body, _("sail"))
    _require_only_cloth(raster, contour, body)
    first, second, foot = (
        _rough_edge(points, body.mean(axis=0), spar, raster.pitch_mm)
        for points, spar in zip(edges, spars, strict=True)
    )
    return RoughSail((first, second), foot, body, contour)


def _require_only_cloth(raster: Raster, contour_mm: Floats, body_mm: Floats) -> None:
    """A spar that was not made out would be measured as cloth where it touches the sail."""
    stray = raster.filled(contour_mm) > raster.grown(raster.filled(body_mm), _THIN_PART_MM)
    thick = cv2.morphologyEx(stray.view(np.uint8), cv2.MORPH_OPEN, raster.disc(_STRAY_WIDTH_MM))
    pieces = raster.contours_mm(np.asarray(thick))
    if pieces and cv2.contourArea(pieces[0].astype(np.float32)) > _STRAY_AREA_MM2:
        raise something_touches()


def _rough_edge(points: Floats, middle: Floats, spar: RiggedSpar | None, pitch: float) -> RoughEdge:
    frame = Frame.between(points[0], points[-1], middle)
    u, v = frame.from_mat(points)
    inner = np.flatnonzero((u > _BLUNTED_MM) & (u < u[-1] - _BLUNTED_MM))
    inner = inner[np.argsort(u[inner])][::2]
    guide, _on_it = fair_curve(u[inner], v[inner], pitch / 2, _COARSE_STIFFNESS_MM)
    return RoughEdge(frame, float(u[-1]), guide, spar)


def _largest(raster: Raster, mask: Pixels) -> Floats:
    if not (contours := raster.contours_mm(mask)):
        raise _not_a_sail()
    return contours[0]


def _without_thin_parts(raster: Raster, contour_mm: Floats, width_mm: float) -> Floats:
    filled = raster.filled(contour_mm)
    left, top, columns, rows = cv2.boundingRect(filled)
    window = filled[top : top + rows, left : left + columns]
    window[:] = cv2.morphologyEx(window, cv2.MORPH_OPEN, raster.disc(width_mm), borderValue=0)
    return _largest(raster, filled)


def _three_edges(body: Floats) -> tuple[Floats, Floats, Floats]:
    """The two long sides, each from the foot up, and the foot."""
    moments = cv2.moments(body.astype(np.float32))
    if moments["m00"] < _LEAST_AREA_MM2:
        raise _not_a_sail()
    centre = np.array([moments["m10"], moments["m01"]]) / moments["m00"]
    spread = [[moments["mu20"], moments["mu11"]], [moments["mu11"], moments["mu02"]]]
    up = np.linalg.eigh(spread)[1][:, 1]
    heights = (body - centre) @ up
    up = up if heights.max() > -heights.min() else -up  # The head is the far end from the middle.
    side = quarter_turn(up)
    corners = [
        int(np.argmax(body @ (x * side + y * up))) for x, y in ((1, -1), (1, 1), (-1, 1), (-1, -1))
    ]
    # A steep foot leans the corners, so take each again halfway between its own two edges.
    for _round in range(2):
        for low, high, other in ((0, 1, 3), (3, 2, 0)):
            corner = body[corners[low]]
            outward = unit(corner - body[corners[high]]) + unit(corner - body[corners[other]])
            corners[low] = int(np.argmax(body @ outward))
    base, top = (lengths(body[corners[a]] - body[corners[b]]) for a, b in ((0, 3), (1, 2)))
    if (
        base < _LEAST_FOOT_MM
        or top > _WIDEST_HEAD * base
        or np.ptp(heights) < _LEAST_ASPECT * base
        or moments["m00"] < _LEAST_FILL * np.ptp(heights) * base
    ):
        raise _not_a_sail()
    first, second, foot = (_arc(body, corners[a], corners[b]) for a, b in ((0, 1), (3, 2), (0, 3)))
    return first, second, foot


def _arc(contour: Floats, start: int, end: int) -> Floats:
    """The shorter way round from one index to another."""
    count = len(contour)
    forward = (end - start) % count
    steps = np.arange(forward + 1) if forward < count / 2 else -np.arange(count - forward + 1)
    return contour[(start + steps) % count]


def _not_a_sail() -> VisionError:
    return VisionError(
        _(
            "The object on the mat is not shaped like a sail. Lay the sail out flat and alone; "
            "measure a mast or boom as a spar."
        )
    )

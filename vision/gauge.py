"""Measures a flat rectangular check piece, through the plane and edge code that sails use."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels, lengths, robust_sigma, unit
from calibration.plane import Plane
from vision.curves import robust_polynomial
from vision.edge import Frame
from vision.edge_points import locate_edge
from vision.errors import VisionError
from vision.intervals import half_width
from vision.silhouette import Silhouette, find_silhouette
from vision.top_view import TopView, seen_bounds, top_view

_NARROWEST_MM = 8
_RECTANGLE_FILL = 0.9
_MOST_LEVELS = 4


@dataclass(frozen=True)
class GaugeMeasurement:
    """`uncertainty_mm` holds the 95 % half-widths of length and width."""

    length_mm: float
    width_mm: float
    uncertainty_mm: tuple[float, float]
    corners_mm: Floats


def measure_gauge(plane: Plane, at_px: Sequence[float] | None) -> GaugeMeasurement:
    """Without a pixel to say which, the piece must lie alone on the field."""
    silhouette = (
        find_silhouette(plane, "check piece") if at_px is None else _piece_under(plane, at_px)
    )
    box = cv2.boxPoints(cv2.minAreaRect(silhouette.contour_mm.astype(np.float32))).astype(float)
    plane.require_markers_round(box)
    sides = [_side(plane, silhouette, box[n], box[(n + 1) % 4], box.mean(axis=0)) for n in range(4)]
    spans = []
    for (first, first_sigma), (second, second_sigma) in (
        (sides[0], sides[2]),
        (sides[1], sides[3]),
    ):
        ends = np.array([first.mean(axis=0), second.mean(axis=0)])
        # Square to the two longer sides, whose direction is known best.
        longest = max(sides, key=lambda side: lengths(side[0][1] - side[0][0]))[0]
        along = unit(longest[1] - longest[0])
        gap = ends[1] - ends[0]
        distance = max(abs(gap @ along), float(lengths(gap - along * (gap @ along))))
        sigma = plane.length_sigma_mm(ends[:1], ends[1:])[0]
        spans.append((float(distance), float(half_width(sigma, first_sigma + second_sigma))))
    (width, width_error), (length, length_error) = sorted(spans)
    return GaugeMeasurement(length, width, (length_error, width_error), box)


def _side(
    plane: Plane, silhouette: Silhouette, start: Floats, end: Floats, middle: Floats
) -> tuple[Floats, float]:
    """Two points of the line through a side's middle part, and its standard error."""
    frame, length = Frame.between(start, end, middle), float(lengths(end - start))
    u = np.linspace(0.2, 0.8, int(np.clip(length / plane.mm_per_px / 2, 16, 400))) * length
    points = locate_edge(
        plane, frame.to_mat(u, 0.0), frame.out, silhouette.reach_mm(frame.to_mat(u, 0.0), 5)
    )
    found = np.isfinite(points.offset_mm)
    if found.mean() < 0.6:
        raise _no_piece()
    line = robust_polynomial(u[found], points.offset_mm[found], 1, 0.5 * plane.mm_per_px)
    scatter = robust_sigma(points.offset_mm[found] - line(u[found]))
    if scatter > max(0.3, plane.mm_per_px):
        raise _no_piece()
    return frame.to_mat(u[[0, -1]], line(u[[0, -1]])), float(
        np.hypot(points.usual_bias_mm, scatter / 2)
    )


def _piece_under(plane: Plane, at_px: Sequence[float]) -> Silhouette:
    """Grows from the seed to the first sharp outline round it that is a rectangle.

    A seed on a pip or a numeral grows into that mark; the search then goes on from just
    outside the mark.
    """
    columns, rows = plane.picture.size
    if not (0 <= at_px[0] < columns and 0 <= at_px[1] < rows):
        raise VisionError(
            f"Pixel {at_px[0]:g},{at_px[1]:g} is outside this {columns} x {rows} photo. Give a "
            "pixel on the check piece, counted from the top left of the upright photo."
        )
    seed_mm = plane.projection.mat_from_image(np.array(at_px, float))
    low, high = seen_bounds(plane, margin_mm=plane.mat.marker_mm)
    pitch_mm = max(plane.mm_per_px * plane.picture.shrink, float((high - low).max()) / 2000)
    view = top_view(plane, low, high, pitch_mm)
    if not ((seed_mm > low) & (seed_mm < high - pitch_mm)).all():
        raise _no_piece()
    colours = cv2.GaussianBlur(view.rgb, (0, 0), 0.8).astype(np.float32)
    slopes = [cv2.Sobel(colours, cv2.CV_32F, dx, 1 - dx, scale=1 / 8) for dx in (0, 1)]
    steepness = np.hypot(*slopes).max(axis=2)
    for edge_codes in (8.0, 4.0, 16.0):
        smooth = ((steepness < edge_codes) & (view.visible > 0)).astype(np.uint8)
        contour = _enclosing_rectangle(view, smooth, view.from_mm(seed_mm))
        if contour is not None:
            return Silhouette(view, view.to_mm(contour))
    raise _no_piece()


def _enclosing_rectangle(view: TopView, smooth: Pixels, seed: Floats) -> Floats | None:
    # Imported here because it costs more than measuring a sail.
    from skimage.segmentation import flood

    rim = cv2.erode(view.visible, np.ones((5, 5), np.uint8), borderValue=0) == 0
    free = smooth.copy()
    best = None
    for _ in range(_MOST_LEVELS):
        places = np.argwhere(free)
        if len(places) == 0:
            break
        start = places[np.argmin(np.square(places - seed[::-1]).sum(axis=1))]
        region = flood(free, tuple(start), connectivity=1)
        if (region & rim).any():
            break
        grown = cv2.dilate(region.astype(np.uint8), np.ones((5, 5), np.uint8))
        contour = cv2.findContours(grown, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0][0]
        hull = cv2.convexHull(contour)
        size = cv2.minAreaRect(contour)[1]
        if (
            cv2.pointPolygonTest(hull, tuple(seed), False) >= 0
            and cv2.contourArea(hull) > _RECTANGLE_FILL * size[0] * size[1]
            and min(size) * view.pitch_mm > _NARROWEST_MM
        ):
            best = contour.reshape(-1, 2).astype(float)
            break
        cv2.drawContours(free, [contour], -1, 0, cv2.FILLED)
    return best


def _no_piece() -> VisionError:
    return VisionError(
        "No flat rectangular piece was found whole. Lay the check piece on a plain "
        "ground of another colour, inside the markers, and point at its middle if others lie near."
    )

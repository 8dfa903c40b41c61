"""Finds the one object on the field, to within a few pixels."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels
from calibration.plane import Plane
from vision.background import foreground
from vision.errors import VisionError
from vision.top_view import TopView, seen_bounds, top_view

_SMALLEST_AREA_MM2, _SMALLEST_LENGTH_MM = 250, 40
_RIVAL_LENGTH_MM, _RIVAL_SHARE = 250, 0.25
_RIM_MM = 60


@dataclass(frozen=True)
class Silhouette:
    """`depth_mm` is each pixel's distance from the edge of the field."""

    view: TopView
    contour_mm: Floats
    warnings: tuple[str, ...] = ()
    depth_mm: Floats | None = None

    def clearance_mm(self, points_mm: Floats) -> float:
        """How near these points come to the edge of the field."""
        if self.depth_mm is None:
            return math.inf
        last = np.array(self.depth_mm.shape[::-1]) - 1
        columns, rows = np.round(self.view.from_mm(points_mm)).clip(0, last).astype(int).T
        return float(self.depth_mm[rows, columns].min())

    def reach_mm(self, points_mm: Floats, pitches: float = 3.5) -> float:
        """How far to look from points of the contour: never as far as the paper round the field."""
        pitch_mm = self.view.pitch_mm
        return max(
            min(pitches * pitch_mm, self.clearance_mm(points_mm) - 2.5 * pitch_mm), 1.5 * pitch_mm
        )

    def without_parts_thinner_than(self, width_mm: float) -> Floats | None:
        """The contour of the largest piece that is left."""
        diameter = round(width_mm / self.view.pitch_mm) | 1
        disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (diameter, diameter))
        opened = cv2.morphologyEx(self.view.filled(self.contour_mm), cv2.MORPH_OPEN, disc)
        contours, _ = cv2.findContours(opened, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
        if not contours:
            return None
        return self.view.to_mm(max(contours, key=cv2.contourArea).reshape(-1, 2).astype(float))


@dataclass(frozen=True)
class _Blob:
    contour: Floats
    area_mm2: float
    length_mm: float
    cut_off: bool


def find_silhouette(plane: Plane, what: str) -> Silhouette:
    view, usable, fringe_mm = _field(plane)
    padded = cv2.copyMakeBorder(usable, 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=0)
    depth_mm = cv2.distanceTransform(padded, cv2.DIST_L2, 3)[1:-1, 1:-1] * view.pitch_mm
    rim = ((depth_mm > fringe_mm / 2) & (depth_mm < fringe_mm / 2 + _RIM_MM)).astype(np.uint8)
    mask = foreground(view.rgb, usable, rim)
    blobs = _blobs(mask, np.asarray(depth_mm), view.pitch_mm, fringe_mm)
    if not blobs:
        raise VisionError(
            f"No {what} was found on the mat. Lay it on the coloured field, clear of the edges. "
            "If it is the colour of the field, or clear and in glare, change the light or use "
            "a ruler."
        )
    largest, *others = sorted(blobs, key=lambda blob: -blob.area_mm2)
    if largest.cut_off:
        raise VisionError(
            f"The {what} is cut off: it runs out of the photo or off the field. Lay all of it on "
            "the field, 20 mm from the edges, and photograph the whole mat."
        )
    if any(
        b.length_mm > _RIVAL_LENGTH_MM or b.area_mm2 > _RIVAL_SHARE * largest.area_mm2
        for b in others
    ):
        raise VisionError(
            f"There are two objects or more on the mat. Leave only the {what}, and take the "
            "photo again."
        )
    contour_mm = view.to_mm(largest.contour)
    plane.require_markers_round(
        cv2.convexHull(contour_mm.astype(np.float32)).reshape(-1, 2).astype(float)
    )
    warnings = (f"Something small lies beside the {what} and was ignored.",) if others else ()
    return Silhouette(view, contour_mm, warnings, np.asarray(depth_mm))


def _field(plane: Plane) -> tuple[TopView, Pixels, float]:
    """The view, the part of it that is field, and how far the surround may reach into that."""
    mat = plane.mat
    outline = mat.field_mm
    if outline is None:
        outline = cv2.convexHull(mat.centres_mm.astype(np.float32)).reshape(-1, 2).astype(float)
    low, high = seen_bounds(plane, margin_mm=400)
    low, high = np.maximum(low, outline.min(axis=0)), np.minimum(high, outline.max(axis=0))
    if (high - low).min() < _SMALLEST_LENGTH_MM:
        raise VisionError("The mat file puts the field away from the markers. Correct the file.")
    pitch_mm = max(plane.mm_per_px * plane.picture.shrink, float((high - low).max()) / 2000)
    view = top_view(plane, low, high, pitch_mm)
    usable = view.filled(outline) & view.visible
    if mat.field_mm is None:
        for corners in mat.corners_mm.values():
            quiet_zone = corners + (corners - corners.mean(axis=0)) * 0.4
            cv2.fillConvexPoly(usable, np.round(view.from_mm(quiet_zone)).astype(np.int32), 0)
    inside = cv2.erode(usable, np.ones((3, 3), np.uint8), borderValue=0)
    return view, np.asarray(inside), 1.3 * mat.marker_mm if mat.field_mm is None else 10.0


def _blobs(mask: Pixels, depth_mm: Floats, pitch_mm: float, fringe_mm: float) -> list[_Blob]:
    square = np.ones((3, 3), np.uint8)
    cleaned = cv2.morphologyEx(
        cv2.morphologyEx(mask, cv2.MORPH_CLOSE, square), cv2.MORPH_OPEN, square
    )
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(cleaned)
    blobs = []
    for label in np.flatnonzero(boxes[1:, 4] * pitch_mm**2 > _SMALLEST_AREA_MM2) + 1:
        left, top, columns, rows = boxes[label, :4]
        window = np.s_[top : top + rows, left : left + columns]
        inside = (labels[window] == label).astype(np.uint8)
        cut_off = cv2.minMaxLoc(depth_mm[window], inside)[0] < 2 * pitch_mm
        if cut_off:  # What only hugs the field's edge is the paper round it.
            inside &= depth_mm[window] > fringe_mm
        contours, _ = cv2.findContours(inside, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
        if not contours:
            continue
        contour = max(contours, key=len)
        length_mm = max(cv2.minAreaRect(contour)[1]) * pitch_mm
        area_mm2 = (np.count_nonzero(inside) if cut_off else cv2.contourArea(contour)) * pitch_mm**2
        if length_mm > _SMALLEST_LENGTH_MM and area_mm2 > _SMALLEST_AREA_MM2:
            points = contour.reshape(-1, 2) + np.array([left, top], float)
            blobs.append(_Blob(points, float(area_mm2), length_mm, cut_off))
    return blobs

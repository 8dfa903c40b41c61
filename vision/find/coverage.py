"""Whether the photos so far are enough, and where to take the next one from."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from calibration import Mat
from calibration.arrays import Floats, Pixels
from calibration.message import _
from vision.errors import Gap, VisionError
from vision.find.cloth import rough_sail
from vision.find.look import Look, field_of
from vision.find.silhouette import find_silhouette, mosaic, pieces_of
from vision.find.spars import rough_tube

Point = tuple[float, float]
Polygon = list[Point]

_STANDING_OFF_MM = 110  # From the outer markers to a phone that is held over the table's edge.
# Between two leans across the table. It turns 0.15 mm into 0.5 mm of height.
_ENOUGH_BASELINE = 0.3
_MOST_UNPAIRED = 0.1
_ENOUGH_SEEN = 0.95
_PLAN_TOLERANCE_MM = 4
_FIRST = _(
    "Stand at the middle of a long side and photograph the whole mat with the ultra-wide lens, or "
    "one half of it with the main camera."
)
_REST = _("Photograph the rest, overlapping what is covered, with markers on both sides.")
_OTHER_SIDE = _(
    "A photo from the other long side would show how high the cloth lies, and narrow the intervals."
)
_OUTLINE_STRIDE = 10


@dataclass(frozen=True)
class Coverage:
    """A plan in the mat's millimetres. `advice` is empty where no more photos are needed.

    `measurable` is false while there is a gap. A set with another fault counts as measurable, since
    measuring it gives the cause.
    """

    mat_mm: Polygon
    seen_mm: list[Polygon]
    object_mm: list[Polygon]
    eyes_mm: list[Point]
    stand_mm: Point | None
    measurable: bool
    advice: str


def coverage(mat: Mat, looks: Sequence[Look], what: str) -> Coverage:
    field, corners = field_of(mat), np.vstack(list(mat.corners_mm.values()))
    measurable, advice, stand = _next_photo(corners, looks, what)
    return Coverage(
        _plain(cv2.convexHull(corners.astype(np.float32)).reshape(-1, 2).astype(float)),
        [_plain(_around(look, look.seen)) for look in looks],
        [_plain(piece) for piece in pieces_of(field, mosaic(looks)[1])] if looks else [],
        [_point(look.view.camera.eye_mm) for look in looks],
        None if stand is None else _point(stand),
        measurable,
        advice,
    )


def _next_photo(
    corners_mm: Floats, looks: Sequence[Look], what: str
) -> tuple[bool, str, Floats | None]:
    low, high = corners_mm.min(axis=0), corners_mm.max(axis=0)
    middle, across = (low + high) / 2, int(np.argmin(high - low))

    def beside(point_mm: Floats, on_the_high_side: bool) -> Floats:
        edge = high + _STANDING_OFF_MM if on_the_high_side else low - _STANDING_OFF_MM
        return np.where(np.arange(2) == across, edge, point_mm)

    def side_of(look: Look) -> bool:
        return bool(look.view.camera.eye_mm[across] > middle[across])

    if not looks:
        return False, _FIRST, beside(middle, True)
    field = field_of(looks[0].view.mat)
    unseen = field.mask > np.max([look.seen for look in looks], axis=0)
    rest = beside(field.raster.to_mm(_middle_of(unseen)), side_of(looks[-1]))
    try:
        silhouette = find_silhouette(looks, what, rigged=what == "sail")
        if what != "sail":
            rough_tube(silhouette)
            return True, "", None
        outline = rough_sail(silhouette).body_mm[::_OUTLINE_STRIDE]
    except Gap as gap:
        near = np.abs(rest - gap.at_mm[0])[1 - across] < np.ptp(corners_mm, axis=0).max() / 3
        return False, _REST, rest if near else beside(np.array(gap.at_mm[0]), side_of(looks[-1]))
    except VisionError:
        nothing_yet = not pieces_of(field, mosaic(looks)[1])
        if nothing_yet and unseen.sum() > (1 - _ENOUGH_SEEN) * field.mask.sum():
            return False, _REST, rest
        return True, "", None
    leans = np.array([look.view.camera.lean(outline)[:, across] for look in looks])
    shown = np.array([field.raster.at(look.seen, outline) > 0 for look in looks])
    most, least = (
        leans.max(0, where=shown, initial=-np.inf),
        leans.min(0, where=shown, initial=np.inf),
    )
    if (unpaired := most - least < _ENOUGH_BASELINE).mean() < _MOST_UNPAIRED:
        return True, "", None
    # A person walks round the table, so the last photo that lacks a partner is matched first.
    look = next(
        each
        for each, sees in zip(looks[::-1], shown[::-1], strict=True)
        if (sees & unpaired).mean() >= (shown & unpaired).mean(axis=1).max() / 2
    )
    return True, _OTHER_SIDE, beside(look.view.camera.eye_mm[:2], not side_of(look))


def _middle_of(cells: np.ndarray) -> Floats:
    moments = cv2.moments(cells.view(np.uint8))
    return np.array([moments["m10"], moments["m01"]]) / max(moments["m00"], 1)


def _around(look: Look, cells: Pixels) -> Floats:
    return next(iter(look.raster.contours_mm(cells)), look.view.marked_mm)


def _plain(contour_mm: Floats) -> Polygon:
    bends = cv2.approxPolyDP(contour_mm.astype(np.float32), _PLAN_TOLERANCE_MM, True)
    return [_point(point) for point in bends.reshape(-1, 2).astype(float)]


def _point(place_mm: Floats) -> Point:
    return round(float(place_mm[0]), 1), round(float(place_mm[1]), 1)

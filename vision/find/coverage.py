"""Whether the photos so far are enough, and where to take the next one from."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from calibration import Mat
from calibration.arrays import Floats, Pixels
from calibration.message import _
from vision.errors import Gap, VisionError
from vision.find.choice import find_spar
from vision.find.cloth import find_sail, pieces_of_cloth
from vision.find.look import Look
from vision.find.silhouette import Silhouette
from vision.find.spars import RoughSpar, find_spars
from vision.find.thresholds import FIND

Point = tuple[float, float]
Polygon = list[Point]

_STANDING_OFF_MM = 110  # From the outer markers to a phone that is held over the table's edge.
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
    corners, things, spars = np.vstack(list(mat.corners_mm.values())), [], []
    silhouette = Silhouette.of(looks) if looks else None
    if silhouette is not None:
        spars = find_spars(silhouette)
        things = pieces_of_cloth(silhouette, spars)
        things += [spar.outline_mm() for spar in spars if spar.length_mm > FIND.rival_spar[0]]
    measurable, advice, stand = _next_photo(corners, silhouette, spars, what, bool(things))
    return Coverage(
        _plain(cv2.convexHull(corners.astype(np.float32)).reshape(-1, 2).astype(float)),
        [_plain(_around(look, look.seen)) for look in looks],
        [_plain(thing) for thing in things],
        [_point(look.view.camera.eye_mm) for look in looks],
        None if stand is None else _point(stand),
        measurable,
        advice,
    )


def _next_photo(
    corners_mm: Floats,
    silhouette: Silhouette | None,
    spars: Sequence[RoughSpar],
    what: str,
    anything: bool,
) -> tuple[bool, str, Floats | None]:
    low, high = corners_mm.min(axis=0), corners_mm.max(axis=0)
    middle, across = (low + high) / 2, int(np.argmin(high - low))

    def beside(point_mm: Floats, on_the_high_side: bool) -> Floats:
        edge = high + _STANDING_OFF_MM if on_the_high_side else low - _STANDING_OFF_MM
        return np.where(np.arange(2) == across, edge, point_mm)

    def side_of(look: Look) -> bool:
        return bool(look.view.camera.eye_mm[across] > middle[across])

    if silhouette is None:
        return False, _FIRST, beside(middle, True)
    field, looks = silhouette.field, silhouette.looks
    unseen = field.mask > np.max([look.seen for look in looks], axis=0)
    rest = beside(field.raster.to_mm(_middle_of(unseen)), side_of(looks[-1]))
    try:
        if what != "sail":
            with_wings = find_spars(silhouette, FIND.widest_wing_mm)
            if not pieces_of_cloth(silhouette, with_wings):  # A rig goes by its sail.
                find_spar(silhouette, None)
                return True, "", None
        outline = find_sail(silhouette, spars).body_mm[::_OUTLINE_STRIDE]
    except Gap as gap:
        near = np.abs(rest - gap.at_mm[0])[1 - across] < np.ptp(corners_mm, axis=0).max() / 3
        return False, _REST, rest if near else beside(np.array(gap.at_mm[0]), side_of(looks[-1]))
    except VisionError:
        if not anything and unseen.sum() > (1 - FIND.enough_seen) * field.mask.sum():
            return False, _REST, rest
        return True, "", None
    leans = np.array([look.view.camera.lean(outline)[:, across] for look in looks])
    shown = np.array([field.raster.at(look.seen, outline) > 0 for look in looks])
    most = leans.max(0, where=shown, initial=-np.inf)
    least = leans.min(0, where=shown, initial=np.inf)
    if (unpaired := most - least < FIND.enough_baseline).mean() < FIND.most_unpaired:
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

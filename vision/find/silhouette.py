"""Puts the looks together into the one object on the field, to within a few millimetres."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels, lengths
from calibration.message import _
from vision.errors import Gap, VisionError, disagreement
from vision.find.look import Field, Look, field_of
from vision.raster import Raster

_SMALLEST_AREA_MM2, _SMALLEST_LENGTH_MM = 250, 40
_RIVAL_LENGTH_MM, _RIVAL_SHARE = 250, 0.25
_THICKEST_SPAR_MM = 40
_RIGGED_REACH_MM, _RIGGED_SHARE = 110, 0.7  # Most of a sail's own spar lies this near to it.
_TOUCH_CELLS = 2.5
_PARALLAX_MM = 24  # Between two sides of the table, of something that stands 20 mm high.
_WELL_INSIDE = 0.05  # Of the picture.
_MOST_UNMATCHED = 0.1


@dataclass(frozen=True, eq=False)
class Silhouette:
    """`mask` is the object with any spars that it is rigged on; `contour_mm` is round its largest piece.

    `source` holds, for each cell, the index of the look that it was taken from.
    """

    field: Field
    looks: Sequence[Look]
    source: Pixels
    mask: Pixels
    contour_mm: Floats
    warnings: tuple[str, ...]

    @property
    def raster(self) -> Raster:
        return self.field.raster

    def lean(self, points_mm: Floats) -> Floats:
        """That of the photo which each point was seen in."""
        leans = np.array([look.view.camera.lean(points_mm) for look in self.looks])
        return leans[self.raster.at(self.source, points_mm), np.arange(len(points_mm))]

    def require_whole(self, contour_mm: Floats, what: str) -> None:
        """The outline must stay clear of the field's edge, and of what no photo shows."""
        ring = _TOUCH_CELLS * self.raster.pitch_mm * np.vstack([np.eye(2), -np.eye(2)])
        around = (contour_mm[:, None] + ring).reshape(-1, 2)
        if not self.raster.at(self.field.mask, around).all():
            raise VisionError(
                _(
                    "The {0} is cut off: it runs off the field. Lay all of it on the field, 20 mm "
                    "from the edges, and start again.",
                    what,
                )
            )
        shown = np.any([self.raster.at(look.seen, around) for look in self.looks], axis=0)
        if not shown.all():
            raise gap_at(self.looks, around[~shown], what)


def gap_at(looks: Sequence[Look], points_mm: Floats, what: str) -> Gap:
    """The refusal for points that no photo covers. It names the photo that comes nearest to them."""
    point = points_mm[np.argmin(lengths(points_mm - np.median(points_mm, axis=0)))]
    nearest = max(looks, key=lambda look: _margin_px(look, point))
    number = nearest.number
    if _margin_px(nearest, point) > _WELL_INSIDE * max(nearest.view.camera.size_px):
        return Gap(
            _(
                "Markers are missing on one side of photo {0}, so part of the {1} cannot be "
                "measured. Add a photo of that part, with uncovered markers on both sides of it.",
                number,
                what,
            ),
            "markers-missing",
            [point],
        )
    return Gap(
        _(
            "The {0} is cut off: it runs out of photo {1}, and no other shows the rest. Add a "
            "photo of the missing part that overlaps this one, with markers on both sides of it.",
            what,
            number,
        ),
        "gap-in-views",
        [point],
    )


def _margin_px(look: Look, point_mm: Floats) -> float:
    point_px = look.view.camera.image_from_mat(point_mm)
    return float(min(*point_px, *(look.view.camera.size_px - point_px)))


def find_silhouette(looks: Sequence[Look], what: str, *, rigged: bool = False) -> Silhouette:
    """With `rigged`, spars that lie along the object belong to it."""
    field = field_of(looks[0].view.mat)
    source, things = mosaic(looks)
    pieces = pieces_of(field, things)
    if not pieces:
        raise VisionError(
            _(
                "No {0} was found on the mat. Lay it on the coloured field, clear of the edges. "
                "If it is the colour of the field, or clear and in glare, change the light or use "
                "a ruler.",
                what,
            )
        )
    largest, *others = pieces
    own = [each for each in others if rigged and _is_rigged_on(each, largest)]
    others = [each for each in others if not any(each is spar for spar in own)]
    mask = things & np.max([field.raster.filled(each) for each in (largest, *own)], axis=0)
    _require_one_scene(looks, field)
    if any(
        _length(o) > _RIVAL_LENGTH_MM or _area(o) > _RIVAL_SHARE * _area(largest) for o in others
    ):
        pieces_found = Silhouette(field, looks, source, mask, largest, ())
        pieces_found.require_whole(largest, what)  # A gap between photos also leaves two pieces.
        raise VisionError(
            _(
                "There are two objects or more on the mat. Leave only the {0}, and take the photo "
                "again.",
                what,
            )
        )
    warnings = (_("Something small lies beside the {0} and was ignored.", what),) if others else ()
    return Silhouette(field, looks, source, mask, largest, warnings)


def by_precedence(looks: Sequence[Look]) -> list[int]:
    """The look that shows most of the object, then those from its side of the table, then the rest."""
    first = max(looks, key=lambda look: np.count_nonzero(look.things))
    across = int(first.raster.shape[0] <= first.raster.shape[1])
    offsets = [abs(look.view.camera.eye_mm - first.view.camera.eye_mm)[across] for look in looks]
    return np.argsort(offsets, kind="stable").tolist()


def mosaic(looks: Sequence[Look]) -> tuple[Pixels, Pixels]:
    """Which look each cell comes from, and what covers it. A blend would show a mast twice."""
    source, things = np.zeros_like(looks[0].seen), np.zeros_like(looks[0].seen)
    for index in by_precedence(looks)[::-1]:
        cv2.copyTo(np.full_like(source, index), looks[index].seen, source)
        cv2.copyTo(looks[index].things, looks[index].seen, things)
    return source, things


def pieces_of(field: Field, things: Pixels) -> list[Floats]:
    """The contour of each thing of some size, the largest first."""
    return [
        contour
        for contour in field.raster.contours_mm(things)
        if len(contour) > 4
        and _area(contour) > _SMALLEST_AREA_MM2
        and _length(contour) > _SMALLEST_LENGTH_MM
    ]


def _area(contour_mm: Floats) -> float:
    return cv2.contourArea(contour_mm.astype(np.float32))


def _length(contour_mm: Floats) -> float:
    return max(cv2.minAreaRect(contour_mm.astype(np.float32))[1])


def _is_rigged_on(piece_mm: Floats, sail_mm: Floats) -> bool:
    breadth_mm = 2 * _area(piece_mm) / cv2.arcLength(piece_mm.astype(np.float32), True)
    gaps_mm = lengths(piece_mm[:: 1 + len(piece_mm) // 100, None] - sail_mm[::10]).min(axis=1)
    return breadth_mm < _THICKEST_SPAR_MM and np.mean(gaps_mm < _RIGGED_REACH_MM) > _RIGGED_SHARE


def _require_one_scene(looks: Sequence[Look], field: Field) -> None:
    """Where two photos overlap, each one's outlines must lie near the other's."""
    if len(looks) == 1:
        return
    raster, reach = field.raster, round(_PARALLAX_MM / field.raster.pitch_mm)
    outlines = [np.vstack([np.zeros((0, 2)), *pieces_of(field, look.things)[:1]]) for look in looks]
    near = [raster.grown(look.things, _PARALLAX_MM) for look in looks]
    clashes = []
    for a, outline in enumerate(outlines):
        for b, look in enumerate(looks):
            shared = outline[raster.at(look.seen, outline) > 0]
            unmatched = raster.at(near[b], shared) == 0
            if unmatched.sum() > max(_MOST_UNMATCHED * len(shared), 2 * reach):
                clashes.append((looks[a].number, look.number))
    if clashes:
        raise disagreement(clashes)

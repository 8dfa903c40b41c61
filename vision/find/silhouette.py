"""Puts the looks together into one plan of what covers the field, to within a few millimetres."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from calibration.arrays import Flags, Floats, Pixels, lengths
from calibration.message import _
from vision.errors import Gap, VisionError, disagreement
from vision.find.look import Field, Look, field_of
from vision.find.thresholds import FIND
from vision.raster import Raster


@dataclass(frozen=True, eq=False)
class Silhouette:
    """`mask` is 1 where something lies. `source` holds the index of the look that gave each cell.

    A blend of the looks would show a mast twice.
    """

    field: Field
    looks: Sequence[Look]
    source: Pixels
    mask: Pixels

    @classmethod
    def of(cls, looks: Sequence[Look]) -> Self:
        source, mask = np.zeros_like(looks[0].seen), np.zeros_like(looks[0].seen)
        for index in by_precedence(looks)[::-1]:
            cv2.copyTo(np.full_like(source, index), looks[index].seen, source)
            cv2.copyTo(looks[index].things, looks[index].seen, mask)
        return cls(field_of(looks[0].view.mat), looks, source, mask)

    @property
    def raster(self) -> Raster:
        return self.field.raster

    def lean(self, points_mm: Floats) -> Floats:
        """That of the photo which each point was seen in."""
        leans = np.array([look.view.camera.lean(points_mm) for look in self.looks])
        return leans[self.raster.at(self.source, points_mm), np.arange(len(points_mm))]

    def cut_off(self, contour_mm: Floats, what: str) -> VisionError | None:
        """The refusal for an outline that reaches the field's edge, or what no photo shows."""
        ring = (
            FIND.clear_of_the_rim_cells * self.raster.pitch_mm * np.vstack([np.eye(2), -np.eye(2)])
        )
        around = (contour_mm[:, None] + ring).reshape(-1, 2)
        if (off := self.raster.at(self.field.mask, around) == 0).any():
            return VisionError(
                _(
                    "The {0} is cut off: it runs off the field. Lay all of it on the field, 20 mm "
                    "from the edges, and start again.",
                    what,
                ),
                "off-the-field",
                around[off],
            )
        shown = np.any([self.raster.at(look.seen, around) for look in self.looks], axis=0)
        return None if shown.all() else gap_at(self.looks, around[~shown], what)

    def require_in_every_look(self, edges_mm: Sequence[Floats]) -> None:
        """Each photo that shows an edge's place must have an outline near it, or the part moved."""
        raster, clashes, places = self.raster, [], []
        for look in self.looks if len(self.looks) > 1 else ():
            outlines = look.things & raster.grown(1 - look.things, raster.pitch_mm)
            near = raster.grown(outlines, FIND.parallax_mm)
            for edge_mm in edges_mm:
                shared = edge_mm[raster.at(look.seen, edge_mm) > 0]
                if _much_of(missing := raster.at(near, shared) == 0, edge_mm):
                    other = int(np.bincount(raster.at(self.source, shared[missing])).argmax())
                    clashes.append((self.looks[other].number, look.number))
                    places += list(shared[missing])
        if clashes := [(first, second) for first, second in clashes if first != second]:
            raise disagreement(clashes, places)


def _much_of(missing: Flags, edge_mm: Floats) -> bool:
    least_mm, least_share = FIND.least_mismatch
    pitch_mm = lengths(np.diff(edge_mm, axis=0)).mean()
    return bool(missing.sum() * pitch_mm > least_mm and missing.mean() > least_share)


def gap_at(looks: Sequence[Look], points_mm: Floats, what: str) -> Gap:
    """The refusal for points that no photo covers. It names the photo that comes nearest to them."""
    point = points_mm[np.argmin(lengths(points_mm - np.median(points_mm, axis=0)))]
    nearest = max(looks, key=lambda look: _margin_px(look, point))
    number = nearest.number
    if _margin_px(nearest, point) > FIND.well_inside_photo * max(nearest.view.camera.size_px):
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


def by_precedence(looks: Sequence[Look]) -> list[int]:
    """The look that shows most of the object, then those from its side of the table, then the rest."""
    first = max(looks, key=lambda look: np.count_nonzero(look.things))
    across = int(first.raster.shape[0] <= first.raster.shape[1])
    offsets = [abs(look.view.camera.eye_mm - first.view.camera.eye_mm)[across] for look in looks]
    return np.argsort(offsets, kind="stable").tolist()

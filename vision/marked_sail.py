"""Measures a sail from an outline that a person placed or corrected, to within about a pixel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration.arrays import Flags, Floats, lengths, quarter_turn, unit
from calibration.message import _
from vision.find.silhouette import gap_at
from vision.join import height_priors
from vision.marking import Marking
from vision.place import Photo
from vision.read.grid import Pitches
from vision.sail import SailMeasurement, read_sail

_BY_HAND_PX = 0.7
_SEEN_HEIGHT_MM = 0.5
_NEAR_A_GUESS_MM = 8  # Over half of the way from one marked point to the next.


@dataclass(frozen=True, eq=False)
class _MarkedEdge:
    """It was marked on one photo, so an error in its height moves it by that photo's lean."""

    photos: Sequence[Photo]
    normal: Floats
    height_sigma_mm: float
    guessed_mm: Floats

    def errors_at(self, points_mm: Floats) -> tuple[Floats, Floats]:
        sigmas = [
            np.hypot(
                max(_BY_HAND_PX, view.blur_px / 2) * view.mm_per_px,
                self.height_sigma_mm * view.camera.lean(points_mm) @ self.normal,
            )
            * view.camera.holds(points_mm)
            for view in (photo.view for photo in self.photos)
        ]
        return np.zeros((len(points_mm), 1)), np.max(sigmas, axis=0)

    def unsure_at(self, points_mm: Floats) -> Flags:
        nearest_mm = lengths(points_mm[:, None] - self.guessed_mm).min(axis=1, initial=np.inf)
        return nearest_mm < _NEAR_A_GUESS_MM


def measure_marked_sail(
    photos: Sequence[Photo], marking: Marking, pitches: Pitches
) -> SailMeasurement:
    outline = marking.outline()
    points_mm = outline.points
    if not (covered := np.any([photo.view.covers(points_mm) for photo in photos], axis=0)).all():
        raise gap_at([photo.look for photo in photos], points_mm[~covered], _("sail"))
    up, guessed_mm = unit(outline.luff[-1] - outline.luff[0]), marking.still_guessed_mm
    luff, leech = (
        _SEEN_HEIGHT_MM
        if marking.lift_mm is not None
        else float(lengths([lift.mean_mm, lift.sigma_mm]))
        for lift in (height_priors.LUFF, height_priors.LEECH)
    )
    ends = _MarkedEdge(photos, up, (luff + leech) / 2, guessed_mm)
    sides = (_MarkedEdge(photos, quarter_turn(up), sigma, guessed_mm) for sigma in (luff, leech))
    return read_sail(
        outline,
        pitches,
        photos[0].view.mat,
        (next(sides), next(sides), ends, ends),
        heights_mm=marking.heights_at(points_mm),
        lift_mm=marking.lift_mm,
        points_mm=np.zeros((0, 2)),
    )

"""The least-squares heart of a survey: markers, views and lenses adjusted together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from scipy.optimize import least_squares

from calibration.arrays import Floats, lengths, rms, transformed, unit
from calibration.mat import upright_corners
from calibration.print_check import TAPE_SIGMA_MM
from calibration.projection import ANY_LENS, LENS_TERMS, distorted, half_diagonal_px

_CORNER_SIGMA_PX = 0.25
_PRINT_SIGMA = 0.03  # A printer may fit the page to its margins.

# The ids whose mean centre is each end of a tape distance, and that distance in mm.
Tape = tuple[Sequence[int], Sequence[int], float]


@dataclass(frozen=True, eq=False)
class Sighting:
    """One photo. `seen` maps ids to corners, in half diagonals of the sensor."""

    name: str
    camera: tuple[str, tuple[int, int]]
    seen: dict[int, Floats]


def homography_between(sources: Mapping[int, Floats], targets: Mapping[int, Floats]) -> Floats:
    common = sorted(sources.keys() & targets.keys())
    here, there = (np.vstack([each[number] for number in common]) for each in (sources, targets))
    return np.asarray(cv2.findHomography(here, there)[0], float)


class Bundle:
    """The unknowns, in order: each marker's x, y (metres) and turn; the printer's two stretches;
    each photo's homography and swell; each camera's lens."""

    def __init__(
        self,
        photos: Sequence[Sighting],
        ids: Sequence[int],
        tapes: Sequence[Tape],
        marker_mm: float,
    ) -> None:
        self._photos, self._ids = photos, list(ids)
        self._square_m = upright_corners((0, 0), marker_mm) / 1000
        self._cameras = sorted({photo.camera for photo in photos})
        self._shown = [[n for n, number in enumerate(ids) if number in p.seen] for p in photos]
        self._seen = [
            np.array([photo.seen[ids[n]] for n in shown])
            for photo, shown in zip(photos, self._shown, strict=True)
        ]
        self._tapes = [([*map(ids.index, a)], [*map(ids.index, b)], mm) for a, b, mm in tapes]
        self._splits = np.cumsum([3 * len(ids), 2, 9 * len(photos)])

    def adjust(self, rough_mm: Mapping[int, Floats]) -> tuple[Floats, float, Floats]:
        """Corners in mm, the photos' RMS residual in pixels, and each tape's residual in mm."""
        rough_m = {number: rough_mm[number] / 1000 for number in self._ids}
        corners = np.array(list(rough_m.values()))
        sides = corners[:, 1] - corners[:, 0]
        markers = np.column_stack([corners.mean(axis=1), np.arctan2(sides[:, 1], sides[:, 0])])
        views = [
            np.append(homography_between(rough_m, p.seen).ravel()[:8], 0) for p in self._photos
        ]
        start = np.concatenate(
            [markers.ravel(), [0, 0], *views, np.zeros(LENS_TERMS * len(self._cameras))]
        )

        def misses(unknowns: Floats) -> Floats:
            _, stretch, _, lenses = np.split(unknowns, self._splits)
            return np.concatenate(
                [
                    self._photo_misses_px(unknowns) / _CORNER_SIGMA_PX,
                    self._tape_misses_mm(unknowns) / TAPE_SIGMA_MM,
                    (lenses.reshape(-1, LENS_TERMS) / ANY_LENS[1]).ravel(),
                    stretch / _PRINT_SIGMA,
                    (unknowns - start)[:3] * 1000,  # One marker pins the table in place.
                ]
            )

        fitted = least_squares(
            misses, start, x_scale="jac", method="lm", max_nfev=40 * len(start)
        ).x
        rms_px = rms(self._photo_misses_px(fitted)) * float(np.sqrt(2))
        return self._corners_m(fitted) * 1000, rms_px, self._tape_misses_mm(fitted)

    def _corners_m(self, unknowns: Floats) -> Floats:
        markers, stretch, _, _ = np.split(unknowns, self._splits)
        x, y, turn = markers.reshape(-1, 3).T[..., None]
        along, across = (self._square_m * (1 + stretch)).T
        cos, sin = np.cos(turn), np.sin(turn)
        return np.stack([x + along * cos - across * sin, y + along * sin + across * cos], axis=-1)

    def _photo_misses_px(self, unknowns: Floats) -> Floats:
        _, _, views, lenses = np.split(unknowns, self._splits)
        corners, misses = self._corners_m(unknowns), []
        for photo, view, shown, seen in zip(
            self._photos, views.reshape(-1, 9), self._shown, self._seen, strict=True
        ):
            lens = lenses.reshape(-1, LENS_TERMS)[self._cameras.index(photo.camera)]
            ideal = transformed(np.append(view[:8], 1).reshape(3, 3), corners[shown])
            swell_px = view[8] * np.sqrt(2) * unit(seen - seen.mean(axis=1, keepdims=True))
            misses.append(
                (seen - distorted(ideal, lens)) * half_diagonal_px(photo.camera[1]) - swell_px
            )
        return np.concatenate(misses).ravel()

    def _tape_misses_mm(self, unknowns: Floats) -> Floats:
        centres = unknowns[: self._splits[0]].reshape(-1, 3)[:, :2] * 1000
        return np.array(
            [lengths(centres[a].mean(0) - centres[b].mean(0)) - mm for a, b, mm in self._tapes]
        )

"""Fits the cameras of some photos and the table under them to the markers, all together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import cv2
import numpy as np

from calibration.arrays import Flags, Floats, lengths, quarter_turn, rms, unit
from calibration.beliefs import Belief
from calibration.camera import Camera
from calibration.least_squares import least_squares
from calibration.markers import FEWEST_MARKERS
from calibration.projection import CAMERA_TERMS, FOCAL, normalised
from calibration.table import Table

_OWN_TERMS = CAMERA_TERMS + 1  # The last is the markers' swell.
_SHARED_ERROR = 2.0  # The corners of one marker share its error, so count for less than four.
_FIRST_NOISE_PX, _LEAST_NOISE_PX = 0.3, 0.03
_SWELL_PX = 3.0
_SOUND_PX, _STRAY_TIMES_USUAL = 0.4, 3.5
# In half diagonals: wide enough for a lens not yet modelled, narrow enough to drop a misread id.
_FIRST_GUESS_TOLERANCE = 0.03
# Between two photos with one lens, focusing changes the focal length and the radial terms a little.
_SAME_LENS_DRIFT = np.array([0.004, 0.002, 0.002, 0.002])
_MOST_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class Shot:
    """One photo's markers, as (markers, 4, 2) corners, and the fit to them so far.

    `swell_px` is how far their black reaches past where it was printed. Each column of `spread`
    is an independent standard error of the camera's terms and the table's; shots that were
    fitted together share their columns.
    """

    corners_mm: Floats
    corners_px: Floats
    belief: Belief
    camera: Camera
    used: Flags
    swell_px: float = 0.0
    noise_px: float = _FIRST_NOISE_PX
    spread: Floats | None = None

    @cached_property
    def residuals_px(self) -> Floats:
        printed_px = self.camera.image_from_mat(self.corners_mm)
        return self.corners_px - printed_px - self.swell_px * _swelling(self.corners_px)


def first_guess(
    corners_mm: Floats, corners_px: Floats, size_px: tuple[int, int], belief: Belief, table: Table
) -> Shot | None:
    """None where no plane agrees with enough of the markers."""
    level_m = table.in_space_m(corners_mm.reshape(-1, 2))[:, :2]
    seen = normalised(corners_px, size_px).reshape(-1, 2) - belief.mean[-2:]
    homography, inliers = cv2.findHomography(level_m, seen, cv2.RANSAC, _FIRST_GUESS_TOLERANCE)
    if homography is None or (used := inliers.reshape(-1, 4).all(axis=1)).sum() < FEWEST_MARKERS:
        return None
    x, y, shift = (homography / homography[2, 2]).T / [*np.exp(belief.mean[[0, 0]]), 1]
    scale = np.sqrt(lengths(x) * lengths(y))
    turn = cv2.Rodrigues(np.column_stack([x / scale, y / scale, unit(np.cross(x, y))]))[0]
    log_scale = belief.mean[0] + np.log(scale)
    terms = np.concatenate([turn.ravel(), shift[:2] / scale, [log_scale], belief.mean], dtype=float)
    return Shot(corners_mm, corners_px, belief, Camera(terms, size_px, table), np.asarray(used))


def without_strays(shot: Shot) -> Shot | None:
    """Fitted alone, leaving out the markers that disagree. None where too few are left."""
    for attempt in range(_MOST_ROUNDS):
        (shot,) = adjusted([shot])
        misfit_px = np.sqrt(np.mean(lengths(shot.residuals_px) ** 2, axis=1))
        agrees = misfit_px <= max(_SOUND_PX, _STRAY_TIMES_USUAL * np.median(misfit_px[shot.used]))
        if agrees.sum() < FEWEST_MARKERS:
            return None
        if attempt > 0 and (agrees == shot.used).all():
            break
        noise_px = max(_LEAST_NOISE_PX, rms(shot.residuals_px[agrees]))
        shot = replace(shot, used=agrees, noise_px=noise_px)
    return shot


def adjusted(shots: Sequence[Shot], same_lens: Sequence[Sequence[int]] = ()) -> list[Shot]:
    """Each group in `same_lens` lists shots that were taken with one lens."""
    problem = _Problem(shots, same_lens)
    own = [np.append(shot.camera.terms, shot.swell_px) for shot in shots]
    start = np.concatenate([*own, np.mean([shot.camera.table.terms for shot in shots], axis=0)])
    unknowns, spread = least_squares(problem.misses, problem.slopes, start)
    return [
        replace(shot, spread=spread[problem.columns(number)[:-1]])
        for number, shot in enumerate(problem.shots_at(unknowns))
    ]


class _Problem:
    """The unknowns are each shot's own terms in turn, and then the table's."""

    def __init__(self, shots: Sequence[Shot], same_lens: Sequence[Sequence[int]]) -> None:
        self._shots, self._table = shots, shots[0].camera.table
        self._split = _OWN_TERMS * len(shots)
        self._count = self._split + len(self._table.terms)
        self._points_mm = [shot.corners_mm[shot.used].reshape(-1, 2) for shot in shots]
        self._swellings = [_swelling(shot.corners_px[shot.used]).reshape(-1, 2) for shot in shots]
        pick = np.eye(self._count)
        own = pick[: self._split].reshape(len(shots), _OWN_TERMS, -1)[:, FOCAL:]
        rows, means = [pick[self._split :] / self._table.sigma[:, None]], np.zeros(self._count)
        for picked, shot in zip(own, shots, strict=True):
            rows.append(picked / np.append(shot.belief.sigma, _SWELL_PX)[:, None])
            means += np.append(shot.belief.mean, 0) @ picked
        beliefs, tied = np.vstack(rows), len(_SAME_LENS_DRIFT)
        ties = [
            (own[a] - own[b])[:tied] / (_SAME_LENS_DRIFT[:, None] * np.sqrt(len(group) / 2))
            for group in same_lens
            for a, b in combinations(group, 2)
        ]
        self._priors = np.vstack([beliefs, *ties])
        self._expected = np.append(beliefs @ means, np.zeros(tied * len(ties)))

    def columns(self, number: int) -> list[int]:
        """Of one shot's camera, the table, and last its swell."""
        *camera, swell = range(_OWN_TERMS * number, _OWN_TERMS * (number + 1))
        return [*camera, *range(self._split, self._count), swell]

    def shots_at(self, unknowns: Floats) -> list[Shot]:
        table = self._table.with_terms(unknowns[self._split :])
        own = unknowns[: self._split].reshape(-1, _OWN_TERMS)
        return [
            replace(shot, camera=Camera(terms[:-1], shot.camera.size_px, table), swell_px=terms[-1])
            for shot, terms in zip(self._shots, own, strict=True)
        ]

    def misses(self, unknowns: Floats) -> Floats:
        misses = []
        for shot, points_mm, swelling in zip(
            self.shots_at(unknowns), self._points_mm, self._swellings, strict=True
        ):
            expected_px = shot.camera.image_from_mat(points_mm) + shot.swell_px * swelling
            misses_px = expected_px.ravel() - shot.corners_px[shot.used].ravel()
            misses.append(misses_px / (shot.noise_px * _SHARED_ERROR))
        return np.concatenate([*misses, self._priors @ unknowns - self._expected])

    def slopes(self, unknowns: Floats) -> Floats:
        blocks = []
        for number, shot in enumerate(self.shots_at(unknowns)):
            own = np.dstack(
                [shot.camera.sensitivity(self._points_mm[number]), self._swellings[number]]
            )
            blocks.append(np.zeros((2 * len(own), self._count)))
            blocks[-1][:, self.columns(number)] = own.reshape(2 * len(own), -1)
            blocks[-1] /= shot.noise_px * _SHARED_ERROR
        return np.vstack([*blocks, self._priors])


def _swelling(corners_px: Floats) -> Floats:
    """How each corner moves when every side of its marker moves out by a pixel."""
    after = -quarter_turn(unit(np.roll(corners_px, -1, axis=1) - corners_px))
    before = np.roll(after, 1, axis=1)
    return (before + after) / (1 + np.sum(before * after, axis=-1, keepdims=True))

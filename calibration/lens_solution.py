"""Solves for a lens from sightings of a flat target, and refuses what cannot be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from calibration.arrays import Floats, lengths, rms
from calibration.errors import CalibrationError
from calibration.lens import Lens
from calibration.lens_checks import exif_fault, folds, worst_rms_px
from calibration.message import _

FEWEST_VIEWS = 3
# Views square on to the target cannot tell focal length from distance, however well they fit.
# Views that are all tilted the same way can do so only weakly, through the distortion.
_LEAST_TILT = np.radians(6)
# A table's sag then passes for a lens: four such views were 6 % out, and claimed 1 %.
_FOCAL_SIGMA_IF_TILTED_ALIKE = 0.03
# Photos from one place repeat each other's errors, and make the fit seem surer than it is.
_SAME_PLACE = 0.02  # As a share of the distance; and in radians, about 1°.
# Sound photos of one set fit within a factor of two of each other.
_ODD_PHOTO_RATIO = 2
_SUSPECTS = 3  # A bad photo pulls the fit towards itself, so it need not fit worst of all.
# Where the target was never seen, the higher terms are free to fold the picture over.
_FEWER_AND_FEWER_TERMS = (0, cv2.CALIB_FIX_K3, cv2.CALIB_FIX_K3 | cv2.CALIB_FIX_K2)
_AS_WELL = 1.1  # A term that the photos really show lowers the RMS by more than this.


@dataclass(frozen=True)
class Sighting:
    """The target in one photo: (n, 3) points on it, and (n, 2) on the sensor."""

    name: str
    target_mm: np.ndarray
    sensor_px: np.ndarray


@dataclass(frozen=True)
class Solution:
    """For each photo: its residuals, and the target's (3, 3) turn and its shift from the camera."""

    lens: Lens
    residuals_px: list[Floats]
    turns: Floats
    shifts_mm: Floats

    @property
    def photo_rms_px(self) -> Floats:
        return np.array([rms(lengths(each)) for each in self.residuals_px])

    @property
    def fits_every_photo(self) -> bool:
        return bool(self.photo_rms_px.max() <= worst_rms_px(self.lens.size_px))

    @property
    def square_on(self) -> bool:
        return bool(np.abs(self.turns[:, 2, 2]).min() > np.cos(_LEAST_TILT))

    @property
    def tilted_alike(self) -> bool:
        normals = self.turns[:, :, 2]
        return bool(np.abs(normals @ normals.T).min() > np.cos(_LEAST_TILT))

    @property
    def places(self) -> int:
        """The photos that repeat no earlier one's position and direction."""
        shifts = self.shifts_mm / np.linalg.norm(self.shifts_mm, axis=1).mean()
        poses = np.hstack([self.turns.reshape(len(shifts), -1), shifts])
        same = np.abs(poses[:, None] - poses).max(axis=-1) < _SAME_PLACE
        return int((~np.tril(same, -1).any(axis=1)).sum())


def trusted_solution(
    sightings: Sequence[Sighting], size: tuple[int, int], exif_focal_px: float | None
) -> Solution:
    solution = _unfolded(sightings, size)
    if solution is None or solution.square_on or solution.places < FEWEST_VIEWS:
        raise CalibrationError(
            _(
                "These photos do not fix the lens: they are too alike, or the target is not flat. "
                "Tilt the target by 20 to 40° in different directions, and fill the frame with it."
            ),
            "lens-not-fixed",
        )
    fault = solution.lens.fault() or exif_fault(solution.lens, exif_focal_px)
    if (fault or not solution.fits_every_photo) and (odd := _odd_photo(sightings, solution)):
        raise CalibrationError(
            _(
                "{0} does not fit the lens that the other photos agree on: it is blurred, at "
                "another zoom, or the target was bent in it. Leave it out, or take it again.",
                odd,
            ),
            "odd-lens-photo",
        )
    if fault:
        raise CalibrationError(fault, "unsound-lens")
    if solution.tilted_alike:
        sigma = max(solution.lens.focal_sigma, _FOCAL_SIGMA_IF_TILTED_ALIKE)
        return replace(solution, lens=replace(solution.lens, focal_sigma=sigma))
    return solution


def _odd_photo(sightings: Sequence[Sighting], solution: Solution) -> str | None:
    """The photo without which the others give a sound profile, and a far closer fit."""
    misses_px = solution.photo_rms_px
    closest_px, odd = misses_px.max() / _ODD_PHOTO_RATIO, None
    for suspect in np.argsort(-misses_px)[:_SUSPECTS]:
        others = [each for n, each in enumerate(sightings) if n != suspect]
        # Two photos can be fitted closely whatever they show, so they cannot outvote a third.
        if len(others) < FEWEST_VIEWS:
            return None
        rest = _unfolded(others, solution.lens.size_px)
        if rest is None or rest.lens.fault() or not rest.fits_every_photo:
            continue
        if rest.photo_rms_px.max() < closest_px:
            closest_px, odd = rest.photo_rms_px.max(), sightings[suspect].name
    return odd


def _unfolded(sightings: Sequence[Sighting], size: tuple[int, int]) -> Solution | None:
    """The full model; or, where that folds, one with fewer radial terms that fits as well."""
    solutions = (_solved(sightings, size, flags) for flags in _FEWER_AND_FEWER_TERMS)
    full = next(solutions)
    if full is None or not folds(full.lens):
        return full
    as_well_px = full.lens.rms_px * _AS_WELL
    unfolded = (s for s in solutions if s and not folds(s.lens) and s.lens.rms_px <= as_well_px)
    return next(unfolded, full)


def _solved(sightings: Sequence[Sighting], size: tuple[int, int], flags: int) -> Solution | None:
    on_target, on_sensor = [s.target_mm for s in sightings], [s.sensor_px for s in sightings]
    try:
        _rms, matrix, terms, turns, shifts, sigmas, *_rest = cv2.calibrateCameraExtended(
            on_target, on_sensor, size, np.eye(3), np.zeros(5), flags=flags
        )
    except cv2.error:
        return None
    residuals_px = [
        seen - cv2.projectPoints(points, turn, shift, matrix, terms)[0].reshape(-1, 2)
        for points, seen, turn, shift in zip(on_target, on_sensor, turns, shifts, strict=True)
    ]
    (fx, fy), (cx, cy) = matrix.diagonal()[:2].tolist(), matrix[:2, 2].tolist()
    rms_px, sigma_px = rms(lengths(np.vstack(residuals_px))), float(np.ravel(sigmas)[0])
    if not (min(fx, fy) > 0 and np.isfinite(rms_px + sigma_px)):
        return None
    lens = Lens("", size, fx, fy, cx, cy, tuple(np.ravel(terms).tolist()), rms_px, sigma_px / fx)
    matrices = np.array([cv2.Rodrigues(turn)[0] for turn in turns], float)
    return Solution(lens, residuals_px, matrices, np.array(shifts, float).reshape(-1, 3))

"""Fits the plane and the lens of one photo to marker corners, leaving out bad markers."""

from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Flags, Floats, lengths, rms
from calibration.projection import (
    HOMOGRAPHY_TERMS,
    LENS_TERMS,
    Projection,
    normalised,
)

FEWEST_MARKERS = 4
# What lenses are like, as standard deviations. They steady the terms that a few markers
# leave loose, and weigh nothing against a whole mat.
ANY_LENS = (np.zeros(LENS_TERMS), np.array([0.3, 0.3, 0.1, 0.001, 0.001, 0.02, 0.02]))
# The corners of one marker share its error, so they count for less than four points.
_SHARED_ERROR = 2.0


@dataclass(frozen=True)
class PlaneFit:
    """`swell_px` is how far the markers' black reaches past where it was printed."""

    projection: Projection
    covariance: Floats
    swell_px: float
    used: Flags
    residuals_px: Floats


def fit_plane(
    corners_mm: Floats,
    corners_px: Floats,
    size_px: tuple[int, int],
    lens_prior: tuple[Floats, Floats] = ANY_LENS,
) -> PlaneFit | None:
    """Corners are (markers, 4, 2). None where no plane agrees with enough of them."""
    start = _first_guess(corners_mm, corners_px, size_px, lens_prior[0])
    if start is None:
        return None
    projection, used = start
    noise_px = 0.5
    for attempt in range(8):
        fit = _adjust(projection, corners_mm, corners_px, used, noise_px, lens_prior)
        projection = fit.projection
        misfit_px = np.sqrt(np.mean(lengths(fit.residuals_px) ** 2, axis=1))
        agrees = misfit_px <= max(0.4, 3.5 * float(np.median(misfit_px[used])))
        if agrees.sum() < FEWEST_MARKERS:
            return None
        if attempt > 0 and (agrees == used).all():
            break
        used, noise_px = agrees, max(0.02, rms(fit.residuals_px[agrees]))
    return fit


def _first_guess(
    corners_mm: Floats, corners_px: Floats, size_px: tuple[int, int], lens: Floats
) -> tuple[Projection, Flags] | None:
    origin_mm = corners_mm.mean(axis=(0, 1))
    metres = (corners_mm - origin_mm).reshape(-1, 2) / 1000
    seen = normalised(corners_px, size_px).reshape(-1, 2)
    # Wide enough for a lens that is not yet modelled, narrow enough to drop a misread id.
    homography, inliers = cv2.findHomography(metres, seen, cv2.RANSAC, 0.02)
    if homography is None:
        return None
    used = np.asarray(inliers.reshape(-1, 4).all(axis=1))
    if used.sum() < FEWEST_MARKERS:
        return None
    terms = np.concatenate([homography.ravel()[:HOMOGRAPHY_TERMS] / homography[2, 2], lens])
    return Projection(terms, origin_mm, size_px), used


def _adjust(
    projection: Projection,
    corners_mm: Floats,
    corners_px: Floats,
    used: Flags,
    noise_px: float,
    lens_prior: tuple[Floats, Floats],
) -> PlaneFit:
    """Gauss-Newton. Written out because importing SciPy costs more than a whole measurement."""
    from_centre = corners_px - corners_px.mean(axis=1, keepdims=True)
    swelling = from_centre * np.sqrt(2) / lengths(from_centre)[..., None]
    prior_mean = np.concatenate([np.zeros(HOMOGRAPHY_TERMS), lens_prior[0], [0]])
    prior_weight = np.concatenate([np.full(HOMOGRAPHY_TERMS, 1e-6), lens_prior[1] ** -2.0, [0.1]])
    weight = (noise_px * _SHARED_ERROR) ** -2
    unknowns = np.append(projection.terms, 0.0)

    def residuals() -> Floats:
        return corners_px - projection.image_from_mat(corners_mm) - unknowns[-1] * swelling

    for _ in range(10):
        jacobian = np.concatenate(
            [projection.sensitivity(corners_mm[used]), swelling[used][..., None]], axis=-1
        ).reshape(-1, len(unknowns))
        covariance = np.linalg.inv(weight * jacobian.T @ jacobian + np.diag(prior_weight))
        pull = weight * jacobian.T @ residuals()[used].ravel()
        change = covariance @ (pull + prior_weight * (prior_mean - unknowns))
        unknowns = unknowns + change
        projection = projection.with_terms(unknowns[:-1])
        if np.abs(jacobian @ change).max() < 0.01:
            break
    return PlaneFit(projection, covariance[:-1, :-1], float(unknowns[-1]), used, residuals())

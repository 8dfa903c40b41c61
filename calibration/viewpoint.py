"""Where the camera stood, which parallax depends on.

A plane gives the camera's height only together with the focal length. A tilted view shows the
focal length by its foreshortening, but a square-on view does not, and a print that is a little
out of square mimics it. So every focal length is weighed: by the lens profile, EXIF or what is
usual, and by how square the mat would be under it.
"""

import random
from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats, lengths
from calibration.lens import Lens
from calibration.mat import Mat
from calibration.picture import Picture
from calibration.plane_fit import PlaneFit
from calibration.projection import half_diagonal_px

# Focal lengths are in half diagonals: 1.25 is a phone's main camera, 27 mm on 35 mm film.
_USUAL_FOCAL, _USUAL_SPREAD = 1.25, 0.25
_EXIF_SPREAD, _PROFILE_SPREAD = 0.04, 0.01
_TRUE_PRINT, _OFFICE_PRINT = 5e-5, 3e-3
_SEEDED = random.Random(0)  # Importing NumPy's generator would take 3 % of a command's time.
_DRAWS = np.array([[_SEEDED.gauss() for _ in range(15)] for _ in range(48)])


@dataclass(frozen=True)
class Viewpoint:
    """`nadir_mm` is the point of the mat straight below the camera."""

    nadir_mm: Floats
    height_mm: float
    height_sigma_mm: float
    tilt_deg: float

    def below(self, seen_mm: Floats, height_mm: Floats | float) -> Floats:
        """Where points really are that stand `height_mm` off the mat and are seen at `seen_mm`."""
        share = np.asarray(height_mm)[..., None] / self.height_mm
        return seen_mm - (seen_mm - self.nadir_mm) * share

    def at_height(self, height_mm: float, sigma_mm: float) -> "Viewpoint":
        return Viewpoint(self.nadir_mm, height_mm, sigma_mm, self.tilt_deg)


def locate_camera(fit: PlaneFit, mat: Mat, picture: Picture, lens: Lens | None) -> Viewpoint:
    expected, spread = _expected_focal(picture, lens)
    deviations = np.linspace(-5, 5, 401)
    focals = expected * np.exp(spread * deviations)
    axes = _mat_axes(fit.projection.terms, focals)
    squareness = _squareness(axes)
    noise = _squareness_covariance(fit, expected)
    print_sigma = _OFFICE_PRINT if mat.verified is None else max(mat.verified.scale_sigma)
    likelihood = sum(
        _density(squareness, noise + np.diag([sigma, sigma / 3]) ** 2)
        for sigma in (_TRUE_PRINT, print_sigma, 3 * _OFFICE_PRINT)
    )
    weights = np.exp(-(deviations**2) / 2) * (likelihood + 1e-9)
    weights /= weights.sum()
    cameras_mm, tilts_deg = _poses(axes)
    height_mm = 1 / float(weights @ (1 / cameras_mm[:, 2]))
    sigma_mm = float(np.sqrt(weights @ (cameras_mm[:, 2] - height_mm) ** 2))
    nadir_mm = weights @ cameras_mm[:, :2] + fit.projection.origin_mm
    return Viewpoint(nadir_mm, height_mm, sigma_mm, float(weights @ tilts_deg))


def _expected_focal(picture: Picture, lens: Lens | None) -> tuple[float, float]:
    if lens is not None:
        return (lens.fx + lens.fy) / 2 / half_diagonal_px(picture.size), max(
            _PROFILE_SPREAD, lens.focal_sigma
        )
    if picture.focal_px is not None:
        return picture.focal_px / half_diagonal_px(picture.size), _EXIF_SPREAD
    return _USUAL_FOCAL, _USUAL_SPREAD


def _mat_axes(terms: Floats, focals: Floats) -> Floats:
    """(focals, 3, 3): the mat's x axis, y axis and origin as columns, in the camera's frame."""
    homography = np.append(terms[:8], 1).reshape(3, 3)
    homography[:2] -= np.outer(terms[-2:], homography[2])
    return homography / np.stack([focals, focals, np.ones_like(focals)], axis=1)[:, :, None]


def _squareness(axes: Floats) -> Floats:
    """The relative difference in length of the two axes, and the cosine between them."""
    x, y = axes[..., 0], axes[..., 1]
    cosine = np.sum(x * y, axis=-1) / (lengths(x) * lengths(y))
    return np.stack([np.log(lengths(x) / lengths(y)), cosine], axis=-1)


def _squareness_covariance(fit: PlaneFit, focal: float) -> Floats:
    variances, directions = np.linalg.eigh(fit.covariance)
    draws = fit.projection.terms + (_DRAWS * np.sqrt(np.maximum(variances, 0))) @ directions.T
    return np.cov(np.array([_squareness(_mat_axes(t, np.array([focal])))[0] for t in draws]).T)


def _density(deviations: Floats, covariance: Floats) -> Floats:
    distance = np.einsum("ni,ij,nj->n", deviations, np.linalg.inv(covariance), deviations)
    return np.exp(-distance / 2) / np.sqrt(np.linalg.det(covariance))


def _poses(axes: Floats) -> tuple[Floats, Floats]:
    axes = axes / np.sqrt(lengths(axes[..., 0]) * lengths(axes[..., 1]))[:, None, None]
    x, y, origin = axes[..., 0], axes[..., 1], axes[..., 2]
    down = np.cross(x, y)
    cameras_m = -np.linalg.solve(np.stack([x, y, -down], axis=-1), origin[..., None])[..., 0]
    return cameras_m * 1000, np.degrees(np.arccos(np.abs(down[:, 2]) / lengths(down)))

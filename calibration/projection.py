"""A plane seen through a lens: a homography, then Brown's radial and tangential distortion."""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats, lengths, transformed

HOMOGRAPHY_TERMS = 8
LENS_TERMS = 7  # k1, k2, k3, p1, p2, and the centre's x and y


@dataclass(frozen=True, eq=False)
class Projection:
    """`terms` holds the homography, then the lens.

    To keep the terms near 1, the homography starts from metres about `origin_mm`, and the lens
    works in half diagonals from the middle of the picture.
    """

    terms: Floats
    origin_mm: Floats
    size_px: tuple[int, int]

    @property
    def homography(self) -> Floats:
        return np.append(self.terms[:HOMOGRAPHY_TERMS], 1).reshape(3, 3)

    @property
    def lens(self) -> Floats:
        return self.terms[HOMOGRAPHY_TERMS:]

    def with_terms(self, terms: Floats) -> "Projection":
        return Projection(terms, self.origin_mm, self.size_px)

    def ideal_from_mat(self, points_mm: Floats) -> Floats:
        return transformed(self.homography, (points_mm - self.origin_mm) / 1000)

    def image_from_mat(self, points_mm: Floats) -> Floats:
        return pixels(distorted(self.ideal_from_mat(points_mm), self.lens), self.size_px)

    def mat_from_image(self, points_px: Floats) -> Floats:
        ideal = undistorted(normalised(points_px, self.size_px), self.lens)
        return transformed(np.linalg.inv(self.homography), ideal) * 1000 + self.origin_mm

    def stretch(self, points_mm: Floats) -> Floats:
        """(..., 2, 2): pixels moved for a millimetre along the mat's x (column 0) and y."""
        here = self.image_from_mat(points_mm)
        return np.stack([self.image_from_mat(points_mm + step) - here for step in np.eye(2)], -1)

    def sensitivity(self, points_mm: Floats) -> Floats:
        """(..., 2, terms): pixels moved for a unit of each term."""
        nudge, spread = 1e-6, (slice(None), *[None] * (points_mm.ndim - 1))
        terms = np.vstack([self.terms, self.terms + nudge * np.eye(len(self.terms))]).T[:, *spread]
        x, y = np.moveaxis(points_mm - self.origin_mm, -1, 0) / 1000
        depth = terms[6] * x + terms[7] * y + 1
        ideal = np.stack(
            [(terms[n] * x + terms[n + 1] * y + terms[n + 2]) / depth for n in (0, 3)], -1
        )
        seen = pixels(distorted(ideal, terms[HOMOGRAPHY_TERMS:]), self.size_px)
        return np.moveaxis(seen[1:] - seen[0], 0, -1) / nudge


def half_diagonal_px(size_px: tuple[int, int]) -> float:
    return float(lengths(size_px)) / 2


def normalised(points_px: Floats, size_px: tuple[int, int]) -> Floats:
    return (points_px - (np.array(size_px) - 1) / 2) / half_diagonal_px(size_px)


def pixels(points: Floats, size_px: tuple[int, int]) -> Floats:
    return points * half_diagonal_px(size_px) + (np.array(size_px) - 1) / 2


def distorted(ideal: Floats, lens: Floats) -> Floats:
    k1, k2, k3, p1, p2, centre_x, centre_y = lens
    x, y = ideal[..., 0] - centre_x, ideal[..., 1] - centre_y
    r2 = x * x + y * y
    radial = 1 + r2 * (k1 + r2 * (k2 + r2 * k3))
    return np.stack(
        [
            centre_x + x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x),
            centre_y + y * radial + 2 * p2 * x * y + p1 * (r2 + 2 * y * y),
        ],
        axis=-1,
    )


def undistorted(seen: Floats, lens: Floats) -> Floats:
    ideal = seen
    for _ in range(40):
        error = distorted(ideal, lens) - seen
        # Points far outside the picture may have no inverse; they must not overflow.
        ideal = np.clip(ideal - error, -3, 3)
        if not (np.abs(error) > 1e-7).any():
            break
    return ideal

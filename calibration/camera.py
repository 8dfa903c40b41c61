"""Where one photo was taken from: the mapping between the mat and its pixels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calibration.arrays import Flags, Floats, lengths
from calibration.projection import (
    CAMERA_TERMS,
    FOCAL,
    LENS,
    distorted,
    half_diagonal_px,
    normalised,
    pinhole,
    pixels,
    pose,
    undistorted,
)
from calibration.table import Table

_NUDGE = 1e-6
_FOLD = 1.35  # Half diagonals. Further out, the lens polynomial may fold back into the picture.


@dataclass(frozen=True, eq=False)
class Camera:
    """`terms` are as `projection` lays them out. Points may have any leading shape."""

    terms: Floats
    size_px: tuple[int, int]
    table: Table

    @cached_property
    def eye_mm(self) -> Floats:
        """The mat's x and y straight below the lens, and its height."""
        rotation, shift = pose(self.terms)
        eye_m = -shift @ rotation
        return np.append(self.table.on_the_mat_mm(eye_m[:2]), -1000 * eye_m[2])

    @property
    def focal_px(self) -> float:
        return float(np.exp(self.terms[FOCAL])) * half_diagonal_px(self.size_px)

    @property
    def tilt_deg(self) -> float:
        return float(np.degrees(np.arccos(min(abs(pose(self.terms)[0][2, 2]), 1))))

    def image_from_mat(self, points_mm: Floats, above_mm: Floats | float = 0.0) -> Floats:
        ideal = self._ideal(points_mm, above_mm)
        return pixels(distorted(ideal, self.terms[LENS]), self.size_px)

    def mat_from_image(self, points_px: Floats) -> Floats:
        """Where each pixel's ray meets the table."""
        rotation, shift = pose(self.terms)
        ideal = undistorted(normalised(points_px.reshape(-1, 2), self.size_px), self.terms[LENS])
        across = (ideal - self.terms[-2:]) / np.exp(self.terms[FOCAL])
        rays, eye_m = np.column_stack([across, np.ones(len(across))]) @ rotation, -shift @ rotation
        depth_m = np.zeros(len(rays))
        for _ in range(3):
            # A ray at or above the horizon lands far away.
            reach = (depth_m - eye_m[2]) / np.maximum(rays[:, 2], 1e-3)
            points_mm = self.table.on_the_mat_mm(eye_m[:2] + rays[:, :2] * reach[:, None])
            depth_m = -self.table.height_mm(points_mm) / 1000
        return points_mm.reshape(points_px.shape)

    def lean(self, seen_mm: Floats) -> Floats:
        """A point that is seen at `seen_mm` and stands z off the mat is at `seen_mm - z * lean`."""
        return (seen_mm - self.eye_mm[:2]) / self.eye_mm[2]

    def stretch(self, points_mm: Floats) -> Floats:
        """(..., 2, 2): pixels moved for a millimetre along the mat's x (column 0) and y."""
        here, *steps = self.image_from_mat(np.stack([points_mm + s for s in ((0, 0), *np.eye(2))]))
        return np.stack([step - here for step in steps], axis=-1)

    def holds(self, points_mm: Floats, margin_px: float = 0) -> Flags:
        ideal = self._ideal(points_mm, 0.0)
        points_px = pixels(distorted(ideal, self.terms[LENS]), self.size_px)
        far_corner = np.array(self.size_px) - 1 - margin_px
        inside = ((points_px >= margin_px) & (points_px <= far_corner)).all(axis=-1)
        return inside & (lengths(ideal) < _FOLD)

    def sensitivity(self, points_mm: Floats) -> Floats:
        """(n, 2, terms): pixels moved for a unit of each of its own terms, then of the table's."""
        space_m = self.table.in_space_m(points_mm)
        terms = self.terms + _NUDGE * np.eye(CAMERA_TERMS + 1, CAMERA_TERMS)
        *nudged, here = distorted(pinhole(terms, space_m), terms[:, LENS].T[..., None])
        moved_m = (space_m + _NUDGE * np.eye(3)[:, None]).reshape(-1, 3)
        moved = distorted(pinhole(self.terms[None], moved_m), self.terms[LENS]).reshape(3, -1, 2)
        by_table = np.moveaxis(moved - here, 0, -1) @ self.table.moves_m(points_mm)
        both = np.concatenate([np.moveaxis(nudged - here, 0, -1), by_table], axis=-1)
        return both * half_diagonal_px(self.size_px) / _NUDGE

    def _ideal(self, points_mm: Floats, above_mm: Floats | float) -> Floats:
        above_mm = np.broadcast_to(above_mm, points_mm.shape[:-1]).ravel()
        space_m = self.table.in_space_m(points_mm.reshape(-1, 2), above_mm)
        return pinhole(self.terms[None], space_m).reshape(points_mm.shape)

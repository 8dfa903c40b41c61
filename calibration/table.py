"""The mat as it really lies: on a table that sags and twists, and printed a little out of square."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.polynomial.legendre import leg2poly

from calibration.arrays import Floats
from calibration.mat import Mat

# Legendre degrees along the longer and the shorter side. Level and tilt belong to the cameras.
_DEGREES = np.array(
    [(i, j) for j, most in enumerate((10, 4, 2)) for i in range(most + 1) if i + j > 1]
)
_FROM_POWERS = np.array(
    [
        np.pad(leg2poly(row), (0, _DEGREES.max() - n))
        for n, row in enumerate(np.eye(_DEGREES.max() + 1))
    ]
).T
# A trestle table of 2.6 m sags by 2 or 3 mm, which is one and a half times its first term.
_TABLE_MM, _SAG_MM = 2600, 1.5
_STIFFNESS = 1.5  # The power of its length by which a bend deepens.
_PAPER_WAVE_MM = 0.12  # Taped paper on a perfect table.
_OFFICE_PRINT = 1.5e-3  # Half the difference between a printer's two scales.
_PRINT_SKEW = 3e-4


@dataclass(frozen=True, eq=False)
class Table:
    """`terms` are the surface's bends in mm, then the print's aspect and skew.

    `sigma` is how large each is expected to be before a photo is seen. The print's terms only
    keep its faults out of the cameras: lengths stay in the mat file's millimetres.
    """

    middle_mm: Floats
    half_mm: Floats
    terms: Floats
    sigma: Floats

    @classmethod
    def flat(cls, mat: Mat) -> Self:
        corners = np.vstack(list(mat.corners_mm.values()))
        low, high = corners.min(axis=0), corners.max(axis=0)
        spans_mm = 2 / np.linalg.norm(_DEGREES / np.sort(high - low)[::-1], axis=1)
        bends = np.hypot(_SAG_MM * (spans_mm / _TABLE_MM) ** _STIFFNESS, _PAPER_WAVE_MM)
        aspect = _OFFICE_PRINT if mat.verified is None else max(*mat.verified.scale_sigma, 1e-5)
        sigma = np.append(bends, [aspect, _PRINT_SKEW])
        return cls((low + high) / 2, (high - low) / 2, np.zeros(len(sigma)), sigma)

    def with_terms(self, terms: Floats) -> Self:
        return replace(self, terms=terms)

    def height_mm(self, points_mm: Floats) -> Floats:
        return self._bends(points_mm) @ self.terms[:-2]

    def in_space_m(self, points_mm: Floats, above_mm: Floats | float = 0.0) -> Floats:
        """(n, 3), about the middle, with z running into the table."""
        aspect, skew = self.terms[-2:]
        level = (points_mm - self.middle_mm) @ np.array([[1 + aspect, skew], [skew, 1 - aspect]])
        return np.column_stack([level, -self.height_mm(points_mm) - above_mm]) / 1000

    def on_the_mat_mm(self, level_m: Floats) -> Floats:
        aspect, skew = self.terms[-2:]
        printed = np.linalg.inv([[1 + aspect, skew], [skew, 1 - aspect]])
        return self.middle_mm + 1000 * level_m @ printed

    def moves_m(self, points_mm: Floats) -> Floats:
        """(n, 3, terms): how far each point moves in space for a unit of each term."""
        moves = np.zeros((len(points_mm), 3, len(self.terms)))
        x, y = (points_mm - self.middle_mm).T
        moves[:, 2, :-2] = -self._bends(points_mm)
        moves[:, :2, -2:] = np.moveaxis(np.array([[x, y], [-y, x]]), -1, 0)
        return moves / 1000

    def _bends(self, points_mm: Floats) -> Floats:
        # Past the markers the polynomials would run away, so the rim's height is carried on.
        shares = np.clip((points_mm - self.middle_mm) / self.half_mm, -1, 1)
        along, across = shares.T[:: 1 if self.half_mm[0] >= self.half_mm[1] else -1]
        first, second = _DEGREES.T
        return _legendre(along)[:, first] * _legendre(across)[:, second]


def _legendre(shares: Floats) -> Floats:
    """(n, degrees). Through powers, which is quicker than the recurrence on few points."""
    return np.vander(shares, len(_FROM_POWERS), increasing=True) @ _FROM_POWERS

"""Lays a flat pattern over a belly and a curled leech, keeping its lengths.

Such a surface cannot be exactly isometric. Girths across the sail are kept exactly; what strain
is left, along it and in shear, is made least in the sense of least squares.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.interpolate import RectBivariateSpline
from scipy.sparse.linalg import spsolve

from station.trials.render.camera import Array
from station.trials.render.shapes import SailShape

CLOTH_MM = 0.12
_GRID_MM = (8.0, 20.0)
_GIRTH_STEPS = 160
_CROSS_WEIGHT, _OFF_CLOTH_WEIGHT = 10.0, 0.01
_HANG_MM = 90.0  # A luff that is tied to a mast comes down to the mat over about this distance.


@dataclass(frozen=True)
class Drape:
    """The leech lifts over its last `curl_mm`: in waves, or once if they are as long as the sail.

    `foot_share` is the part of the belly that is left at the foot. `luff_mm` are the luff's heights
    at tack and head.
    """

    shape: SailShape
    belly_mm: float = 0.0
    lift_mm: float = 0.0
    curl_mm: float = 60.0
    wave_mm: float = 700.0
    crest_mm: float = 900.0
    foot_share: float = 0.0
    luff_mm: tuple[float, float] = (0.0, 0.0)

    def in_space(self, pattern: Array) -> Array:
        """From (n, 2) on the pattern to (n, 3), on the same axes."""
        x, y = pattern.T
        steps = np.linspace(0, 1, _GIRTH_STEPS + 1)[:, None] * x
        rises = np.diff(self.height(steps, y), axis=0)
        across = np.sign(x) * np.sqrt((x / _GIRTH_STEPS) ** 2 - rises**2).sum(axis=0)
        aft, up = self._slide
        return np.column_stack([across + aft.ev(0 * x, y), y + up.ev(x, y), self.height(x, y)])

    def height(self, x: Array, y: Array) -> Array:
        t, luff, leech = self._edges(y)
        share, breadth = np.clip((x - luff) / (leech - luff), -0.1, 1.1), leech / self.shape.clew[0]
        arch = 3.85 * share * (1 - share) * (1.4 - 0.8 * share)
        fullness = self.foot_share + (1 - self.foot_share) * np.tanh((3.5 * t) ** 2)
        belly = self.belly_mm * arch * fullness * np.minimum(1.25 * breadth, 1)
        # A narrow head has no room to curl as high.
        room = np.tanh(leech / (2 * self.curl_mm))
        crests = np.cos(np.pi * (y - self.crest_mm) / self.wave_mm) ** 2
        curl = np.clip(1 - (leech - x) / self.curl_mm, 0, 1.3) ** 2
        hang = np.exp(-(((x - luff) / _HANG_MM) ** 2)) * np.interp(t, (0, 1), self.luff_mm)
        return CLOTH_MM + belly + self.lift_mm * room * crests * curl + hang

    def _edges(self, y: Array) -> tuple[Array, Array, Array]:
        t = np.clip(y / self.shape.luff, 0, 1)
        up_leech = np.clip((y - self.shape.clew[1]) / (self.shape.luff - self.shape.clew[1]), 0, 1)
        leech = replace(self.shape, battens=0).leech_at(up_leech)[:, 0]
        return t, self.shape.luff_at(t)[:, 0], leech

    @cached_property
    def _slide(self) -> tuple[RectBivariateSpline, RectBivariateSpline]:
        """How far each point moves aft and up: von Karman's strains, on a grid."""
        outline = self.shape.outline()
        low, high = outline.min(axis=0) - _GRID_MM, outline.max(axis=0) + 2 * np.array(_GRID_MM)
        xs, ys = (np.arange(*each) for each in zip(low, high, _GRID_MM, strict=True))
        x, y = (each.ravel() for each in np.meshgrid(xs, ys, indexing="ij"))
        z, on_cloth = self.height(x, y), np.where(x < self._edges(y)[2], 1, _OFF_CLOTH_WEIGHT)
        (dx, mean_x, all_x), (dy, mean_y, all_y) = _stencils(xs), _stencils(ys)
        across, along = sparse.kron(dx, all_y), sparse.kron(all_x, dy)
        cell_x, cell_y = sparse.kron(dx, mean_y), sparse.kron(mean_x, dy)
        strains = sparse.bmat([[across, None], [None, along], [cell_y, cell_x]])
        tilts = [(across @ z) ** 2 / 2, (along @ z) ** 2 / 2, (cell_x @ z) * (cell_y @ z)]
        weights = [
            _CROSS_WEIGHT * (sparse.kron(mean_x, all_y) @ on_cloth),
            sparse.kron(all_x, mean_y) @ on_cloth,
            sparse.kron(mean_x, mean_y) @ on_cloth / 2,
        ]
        weighted = strains.T @ sparse.diags(np.concatenate(weights))
        # A faint spring holds the sail as a whole in place.
        stiffness = weighted @ strains + 1e-10 * sparse.identity(2 * len(z))
        moves = spsolve(stiffness.tocsc(), -weighted @ np.concatenate(tilts))
        aft, up = moves.reshape(2, len(xs), len(ys))
        return RectBivariateSpline(xs, ys, aft), RectBivariateSpline(xs, ys, up)


def _stencils(nodes: Array) -> tuple[sparse.spmatrix, sparse.spmatrix, sparse.spmatrix]:
    """The slope and the mean between neighbours, and the identity."""
    first, second = (sparse.eye(len(nodes) - 1, len(nodes), k) for k in (0, 1))
    return (second - first) / np.diff(nodes)[0], (first + second) / 2, sparse.identity(len(nodes))

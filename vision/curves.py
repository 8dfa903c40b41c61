"""Fits curves v(u) to edge points, past whatever sticks out from the edge. `u` always ascends."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import Polynomial

from calibration.arrays import Flags, Floats, rms, robust_sigma

_PITCH_MM = 5.0
_OVERRUN_MM = 15.0  # Enough to reach a corner that blur has blunted.
_LONGEST_FITTING_MM = 65  # A weight, a slide or a tell-tale covers less of an edge than this.
_FIRST_GATE_MM = 4.0  # It closes by halves, while the spline grows into the tips of the battens.
_MM_A_DEGREE, _MOST_DEGREES = 170, 4
_STIFFNESS_MM = 16  # It averages over some 45 mm, which spans several of JPEG's blocks.
_KINK_BEND_PER_MM = 3e-4  # A roach bends by a third of this; a batten's tip by four times it.
_SOFTEST_KINK = 0.0002
_OUTLIER_SIGMAS = 4.7  # Tukey's own figure.
_JUMP_MM, _JUMP_SIGMAS, _JUMP_POINTS = 0.6, 3, 4  # Blur spreads a jump over a few points.
_HIDDEN_KINK = 0.05  # The turn that a batten's tip could make in a gap.
_LONGEST_COVER_MM = 600
_ROUNDS = 7
_NEARLY_AS_GOOD = 0.15  # Of the tolerance.
_GATE_TOLERANCES = 1.5  # A point at the tolerance then keeps a third of its weight.
_SLOPE_BASE_MM = 20.0


@dataclass(frozen=True, eq=False)
class Curve:
    u: Floats
    v: Floats

    @classmethod
    def of(cls, polynomial: Polynomial, start: float, end: float) -> Self:
        u = _grid(start, end)
        return cls(u, polynomial(u))

    def __call__(self, u: Floats | float) -> Floats:
        return np.asarray(np.interp(u, self.u, self.v))

    def slope(self, u: Floats, over_mm: float = _SLOPE_BASE_MM) -> Floats:
        low, high = (np.clip(u + side * over_mm / 2, *self.u[[0, -1]]) for side in (-1, 1))
        return (self(high) - self(low)) / np.maximum(high - low, 1e-6)


def running_median(values: Floats, window: int) -> Floats:
    half = min(window // 2, len(values) - 1)
    padded = np.pad(values, half, mode="reflect")
    return np.partition(sliding_window_view(padded, 2 * half + 1), half, axis=1)[:, half]


def runs_of(flags: Flags, longest_break: int = 0) -> list[slice]:
    """The stretches in which the flags are set, each with breaks of up to so many."""
    where = np.flatnonzero(flags)
    groups = np.split(where, np.flatnonzero(np.diff(where) > longest_break + 1) + 1)
    return [slice(int(group[0]), int(group[-1]) + 1) for group in groups if len(group)]


def distance_to(u: Floats, known: Floats) -> Floats:
    """From each of `u` to the nearest of the ascending `known`."""
    after = np.searchsorted(known, u).clip(0, len(known) - 1)
    return np.minimum(np.abs(known[after] - u), np.abs(known[(after - 1).clip(0)] - u))


def robust_polynomial(
    u: Floats, v: Floats, degree: int, tolerance: float, trust: Floats | float = 1
) -> Polynomial:
    """The polynomial that most points lie within `tolerance` of: the gate closes on it by halves."""
    middle, half = (u[0] + u[-1]) / 2, max((u[-1] - u[0]) / 2, 1e-6)
    terms = np.vander((u - middle) / half, degree + 1, increasing=True)
    weights: Floats = np.ones(len(u))
    gate = np.inf
    for _ in range(3 * _ROUNDS):
        weighted = terms.T * (weights * trust)
        coefficients = np.linalg.solve(weighted @ terms + 1e-9 * np.eye(degree + 1), weighted @ v)
        misses = np.abs(terms @ coefficients - v)
        if gate == _GATE_TOLERANCES * tolerance:
            break
        gate = max(
            min(gate / 2, float(misses.max())), 2 * np.median(misses), _GATE_TOLERANCES * tolerance
        )
        weights = _biweight(misses, gate)
    return Polynomial(coefficients, domain=[middle - half, middle + half])


def simplest_polynomial(
    u: Floats, v: Floats, degrees: tuple[int, ...], tolerance: float
) -> Polynomial:
    """The lowest degree that explains the points nearly as well as any: it extends best."""
    curves = [robust_polynomial(u, v, degree, tolerance) for degree in degrees]
    costs = np.array([rms(np.minimum(np.abs(v - curve(u)), tolerance)) for curve in curves])
    return curves[int(np.argmax(costs < costs.min() + _NEARLY_AS_GOOD * tolerance))]


def fair_curve(
    u: Floats, v: Floats, least_noise: Floats | float, stiffness_mm: float = _STIFFNESS_MM
) -> tuple[Curve, Flags]:
    """A spline through the points, and which of them lie on it.

    Bridging rests on the highest points, so noise would widen a sail, and a batten's tip that
    was rounded off would narrow it. The spline is therefore stiff, but gives way at outward kinks.
    """
    span = float(u[-1] - u[0])
    degree = int(np.clip(span // _MM_A_DEGREE, 1, _MOST_DEGREES))
    trend = robust_polynomial(u, v, degree, _FIRST_GATE_MM / 2)
    grid, rest = _grid(u[0], u[-1]), v - trend(u)
    left, share = np.divmod((u - grid[0]) / _PITCH_MM, 1)
    left = left.astype(int)
    pitch = max(float(np.median(np.diff(u))), span / len(u) / 4, 1e-3)
    window = int(2 * _LONGEST_FITTING_MM / pitch)
    free = ~_raised(u, rest, least_noise, window)
    level = np.interp(u, u[free], running_median(rest[free], window // 3))
    trust = free * np.minimum(np.median(least_noise) / least_noise, 1.5) ** 2
    weights = trust * _biweight(rest - level, _FIRST_GATE_MM / 2) + 1e-6
    stiff = len(u) / len(grid) * (stiffness_mm / _PITCH_MM) ** 4 * np.ones(len(grid) - 2)
    give = np.ones(len(stiff))

    def summed(values: Floats, step: int) -> Floats:
        return np.bincount(left + step, weights * values, len(grid)).astype(float)

    for done in range(_ROUNDS):
        bends = np.pad(stiff * give, 2)
        bands = [
            np.pad(stiff * give, (2, 0)),
            summed(share * (1 - share), 1) - 2 * (bends[:-2] + bends[1:-1]),
            summed((1 - share) ** 2, 0)
            + summed(share**2, 1)
            + np.convolve(bends, [1, 4, 1], "valid"),
        ]
        bands[2] += 1e-7
        fitted = _solve_banded(bands, summed(rest * (1 - share), 0) + summed(rest * share, 1))
        misses = rest - np.interp(u, grid, fitted)
        gate = _OUTLIER_SIGMAS * np.maximum(robust_sigma(misses[free]), least_noise)
        weights = trust * _biweight(misses, np.maximum(gate, _FIRST_GATE_MM / 2**done)) + 1e-6
        outward = np.maximum(-np.diff(fitted, 2), 0) / _PITCH_MM**2
        give = np.maximum(1 / (1 + (outward / _KINK_BEND_PER_MM) ** 2), _SOFTEST_KINK)
    return Curve(grid, fitted + trend(grid)), free & (np.abs(misses) < gate * 2 / 3)


def _solve_banded(bands: list[Floats], right: Floats) -> Floats:
    """Solves a symmetric system of five bands, given from the outermost in, by LDL factors.

    SciPy has this, but takes longer to load than a photo takes to measure.
    """
    rows, (d1, d2, near1, y1, y2) = [], (1.0, 1.0, 0.0, 0.0, 0.0)
    for outer, inner, middle, value in zip(
        *(each.tolist() for each in (*bands, right)), strict=True
    ):
        far = outer / d2
        near = (inner - outer * near1) / d1
        d, y = middle - far * outer - near * near * d1, value - near * y1 - far * y2
        rows.append((y / d, near, far))
        d1, d2, near1, y1, y2 = d, d1, near, y, y1
    solution, carried, further = [], 0.0, 0.0
    for value, near, far in reversed(rows):
        solution.append(x := value - carried)
        carried, further = further + near * x, far * x
    return np.array(solution[::-1])


def _raised(u: Floats, v: Floats, noise: Floats | float, window: int) -> Flags:
    """The points between a jump out and a jump back, however far apart. An edge does not jump."""
    span = min(_JUMP_POINTS, len(u) - 1)
    runs, rises = u[span:] - u[:-span], v[span:] - v[:-span]
    slopes = running_median(rises / np.maximum(runs, 1e-6), window // 2)
    steps = np.diff(v) - np.diff(u) * np.pad(slopes, (span // 2, span - 1 - span // 2), "edge")
    steady = running_median(np.cumsum([0, *steps]), 2 * _JUMP_POINTS - 1)
    jumps = steady[span:] - steady[:-span]
    scatter = max(robust_sigma(steps), float(np.median(noise)))
    jumped = np.abs(jumps) > _JUMP_MM + _JUMP_SIGMAS * scatter + _HIDDEN_KINK * (runs - runs.min())
    within = np.convolve(jumped, np.ones(span)) > 0
    level = running_median(np.cumsum([0, *(np.diff(steady) * within)]), window // 2)
    if not level.any():
        return np.zeros(len(u), bool)
    near = np.abs(u - u[:, None]) < _LONGEST_COVER_MM
    before, after = (np.where(side(near), level, np.inf).min(axis=1) for side in (np.tril, np.triu))
    return level - np.maximum(before, after) > _JUMP_MM


def _biweight(misses: Floats, gate: Floats | float) -> Floats:
    return np.maximum(1 - (misses / gate) ** 2, 0) ** 2


def _grid(start: float, end: float) -> Floats:
    return np.arange(start - _OVERRUN_MM, end + _OVERRUN_MM + _PITCH_MM, _PITCH_MM)

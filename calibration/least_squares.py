"""Levenberg and Marquardt's method. Loading SciPy's would take longer than placing four photos."""

from collections.abc import Callable

import numpy as np

from calibration.arrays import Floats

# A change of a ten-thousandth in chi-squared is far inside every standard error.
_SETTLED = 1e-4
_FIRST_DAMPING, _MORE_DAMPING, _LESS_DAMPING = 1e-7, 6.0, 2.5
_MOST_STEPS = 60


def least_squares(
    misses: Callable[[Floats], Floats], slopes: Callable[[Floats], Floats], start: Floats
) -> tuple[Floats, Floats]:
    """The unknowns with the least sum of squared `misses`, and a square root of their covariance.

    `slopes` is the Jacobian of `misses`, which are in standard errors.
    """
    unknowns, missed, damping = start, misses(start), 0.0
    normal, downhill, sizes = _normal_equations(slopes(unknowns), missed)
    for _ in range(_MOST_STEPS):
        step = np.linalg.solve(normal + (damping + 1e-14) * np.eye(len(start)), downhill)
        tried = misses(unknowns + step / sizes)
        # Undamped, `step @ downhill` is all that is left to gain.
        settled = step @ downhill <= _SETTLED * (missed @ missed)
        if not (better := tried @ tried < missed @ missed) and not settled:
            damping = _MORE_DAMPING * damping or _FIRST_DAMPING
            continue
        if better:
            unknowns, missed = unknowns + step / sizes, tried
        if settled:
            break
        damping /= _LESS_DAMPING
        normal, downhill, sizes = _normal_equations(slopes(unknowns), missed)
    strengths, directions = np.linalg.eigh(normal)
    return unknowns, directions / np.sqrt(np.maximum(strengths, 1e-15)) / sizes[:, None]


def _normal_equations(jacobian: Floats, missed: Floats) -> tuple[Floats, Floats, Floats]:
    """With each unknown scaled by the size of its column, which is given last."""
    normal = jacobian.T @ jacobian
    sizes = np.sqrt(np.maximum(np.diag(normal), 1e-30))
    return normal / np.outer(sizes, sizes), -(jacobian.T @ missed) / sizes, sizes

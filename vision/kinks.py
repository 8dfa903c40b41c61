"""Gives a batten's tip back the corner that smoothing took off, since the bridging line rests on it."""

import numpy as np

from calibration.arrays import Flags, Floats

_ARM_MM, _BASE_MM, _ROUNDED_MM = 55, 20, 24
_LEAST_TURN = 0.03  # In radians. A smaller kink loses under 0.05 mm.
_MOST_RESTORED_MM = 0.8
_MOST_BEND_PER_MM = 0.0008  # Arms that bend more are the sides of a bump, such as a weight.


def with_sharp_kinks(u: Floats, found: Floats, seen: Flags, smooth: Floats) -> Floats:
    """`smooth` is the edge through the points `found`, with v running outward."""
    step = max(1, round(_BASE_MM / (u[1] - u[0])))
    bulge = np.pad(2 * smooth[step:-step] - smooth[: -2 * step] - smooth[2 * step :], step)
    turn, sharp = np.nan_to_num(bulge) / (step * (u[1] - u[0])), smooth.copy()
    while turn.max() > _LEAST_TURN:
        along = u - u[np.argmax(turn)]
        turn[np.abs(along) < _ARM_MM] = 0
        near = seen & (np.abs(along) < _ARM_MM)
        if (corner := _corner(along, near, found[near])) is not None:
            change = (corner - smooth) * np.clip(2 - 2 * np.abs(along) / _ROUNDED_MM, 0, 1)
            if np.nanmax(np.abs(change)) < _MOST_RESTORED_MM:
                sharp += change
    return sharp


def _corner(along: Floats, near: Flags, found: Floats) -> Floats | None:
    """Two arms that meet near zero, if they fit the points much better than one curve does."""
    x = along[near]
    if min((x < -10).sum(), (x > 10).sum()) < 8:
        return None

    def terms(at: Floats, tip: float) -> Floats:
        return np.column_stack([np.vander(at, 3), np.abs(at - tip)])

    fits = {tip: np.linalg.lstsq(terms(x, tip), found) for tip in np.arange(-8.0, 8.5)}
    tip = min(fits, key=lambda each: fits[each][1].sum())
    coefficients, misfit, *_ = fits[tip]
    one_curve = np.linalg.lstsq(np.vander(x, 3), found)[1]
    if misfit.sum() > 0.8 * one_curve.sum() or coefficients[0] > _MOST_BEND_PER_MM:
        return None
    return terms(along, tip) @ coefficients

"""A spar's section along its length, from what each photo makes of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration.arrays import Flags, Floats, lengths
from calibration.message import _
from vision.curves import distance_to, running_median
from vision.errors import VisionError

PITCH_MM = 3.0
_FITTING_MM = 40  # A collar or a band is shorter, and is no part of the section (J.1 c).
_AVERAGED_MM = 100  # To each side of a point.
_STEP_MM, _STEP_BASE_MM, _ON_A_STEP_MM = 0.7, 12.0, 6.0
_SEEN_WITHIN_MM, _LONGEST_HIDDEN_MM, _LEAST_SEEN_SHARE = 12, 70, 0.35
_CLASH_SIGMAS, _SHARED = 2.0, 0.5
# Whether a side is matt or mirrors the field moves it alike all along, and in every photo.
_FINISH_MM = 0.2
_LEVEL = 0.02  # Against a slope, so that a short part between two steps is level.


@dataclass(frozen=True, eq=False)
class Widths:
    """One photo's: at each true place along the spar, the width and its standard error."""

    u: Floats
    width_mm: Floats
    sigma_mm: Floats


@dataclass(frozen=True, eq=False)
class Section:
    """`unsure` is set where it is hidden, where photos disagree, and on a step."""

    u: Floats
    width_mm: Floats
    sigma_mm: Floats
    unsure: Flags


def section_along(u: Floats, photos: Sequence[Widths]) -> Section:
    """`u` is evenly spaced by about `PITCH_MM`."""
    widths, sigmas, gaps = np.array([_steadied(u, each) for each in photos]).transpose(1, 0, 2)
    hidden = gaps.min(axis=0)
    if np.mean(hidden < _SEEN_WITHIN_MM) < _LEAST_SEEN_SHARE:
        raise sides_unseen()
    weights = (gaps <= np.maximum(hidden, _SEEN_WITHIN_MM)) / sigmas**2
    mean = np.average(widths, 0, weights)
    # Photos share much of their error, so a second one checks the first more than it narrows it.
    shared = np.average(sigmas**2, 0, weights**2)
    own = np.sqrt(_SHARED * shared + (1 - _SHARED) / weights.sum(axis=0))
    spread = np.sqrt(np.average((widths - mean) ** 2, 0, weights))
    spread = running_median(spread, int(_FITTING_MM / PITCH_MM))
    steps, on_a_step = _steps(u, mean, hidden)
    sound = np.where((hidden < 2 * PITCH_MM) & ~on_a_step, 1, 1e-4) / own**2
    smooth, ripple = _between_steps(u, mean, sound, np.searchsorted(steps, u))
    unsure = (hidden > _LONGEST_HIDDEN_MM) | (spread > _CLASH_SIGMAS * own) | on_a_step
    sigma = np.hypot(lengths(np.column_stack([own, spread, ripple])), _FINISH_MM)
    return Section(u, smooth, sigma, unsure)


def _steadied(u: Floats, photo: Widths) -> list[Floats]:
    """Its width and standard error at each u, and the distance to its nearest point."""
    window = int(2 * _FITTING_MM / np.median(np.diff(photo.u)))
    steady, sigma = (running_median(each, window) for each in (photo.width_mm, photo.sigma_mm))
    scatter = running_median(np.abs(photo.width_mm - steady), window)
    return [
        *(np.interp(u, photo.u, v) for v in (steady, np.hypot(sigma, scatter))),
        distance_to(u, photo.u),
    ]


def _steps(u: Floats, width: Floats, hidden: Floats) -> tuple[Floats, Flags]:
    """Where the width jumps, and the places that cannot be told to lie on one side or the other."""
    seen = np.flatnonzero(hidden < PITCH_MM)
    base, on_a_step, steps = int(_STEP_BASE_MM / PITCH_MM), np.zeros(len(u), bool), []
    jumps = np.pad(width[seen[2 * base :]] - width[seen[: -2 * base]], base)
    for start, end in np.flatnonzero(np.diff(np.pad(np.abs(jumps) > _STEP_MM, 1))).reshape(-1, 2):
        around = seen[max(start - 1, 0) : end + 1]
        done = (width[around] - width[around[0]]) / (np.ptp(width[around]) + 1e-9)
        last = max(int(np.argmax(np.abs(done) > np.abs(done).max() / 2)), 1)
        before, after = u[around[[last - 1, last]]]
        steps.append((before + after) / 2)
        on_a_step |= np.abs(u - steps[-1]) < _ON_A_STEP_MM + (after - before) / 2
    return np.array(steps), on_a_step


def _between_steps(
    u: Floats, width: Floats, weight: Floats, part: np.ndarray
) -> tuple[Floats, Floats]:
    """A line through the points near each one, never across a step, and how far they stray from it.

    Spars are made of even tapers.
    """
    ahead = ((u - u[:, None]) / _AVERAGED_MM).astype(np.float32)
    weights = np.exp(-np.minimum(ahead**2, 30)) * (part == part[:, None]) * weight
    s0, s1, s2 = (np.sum(weights * ahead**power, axis=1) for power in range(3))
    s2 += _LEVEL * s0
    line = (s2 * (weights @ width) - s1 * ((weights * ahead) @ width)) / (s0 * s2 - s1**2)
    return line, weights @ np.abs(width - line) / s0


def sides_unseen() -> VisionError:
    return VisionError(
        _(
            "The spar's sides cannot be told from the mat or from its shadow, as with bare metal. "
            "Try softer light, or use callipers and a tape."
        )
    )

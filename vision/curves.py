"""Fits smooth curves v(u) to edge points, past whatever sticks out from the edge or hides it.

`u` is evenly spaced, and NaN in `v` means that nothing was seen there.
"""

import random
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from calibration.arrays import Flags, Floats, rms

_LONG_RUN_MM = 100  # No fitting, tell-tale or weight covers this much of an edge.
_SHORT_RUN_MM = 12
_NEIGHBOURHOOD_MM = 35
_WINDOWS_MM = (28, 60, 130, 260)
_SEEDED = random.Random(0)
_SAMPLE_SHARES = np.array([[_SEEDED.random() for _ in range(3)] for _ in range(40)])


def running_median(values: Floats, window: int) -> Floats:
    """The ends are mirrored through the end values, so that a slope stays a slope."""
    half = min(window // 2, len(values) - 1)
    padded = np.pad(values, half, mode="reflect", reflect_type="odd")
    return np.partition(sliding_window_view(padded, 2 * half + 1), half, axis=1)[:, half]


def filled_in(values: Floats, default: float) -> Floats:
    known = np.flatnonzero(np.isfinite(values))
    if len(known) == 0:
        return np.full(len(values), default)
    return np.interp(np.arange(len(values)), known, values[known])


def point_noise(v: Floats) -> Floats:
    """The scatter about each point: a corner patch may be fainter than the cloth.

    From second differences a few points apart, since neighbours share pixels.
    """
    bends = np.abs(np.pad(v[6:] - 2 * v[3:-3] + v[:-6], 3, constant_values=np.nan))
    known = np.isfinite(bends)
    if known.sum() < 3:
        return np.full(len(v), 0.3)
    half, usual = min(15, int(known.sum()) - 1), np.median(bends[known])
    local = running_median(np.pad(bends[known], half, "reflect"), 2 * half + 1)[half:-half]
    # The cap keeps the curve of a weight that overhangs the edge from passing as noise.
    bends[known] = np.clip(local, usual, max(usual, 0.45))
    return np.clip(1.4826 * filled_in(bends, 0) / np.sqrt(6), 0.02, 0.6)


def robust_polynomial(u: Floats, v: Floats, degree: int, tolerance: float) -> Polynomial:
    """The polynomial that most points lie within `tolerance` of (seeded sample consensus)."""
    middle, half = (u[0] + u[-1]) / 2, max((u[-1] - u[0]) / 2, 1e-6)
    terms = np.vander((u - middle) / half, degree + 1, increasing=True)
    shares = (_SAMPLE_SHARES[:, : degree + 1] + np.arange(degree + 1) * 0.5) / (1 + degree * 0.5)
    picks = (shares * len(u)).astype(int)
    gram = terms[picks].transpose(0, 2, 1)
    ridge = 1e-9 * np.eye(degree + 1)
    trials = np.linalg.solve(gram @ terms[picks] + ridge, gram @ v[picks][..., None])[..., 0]
    costs = np.minimum((trials @ terms.T - v) ** 2, tolerance**2).sum(axis=1)
    coefficients = trials[np.argmin(costs)]
    for _ in range(4):
        weights = np.maximum(1 - ((terms @ coefficients - v) / (1.5 * tolerance)) ** 2, 0) ** 2
        weighted = terms.T * weights
        coefficients = np.linalg.solve(weighted @ terms + ridge, weighted @ v)
    return Polynomial(coefficients, domain=[middle - half, middle + half])


def simplest_polynomial(
    u: Floats, v: Floats, degrees: tuple[int, ...], tolerance: float
) -> Polynomial:
    """The lowest degree that explains the points nearly as well as any: it extends best."""
    curves = [robust_polynomial(u, v, degree, tolerance) for degree in degrees]
    costs = np.array([rms(np.minimum(np.abs(v - curve(u)), tolerance)) for curve in curves])
    return curves[int(np.argmax(costs < costs.min() + 0.15 * tolerance))]


def on_the_edge(u: Floats, v: Floats, noise: Floats) -> Flags:
    """Which points belong to the edge itself.

    An edge may bend or kink, but it does not jump. The points are cut into runs at each jump;
    long runs are the edge, and a short one is where it lines up with those.
    """
    found = np.flatnonzero(np.isfinite(v))
    trusted = np.zeros(len(u), bool)
    if len(found) < 8:
        return trusted
    pitch = u[1] - u[0]
    found = found[~_on_a_flank(u[found], v[found], noise[found])]
    if len(found) < 8:
        return trusted
    slopes = np.diff(v[found]) / np.diff(u[found])
    jumps = (
        np.abs(slopes - running_median(slopes, 41)) * np.diff(u[found]) > 0.3 + 4 * noise[found[1:]]
    )
    cuts = np.flatnonzero(jumps | (np.diff(found) > 2)) + 1
    # The points next to a jump are blurred into it.
    runs = [run[1:-1] for run in np.split(found, cuts) if len(run) > 4]
    tolerance = 0.3 + 2 * noise
    trend = robust_polynomial(u[found], v[found], 2, 2.0)(u)
    usual = np.interp(u, u[found], running_median((v - trend)[found], int(200 / pitch))) + trend
    doubtful = []
    for run in runs:
        length = len(run) * pitch
        ordinary = length > _SHORT_RUN_MM and np.mean(np.abs(v - usual)[run] < tolerance[run]) > 0.8
        if length > _LONG_RUN_MM or ordinary:
            trusted[run] = True
        else:
            doubtful.append(run)
    for run in doubtful + doubtful[::-1] + doubtful:
        if not trusted[run[0]] and _lines_up(u, v - trend, trusted, run, tolerance[run].mean()):
            trusted[run] = True
    # Whatever is not the edge sticks out, so a run just inside a gap's span is the edge after all.
    left = [run for run in doubtful if not trusted[run[0]] and len(run) * pitch > _SHORT_RUN_MM]
    if left and trusted.any():
        beyond = v - _with_gaps_filled(u, v, trusted)
        for run in left:
            trusted[run] = beyond[run].min() > -3 and np.median(beyond[run]) < 0
    return trusted


def _on_a_flank(u: Floats, v: Floats, noise: Floats) -> Flags:
    """Points on a slope much steeper than the edge's, such as the side of a round weight."""
    runs = u[4:] - u[:-4]
    slopes = (v[4:] - v[:-4]) / runs
    usual = running_median(np.pad(slopes, 30, "reflect"), 61)[30:-30]
    return np.pad(np.abs(slopes - usual) > 0.1 + 4 * noise[2:-2] / runs, 2)


def _lines_up(
    u: Floats, v: Floats, trusted: Flags, run: NDArray[np.intp], tolerance: float
) -> bool:
    known = np.flatnonzero(trusted)
    count = max(6, int(_NEIGHBOURHOOD_MM / (u[1] - u[0])))
    # A kink between two runs bends the line, so only a run too long for a fitting may be far off.
    reach_mm = 160 if np.ptp(u[run]) > _NEIGHBOURHOOD_MM else 45
    before, after = known[known < run[0]][-count:], known[known > run[-1]][:count]
    for side, near in ((before, run[:count]), (after, run[-count:])):
        if len(side) < 6:
            continue
        gap = np.abs(u[near] - u[side].mean())
        slope, level = _line(u[side], v[side])
        misses = np.abs(v[near] - slope * u[near] - level)
        if (
            gap.min() < reach_mm
            and np.mean(misses < tolerance + np.minimum(gap**2 / 6000 + 0.01 * gap, 3)) > 0.7
        ):
            return True
    return False


def without_spikes(u: Floats, v: Floats, seen: Flags, noise: Floats) -> Flags:
    """Drops the few points that a batten's end or a stripe pulls off the edge."""
    known = np.flatnonzero(seen)
    if len(known) < 8:
        return seen
    off_course = (v - _local_parabola(u, _with_gaps_filled(u, v, seen), seen, 100))[known]
    spikes = np.abs(off_course - running_median(off_course, 15)) > 0.05 + 3 * noise[known]
    kept = seen.copy()
    kept[known[spikes]] = False
    return kept


def smoothed(u: Floats, v: Floats, seen: Flags, noise: Floats, ripple: Floats) -> Floats:
    """The edge, from its first seen point to its last.

    Bridging rests on the highest points, so any noise that is left makes a sail wider. Each
    point therefore takes the widest window that does not move it by more than noise would:
    a plain edge is averaged far along, and the kink at a batten stays sharp.
    `ripple` is the slow error that an edge picks up as it crosses rows of pixels.
    """
    filled, pitch = _with_gaps_filled(u, v, seen), u[1] - u[0]
    best = _local_parabola(u, filled, seen, _WINDOWS_MM[0])
    steady = np.ones(len(u), bool)
    for narrow_mm, wide_mm in pairwise(_WINDOWS_MM):
        wider = _local_parabola(u, filled, seen, wide_mm)
        scatter = noise * np.sqrt(3 * pitch / narrow_mm)
        steady &= ~(np.abs(wider - best) > ripple + 2.5 * scatter)
        best = np.where(steady, wider, best)
    return best


def straightened(u: Floats, v: Floats, tolerance: float) -> Floats:
    """The fewest straight pieces that stay within `tolerance`: spars are made of even tapers."""
    knots = [u[0], u[-1]]
    for _ in range(40):
        hats = np.column_stack([np.interp(u, knots, one) for one in np.eye(len(knots))])
        fitted = hats @ np.linalg.lstsq(hats, v)[0]
        if np.abs(v - fitted).max() < tolerance:
            return fitted
        corner = np.argmax(np.abs(v - np.interp(u, knots, np.interp(knots, u, v))))
        knots = sorted({*knots, u[corner]})
    return v


def _local_parabola(u: Floats, filled: Floats, seen: Flags, window_mm: float) -> Floats:
    half = max(3, round(window_mm / 2 / (u[1] - u[0])))
    x = np.arange(-half, half + 1) / (half + 1)
    kernel = (1 - np.abs(x) ** 3) ** 3
    weight = np.where(seen, 1.0, 0.05) * np.isfinite(filled)
    values = np.nan_to_num(filled) * weight

    def moment(series: Floats, power: int) -> Floats:
        return np.correlate(np.pad(series, half), kernel * x**power, "valid")

    s0, s1, s2, s3, s4 = (moment(weight, power) + 1e-9 for power in range(5))
    # The first row of the normal equations' inverse, by cofactors.
    row = (s2 * s4 - s3 * s3, s2 * s3 - s1 * s4, s1 * s3 - s2 * s2)
    determinant = np.maximum(row[0] * s0 + row[1] * s1 + row[2] * s2, 1e-12)
    fitted = sum(term * moment(values, power) for power, term in enumerate(row)) / determinant
    return np.where(np.isfinite(filled), fitted, np.nan)


def _with_gaps_filled(u: Floats, v: Floats, seen: Flags) -> Floats:
    """Each gap is spanned by the cubic that leaves both of its sides on their own course."""
    known = np.flatnonzero(seen)
    filled = np.interp(u, u[known], v[known], left=np.nan, right=np.nan)
    for gap in np.flatnonzero(np.diff(known) > 4) + 1:
        start, end = known[gap - 1], known[gap]
        before, after = known[max(0, gap - 22) : gap], known[gap : gap + 22]
        if min(len(before), len(after)) < 12:
            continue
        t, span = (u[start + 1 : end] - u[start]) / (u[end] - u[start]), u[end] - u[start]
        slope_0, v_0 = _line(u[before] - u[start], v[before])
        slope_1, v_1 = _line(u[after] - u[end], v[after])
        bow = (
            t
            * (1 - t)
            * ((1 - t) * (slope_0 * span - v_1 + v_0) - t * (slope_1 * span - v_1 + v_0))
        )
        filled[start + 1 : end] = v_0 + (v_1 - v_0) * t + bow
    return filled


def _line(u: Floats, v: Floats) -> tuple[float, float]:
    """Slope and intercept by least squares, without `polyfit`'s overhead."""
    spread = u - u.mean()
    slope = float(spread @ v / (spread @ spread))
    return slope, float(v.mean() - slope * u.mean())

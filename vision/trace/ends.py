"""The course of an edge as it nears a corner, which may be rounded, cut off or hidden."""

import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Flags, Floats
from vision.curves import robust_polynomial, simplest_polynomial
from vision.trace.thresholds import TRACE

START, END = 0, -1


def end_course(
    u: Floats, v: Floats, sigma_mm: Floats, end: int, zone_mm: float = TRACE.course_mm
) -> tuple[Polynomial, Flags]:
    """The course, and which of the points have not yet turned off it into the corner."""
    from_end = np.abs(u - u[end])
    zone = from_end <= max(zone_mm, np.sort(from_end)[: TRACE.fewest_points][-1])
    # A scrim's threads scatter the points by more than their own errors say.
    level = v[zone] - Polynomial.fit(u[zone], v[zone], 2)(u[zone])
    scatter_mm = np.median(np.abs(np.diff(level)))
    sigma = float(max(np.median(sigma_mm[zone]), scatter_mm))
    usual_mm = max(2.5 * sigma, TRACE.course_tolerance_mm[0])
    tolerance = min(usual_mm, TRACE.course_tolerance_mm[1])
    clear = zone & (from_end > TRACE.rounding_mm)
    clear = clear if clear.sum() >= TRACE.fewest_points else zone
    first = robust_polynomial(u[clear], v[clear], 2, tolerance)
    on_course = zone & (np.abs(v - first(u)) < tolerance)
    if on_course.sum() < TRACE.fewest_points / 2:
        return first, np.ones(len(u), bool)
    before, middle, after = first(np.linspace(u[on_course][0], u[on_course][-1], 3))
    degrees = (2,) if abs(middle - (before + after) / 2) > usual_mm else (1, 2)
    course = simplest_polynomial(u[on_course], v[on_course], degrees, tolerance / 2)
    # A patch's colour moves the edge by a hair, which the whole zone's curve would overshoot.
    past_the_turn = from_end - from_end[on_course].min()
    last = on_course & (past_the_turn < TRACE.last_stretch_mm)
    return course + np.median((v - course(u))[last]), past_the_turn >= 0


def without_a_stray_end(u: Floats, v: Floats, sigma_mm: Floats, end: int) -> Flags:
    """A few points beyond a gap would steer the corner, so they must lie on the course of the rest."""
    from_end = np.abs(u - u[end])
    ordered = np.sort(from_end)
    gaps = np.diff(ordered)
    cuts = np.flatnonzero((gaps > TRACE.rounding_mm) & (ordered[:-1] < TRACE.last_stretch_mm))
    rest = from_end > (ordered[cuts[-1]] if len(cuts) else -1)
    if rest.all() or rest.sum() < TRACE.fewest_points:
        return np.ones(len(u), bool)
    course = end_course(u[rest], v[rest], sigma_mm[rest], end)[0]
    miss = np.median(np.abs(v - course(u))[~rest])
    return rest | (miss < TRACE.stray_end[0] + TRACE.stray_end[1] * gaps[cuts[-1]])

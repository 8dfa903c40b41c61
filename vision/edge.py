"""One edge of an object, traced from corner to corner."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from calibration.arrays import Flags, Floats, cross, lengths, quarter_turn, unit
from calibration.plane import Plane
from vision.curves import (
    filled_in,
    on_the_edge,
    point_noise,
    robust_polynomial,
    running_median,
    simplest_polynomial,
    smoothed,
    without_spikes,
)
from vision.edge_points import locate_edge
from vision.errors import VisionError
from vision.kinks import with_sharp_kinks

START, END = 0, -1
_END_ZONE_MM = 110
_FLAP_MM = 45
_LONGEST_GAP_MM = 150
_LEAST_SEEN_SHARE = 0.55
_FAINT_NOISE_PX = 0.28


@dataclass(frozen=True)
class Frame:
    """Axes on the mat: u runs `along` from `origin`, and v runs `out`."""

    origin: Floats
    along: Floats
    out: Floats

    @classmethod
    def between(cls, start: Floats, end: Floats, away_from: Floats) -> Self:
        along = unit(end - start)
        out = quarter_turn(along)
        return cls(start, along, out if out @ (start - away_from) > 0 else -out)

    def to_mat(self, u: Floats | float, v: Floats | float) -> Floats:
        return self.origin + np.multiply.outer(u, self.along) + np.multiply.outer(v, self.out)

    def from_mat(self, points_mm: Floats) -> tuple[Floats, Floats]:
        return (points_mm - self.origin) @ self.along, (points_mm - self.origin) @ self.out


@dataclass(frozen=True)
class Edge:
    """`found` holds each point as located; `seen` marks those that lie on the edge itself."""

    frame: Frame
    u: Floats
    found: Floats
    seen: Flags
    noise_mm: Floats
    bias_mm: Floats
    colours: Floats
    end_degrees: tuple[int, ...] = (1, 2)
    on_the_mat: bool = True

    @cached_property
    def v(self) -> Floats:
        v = smoothed(self.u, self.found, self.seen, self.noise_mm, 0.7 * self.bias_mm)
        v = with_sharp_kinks(self.u, self.found, self.seen, v)
        # A local fit flaps at its ends, where it has points on one side only.
        for end in (START, END):
            nearness = np.clip(1 - np.abs(self.u - self.u[self.seen][end]) / _FLAP_MM, 0, 1)
            pull = self.end_curve(end)(self.u) - v
            v = v + np.where(np.abs(pull) < 2 * self.tolerance_mm(end), pull * np.sqrt(nearness), 0)
        return v

    @property
    def points_mm(self) -> Floats:
        span = np.isfinite(self.v)
        return self.frame.to_mat(self.u[span], self.v[span])

    def tolerance_mm(self, end: int) -> float:
        nearest = np.flatnonzero(self.seen)[:: 1 if end == START else -1][:25]
        return max(0.12, float(np.median(np.hypot(2.5 * self.noise_mm, 2 * self.bias_mm)[nearest])))

    def _end_zone(self, end: int) -> NDArray[np.intp]:
        """The seen points near an end, the nearest first."""
        known = np.flatnonzero(self.seen)[:: 1 if end == START else -1]
        length_mm = _END_ZONE_MM * np.clip(self.tolerance_mm(end) / 0.45, 1, 1.7)
        return known[: max(8, int(length_mm / (self.u[1] - self.u[0])))]

    @cached_property
    def bow_mm(self) -> float:
        """The greatest distance from the straight line between its ends."""
        points = np.column_stack([self.u[self.seen], running_median(self.found[self.seen], 21)])
        points = points[len(points) // 40 : -len(points) // 40]  # Corners may be rounded.
        return float(np.abs(cross(points - points[0], unit(points[-1] - points[0]))).max())

    def keeping(self, keep: Flags) -> Self:
        if (self.seen & keep).sum() < 8:
            raise unclear_edge()
        return self if keep[self.seen].all() else replace(self, seen=self.seen & keep)

    def between(self, start_mm: Floats, end_mm: Floats) -> Floats:
        """Its points that lie between two corners."""
        u, points = self.frame.from_mat(np.array([start_mm, end_mm]))[0], self.points_mm
        along = self.frame.from_mat(points)[0]
        return points[(along > u[0] + 1) & (along < u[1] - 1)]

    def end_curve(self, end: int) -> Polynomial:
        """The edge's course as it nears an end, unmoved by a rounded or cut-off corner."""
        return self._start_curve if end == START else self._end_curve

    @cached_property
    def _start_curve(self) -> Polynomial:
        return self._fit_end(START)

    @cached_property
    def _end_curve(self) -> Polynomial:
        return self._fit_end(END)

    def _fit_end(self, end: int) -> Polynomial:
        at = np.sort(self._end_zone(end))
        return simplest_polynomial(
            self.u[at], self.found[at], self.end_degrees, self.tolerance_mm(end)
        )

    def trimmed(self, end: int) -> Self:
        """Without the points at an end that turn off into the corner."""
        curve = self.end_curve(end)
        on_course = self.seen & (np.abs(self.found - curve(self.u)) < self.tolerance_mm(end))
        known = np.flatnonzero(np.convolve(on_course, np.ones(5), "same") >= 4)
        if len(known) == 0:
            raise unclear_edge()
        index = np.arange(len(self.u))
        return self.keeping(index >= known[0] if end == START else index <= known[-1])

    def sigma_mm(self, points_mm: Floats) -> Floats:
        """The scatter left after smoothing near each point: more where the edge was hidden."""
        u, _ = self.frame.from_mat(points_mm)
        hidden_mm = np.abs(u[:, None] - self.u[self.seen]).min(axis=1)
        return np.hypot(0.5 * np.interp(u, self.u, self.noise_mm), 0.012 * hidden_mm)

    def bias_at(self, points_mm: Floats) -> Floats:
        return np.interp(self.frame.from_mat(points_mm)[0], self.u, self.bias_mm)

    def error_at(self, point_mm: Floats) -> float:
        """The whole standard error at one point."""
        return float(np.hypot(self.sigma_mm(point_mm[None]), self.bias_at(point_mm[None]))[0])


def trace_edge(
    plane: Plane,
    frame: Frame,
    rough_mm: Floats,
    reach_mm: float,
    overrun_mm: tuple[float, float] = (0, 0),
    all_faint: bool = False,
) -> Edge:
    """Follow the rough points in the full-size photo, and on past their ends by `overrun_mm`."""
    rough_u, rough_v = frame.from_mat(rough_mm)
    span_mm = float(np.ptp(rough_u))
    pitch_mm = max(min(2.2 * plane.mm_per_px, span_mm / 60), span_mm / 1300)
    u = np.arange(rough_u.min() - overrun_mm[0], rough_u.max() + overrun_mm[1], pitch_mm)
    if len(rough_u) < 8 or len(u) < 16:
        raise unclear_edge()
    guide = _guide(u, rough_u, rough_v)
    found, bias_mm, colours = _locate(plane, frame, u, guide, reach_mm, all_faint)
    noise_mm = point_noise(found)
    seen = without_spikes(u, found, on_the_edge(u, found, noise_mm), noise_mm)
    wanted = (u > rough_u.min()) & (u < rough_u.max())
    marks = np.concatenate([[rough_u.min()], u[seen & wanted], [rough_u.max()]])
    if seen[wanted].mean() < _LEAST_SEEN_SHARE or np.diff(marks).max() > _LONGEST_GAP_MM:
        raise unclear_edge()
    return Edge(frame, u, found, seen, noise_mm, bias_mm, colours)


def _locate(
    plane: Plane, frame: Frame, u: Floats, guide: Floats, reach_mm: float, all_faint: bool
) -> tuple[Floats, Floats, Floats]:
    """The edge near the guide, its bias and its colour. Stretches that prove faint are looked at again."""
    along = frame.to_mat(u, guide)
    points = locate_edge(plane, along, frame.out, reach_mm, faint=all_faint)
    found, bias_mm = guide + points.offset_mm, points.bias_mm
    by_colour = running_median(filled_in(points.brightness_share, 1), 9) < 0.6
    faint = by_colour | (point_noise(found) > _FAINT_NOISE_PX * plane.mm_per_px)
    if not all_faint and faint.sum() > 8:
        again = locate_edge(plane, along[faint], frame.out, reach_mm, faint=True)
        found[faint], bias_mm[faint] = guide[faint] + again.offset_mm, again.bias_mm
    return (
        found,
        running_median(filled_in(np.where(np.isfinite(found), bias_mm, np.nan), 0), 15),
        points.inside,
    )


def _guide(u: Floats, rough_u: Floats, rough_v: Floats) -> Floats:
    """The rough edge, steadied, and run straight on through its blunted ends."""
    order = np.argsort(rough_u, kind="stable")
    trim_mm = min(8.0, float(np.ptp(rough_u)) / 5)
    inner = u[(u > rough_u.min() + trim_mm) & (u < rough_u.max() - trim_mm)]
    rough = np.interp(inner, rough_u[order], rough_v[order])
    steady = np.convolve(np.pad(running_median(rough, 25), 4, "edge"), np.ones(9) / 9, "valid")
    guide = np.interp(u, inner, steady)
    for zone, beyond in ((np.s_[:40], u <= inner[4]), (np.s_[-40:], u >= inner[-5])):
        guide[beyond] = robust_polynomial(inner[zone], rough[zone], 1, 1.5)(u[beyond])
    return guide


def crossing(
    first: tuple[Frame, Polynomial], second: tuple[Frame, Polynomial], near: Floats
) -> Floats:
    """Where two curves meet, by Newton's method from a point near by."""
    point = near
    for _ in range(8):
        rows, misses = [], []
        for frame, curve in (first, second):
            u, v = frame.from_mat(point)
            rows.append(frame.out - curve.deriv()(u) * frame.along)
            misses.append(curve(u) - v)
        step = np.linalg.lstsq(np.array(rows), np.array(misses))[0]
        point = point + step
        if lengths(step) < 1e-3:
            return point
    raise unclear_edge()


def unclear_edge() -> VisionError:
    return VisionError(
        "Part of the edge cannot be seen clearly. Take off what covers it, avoid glare and hard "
        "shadows, and take the photo again; or mark the outline by hand."
    )

"""One edge of a sail, followed along one photo."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calibration.arrays import Flags, Floats
from vision.curves import Curve, fair_curve, robust_polynomial, running_median
from vision.find.cloth import RoughEdge
from vision.find.spars import RoughSpar
from vision.frame import Frame
from vision.place import Photo
from vision.trace.network import SAMPLES, Lines
from vision.trace.strip import cloth_edge, stations, strip_along, with_spar
from vision.trace.thresholds import TRACE


@dataclass(frozen=True, eq=False)
class Trace:
    """Points where one photo's rays along the edge meet the table, with a curve through them."""

    photo: Photo
    frame: Frame
    u: Floats
    v: Floats
    sigma_mm: Floats
    curve: Curve

    @property
    def points_mm(self) -> Floats:
        return self.frame.to_mat(self.u, self.v)

    def keeping(self, keep: Flags) -> "Trace":
        return replace(self, u=self.u[keep], v=self.v[keep], sigma_mm=self.sigma_mm[keep])


def trace_edge(
    photo: Photo, edge: RoughEdge, spars: Sequence[RoughSpar], *, is_luff: bool
) -> Trace | None:
    """`spars` are as this photo sees them. None where it shows too little of the edge.

    A boom may lie over the foot, so only a luff is followed where it touches a spar.
    """
    frame, pitch_mm = edge.frame, min(TRACE.station_mm, edge.length_mm / 100)
    u = np.arange(-TRACE.overrun_mm, edge.length_mm + TRACE.overrun_mm, pitch_mm)
    u = stations(photo, frame, edge.guide, u)
    if len(u) < TRACE.fewest_points:
        return None
    found = cloth_edge(lines := lines_along(photo, frame, edge.guide, u, pitch_mm, spars))
    known, v = found.sound, edge.guide(u) + found.offset_mm
    for spar in () if is_luff else spars:
        known &= ~spar.holds(frame.to_mat(u, v), photo.view.mm_per_px)
    if is_luff and (lines.spar[known, 0] < SAMPLES / 2).sum() > len(u) / 2:
        # A luff that is cut to a mast is one fair curve. What lies off it is the mast or its shadow.
        fair = robust_polynomial(
            u[known], v[known], 4, TRACE.fair_luff_mm / 2, found.sigma_mm[known] ** -2
        )
        known &= np.abs(v - fair(u)) < TRACE.fair_luff_mm
        v[known] = fair(u[known]) + running_median((v - fair(u))[known], 81)
    if known.sum() < TRACE.fewest_points:
        return None
    u, v = u[known], v[known]
    sigma_mm = running_median(found.sigma_mm[known], TRACE.fewest_points)
    curve, kept = fair_curve(u, v, sigma_mm)
    # A few points far from any others would steer the curve with nothing to check them.
    reach = 5.5 * pitch_mm
    kept &= np.diff(np.searchsorted(u[kept], [u - reach, u + reach]), axis=0)[0] >= 5
    trace = Trace(photo, frame, u, v, sigma_mm, curve).keeping(kept)
    return trace if len(trace.u) >= TRACE.fewest_points else None


def lines_along(
    photo: Photo, frame: Frame, guide: Curve, u: Floats, pool_mm: float, spars: Sequence[RoughSpar]
) -> Lines:
    """They tell the estimator where the nearest spar that runs beside the edge lies."""
    nearest = np.full((len(u), 2), np.nan)
    for spar in (each for each in spars if abs(each.frame.along @ frame.along) > 0.8):
        sides = []
        for side_mm in np.split(spar.outline_mm(), 2):
            side_u, side_v = frame.from_mat(side_mm)
            order = np.argsort(side_u)
            sides.append(np.interp(u, side_u[order], side_v[order], np.nan, np.nan) - guide(u))
        sides_mm = np.sort(sides, axis=0).T
        nearer = (sides_mm[:, 1] > 0) & ~(sides_mm[:, 0] > nearest[:, 0])
        nearest[nearer] = sides_mm[nearer]
    return with_spar(strip_along(photo, frame, guide, u, pool_mm, TRACE.reach_mm), nearest)

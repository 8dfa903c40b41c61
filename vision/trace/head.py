"""The top of a sail in one photo: a headboard, a square top, or a point too fine to have two edges."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats, robust_sigma
from vision.curves import Curve, robust_polynomial
from vision.find.spars import RoughSpar
from vision.frame import Frame
from vision.place import Photo
from vision.trace.edge import Trace, lines_along
from vision.trace.strip import cloth_edge
from vision.trace.thresholds import TRACE
from vision.trace.tip import TIP_REACH_PX, Wedge, colour_spread_mm, fine_top, wedge_of

_MM_A_DEGREE = 10
_ACROSS_THE_WEDGE = np.linspace(0.15, 0.85, 5)[:, None]


def trace_head(
    luff: Trace, leech: Trace, body_mm: Floats, spars: Sequence[RoughSpar]
) -> Trace | None:
    """Both traces and the spars are of one photo. In the result's frame, u runs aft and v up."""
    photo, (body_u, body_v) = luff.photo, luff.frame.from_mat(body_mm)
    frame = Frame(luff.frame.origin, -luff.frame.out, luff.frame.along)
    wedge, top_u = wedge_of(luff, leech), float(body_u.max())
    lost_mm = top_u - min(luff.u[-1], luff.frame.from_mat(leech.points_mm[-1])[0])
    shown = photo.view.covers(luff.frame.to_mat(top_u + TRACE.reach_mm, wedge.luff(top_u))[None])
    if lost_mm > TRACE.lost_below_head_mm + wedge.width(top_u) or not shown.all():
        return None
    guide = _top_of(body_u, body_v, wedge)
    tip_u = top_u if guide else _last_covered(photo, wedge, top_u)
    blunt_mm = TRACE.blunt_head_blurs * photo.view.blur_px * photo.view.mm_per_px
    # The silhouette stops short of a point, which would then pass for a narrow top.
    fine = fine_top(photo, wedge, frame, tip_u) if wedge.width(tip_u) < 4 * blunt_mm else None
    if wedge.width(fine.v[0] if fine else tip_u) < blunt_mm:
        return fine
    guide = guide or Curve(np.zeros(1), np.array([tip_u]))
    return _blunt_top(photo, wedge, frame, guide, spars) or fine


def _last_covered(photo: Photo, wedge: Wedge, top_u: float) -> float:
    """How far up this photo's own silhouette fills the wedge. A cord or a stay does not."""
    raster = photo.look.raster
    u = top_u + np.arange(-TRACE.reach_mm, TIP_REACH_PX * photo.view.mm_per_px, raster.pitch_mm / 2)
    v = wedge.leech(u) + _ACROSS_THE_WEDGE * wedge.width(u)
    covered = raster.at(photo.look.things, wedge.frame.to_mat(u + 0 * v, v)).mean(axis=0) > 0.5
    return float(u[np.argmin(np.append((covered & (wedge.width(u) > 0))[1:], False))])


def _top_of(body_u: Floats, body_v: Floats, wedge: Wedge) -> Curve | None:
    """The coarse top of a wide head, which may slope or be round, as height over distance aft."""
    top_u, margin_mm = body_u.max(), TRACE.reach_mm / 2
    width = float(wedge.width(top_u))
    on_top = (body_u > top_u - width) & (body_v < wedge.luff(body_u) - margin_mm)
    on_top &= body_v > wedge.leech(body_u) + margin_mm
    if width < 4 * margin_mm or on_top.sum() < TRACE.fewest_points:
        return None
    order = np.argsort(-body_v[on_top])
    aft, up = -body_v[on_top][order], body_u[on_top][order]
    return Curve(aft, robust_polynomial(aft, up, 1 + (width > 8 * margin_mm), 2)(aft))


def _blunt_top(
    photo: Photo, wedge: Wedge, frame: Frame, guide: Curve, spars: Sequence[RoughSpar]
) -> Trace | None:
    pixel_mm = photo.view.mm_per_px
    forward, aft = -float(wedge.luff(guide.v[0])), -float(wedge.leech(guide.v[-1]))
    margin = min(colour_spread_mm(photo.view), 0.35 * (aft - forward))
    count = max(int((aft - forward - 2 * margin) / (2 * pixel_mm)), 5)
    u = np.linspace(forward + margin, aft - margin, count)
    lines = lines_along(photo, frame, guide, u, min(4 * pixel_mm, margin), spars)
    found = cloth_edge(lines, together=True)
    if (known := found.sound).mean() < TRACE.least_found_on_head:
        return None
    u, v = u[known], (guide(u) + found.offset_mm)[known]
    # Many lines that agree are surer than those of them that have a rival.
    sigma = float(np.percentile(found.sigma_mm[known], 35))
    tolerance = 2 * sigma + pixel_mm / 2
    course = Polynomial([np.median(v)])
    for degree in (1, 2)[: int(np.ptp(u) // _MM_A_DEGREE)]:
        bent = robust_polynomial(u, v, degree, tolerance)
        course = bent if np.ptp(bent(u) - course(u)) > tolerance else course
    if (agrees := np.abs(v - course(u)) < tolerance).sum() < TRACE.least_found_on_head * count:
        return None
    sigma_mm = np.full(len(u), np.hypot(sigma, robust_sigma(v - course(u)) / 2))
    # Points beyond a gap may lie on a gaff or a cord, and nothing checks how they bend the top.
    runs = np.cumsum(np.diff(u[agrees], prepend=u[0]) > (aft - forward) / 5)
    agrees[agrees] = runs == np.bincount(runs).argmax()
    return Trace(photo, frame, u, v, sigma_mm, Curve.of(course, forward, aft)).keeping(agrees)

"""The top of a sail in one photo: a headboard, a square top, or a point too fine to have two edges."""

import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats, robust_sigma
from calibration.profiles import LUMINANCE, plateau_for, value_at
from vision.curves import Curve, robust_polynomial
from vision.frame import Frame
from vision.place import Photo
from vision.trace.boundary import nearest_step, outer_boundary
from vision.trace.edge import Trace
from vision.trace.strip import FEWEST_POINTS, REACH_MM, Strip, colour_plateau_px, strip_across
from vision.trace.subpixel import Located, by_brightness, cloth_edge
from vision.trace.tip import TIP_REACH_PX, fine_top
from vision.trace.wedge import Wedge, wedge_of

_BLUNT_PLATEAUS = 3.0  # A top this wide has a middle that its corners do not blur.
_NARROW_PLATEAUS, _FULL_LIGHT = 4, 0.85
_POOL_PX = 2.5
_MM_A_DEGREE = 10
_LEAST_FOUND = 0.4
_BODY_SHORT_MM = 100  # How far below the top the side edges may have been lost, as under a weight.
_CLEAR_OF_A_STAY = 0.25  # Of the way from the leech to the luff.
_WIDEST_MARGIN = 0.4  # Of the top, left unread at each corner.
_WASH_PLATEAUS = 1.5


def top_frame(luff: Frame) -> Frame:
    """u runs aft and v up."""
    return Frame(luff.origin, -luff.out, luff.along)


def trace_head(luff: Trace, leech: Trace, body_mm: Floats, frame: Frame) -> Trace | None:
    """Both traces are of one photo. `body_mm` is the coarse cloth, and `frame` is from `top_frame`."""
    photo, (body_u, body_v) = luff.photo, luff.frame.from_mat(body_mm)
    top_u = float(body_u.max())
    wedge = wedge_of(luff, leech)
    reached = min(luff.u[-1], luff.frame.from_mat(leech.frame.to_mat(leech.u[-1], leech.v[-1]))[0])
    beyond_mm = luff.frame.to_mat(np.array([top_u + REACH_MM]), wedge.luff(top_u))
    if (
        reached < top_u - _BODY_SHORT_MM - wedge.width(top_u)
        or not photo.view.covers(beyond_mm).all()
    ):
        return None
    plateau_mm = plateau_for(photo.view.blur_px) * photo.view.mm_per_px
    tip_u = _last_covered(photo, wedge, top_u)
    if wedge.width(tip_u) > _BLUNT_PLATEAUS * plateau_mm:
        guide = _top_of(body_u, body_v, wedge) if tip_u < top_u + REACH_MM / 2 else None
        if trace := _blunt_top(photo, wedge, frame, tip_u, guide):
            return trace
    return fine_top(photo, wedge, frame, tip_u)


def _last_covered(photo: Photo, wedge: Wedge, top_u: float) -> float:
    """How far up the wedge this photo's own silhouette goes: near the leech, clear of a jib's stay."""
    raster = photo.look.raster
    u = top_u + np.arange(-REACH_MM, TIP_REACH_PX * photo.view.mm_per_px, raster.pitch_mm / 2)
    middle_mm = wedge.frame.to_mat(u, wedge.leech(u) + _CLEAR_OF_A_STAY * wedge.width(u))
    covered = (raster.at(photo.look.things, middle_mm) > 0) & (wedge.width(u) > 0)
    return float(u[np.argmin(np.append(covered[1:], False))])


def _top_of(body_u: Floats, body_v: Floats, wedge: Wedge) -> Curve | None:
    """The coarse top of a wide head, which may slope or be round, as height over distance aft."""
    top_u = body_u.max()
    width = float(wedge.width(top_u))
    if width < 2 * REACH_MM:
        return None
    on_top = (body_u > top_u - width) & (body_v < wedge.luff(body_u) - REACH_MM / 2)
    on_top &= body_v > wedge.leech(body_u) + REACH_MM / 2
    if on_top.sum() < FEWEST_POINTS / 2:
        return None
    order = np.argsort(-body_v[on_top])
    return Curve(-body_v[on_top][order], body_u[on_top][order])


def _blunt_top(
    photo: Photo, wedge: Wedge, frame: Frame, tip_u: float, guide: Curve | None
) -> Trace | None:
    view = photo.view
    guide = guide or Curve(np.zeros(1), np.array([tip_u]))
    forward, aft = -float(wedge.luff(guide.v[0])), -float(wedge.leech(guide.v[-1]))
    margin = min(colour_plateau_px(view) * view.mm_per_px, _WIDEST_MARGIN * (aft - forward))
    count = max(int((aft - forward - 2 * margin) / (2 * view.mm_per_px)), 3)
    u = np.linspace(forward + margin, aft - margin, count)
    along = np.tile(frame.along, (count, 1))
    strip = strip_across(photo, frame.to_mat(u, guide(u)), along, frame.out, REACH_MM, _POOL_PX)
    boundary = outer_boundary(strip)
    found = cloth_edge(strip, boundary)
    if aft - forward < _NARROW_PLATEAUS * colour_plateau_px(view) * view.mm_per_px:
        found = _clear_step(strip, boundary, found)
    v, sigma_mm = guide(u) + strip.offset_mm(found.index), found.sigma / strip.per_mm
    if (known := np.isfinite(v)).mean() < _LEAST_FOUND:
        return None
    u, v, sigma = u[known], v[known], float(np.median(sigma_mm[known]))
    tolerance = 3 * sigma + view.mm_per_px / 2
    course = Polynomial([np.median(v)])
    for degree in (1, 2)[: int(np.ptp(u) // _MM_A_DEGREE)]:
        bent = robust_polynomial(u, v, degree, tolerance)
        course = bent if np.ptp(bent(u) - course(u)) > tolerance else course
    if (agrees := np.abs(v - course(u)) < tolerance).sum() < _LEAST_FOUND * count:
        return None
    sigma_mm = np.full(len(u), np.hypot(sigma, robust_sigma(v - course(u)) / 2))
    return Trace(photo, frame, u, v, sigma_mm, Curve.of(course, forward, aft)).keeping(agrees)


def _clear_step(strip: Strip, boundary: Floats, otherwise: Located) -> Located:
    """On a narrow top the colour of a stay or of the field washes in, so a step into full light wins."""
    doubt = np.full(len(boundary), _WASH_PLATEAUS * strip.colour_plateau)
    step = nearest_step(strip, boundary - strip.plateau, doubt)
    sharp = by_brightness(strip, step)
    lit = value_at(strip.luma, step + strip.plateau) > _FULL_LIGHT * (strip.field @ LUMINANCE)
    clear = lit & (sharp.sigma < strip.blur / 2)
    return Located(
        np.select([clear, lit], [sharp.index, step], otherwise.index),
        np.select([clear, lit], [2 * sharp.sigma, strip.blur], otherwise.sigma),
    )

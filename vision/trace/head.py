"""The top of a sail in one photo: a headboard, a square top, or a point too fine to have two edges."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats, robust_sigma, unit
from calibration.profiles import CODE_OFFSET, LUMINANCE, plateau_for, value_at
from vision.curves import Curve, robust_polynomial
from vision.frame import Frame
from vision.place import Photo
from vision.trace.boundary import nearest_step, outer_boundary
from vision.trace.edge import Trace
from vision.trace.ends import END, end_course
from vision.trace.strip import REACH_MM, Strip, colour_plateau_px, strip_across
from vision.trace.subpixel import Located, by_brightness, cloth_edge

_BLUNT_PLATEAUS = 3.0  # A top this wide has a middle that its corners do not blur.
_NARROW_PLATEAUS, _FULL_LIGHT = 4, 0.85
_POOL_PX = 2.5
_MM_A_DEGREE = 10
_LEAST_FOUND = 0.4
_BODY_SHORT_MM = 60  # How far below the top the side edges may have been lost.
_ROWS_BELOW_PX, _ROWS_ABOVE_PX = 25, 70
_WEDGE_SIGMA_PX = 0.25  # Of the wedge's width, from its two edges.
_ROWS_A_PIXEL, _ROWS_ALIKE = 2, 6  # Blur and JPEG make neighbouring rows share their noise.
_MOST_UNEXPLAINED = 0.25
_TIP_FLOOR_PX = 0.4


@dataclass(frozen=True)
class Wedge:
    """Luff and leech run on upward, in the luff's frame, where aft is negative."""

    frame: Frame
    luff: Polynomial
    leech: Polynomial

    def width(self, u: Floats | float) -> Floats:
        return np.asarray(self.luff(u) - self.leech(u))


def top_frame(luff: Frame) -> Frame:
    """u runs aft and v up."""
    return Frame(luff.origin, -luff.out, luff.along)


def trace_head(luff: Trace, leech: Trace, body_mm: Floats, frame: Frame) -> Trace | None:
    """Both traces are of one photo. `body_mm` is the coarse cloth, and `frame` is from `top_frame`."""
    photo, (body_u, body_v) = luff.photo, luff.frame.from_mat(body_mm)
    top_u = float(body_u.max())
    wedge = _wedge(luff, leech)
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
    return _fine_top(photo, wedge, frame, tip_u)


def _wedge(luff: Trace, leech: Trace) -> Wedge:
    forward, aft = (end_course(each.u, each.v, each.sigma_mm, END)[0] for each in (luff, leech))
    u = np.linspace(aft.domain[0], aft.domain[1], 9)
    aft_u, aft_v = luff.frame.from_mat(leech.frame.to_mat(u, aft(u)))
    return Wedge(luff.frame, forward, Polynomial.fit(aft_u, aft_v, 2))


def _last_covered(photo: Photo, wedge: Wedge, top_u: float) -> float:
    """How far up the wedge this photo's own silhouette goes: near the leech, clear of a jib's stay."""
    raster = photo.look.raster
    u = top_u + np.arange(-REACH_MM, _ROWS_ABOVE_PX * photo.view.mm_per_px, raster.pitch_mm / 2)
    middle_mm = wedge.frame.to_mat(u, wedge.leech(u) + wedge.width(u) / 4)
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
    if on_top.sum() < 4:
        return None
    order = np.argsort(-body_v[on_top])
    return Curve(-body_v[on_top][order], body_u[on_top][order])


def _blunt_top(
    photo: Photo, wedge: Wedge, frame: Frame, tip_u: float, guide: Curve | None
) -> Trace | None:
    view = photo.view
    guide = guide or Curve(np.zeros(1), np.array([tip_u]))
    forward, aft = -float(wedge.luff(guide.v[0])), -float(wedge.leech(guide.v[-1]))
    margin = min(colour_plateau_px(view) * view.mm_per_px, (aft - forward) / 2.5)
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
    doubt = np.full(len(boundary), 1.5 * strip.colour_plateau)
    step = nearest_step(strip, boundary - strip.plateau, doubt)
    sharp = by_brightness(strip, step)
    lit = value_at(strip.luma, step + strip.plateau) > _FULL_LIGHT * (strip.field @ LUMINANCE)
    clear = lit & (sharp.sigma < strip.blur / 2)
    return Located(
        np.select([clear, lit], [sharp.index, step], otherwise.index),
        np.select([clear, lit], [2 * sharp.sigma, strip.blur], otherwise.sigma),
    )


def _fine_top(photo: Photo, wedge: Wedge, frame: Frame, tip_u: float) -> Trace | None:
    """Blur spreads a tip but keeps its sum, so the sum across each row is its width.

    Those widths are held against the wedge, a little wider or narrower and cut off at each height.
    """
    view, pixel = photo.view, photo.view.mm_per_px
    u = tip_u + np.arange(-_ROWS_BELOW_PX, _ROWS_ABOVE_PX, 1 / _ROWS_A_PIXEL) * pixel
    middles_mm = wedge.frame.to_mat(u, (wedge.luff(u) + wedge.leech(u)) / 2)
    margin_mm = colour_plateau_px(view) * pixel
    inside = np.all(
        [
            photo.look.raster.at(photo.look.seen, middles_mm + way * margin_mm * wedge.frame.along)
            for way in (0, 1)
        ],
        axis=0,
    )
    u = u[(np.cumprod(inside) > 0) & (wedge.width(u) > -margin_mm)]
    if len(u) < _ROWS_A_PIXEL * (_ROWS_BELOW_PX + 2):
        return None
    widths, swell_mm = _widths_by_colour(photo, wedge, u, margin_mm)
    swells = np.linspace(-6, 6, 49) * _WEDGE_SIGMA_PX * pixel
    shapes = np.maximum(wedge.width(u) + swells[:, None], 0)
    shapes += swell_mm * (1 - np.exp(-shapes / margin_mm * 2))
    steps = (np.arange(len(u)) <= np.arange(len(u))[:, None]).astype(np.float32)
    blur_rows = _ROWS_A_PIXEL * np.hypot(view.blur_px, 1)
    cuts = cv2.GaussianBlur(steps, (0, 1), blur_rows, borderType=cv2.BORDER_REPLICATE)
    explained = ((shapes * widths) @ cuts.T).clip(0) ** 2 / np.maximum(
        shapes**2 @ (cuts**2).T, 1e-9
    )
    misfit = widths @ widths - explained
    if misfit.min() > _MOST_UNEXPLAINED * widths @ widths:
        return None
    surprise = (misfit - misfit.min()) / max(misfit.min() / len(u), 1e-12) / _ROWS_ALIKE
    # A patch may change the wedge's colour and so its width, so the belief has heavy tails.
    belief = (
        np.exp(-surprise / 2) / (1 + (swells[:, None] / (_WEDGE_SIGMA_PX * pixel)) ** 2 / 3) ** 2
    )
    apexes = u[np.maximum(np.count_nonzero(shapes, axis=1) - 1, 0)]
    belief *= u < apexes[:, None] + 2 * margin_mm
    heights = np.minimum(u, apexes[:, None]) + pixel / _ROWS_A_PIXEL / 2
    if not belief.sum() > 0 or (top_u := np.average(heights, weights=belief)) > u[-3]:
        return None
    spread = np.sqrt(np.average((heights - top_u) ** 2, weights=belief))
    taper = max(float(wedge.width(top_u - 1) - wedge.width(top_u)), 0.02)
    pointed = np.exp(-max(float(wedge.width(top_u)), 0) / margin_mm)
    sigma = np.linalg.norm(
        [spread, _TIP_FLOOR_PX * pixel, pointed * _WEDGE_SIGMA_PX / 2 * pixel / taper]
    )
    middle = -float(wedge.luff(top_u) + wedge.leech(top_u)) / 2
    across, level = middle + np.array([-0.1, 0.1]), Polynomial([top_u])
    return Trace(photo, frame, across, level(across), np.full(2, sigma), Curve.of(level, *across))


def _widths_by_colour(
    photo: Photo, wedge: Wedge, u: Floats, margin_mm: float
) -> tuple[Floats, float]:
    """How much each row differs from the field beside it, and by how much the tone curve adds to it."""
    frame, half_mm = wedge.frame, np.maximum(wedge.width(u), 0) / 2 + margin_mm
    middles_mm = frame.to_mat(u, (wedge.luff(u) + wedge.leech(u)) / 2)
    along = np.tile(frame.along, (len(u), 1))
    strip = strip_across(photo, middles_mm, along, frame.out, float(half_mm.max()), 1.0)
    offsets_mm = np.abs(strip.index - strip.index[-1] / 2) / strip.per_mm[:, None]
    within = offsets_mm < half_mm[:, None]
    field = np.median(
        strip.codes[~within & (offsets_mm < half_mm[:, None] + margin_mm / 2)], axis=0
    )
    cloth = strip.codes[:_ROWS_BELOW_PX][offsets_mm[:_ROWS_BELOW_PX] < 1].mean(axis=0)
    # Of the difference from the field, keep what a shadow on the field could not give.
    change, ray = cloth - field, unit(field + CODE_OFFSET)
    weights = change - ray * (ray @ change)
    sums = np.sum(((strip.codes - field) @ weights) * within, axis=1) / strip.per_mm
    shift_mm = photo.view.tone.shift_px(cloth, field, weights)[0] * photo.view.mm_per_px
    return sums / max(change @ weights, 1e-9), 2 * float(shift_mm)

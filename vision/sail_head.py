"""The top of a sail: a headboard, a square top, or a point too fine to have two edges."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats, unit
from calibration.plane import Plane
from calibration.profiles import LUMINANCE, plateau_for, sample_light, tone_contrast
from vision.curves import point_noise, simplest_polynomial
from vision.edge import END, Edge, Frame, unclear_edge
from vision.edge_points import locate_edge
from vision.errors import VisionError
from vision.silhouette import Silhouette

_NARROW_PX, _NARROW_TOP_PX = 11, 20
_VAGUEST_MM = 1.35
_LOST_TIP_PX = 0.3  # How short a point reads on average in renders, unless it is black.
_BLACK_CONTRAST, _FAINT_CONTRAST = -0.3, 0.15
_SQUARE_CORNER_MM = 10
_erf = np.vectorize(math.erf)


@dataclass(frozen=True)
class Head:
    """`top_mm` runs from luff to leech. The edges stop short of any rounding."""

    top_mm: Floats
    sigma_mm: float
    luff: Edge
    leech: Edge


@dataclass(frozen=True)
class _Wedge:
    """Luff and leech run on upward, in the luff's frame, where aft is negative."""

    frame: Frame
    luff: Polynomial
    leech: Polynomial

    def width(self, u: Floats | float) -> Floats:
        return np.asarray(self.luff(u) - self.leech(u))


def find_head(
    plane: Plane, silhouette: Silhouette, body_mm: Floats, luff: Edge, leech: Edge
) -> Head:
    """Both edges run from the foot upward. `body_mm` is the contour without thin parts."""
    frame = luff.frame
    body_u, body_v = frame.from_mat(body_mm)
    blur_mm = plateau_for(plane.blur_px) * plane.mm_per_px
    rough = _wedge(luff, leech)

    def clear_of_the_tip(edge: Edge) -> Edge:
        """Where the edges are within a blur of each other, neither is found in its true place."""
        u, _ = frame.from_mat(edge.frame.to_mat(edge.u, np.nan_to_num(edge.found)))
        apart = (u < body_u.max() - 20) | (rough.width(u) > 2.5 * blur_mm)
        return edge.keeping(apart).trimmed(END)

    luff, leech = clear_of_the_tip(luff), clear_of_the_tip(leech)
    wedge = _wedge(luff, leech)
    contour_u, contour_v = frame.from_mat(silhouette.contour_mm)
    between = (contour_v < wedge.luff(contour_u) + 3) & (contour_v > wedge.leech(contour_u) - 3)
    tip_u = max(float(contour_u[between].max(initial=-np.inf)), float(body_u.max()))
    wide = wedge.width(body_u.max()) > _NARROW_PX * plane.mm_per_px
    if (wide and wedge.width(tip_u) > _NARROW_PX * plane.mm_per_px) or _is_blunt(
        wedge, body_u.max()
    ):
        top, sigma = _blunt_top(plane, silhouette, wedge, leech, body_u, body_v)
    else:
        onward = frame.to_mat(tip_u + np.arange(110.0), wedge.luff(tip_u))
        room_mm = sum(
            silhouette.clearance_mm(onward[: step + 1]) > 1 for step in range(len(onward))
        )
        noise_mm = sum(float(np.median(e.noise_mm[e.seen][-60:])) for e in (luff, leech))
        top, sigma = _fine_top(plane, wedge, tip_u, room_mm, noise_mm)
    if sigma > _VAGUEST_MM:
        raise VisionError(
            "The tip of the head cannot be made out. Photograph it in even light without shadows, "
            "or mark the outline by hand."
        )
    return Head(top, sigma, luff, leech)


def _is_blunt(wedge: _Wedge, body_top_u: float) -> bool:
    """Wider than the thin parts that were taken off, so what is above it is only a fitting."""
    return bool(wedge.width(body_top_u) > 15)


def _wedge(luff: Edge, leech: Edge) -> _Wedge:
    last_u = leech.u[leech.seen][-1]
    u = np.linspace(last_u - 100, last_u + 20, 9)
    aft_u, aft_v = luff.frame.from_mat(leech.frame.to_mat(u, leech.end_curve(END)(u)))
    return _Wedge(luff.frame, luff.end_curve(END), Polynomial.fit(aft_u, aft_v, 2))


def _blunt_top(
    plane: Plane, silhouette: Silhouette, wedge: _Wedge, leech: Edge, body_u: Floats, body_v: Floats
) -> tuple[Floats, float]:
    frame, top_u = wedge.frame, float(body_u.max())
    aft_u = min(top_u, float(frame.from_mat(leech.points_mm[-1])[0]) + 5)
    forward, aft = float(wedge.luff(top_u)), float(wedge.leech(aft_u))
    margin = min(plateau_for(plane.blur_px) * plane.mm_per_px, (forward - aft) / 3)
    v = np.linspace(aft + margin, forward - margin, int(np.clip((forward - aft) * 1.5, 9, 150)))
    above = np.abs(body_v - v[:, None]) < 2 * silhouette.view.pitch_mm
    guide = np.where(above, body_u, aft_u - 20).max(axis=1)
    along = frame.to_mat(guide, v)
    reach_mm = silhouette.reach_mm(along, 5)
    points = locate_edge(plane, along, frame.along, reach_mm)
    if (
        np.median(points.brightness_share) < 0.6
        or np.median(point_noise(guide + points.offset_mm)) > 0.1
    ):
        points = locate_edge(plane, along, frame.along, reach_mm, faint=True)
    u = guide + points.offset_mm
    found = np.isfinite(u)
    if found.mean() < 0.5:
        raise unclear_edge()
    tolerance_mm = 0.4 + 3 * points.usual_bias_mm
    curve = simplest_polynomial(v[found], u[found], (0, 1, 2), tolerance_mm)
    if np.ptp(curve(v[found])) < tolerance_mm and forward - aft < _NARROW_TOP_PX * plane.mm_per_px:
        # Over so few pixels a slight slope is noise, and would be run on to a corner that is too high.
        curve = simplest_polynomial(v[found], u[found], (0,), tolerance_mm)
    agrees = np.abs(u[found] - curve(v[found])) < tolerance_mm
    if agrees.mean() < 0.4:
        raise unclear_edge()
    if (
        curve(v).max()
        > frame.from_mat(silhouette.contour_mm)[0].max() + 3 * silhouette.view.pitch_mm
    ):
        raise unclear_edge()
    aft_corner_u = float(curve(aft))
    square = aft_corner_u - aft_u < _SQUARE_CORNER_MM
    last = float(wedge.leech(aft_corner_u)) if square else v[found][agrees][0] - margin
    across = np.linspace(forward, last, 15)
    scatter = float(np.std((u[found] - curve(v[found]))[agrees]))
    sigma = math.hypot(1.5 * points.usual_bias_mm, scatter, 1 - agrees.mean())
    return frame.to_mat(curve(across), across), sigma


def _fine_top(
    plane: Plane, wedge: _Wedge, tip_u: float, room_mm: float, noise_mm: float
) -> tuple[Floats, float]:
    """Blur spreads a tip's light but keeps its sum, so the sum across each row is its width.

    Those widths are fitted with the wedge, cut off at the height that is sought. `room_mm`
    is the field left beyond the tip, and `noise_mm` the scatter of the wedge's width.
    """
    pixel = plane.mm_per_px
    blur_mm = plane.blur_px * pixel
    u = np.arange(tip_u - 25 * pixel, tip_u + min(45 * pixel, room_mm), pixel / 2)
    widths, contrast = _light_across(plane, wedge, u, margin_mm=2.5 * blur_mm)
    tops = u[10:-4:1]
    swells = np.linspace(-2, 2, 81) * pixel
    ramp = 0.5 + 0.5 * _erf(np.arange(-len(u), len(u)) * pixel / 2 / blur_mm / math.sqrt(2))
    cuts = ramp[np.arange(10, len(u) - 4)[:, None] - np.arange(len(u)) + len(u)]
    shapes = np.maximum(wedge.width(u) + swells[:, None], 0)
    explained = ((shapes * widths) @ cuts.T) ** 2 / np.maximum(shapes**2 @ (cuts**2).T, 1e-9)
    misfit = widths @ widths - explained
    # Neighbouring rows share pixels, so there are fewer independent ones than rows.
    surprise = (misfit - misfit.min()) / max(misfit.min() / len(u), 1e-12) / 6
    apexes = np.array([u[max(int(np.count_nonzero(shape)) - 1, 0)] + pixel / 4 for shape in shapes])
    heights = np.minimum(tops, apexes[:, None])
    # The wedge is mostly right to a quarter of a pixel, but far out where a patch changes its colour.
    belief = np.exp(-surprise / 2) / (1 + (swells[:, None] / (0.25 * pixel)) ** 2 / 3) ** 2
    belief *= tops < apexes[:, None] + 12 * pixel
    # JPEG drops the colour of a point's last pixels, which then looks like a very narrow cut.
    cut_widths = shapes[:, 10:-4]
    belief[(cut_widths > 0) & (cut_widths < 2 * pixel)] *= 0.05
    if misfit.min() > 0.25 * widths @ widths or not belief.sum() > 0:
        raise unclear_edge()
    top_u = float(np.sum(belief * heights) / belief.sum())
    if top_u > u[-8]:
        if room_mm < 45 * pixel:
            raise unclear_edge()
        # The silhouette lost more of a slender tip than these rows reach.
        return _fine_top(plane, wedge, tip_u + 25 * pixel, room_mm - 25 * pixel, noise_mm)
    spread = math.sqrt(np.sum(belief * (heights - top_u) ** 2) / belief.sum())
    taper = float(wedge.width(top_u - 1) - wedge.width(top_u))
    cut_mm = max(float(wedge.width(top_u)), 0)
    pointed = math.exp(-cut_mm / pixel)
    lost_px = _LOST_TIP_PX * pointed * (contrast > _BLACK_CONTRAST)
    top_u += (plane.dark_bias_px * contrast + lost_px) * pixel
    # A faint tip shows only by its colour, and the end of a JPEG block can pass for a narrow cut.
    unsure_mm = cut_mm / 2 if abs(contrast) < _FAINT_CONTRAST and cut_mm < 4 * pixel else 0
    width_sigma_mm = math.hypot(pointed * max(0.12 * pixel, 0.8 * noise_mm), unsure_mm)
    sigma = math.hypot(spread, 0.3 * pixel, width_sigma_mm / max(taper, 0.05))
    forward = float(wedge.luff(top_u))
    across = np.array([forward, min(forward, float(wedge.leech(top_u)))])
    return wedge.frame.to_mat(np.full(2, top_u), across), sigma


def _light_across(plane: Plane, wedge: _Wedge, u: Floats, margin_mm: float) -> tuple[Floats, float]:
    """How much each row differs from the field beside it, and the tip's tone contrast."""
    half = np.maximum(wedge.width(u), 0) / 2 + margin_mm
    shares = np.linspace(-1, 1, 41)
    v = (wedge.luff(u) + wedge.leech(u))[:, None] / 2 + half[:, None] * shares
    where = plane.projection.image_from_mat(
        wedge.frame.to_mat(np.broadcast_to(u[:, None], v.shape), v)
    )
    light = sample_light(plane.picture.rgb, where[..., 0], where[..., 1])
    field = np.median(light[len(u) // 2 :, [0, -1]].reshape(-1, 3), axis=0)
    cloth = light[:20, 18:23].mean(axis=(0, 1))
    # Of the difference from the field, keep what a shadow on the field could not give.
    change = cloth - field
    unshaded = change - unit(field) * (unit(field) @ change)
    direction = unshaded if unshaded @ unshaded > 0.1 * change @ change else change
    sums = ((light - field) @ direction).mean(axis=1) * 2 * half / max(change @ direction, 1e-9)
    return sums, float(tone_contrast(cloth @ LUMINANCE, field @ LUMINANCE))

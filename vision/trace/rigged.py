"""Cloth that lies along a spar (G.1.4 b): with the field between them, or touching it."""

import numpy as np

from calibration.arrays import Floats
from calibration.profiles import value_at
from vision.curves import Curve, distance_to, robust_polynomial, running_median, steadied
from vision.find.cloth import RoughEdge
from vision.find.spars import RiggedSpar
from vision.frame import Frame
from vision.place import Photo
from vision.trace.boundary import nearest_step, outer_boundary
from vision.trace.gap import short_of_a_gap
from vision.trace.limb import Finish
from vision.trace.sides import tube_sides
from vision.trace.strip import FEWEST_POINTS, REACH_MM, Strip, stations, strip_along
from vision.trace.subpixel import Located, by_brightness, cloth_edge

_SIDE_DOUBT_MM = 2.0  # Of a spar's inner side, from its outer side and its thickness elsewhere.
_SHARED_EDGE_MM = 0.3  # A gap of a pixel between cloth and spar does not show.
_MIRRORED_SHARE = 0.2  # Of bare metal's section, which passes for the field on each side.
_CLEAR_STEP_CODES, _CLEAR_STEP_BY_METAL_CODES = 12, 45
_HIDDEN_SHARE = 0.12  # Of its section, times the lean: what a spar hides of cloth that hangs low.
_NARROW_GAP_BLURS, _NEARLY_AS_DARK = 0.25, 0.25
_STRAIGHT_MM = 0.7
_SHADING_CODES = 18  # A tube's own shading beside the cloth. It drags a fall that is no greater.
_STREAK_DOUBT = 0.3  # Of the way from a fall to bright metal: the edge is anywhere along it.
_ACROSS_A_CRACK = np.linspace(1, 2.5, 4)  # Plateaus. A wider gap shows the field.


def beside_its_spar(
    photo: Photo, edge: RoughEdge, spar: RiggedSpar, u: Floats, *, may_touch: bool
) -> tuple[Floats, Floats, float]:
    """The edge as v at each u, its standard error, and the spar's section.

    Without `may_touch`, a crack must show between them.
    """
    frame = edge.frame
    inner, thickness, finish = _inner_side(photo, spar)
    side, coarse = (_in_frame(frame, spar.frame, each) for each in (inner, spar.inner))
    # Spar and cloth stand at about one height, so this photo sees them shifted alike.
    guide = Curve(edge.guide.u, edge.guide.v + np.median(side(u) - coarse(u)))
    strip = strip_along(photo, frame, guide, u, REACH_MM)
    over_it = photo.view.camera.lean(frame.to_mat(u, side(u))) @ frame.out
    section = np.median(thickness) / np.hypot(1, over_it)
    limit = strip.index_of(side(u) - guide(u))
    found = _across_a_gap(strip, limit, section * strip.per_mm, finish)
    close = _against_it(strip, limit, finish)
    shared_mm = np.hypot(_SHARED_EDGE_MM, _HIDDEN_SHARE * np.minimum(over_it, 0) * section)
    touching = np.isnan(found.index) & (may_touch | (close.index < limit - strip.plateau))
    index = np.where(touching, close.index, found.index)
    sigma = np.where(touching, np.hypot(close.sigma, shared_mm * strip.per_mm), found.sigma)
    # Seen over the spar, its own bulge hides cloth that is right against it.
    bulge_mm = section / 2 * (np.hypot(1, np.minimum(over_it, 0)) - 1)
    hidden = touching & (index > limit - strip.blur)
    v = guide(u) + strip.offset_mm(index) + hidden * bulge_mm
    if (known := np.isfinite(v)).sum() >= FEWEST_POINTS:
        # An edge that is cut to a spar is one fair curve, so what lies off it is another edge.
        fair = robust_polynomial(u[known], v[known], 3, _STRAIGHT_MM)
        v[np.abs(v - fair(u)) > 3 * _STRAIGHT_MM] = np.nan
    return v, sigma / strip.per_mm, float(np.median(section))


def _in_frame(frame: Frame, own: Frame, curve: Curve) -> Curve:
    u, v = frame.from_mat(own.to_mat(curve.u, curve.v))
    order = np.argsort(u)
    return Curve(u[order], v[order])


def _inner_side(photo: Photo, spar: RiggedSpar) -> tuple[Curve, Floats, Finish]:
    """The side that is next to the cloth as this photo sees it, the seen thickness, and the finish.

    Its thickness is carried over from where it stands free.
    """
    at, frame = spar.outer.u, spar.frame
    u = stations(photo, frame, spar.outer, *spar.span)
    if len(u) < FEWEST_POINTS:
        return spar.inner, spar.outer.v - spar.inner.v, Finish.BARE
    offsets = np.arange(REACH_MM, -REACH_MM, -photo.look.raster.pitch_mm / 2)
    lines_mm = frame.to_mat(*np.broadcast_arrays(u[:, None], spar.outer(u)[:, None] + offsets))
    shift = np.median(offsets[np.argmax(photo.look.raster.at(photo.look.things, lines_mm), axis=1)])
    half = Curve(at, (spar.outer.v - spar.inner.v) / 2)
    sides = tube_sides(photo, frame, Curve(at, spar.outer.v + shift - half.v), half, u)
    if (known := np.isfinite(sides.high)).sum() < FEWEST_POINTS:
        return Curve(at, spar.inner.v + shift), 2 * half.v, sides.finish
    outer = robust_polynomial(u[known], sides.high[known], spar.degree, _STRAIGHT_MM)(at)
    free = known & np.isfinite(sides.low) & (distance_to(u, spar.section.u) < 2)
    thickness = 2 * half.v
    if free.any():
        thickness = np.interp(
            at, u[free], running_median((sides.high - sides.low)[free], 2 * FEWEST_POINTS)
        )
    return Curve(at, outer - thickness), thickness, sides.finish


def _across_a_gap(strip: Strip, side: Floats, section: Floats, finish: Finish) -> Located:
    """`side` is the index of the spar's inner side. NaN where no field shows before it."""
    mirrored = (finish is Finish.BARE) * _MIRRORED_SHARE * section
    rough = outer_boundary(strip, side)
    clear = cloth_edge(strip, rough)
    # A strong colour bleeds into the gap, so the rough boundary alone would make it seem narrow.
    wide = side - mirrored - np.fmin(rough, clear.index) > strip.colour_plateau + strip.plateau
    # A narrow gap has no colour of its own to go by, so the step in brightness must be beyond doubt.
    close = by_brightness(strip, rough)
    index = np.where(np.abs(_fall(strip, close.index)) > _clear_step(finish), close.index, np.nan)
    narrow = Located(index, np.hypot(close.sigma, _NARROW_GAP_BLURS * strip.blur))
    narrow = short_of_a_gap(strip, narrow, finish)
    return Located(
        np.where(wide, clear.index, narrow.index), np.where(wide, clear.sigma, narrow.sigma)
    )


def _against_it(strip: Strip, side: Floats, finish: Finish) -> Located:
    """The fall in brightness from cloth to the spar, or into the crack between them.

    A rise could be the spar's own glint or mirror, so cloth that is darker than that is not found.
    """
    falling = np.gradient(strip.luma, axis=1) < 0
    guess = side - strip.blur
    found = by_brightness(strip, nearest_step(strip, guess, _SIDE_DOUBT_MM * strip.per_mm, falling))
    least = _clear_step(finish)
    sound = (fall := _fall(strip, found.index)) > least
    if finish is Finish.DARK:  # Otherwise it is the inner edge of a tape.
        beyond = value_at(strip.luma, found.index[:, None] + strip.plateau * _ACROSS_A_CRACK)
        darkest = np.where(strip.index > found.index[:, None], strip.luma, 255).min(axis=1)
        cloth = value_at(strip.luma, found.index - strip.plateau)
        sound &= beyond.min(axis=1) - darkest < _NEARLY_AS_DARK * (cloth - darkest)
    sigma = np.hypot(found.sigma, strip.blur * _SHADING_CODES / np.maximum(fall, least))
    if finish is Finish.BARE:  # It mirrors the cloth, and throws a streak of light on it.
        before = steadied(side - found.index, FEWEST_POINTS).clip(0)
        sigma = np.hypot(sigma, _STREAK_DOUBT * before)
    return short_of_a_gap(strip, Located(np.where(sound, found.index, np.nan), sigma), finish)


def _clear_step(finish: Finish) -> int:
    return _CLEAR_STEP_BY_METAL_CODES if finish is Finish.BARE else _CLEAR_STEP_CODES


def _fall(strip: Strip, index: Floats) -> Floats:
    return value_at(strip.luma, index - strip.plateau) - value_at(strip.luma, index + strip.plateau)

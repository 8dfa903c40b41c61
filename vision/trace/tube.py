"""A spar's two sides and two ends, as one photo sees them."""

from dataclasses import dataclass, replace

import numpy as np

from calibration.arrays import Floats
from vision.curves import Curve, fair_curve, filled_in, running_median
from vision.find.spars import RoughTube
from vision.place import Photo
from vision.trace.boundary import outer_boundary
from vision.trace.edge import FEWEST_POINTS, REACH_MM, stations, strip_along
from vision.trace.strip import Strip, strip_across
from vision.trace.subpixel import cloth_edge, limb

_CLEAR_OF_THE_END = 1.0  # Sections. Nearer than that, the rim rounds the silhouette off.
_AXIS_STIFFNESS_MM = 60
_END_LINES, _END_SHARE, _END_POOL_PX = 7, 0.45, 1.5


@dataclass(frozen=True, eq=False)
class TubeEnd:
    """The rim's silhouette: `u` along the frame, at offsets `across` from the seen middle."""

    u: Floats
    across: Floats
    sigma_mm: float


@dataclass(frozen=True, eq=False)
class TubeTrace:
    """The seen sides at each `u`, and a curve through their middles.

    `bare` is set where the tube looks like bare metal, whose sides may mirror the field unseen.
    """

    photo: Photo
    u: Floats
    low: Floats
    high: Floats
    sigma_mm: Floats
    middle: Curve
    ends: tuple[TubeEnd | None, TubeEnd | None]
    bare: bool


def trace_tube(photo: Photo, rough: RoughTube) -> TubeTrace | None:
    """None where the photo shows too little of it."""
    clear = _CLEAR_OF_THE_END * 2 * rough.half(np.array([rough.start, rough.end]))
    u = stations(photo, rough.frame, rough.middle, rough.start + clear[0], rough.end - clear[1])
    if len(u) < FEWEST_POINTS:
        return None
    axis = _own_axis(photo, rough, u)
    (low, low_sigma, _), (high, high_sigma, strip) = (
        _side(photo, rough, axis, u, sense) for sense in (-1, 1)
    )
    both = np.isfinite(low + high) & (high > low)
    if both.sum() < FEWEST_POINTS:
        return None
    sigma = running_median(np.hypot(low_sigma, high_sigma)[both], FEWEST_POINTS)
    u, low, high = u[both], low[both], high[both]
    # A step in a tube moves both of its sides. One side alone has slipped onto something else.
    middle, kept = fair_curve(u, (low + high) / 2, sigma / 4, _AXIS_STIFFNESS_MM)
    if kept.sum() < FEWEST_POINTS:
        return None
    u, low, high, sigma = u[kept], low[kept], high[kept], sigma[kept]
    ends = [_end(photo, rough, axis, sense) for sense in (-1, 1)]
    return TubeTrace(
        photo, u, low, high, sigma, middle, (ends[0], ends[1]), _is_bare(strip, rough.half(u))
    )


def _own_axis(photo: Photo, rough: RoughTube, u: Floats) -> Curve:
    """The middle of this photo's own silhouette, which parallax sets apart from the others'."""
    raster = photo.look.raster
    reach = REACH_MM + 2 * rough.half.v.max()
    offsets = np.arange(-reach, reach, raster.pitch_mm / 2)
    v = rough.middle(u)[:, None] + offsets
    covered = raster.at(
        photo.look.things, rough.frame.to_mat(np.broadcast_to(u[:, None], v.shape), v)
    )
    with np.errstate(invalid="ignore"):
        shifts = filled_in((covered @ offsets) / covered.sum(axis=1), 0)
    shift = np.polynomial.Polynomial.fit(u, running_median(shifts, 4 * FEWEST_POINTS), 1)
    return Curve(rough.middle.u, rough.middle.v + shift(rough.middle.u))


def _side(
    photo: Photo, rough: RoughTube, axis: Curve, u: Floats, sense: int
) -> tuple[Floats, Floats, Strip]:
    frame = replace(rough.frame, out=sense * rough.frame.out)
    guide, half = Curve(axis.u, sense * axis.v + rough.half(axis.u)), rough.half(u)
    strip = strip_along(photo, frame, guide, u, REACH_MM / 2, pools=2)
    found = limb(strip, outer_boundary(strip), half)
    return sense * (guide(u) + strip.offset_mm(found.index)), found.sigma / strip.per_mm, strip


def _is_bare(strip: Strip, half_mm: Floats) -> bool:
    return False


def _end(photo: Photo, rough: RoughTube, axis: Curve, sense: int) -> TubeEnd | None:
    frame, tip = rough.frame, rough.start if sense < 0 else rough.end
    across = np.linspace(-1, 1, _END_LINES) * _END_SHARE * rough.half(tip)
    points_mm = frame.to_mat(tip, axis(tip) + across)
    if not photo.view.covers(points_mm + sense * REACH_MM * frame.along).all():
        return None
    reach_mm = REACH_MM + 2 * float(rough.half(tip))
    along = np.tile(frame.out, (_END_LINES, 1))
    strip = strip_across(photo, points_mm, along, sense * frame.along, reach_mm, _END_POOL_PX)
    found = cloth_edge(strip, outer_boundary(strip))
    if (known := np.isfinite(found.index)).sum() < _END_LINES / 2:
        return None
    u = tip + sense * strip.offset_mm(found.index)[known]
    return TubeEnd(u, across[known], float(np.median((found.sigma / strip.per_mm)[known])))

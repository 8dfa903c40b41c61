"""One edge of a sail, followed along one photo."""

from dataclasses import dataclass, replace

import numpy as np

from calibration.arrays import Flags, Floats
from vision.curves import Curve, fair_curve, running_median
from vision.find.cloth import RoughEdge
from vision.find.spars import RiggedSpar
from vision.frame import Frame
from vision.place import Photo
from vision.trace.boundary import innermost_step, outer_boundary
from vision.trace.strip import Strip, strip_across
from vision.trace.subpixel import Located, by_brightness, cloth_edge

REACH_MM = 12.0  # Another photo sees an edge this far off, if it stands 12 mm off the mat.
FEWEST_POINTS = 8
_STATION_PX, _POOL_PX = 4.0, 6.0
_LEAST_PITCH_MM = 1.5
_OVERRUN_MM = 20.0
_SILHOUETTE_DEPTH_MM = 3.5
_SPAR_DOUBT_MM = 2.5  # Of where a spar's inner side is, from its outer side and its section.
_SHARED_EDGE_MM = 0.3  # A gap of a pixel between cloth and spar does not show.
_NOISE_SHARE = 0.8  # Of a point's standard error, the least that it is allowed to scatter by.


@dataclass(frozen=True, eq=False)
class Trace:
    """Points where one photo's rays along the edge meet the table, with a curve through them."""

    photo: Photo
    frame: Frame
    u: Floats
    v: Floats
    sigma_mm: Floats
    curve: Curve

    def keeping(self, keep: Flags) -> "Trace":
        return replace(self, u=self.u[keep], v=self.v[keep], sigma_mm=self.sigma_mm[keep])


def stations(photo: Photo, frame: Frame, guide: Curve, start: float, end: float) -> Floats:
    """The places along a guide at which this photo is to be read."""
    view = photo.view
    u = np.arange(
        start, end, max(_STATION_PX * view.mm_per_px * max(view.blur_px, 1), _LEAST_PITCH_MM)
    )
    return u[view.covers(frame.to_mat(u, guide(u)))]


def strip_along(
    photo: Photo, frame: Frame, guide: Curve, u: Floats, reach_mm: float, pools: float = 1.0
) -> Strip:
    along = frame.along + np.multiply.outer(guide.slope(u), frame.out)
    pool_px = pools * _POOL_PX * max(photo.view.blur_px, 1)
    return strip_across(photo, frame.to_mat(u, guide(u)), along, frame.out, reach_mm, pool_px)


def trace_edge(photo: Photo, edge: RoughEdge, *, may_touch: bool) -> Trace | None:
    """None where the photo shows too little of it.

    With `may_touch`, the cloth is followed also where no field shows between it and its spar.
    """
    frame = edge.frame
    u = stations(photo, frame, edge.guide, -_OVERRUN_MM, edge.length_mm + _OVERRUN_MM)
    if len(u) < FEWEST_POINTS:
        return None
    strip, guide = strip_along(photo, frame, edge.guide, u, REACH_MM), edge.guide(u)
    if edge.spar is None:
        found = cloth_edge(strip, outer_boundary(strip))
    else:
        inner_side = _inner_side(photo, edge.spar, frame, u)
        over_it = photo.view.camera.lean(frame.to_mat(u, guide)) @ frame.out
        hides_mm = np.maximum(-over_it, 0) * edge.spar.section(u) / 4
        found = _beside_spar(strip, strip.index_of(inner_side - guide), hides_mm, may_touch)
    v = guide + strip.offset_mm(found.index)
    # The coarse silhouette was found another way. An edge that it does not bear out is dropped.
    within_mm = frame.to_mat(u, np.nan_to_num(v) - _SILHOUETTE_DEPTH_MM)
    borne_out = photo.look.raster.at(photo.look.things, within_mm) > 0
    return fitted_trace(photo, frame, u, np.where(borne_out, v, np.nan), found.sigma / strip.per_mm)


def fitted_trace(
    photo: Photo, frame: Frame, u: Floats, v: Floats, sigma_mm: Floats
) -> Trace | None:
    known = np.isfinite(v)
    if known.sum() < FEWEST_POINTS:
        return None
    u, v, sigma_mm = u[known], v[known], running_median(sigma_mm[known], FEWEST_POINTS)
    curve, kept = fair_curve(u, v, _NOISE_SHARE * sigma_mm)
    # A point between two that are off the edge, or next to one, is blurred into that thing.
    kept &= np.convolve(kept, np.ones(5), "same") >= 3
    return (
        Trace(photo, frame, u, v, sigma_mm, curve).keeping(kept)
        if kept.sum() >= FEWEST_POINTS
        else None
    )


def _inner_side(photo: Photo, spar: RiggedSpar, frame: Frame, u: Floats) -> Floats:
    """Where this photo sees the spar's side that is next to the cloth, as v in the edge's frame.

    Where the cloth touches it, its thickness is carried over from where it stands free.
    """
    at, own = spar.outer.u, spar.frame
    outer = spar.outer.v + _offsets(photo, own, spar.outer, REACH_MM)
    lean = photo.view.camera.lean(own.to_mat(at, outer)) @ own.out
    inner = outer - spar.section(at) * np.hypot(1, lean)
    turned = replace(own, out=-own.out)
    inner -= _offsets(photo, turned, Curve(at, -inner), 2 * _SPAR_DOUBT_MM)
    side_u, side_v = frame.from_mat(own.to_mat(at, inner))
    order = np.argsort(side_u)
    return np.interp(u, side_u[order], side_v[order])


def _offsets(photo: Photo, frame: Frame, guide: Curve, reach_mm: float) -> Floats:
    """From a guide to the boundary near it, steadied, and carried over where none shows."""
    u = stations(photo, frame, guide, *guide.u[[0, -1]])[::2]
    if len(u) >= FEWEST_POINTS:
        strip = strip_along(photo, frame, guide, u, reach_mm)
        offsets = strip.offset_mm(outer_boundary(strip))
        if (known := np.isfinite(offsets)).sum() >= FEWEST_POINTS / 2:
            return np.interp(guide.u, u[known], running_median(offsets[known], 2 * FEWEST_POINTS))
    return np.zeros(len(guide.u))


def _beside_spar(strip: Strip, side: Floats, hides_mm: Floats, may_touch: bool) -> Located:
    """`side` is the index of the spar's inner side. From beyond it, the spar hides some cloth."""
    rough = outer_boundary(strip, side)
    open_gap = side - rough > strip.colour_plateau + strip.plateau
    clear = cloth_edge(strip, np.where(open_gap, rough, np.nan))
    touching = np.isnan(rough)
    if may_touch:
        doubt = _SPAR_DOUBT_MM * strip.per_mm
        rough = np.where(touching, innermost_step(strip, side - strip.blur, doubt), rough)
    close = by_brightness(strip, rough)
    shared = np.where(touching, np.hypot(_SHARED_EDGE_MM, hides_mm) * strip.per_mm, strip.blur / 4)
    return Located(
        np.where(open_gap, clear.index, close.index),
        np.where(open_gap, clear.sigma, np.hypot(close.sigma, shared)),
    )

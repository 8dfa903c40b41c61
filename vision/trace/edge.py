"""One edge of a sail, followed along one photo."""

from dataclasses import dataclass, replace

import numpy as np

from calibration.arrays import Flags, Floats
from vision.curves import Curve, fair_curve, running_median
from vision.find.cloth import RoughEdge
from vision.frame import Frame
from vision.place import Photo
from vision.trace.boundary import outer_boundary
from vision.trace.rigged import beside_its_spar
from vision.trace.strip import FEWEST_POINTS, REACH_MM, stations, strip_along
from vision.trace.subpixel import cloth_edge

_OVERRUN_MM = 20.0
_SILHOUETTE_DEPTHS_MM = (3.0, 6.0)  # The second is more than a stay or a lashing covers.
_COMPANY = 5  # Points, within as many stations to either side.
_NOISE_SHARE = 0.8  # Of a point's standard error, the least that it is allowed to scatter by.


@dataclass(frozen=True, eq=False)
class Trace:
    """Points where one photo's rays along the edge meet the table, with a curve through them.

    `spar_mm` is the section of a spar that lies along the edge.
    """

    photo: Photo
    frame: Frame
    u: Floats
    v: Floats
    sigma_mm: Floats
    curve: Curve
    spar_mm: float | None = None

    def keeping(self, keep: Flags) -> "Trace":
        return replace(self, u=self.u[keep], v=self.v[keep], sigma_mm=self.sigma_mm[keep])


def trace_edge(photo: Photo, edge: RoughEdge, *, is_luff: bool) -> Trace | None:
    """None where the photo shows too little of it.

    A boom may lie over the foot, so only a luff is followed where it touches its spar.
    """
    frame = edge.frame
    u = stations(photo, frame, edge.guide, -_OVERRUN_MM, edge.length_mm + _OVERRUN_MM)
    if len(u) < FEWEST_POINTS:
        return None
    if edge.spar is None:
        (v, sigma_mm), spar_mm = _on_the_field(photo, edge, u, is_luff), None
    else:
        v, sigma_mm, spar_mm = beside_its_spar(photo, edge, edge.spar, u, may_touch=is_luff)
    # The coarse silhouette was found another way. An edge that it does not bear out is dropped.
    within_mm = [frame.to_mat(u, np.nan_to_num(v) - depth) for depth in _SILHOUETTE_DEPTHS_MM]
    borne_out = photo.look.raster.at(photo.look.things, np.array(within_mm)).all(axis=0)
    trace = _fitted(photo, frame, u, np.where(borne_out, v, np.nan), sigma_mm)
    return trace and replace(trace, spar_mm=spar_mm)


def _on_the_field(photo: Photo, edge: RoughEdge, u: Floats, is_luff: bool) -> tuple[Floats, Floats]:
    strip = strip_along(photo, edge.frame, edge.guide, u, REACH_MM)
    found = cloth_edge(strip, outer_boundary(strip), lies_down=is_luff)
    return edge.guide(u) + strip.offset_mm(found.index), found.sigma / strip.per_mm


def _fitted(photo: Photo, frame: Frame, u: Floats, v: Floats, sigma_mm: Floats) -> Trace | None:
    known = np.isfinite(v)
    if known.sum() < FEWEST_POINTS:
        return None
    u, v, sigma_mm = u[known], v[known], running_median(sigma_mm[known], FEWEST_POINTS)
    curve, kept = fair_curve(u, v, _NOISE_SHARE * sigma_mm)
    # A few points far from any others would steer the curve with nothing to check them.
    reach = (_COMPANY + 0.5) * np.diff(u).min()
    kept &= np.diff(np.searchsorted(u[kept], [u - reach, u + reach]), axis=0)[0] >= _COMPANY
    return (
        Trace(photo, frame, u, v, sigma_mm, curve).keeping(kept)
        if kept.sum() >= FEWEST_POINTS
        else None
    )

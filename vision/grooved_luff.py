"""A sail photographed on its mast: widths start at the mast's aft edge (G.1.4 g)."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from calibration.arrays import Floats
from calibration.plane import Plane
from vision.curves import robust_polynomial
from vision.edge import Edge, Frame, trace_edge
from vision.errors import VisionError
from vision.silhouette import Silhouette

_THICKEST_MAST_MM = 36
_SHORTEST_HEEL_MM = 28  # No corner of a sail stands this far out from its body.


@dataclass(frozen=True)
class OnMast:
    """`luff` is the mast's aft edge from the heel up; `cloth` is the silhouette without the mast."""

    luff: Edge
    cloth: Silhouette


def on_its_mast(plane: Plane, silhouette: Silhouette, body: Floats, side: Floats) -> OnMast | None:
    """`side` is a long side of `body`, from the foot up. A mast shows by its heel below the foot."""
    frame = Frame.between(side[0], side[-1], body.mean(axis=0))
    u, v = frame.from_mat(body)
    beside = u[(v < -_THICKEST_MAST_MM) & (v > -2 * _THICKEST_MAST_MM)]
    heel = (u > 8) & (u < _SHORTEST_HEEL_MM - 6) & (v > -2 * _THICKEST_MAST_MM)
    if len(beside) == 0 or beside.min() < _SHORTEST_HEEL_MM or not heel.any():
        return None
    section_mm = float(np.ptp(v[heel]))
    aft_side = v[heel][v[heel] < v[heel].max() - section_mm / 2]
    if section_mm > _THICKEST_MAST_MM or np.ptp(aft_side) > 2.5 * silhouette.view.pitch_mm:
        return None  # A corner that widens, as at a steep foot.
    top_u = float(u[v < -section_mm - 6].max())
    side_u, side_v = frame.from_mat(side)
    along = np.arange(beside.min(), top_u, 2.0)
    rough = frame.to_mat(along, robust_polynomial(side_u, side_v, 2, 2.0)(along) - section_mm + 3)
    # Seen from the cloth, the mast is the object and the cloth is the field.
    from_cloth = replace(frame, out=-frame.out)
    try:
        aft = trace_edge(plane, from_cloth, rough, 7 * silhouette.view.pitch_mm)
    except VisionError:
        raise VisionError(
            "The sail is on its mast, and the mast's aft edge cannot be told from the cloth. Take "
            "the sail off, or mark the luff by hand along that edge (G.1.4 g)."
        ) from None
    cloth = _aft_of(silhouette, frame, aft.u, -aft.v)
    seen_mm = frame.to_mat(aft.u, -aft.found)
    true_v = frame.from_mat(plane.viewpoint.below(seen_mm, section_mm / 2 - 1.5))[1]
    return OnMast(
        replace(
            aft, frame=frame, found=true_v, bias_mm=np.hypot(aft.bias_mm, 0.25), on_the_mat=False
        ),
        cloth,
    )


def _aft_of(silhouette: Silhouette, frame: Frame, u: Floats, v: Floats) -> Silhouette:
    known = np.isfinite(v)
    along = np.linspace(-100, u[-1] + 1000, 60)
    cut = (
        robust_polynomial(u[known], v[known], 2, 1.0)(np.clip(along, u[0] - 100, u[-1] + 200)) - 2.5
    )
    view = silhouette.view
    mast = np.vstack([frame.to_mat(along, cut), frame.to_mat(along, cut + 100)[::-1]])
    mask = view.filled(silhouette.contour_mm) & (1 - view.filled(mast))
    contours, _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    contour = max(contours, key=cv2.contourArea).reshape(-1, 2).astype(float)
    return replace(silhouette, contour_mm=view.to_mm(contour))

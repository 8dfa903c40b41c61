"""Compares two photos of one sail, taken from different places, to find edges off the mat.

An edge on the mat is seen in the same place from anywhere. One that stands off it shifts away
from each camera, by its height times the tangent of the angle of view.
"""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats, lengths, quarter_turn, unit
from calibration.plane import Plane
from calibration.viewpoint import Viewpoint
from vision.errors import VisionError
from vision.sail import SailMeasurement

FLAT_MM = 3.0
_LEAST_BASELINE = 0.15  # The difference in tangents across the sail: 360 mm at 2.4 m.
_MOVED_MM = 25


@dataclass(frozen=True)
class Lift:
    """The greatest height of luff or leech, and how far up from the datum line it is."""

    height_mm: float
    edge: str
    above_datum_mm: float
    uncertainty_mm: float


def require_flat(
    first: tuple[Plane, SailMeasurement], second: tuple[Plane, SailMeasurement]
) -> Lift:
    (plane, sail), (other_plane, other) = first, second
    corners = [
        np.array([s.outline.luff[0], s.outline.luff[-1], s.outline.foot[0]]) for s in (sail, other)
    ]
    if lengths(corners[0] - corners[1]).max() > _MOVED_MM:
        raise VisionError(
            "The sail lies differently in the two photos. Leave it in place and move only the camera."
        )
    frame = sail.grid.frame
    u = np.linspace(0.03, 0.95, 60) * sail.grid.top_u
    lifts = []
    for name in ("luff", "leech"):
        here, there = (
            _at_heights(u, frame.from_mat(getattr(s.outline, name))) for s in (sail, other)
        )
        points = frame.to_mat(u, here)
        normals = quarter_turn(unit(np.gradient(points, axis=0)))
        leans = _lean(plane.viewpoint, points) - _lean(other_plane.viewpoint, points)
        baseline = np.sum(leans * normals, axis=1)
        if np.abs(baseline).min() < _LEAST_BASELINE:
            raise VisionError(
                "The two photos were taken from too near the same place to show lift. Take one "
                "from each long side of the mat, at least half a metre apart."
            )
        # Either sign is lift: a negative one means that the sail or the mat has shifted.
        heights = np.abs((here - there) * (normals @ frame.out) / baseline)
        heights = np.convolve(heights, np.ones(3) / 3, "same")
        worst = int(np.argmax(heights))
        doubt = float(np.median(sail.uncertainty.c) / abs(baseline[worst]))
        lifts.append(Lift(float(heights[worst]), name, float(u[worst]), doubt))
    lift = max(lifts, key=lambda each: each.height_mm)
    if lift.height_mm > FLAT_MM:
        raise VisionError(
            f"The sail is not flat: the {lift.edge} stands about {lift.height_mm:.0f} mm off the "
            f"mat, {lift.above_datum_mm:.0f} mm above the datum line. Weight it down and take both "
            "photos again, or measure that width with a ruler pressed on the cloth."
        )
    return lift


def _at_heights(u: Floats, edge: tuple[Floats, Floats]) -> Floats:
    order = np.argsort(edge[0])
    return np.interp(u, edge[0][order], edge[1][order])


def _lean(view: Viewpoint, points_mm: Floats) -> Floats:
    return (points_mm - view.nadir_mm) / view.height_mm

"""K.2.2 in software: lays the rule's grid over an outline and reads it."""

from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats
from calibration.message import _
from vision.errors import VisionError
from vision.frame import Frame
from vision.outline import Outline

_NARROWEST_MM = 20


@dataclass(frozen=True)
class Pitches:
    width_mm: float
    foot_mm: float


@dataclass(frozen=True)
class SailGrid:
    """In `frame`, u is the height above the datum line and v the distance aft of the head-tack line.

    `bridged` is the outline with its hollows bridged, as (u, v) vertices.
    """

    frame: Frame
    bridged: Floats
    tack_u: float
    clew: tuple[float, float]
    pitches: Pitches

    @property
    def top_u(self) -> float:
        return float(self.bridged[:, 0].max())

    @property
    def width_lines_u(self) -> Floats:
        return np.arange(0, self.top_u, self.pitches.width_mm)

    @property
    def foot_lines_v(self) -> Floats:
        return np.arange(0, self.clew[1], self.pitches.foot_mm)

    @property
    def c(self) -> Floats:
        return self.widths_at(self.width_lines_u)

    @property
    def h(self) -> Floats:
        return np.maximum(-self.foot_at(self.foot_lines_v), 0)

    @property
    def E(self) -> float:
        return self.top_u - float(self.width_lines_u[-1])

    @property
    def luff_mm(self) -> float:
        return self.top_u - self.tack_u

    def sides_at(self, u: Floats) -> tuple[Floats, Floats]:
        """Where horizontal lines meet the luff and the leech. NaN where they miss the sail."""
        return _cuts(self.bridged, u)

    def widths_at(self, u: Floats) -> Floats:
        forward, aft = self.sides_at(u)
        return np.nan_to_num(aft - forward)

    def foot_at(self, v: Floats) -> Floats:
        return np.nan_to_num(_cuts(self.bridged[:, ::-1], v)[0])


def lay_grid(outline: Outline, pitches: Pitches) -> SailGrid:
    tack, head, clew = outline.luff[0], outline.luff[-1], outline.foot[0]
    frame = Frame.between(tack, head, away_from=2 * tack - clew)
    clew_u, clew_v = (float(each) for each in frame.from_mat(clew))
    datum_u = max(clew_u, 0.0)  # K.2.2 a, b
    frame = Frame(frame.to_mat(datum_u, 0.0), frame.along, frame.out)
    points = np.column_stack(frame.from_mat(outline.points))
    # A straight line over each hollow (K.2.2 f) is the convex hull.
    hull = cv2.convexHull(points.astype(np.float32), returnPoints=False).reshape(-1).astype(int)
    grid = SailGrid(frame, points[hull], -datum_u, (clew_u - datum_u, clew_v), pitches)
    if grid.top_u <= pitches.width_mm or clew_v < _NARROWEST_MM:
        raise VisionError(
            _("This outline is too small for a sail. Check the head, tack and clew."),
            "outline",
            [head, tack, clew],
        )
    return grid


def _cuts(polygon: Floats, at: Floats) -> tuple[Floats, Floats]:
    """The least and greatest second coordinate where the first is `at`, in a convex polygon."""
    start, step = polygon, np.roll(polygon, -1, axis=0) - polygon
    share = (at[:, None] - start[:, 0]) / np.where(step[:, 0] == 0, 1e-12, step[:, 0])
    # A line through a corner must not slip past it by a rounding error.
    slack = 1e-3 / np.maximum(np.abs(step[:, 0]), 1e-12)
    crossed = (share >= -slack) & (share <= 1 + slack)
    values = np.where(crossed, start[:, 1] + np.clip(share, 0, 1) * step[:, 1], np.nan)
    return np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)

"""An outline in the form that a person can move: one polygon, four of whose points are corners."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import cv2
import numpy as np

from calibration.arrays import Floats, lengths
from vision.errors import VisionError
from vision.sail import SailMeasurement
from vision.sail_outline import Outline

_PITCH_MM = 12.5
_MOST_POINTS = 5000


@dataclass(frozen=True)
class Marking:
    """`points_mm` starts at the tack. `corners` index the tack, head, peak and clew.

    The peak is the aft end of the head.
    """

    points_mm: Floats
    corners: tuple[int, ...]

    def outline(self) -> Outline:
        _, head, _, clew = self.corners
        closed = np.vstack([self.points_mm, self.points_mm[:1]])
        return Outline(closed[: head + 1], closed[head : clew + 1], closed[clew:])

    def as_json(self) -> dict[str, Any]:
        return {"points_mm": np.round(self.points_mm, 3).tolist(), "corners": list(self.corners)}

    @classmethod
    def from_json(cls, document: Mapping[str, Any]) -> Self:
        try:
            points = np.array(document["points_mm"], float)
            tack, head, peak, clew = (int(index) for index in document["corners"])
            usable = points.shape[1:] == (2,) and bool((np.abs(points) < 1e5).all())
        except (KeyError, TypeError, ValueError, OverflowError):
            usable = False
        if not (usable and tack == 0 < head < peak < clew < len(points) <= _MOST_POINTS):
            raise VisionError(
                "The marked outline is incomplete. Reload the page and mark it again."
            )
        return cls(points, (tack, head, peak, clew))


def sail_geometry(sail: SailMeasurement) -> dict[str, Any]:
    """A marking's JSON, with the ends of each measured line as `lines_mm`."""
    outline, grid = sail.outline, sail.grid
    peak = max(1, int(np.argmax(np.add(*grid.frame.from_mat(outline.leech)))))
    marking = _joined([outline.luff, outline.leech[: peak + 1], outline.leech[peak:], outline.foot])
    u, v, place = grid.width_lines_u, grid.foot_lines_v, grid.frame.to_mat
    widths = np.stack([place(u, side) for side in grid.sides_at(u)], axis=1)
    depths = np.stack([place(0 * v, v), place(-grid.h, v)], axis=1)
    return marking.as_json() | {"lines_mm": np.round(np.vstack([widths, depths]), 2).tolist()}


def spar_geometry(sides_mm: tuple[Floats, Floats], lines_mm: Floats) -> dict[str, Any]:
    outline = np.vstack([sides_mm[0][::8], sides_mm[1][::-8]])
    return {"points_mm": np.round(outline, 2).tolist(), "lines_mm": np.round(lines_mm, 2).tolist()}


def blank_marking(low_mm: Floats, high_mm: Floats) -> Marking:
    """A straight-sided sail in the middle of a box, for when none was found."""
    shares = np.array([[0.12, 0.25], [0.88, 0.25], [0.88, 0.31], [0.13, 0.75], [0.12, 0.25]])
    size = high_mm - low_mm
    corners = low_mm + size * (shares if size[0] >= size[1] else shares[:, ::-1])
    return _joined([np.array(ends) for ends in pairwise(corners)])


def _joined(edges: list[Floats]) -> Marking:
    parts = [_evenly(edge)[:-1] for edge in edges]
    starts = np.cumsum([0, *map(len, parts[:-1])])
    return Marking(np.vstack(parts), tuple(starts.tolist()))


def _evenly(edge: Floats) -> Floats:
    """Its bends to 0.02 mm, with points between them to take hold of."""
    bends = cv2.approxPolyDP(edge.astype(np.float32), 0.02, False).reshape(-1, 2).astype(float)
    bends = np.vstack([edge[0], bends[1:-1], edge[-1]])
    pieces = np.maximum(np.ceil(lengths(np.diff(bends, axis=0)) / _PITCH_MM), 1)
    knots = np.concatenate([[0], np.cumsum(pieces)])
    return np.column_stack([np.interp(np.arange(knots[-1] + 1), knots, axis) for axis in bends.T])

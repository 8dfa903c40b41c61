"""An outline in the form that a person can move: one polygon, four of whose points are corners."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Self

import cv2
import numpy as np

from calibration.arrays import Floats, lengths
from calibration.message import _
from vision.errors import VisionError
from vision.outline import Outline
from vision.sail import SailMeasurement
from vision.spar import SparMeasurement

_PITCH_MM = 12.5
_MOST_POINTS = 5000
_FURTHEST_MM = 1e5
_BEND_MM = 0.02
_BLANK = np.array([[0.12, 0.25], [0.88, 0.25], [0.88, 0.31], [0.13, 0.75], [0.12, 0.25]])
_SPAR_STRIDE = 8


@dataclass(frozen=True)
class Marking:
    """`points_mm` starts at the tack. `corners` index the tack, head, peak and clew.

    The peak is the aft end of the head. `heights_mm` are those at which the points were shown,
    and `lift_mm` is given where those were measured rather than assumed. `guessed_mm` are where the
    points were that the photos gave no sound edge for.
    """

    points_mm: Floats
    corners: tuple[int, ...]
    heights_mm: Floats
    lift_mm: float | None = None
    guessed_mm: Floats = field(default_factory=lambda: np.zeros((0, 2)))

    @property
    def still_guessed_mm(self) -> Floats:
        """Handing a guess back untouched does not make a reading of it."""
        apart_mm = lengths(self.guessed_mm[:, None] - self.points_mm).min(axis=1)
        return self.guessed_mm[apart_mm < _BEND_MM]

    def heights_at(self, points_mm: Floats) -> Floats:
        return _nearest(self.points_mm, self.heights_mm, points_mm)

    def outline(self) -> Outline:
        _tack, head, _peak, clew = self.corners
        closed = np.vstack([self.points_mm, self.points_mm[:1]])
        return Outline(closed[: head + 1], closed[head : clew + 1], closed[clew:])

    def as_json(self) -> dict[str, Any]:
        return {
            "points_mm": np.round(self.points_mm, 3).tolist(),
            "corners": list(self.corners),
            "heights_mm": np.round(self.heights_mm, 2).tolist(),
            "lift_mm": self.lift_mm,
            "guessed_mm": np.round(self.still_guessed_mm, 3).tolist(),
        }

    @classmethod
    def from_json(cls, document: Mapping[str, Any]) -> Self:
        try:
            points = np.array(document["points_mm"], float)
            tack, head, peak, clew = (int(index) for index in document["corners"])
            heights = np.array(document.get("heights_mm", np.zeros(len(points))), float)
            lift_mm = None if document.get("lift_mm") is None else float(document["lift_mm"])
            guessed = np.array(document.get("guessed_mm", []), float).reshape(-1, 2)[:_MOST_POINTS]
            usable = (*heights.shape, 2) == points.shape and bool(
                (
                    np.abs([*points.ravel(), *guessed.ravel(), *heights, lift_mm or 0])
                    < _FURTHEST_MM
                ).all()
            )
        except (KeyError, TypeError, ValueError, OverflowError):
            usable = False
        if not (usable and tack == 0 < head < peak < clew < len(points) <= _MOST_POINTS):
            raise VisionError(
                _("The marked outline is incomplete. Reload the page and mark it again."), "outline"
            )
        return cls(points, (tack, head, peak, clew), heights, lift_mm, guessed)


def sail_geometry(sail: SailMeasurement) -> dict[str, Any]:
    """A marking's JSON, with the ends of each measured line as `lines_mm`."""
    outline, grid = sail.outline, sail.grid
    peak = max(1, int(np.argmax(np.add(*grid.frame.from_mat(outline.leech)))))
    marking = _joined([outline.luff, outline.leech[: peak + 1], outline.leech[peak:], outline.foot])
    heights_mm = _nearest(outline.points, sail.heights_mm, marking.points_mm)
    guessed_mm = marking.points_mm[_nearest(outline.points, sail.guessed, marking.points_mm)]
    marking = replace(marking, heights_mm=heights_mm, lift_mm=sail.lift_mm, guessed_mm=guessed_mm)
    u, v, place = grid.width_lines_u, grid.foot_lines_v, grid.frame.to_mat
    widths = np.stack([place(u, side) for side in grid.sides_at(u)], axis=1)
    depths = np.stack([place(0 * v, v), place(-grid.h, v)], axis=1)
    return marking.as_json() | {"lines_mm": np.round(np.vstack([widths, depths]), 2).tolist()}


def spar_geometry(spar: SparMeasurement) -> dict[str, Any]:
    tube = spar.tube
    low, high = (tube.frame.to_mat(tube.u, tube.middle + s * tube.width_mm / 2) for s in (-1, 1))
    outline = np.vstack([low[::_SPAR_STRIDE], high[::-_SPAR_STRIDE]])
    geometry = {
        "points_mm": outline,
        "heights_mm": _nearest(tube.axis_mm, tube.height_mm, outline),
        "lines_mm": spar.lines_mm,
    }
    return {key: np.round(values, 2).tolist() for key, values in geometry.items()}


def _nearest(known_mm: Floats, values: np.ndarray, points_mm: Floats) -> np.ndarray:
    return values[[np.argmin(lengths(known_mm - point)) for point in points_mm]]


def blank_marking(low_mm: Floats, high_mm: Floats) -> Marking:
    """A straight-sided sail in the middle of a box, for when none was found."""
    size = high_mm - low_mm
    corners = low_mm + size * (_BLANK if size[0] >= size[1] else _BLANK[:, ::-1])
    blank = _joined([np.array(ends) for ends in pairwise(corners)])
    return replace(blank, guessed_mm=blank.points_mm)


def _joined(edges: list[Floats]) -> Marking:
    parts = [_evenly(edge)[:-1] for edge in edges]
    starts = np.cumsum([0, *map(len, parts[:-1])])
    points_mm = np.vstack(parts)
    return Marking(points_mm, tuple(starts.tolist()), np.zeros(len(points_mm)))


def _evenly(edge: Floats) -> Floats:
    """Its bends, with points between them to take hold of."""
    bends = cv2.approxPolyDP(edge.astype(np.float32), _BEND_MM, False).reshape(-1, 2).astype(float)
    bends = np.vstack([edge[0], bends[1:-1], edge[-1]])
    pieces = np.maximum(np.ceil(lengths(np.diff(bends, axis=0)) / _PITCH_MM), 1)
    knots = np.concatenate([[0], np.cumsum(pieces)])
    return np.column_stack([np.interp(np.arange(knots[-1] + 1), knots, axis) for axis in bends.T])

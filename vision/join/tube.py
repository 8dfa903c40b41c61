"""Joins a spar's traces into the solid that their grazing rays enclose.

Its section is taken as an ellipse. A ray of lean t that grazes half axes a and b lands
hypot(a, b t) from the ray through their centre, so each photo gives the width by itself, and
the photos check one another.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from calibration.arrays import Floats, lengths
from calibration.message import _
from vision.curves import distance_to, running_median
from vision.errors import VisionError, disagreement
from vision.frame import Frame
from vision.join.lie import resting_spar
from vision.join.rays import Sighting, Solution, intersected
from vision.join.section import PITCH_MM, Section, Widths, section_along
from vision.trace.tube import TubeEnd, TubeTrace

_NODE_PITCH_MM = 80.0
_BARE_WIDTH_SHARE = 0.12  # What mirroring may hide of each side of bare metal.
_RIM_DOUBT = 0.04  # Of an end's parallax: a plug or a chamfer is not the flat face assumed here.
_MOVED_MM, _MOVED_SIGMAS = 1.0, 3.0
_MISPLACED_MM = 2.0  # Below the mat anywhere, or above it everywhere.
_SENSES = (-1, 1)
_FLATNESS_ROUNDS, _PAST_A_FITTING = 8, 31  # The second counts traced points.


@dataclass(frozen=True, eq=False)
class Tube:
    """From end to end along the frame: its axis, the axis's height, and its section.

    `from_height_mm` is the part of the length's standard error that the camera's height gives.
    `points_mm` holds, by photo, where the rays that graze its sides pass the height of its axis.
    """

    frame: Frame
    u: Floats
    middle: Floats
    height_mm: Floats
    section: Section
    length_sigma_mm: float
    from_height_mm: float
    points_mm: Mapping[int, Floats]

    @property
    def axis_mm(self) -> Floats:
        return self.frame.to_mat(self.u, self.middle)

    @property
    def width_mm(self) -> Floats:
        return np.interp(self.u, self.section.u, self.section.width_mm)


def joined_tube(traces: Sequence[TubeTrace], frame: Frame, height_mm: float | None) -> Tube:
    """`height_mm` is how far a wing or groove section stands off the mat at its widest."""
    flatness = 1.0 if height_mm is None else _flatness(traces, frame, height_mm)
    start, end = (_seen_end(traces, side) for side in (0, 1))
    section = section_along(
        np.linspace(start, end, int((end - start) / PITCH_MM) + 2),
        [_widths(trace, frame, flatness) for trace in traces],
    )
    nodes = np.linspace(start, end, int((end - start) / _NODE_PITCH_MM) + 3)
    nodes = nodes[np.any([_near(nodes, trace) for trace in traces], axis=0)]
    sides = [_axis(trace, frame, nodes, section) for trace in traces]
    tips = [
        [
            _tip(
                trace,
                tip,
                frame,
                _SENSES[side],
                len(nodes) + side,
                flatness * section.width_mm[-side],
            )
            for trace in traces
            if (tip := trace.ends[side])
        ]
        for side in (0, 1)
    ]
    expected = resting_spar(
        section.u, flatness * section.width_mm / 2, np.append(nodes, [start, end])
    )
    solution = intersected([*sides, *tips[0], *tips[1]], expected)
    _require_one_spar([sides, *tips], solution, solution.heights_mm - expected.mean_mm)
    u = np.linspace(-solution.offsets_mm[-2], solution.offsets_mm[-1], len(section.u))
    middle, heights = (
        np.interp(u, nodes, v[:-2]) for v in (solution.offsets_mm, solution.heights_mm)
    )
    parallax = [abs(each[0].leans[0]) for each in tips] @ solution.heights_mm[-2:]
    from_height = float(parallax * min(trace.photo.view.height_sigma for trace in traces))
    length_sigma = float(np.hypot(lengths(solution.errors_mm[-2:].sum(axis=0)), from_height))
    points = {trace.photo.number: _grazing(trace, frame, u, heights) for trace in traces}
    return Tube(frame, u, middle, heights, section, length_sigma, from_height, points)


def _seen_end(traces: Sequence[TubeTrace], side: int) -> float:
    if not (seen := [end.u for trace in traces if (end := trace.ends[side])]):
        raise VisionError(
            _(
                "An end of the spar cannot be seen clearly. Take off what covers it, avoid hard "
                "shadows, and take the photo again; or use a tape."
            )
        )
    return float(np.mean(seen))


def _flatness(traces: Sequence[TubeTrace], frame: Frame, height_mm: float) -> float:
    """The section's height over its width. Each depends a little on the other."""
    flatness = 1.0
    for _round in range(_FLATNESS_ROUNDS):
        widths = (
            running_median(_widths(each, frame, flatness).width_mm, _PAST_A_FITTING)
            for each in traces
        )
        flatness = height_mm / max(each.max() for each in widths)
    return flatness


def _widths(trace: TubeTrace, frame: Frame, flatness: float) -> Widths:
    (lean_u, lean_low), (_lean_u, lean_high) = (
        frame.components(trace.photo.view.camera.lean(frame.to_mat(trace.u, side)))
        for side in (trace.low, trace.high)
    )
    grazed = np.hypot(1, flatness * lean_low) + np.hypot(1, flatness * lean_high)
    # Widths are square to the spar, which may be bent.
    scale = (
        2 / (grazed + flatness * (lean_high - lean_low)) / np.hypot(1, trace.middle.slope(trace.u))
    )
    width = scale * (trace.high - trace.low)
    return Widths(np.sort(trace.u - lean_u * flatness * width / 2), width, scale * trace.sigma_mm)


def _near(nodes: Floats, trace: TubeTrace) -> np.ndarray:
    return distance_to(nodes, trace.u) < _NODE_PITCH_MM / 2


def _axis(trace: TubeTrace, frame: Frame, nodes: Floats, section: Section) -> Sighting:
    seen = np.flatnonzero(_near(nodes, trace))
    u = nodes[seen].clip(*trace.u[[0, -1]])
    slope = trace.middle.slope(u)
    v = trace.middle(u) + slope * (nodes[seen] - u)
    normals = frame.out - np.multiply.outer(slope, frame.along)
    hidden = trace.bare * _BARE_WIDTH_SHARE * np.interp(u, section.u, section.width_mm)
    sigma = np.hypot(np.interp(u, trace.u, trace.sigma_mm) / 2, hidden)
    return Sighting(trace.photo, seen, frame.to_mat(nodes[seen], v), normals, v, sigma)


def _tip(
    trace: TubeTrace, end: TubeEnd, frame: Frame, sense: int, node: int, height_mm: float
) -> Sighting:
    u = np.array([end.u])
    seen_mm = frame.to_mat(u, trace.middle(u))
    parallax = height_mm * trace.photo.view.camera.lean(seen_mm) @ frame.along
    sigma = np.hypot(end.sigma_mm, parallax * (_RIM_DOUBT + 2 * _BARE_WIDTH_SHARE * trace.bare))
    sigma = np.hypot(sigma, trace.bare * _BARE_WIDTH_SHARE * height_mm / 2)
    return Sighting(
        trace.photo, np.array([node]), seen_mm, sense * frame.along[None], sense * u, sigma
    )


def _grazing(trace: TubeTrace, frame: Frame, u: Floats, heights_mm: Floats) -> Floats:
    seen_mm = np.vstack([frame.to_mat(trace.u, side) for side in (trace.low, trace.high)])
    z = np.interp(np.tile(trace.u, 2), u, heights_mm)
    return seen_mm - z[:, None] * trace.photo.view.camera.lean(seen_mm)


def _require_one_spar(
    groups: Sequence[Sequence[Sighting]], solution: Solution, raised_mm: Floats
) -> None:
    """A roll across the table looks like height, so a spar that seems to sink or float has moved too."""
    misses = dict(
        zip((each for group in groups for each in group), solution.misses_mm, strict=True)
    )
    slack_mm = _MISPLACED_MM + solution.height_sigma_mm
    misplaced = (raised_mm > slack_mm).all() or (raised_mm < -slack_mm).any()
    clashes = []
    for first, second in (pair for group in groups for pair in combinations(group, 2)):
        shared, here, there = np.intersect1d(first.nodes, second.nodes, return_indices=True)
        if len(shared):
            apart = np.median(np.abs(misses[first][here] - misses[second][there]))
            sigma = max(first.sigma_mm.mean(), second.sigma_mm.mean())
            if misplaced or apart > _MOVED_MM + _MOVED_SIGMAS * sigma:
                clashes.append((first.photo.number, second.photo.number))
    if clashes:
        raise disagreement(clashes)

"""Joins a spar's traces into the solid that their grazing rays enclose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from calibration.arrays import Floats, lengths
from calibration.message import _
from vision.curves import distance_to, running_median
from vision.errors import VisionError, disagreement
from vision.frame import Frame
from vision.join.height_priors import resting_spar
from vision.join.rays import Sighting, intersected
from vision.join.section import Section, section_along, with_tail
from vision.join.thresholds import JOIN
from vision.trace.spar import SENSES, TubeTrace
from vision.trace.tube_end import TubeEnd

Misses = Mapping[Sighting, Floats]


@dataclass(frozen=True, eq=False)
class Tube:
    """From end to end along the frame: its axis, the axis's height, and its section.

    `from_height_mm` is the part of the length's standard error that the camera's height gives.
    `points_mm` holds, by photo, where the rays that graze its sides pass the height of its axis.
    `odd_end` is set where an end may be something else, or the photos differ about one.
    """

    frame: Frame
    u: Floats
    middle: Floats
    height_mm: Floats
    section: Section
    length_sigma_mm: float
    from_height_mm: float
    points_mm: Mapping[int, Floats]
    odd_end: bool

    @property
    def axis_mm(self) -> Floats:
        return self.frame.to_mat(self.u, self.middle)

    @property
    def width_mm(self) -> Floats:
        return self.section.width_mm


def joined_tube(traces: Sequence[TubeTrace], frame: Frame, height_mm: float | None) -> Tube:
    """`height_mm` is how far a wing or groove section stands off the mat at its widest."""
    flatness = 1.0 if height_mm is None else _flatness(traces, frame, height_mm)
    ends = [{trace: tip for trace in traces if (tip := trace.ends[side])} for side in (0, 1)]
    start, end = (_seen_end(traces, frame, side) for side in (0, 1))
    places = np.linspace(start, end, int((end - start) / JOIN.section_pitch_mm) + 2)
    section = section_along(places, traces, frame, flatness)
    nodes = np.linspace(start, end, int((end - start) / JOIN.spar_node_pitch_mm) + 3)
    nodes = nodes[np.any([_near(nodes, trace) for trace in traces], axis=0)]
    sides = [_axis(trace, frame, nodes) for trace in traces]
    heights_mm = flatness * section.width_mm
    tips = [
        [
            _tip(trace, tip, frame, side, len(nodes), heights_mm[-side])
            for trace, tip in seen.items()
        ]
        for side, seen in enumerate(ends)
    ]
    expected = resting_spar(section.u, heights_mm / 2, np.append(nodes, [start, end]))
    solution = intersected([*sides, *tips[0], *tips[1]], expected)
    misses = dict(zip([*sides, *tips[0], *tips[1]], solution.misses_mm, strict=True))
    raised = (solution.heights_mm - expected.mean_mm) / (
        JOIN.misplaced_mm + solution.height_sigma_mm
    )
    _require_still(sides, tips, misses, misplaced=raised.min() > 1 or raised.min() < -1)
    odd = any(np.mean([tip.odd for tip in seen.values()]) > 1 / 2 for seen in ends)
    odd |= any(_clashes(each, misses) for each in tips)
    u = np.linspace(-solution.offsets_mm[-2], solution.offsets_mm[-1], len(section.u))
    section = section.at(u)
    for side, seen in enumerate(ends):
        section = with_tail(section, side, [tip.tail for tip in seen.values()])
    middle = np.interp(u, nodes, solution.offsets_mm[:-2])
    heights = np.interp(u, nodes, solution.heights_mm[:-2])
    parallax = [abs(each[0].leans[0]) for each in tips] @ solution.heights_mm[-2:]
    from_height = float(parallax * min(trace.photo.view.height_sigma for trace in traces))
    length_sigma = float(np.hypot(lengths(solution.errors_mm[-2:].sum(axis=0)), from_height))
    points = {trace.photo.number: _grazing(trace, frame, u, heights) for trace in traces}
    return Tube(frame, u, middle, heights, section, length_sigma, from_height, points, odd)


def _seen_end(traces: Sequence[TubeTrace], frame: Frame, side: int) -> float:
    if not (seen := [end.u for trace in traces if (end := trace.ends[side])]):
        last = max(traces, key=lambda trace: SENSES[side] * trace.sides.u[-side]).sides
        raise VisionError(
            _(
                "An end of the spar cannot be seen clearly. Take off what covers it, avoid hard "
                "shadows, and take the photo again; or use a tape."
            ),
            "end-hidden",
            [frame.to_mat(last.u[-side], last.middle[-side])],
        )
    return float(np.mean(seen))


def _flatness(traces: Sequence[TubeTrace], frame: Frame, height_mm: float) -> float:
    """The section's height over its width, where it is widest."""
    widest_mm = height_mm / 2
    for sides, camera in ((each.sides, each.photo.view.camera) for each in traces):
        hidden_mm = height_mm * camera.lean(frame.to_mat(sides.u, sides.middle)) @ frame.out
        squares = running_median(sides.width**2 - hidden_mm**2, 15)
        widest_mm = max(widest_mm, float(np.sqrt(squares.clip(0).max())))
    return height_mm / widest_mm


def _near(nodes: Floats, trace: TubeTrace) -> np.ndarray:
    return distance_to(nodes, trace.sides.u) < JOIN.spar_node_pitch_mm / 2


def _axis(trace: TubeTrace, frame: Frame, nodes: Floats) -> Sighting:
    seen = np.flatnonzero(_near(nodes, trace))
    u = nodes[seen].clip(*trace.sides.u[[0, -1]])
    slope = trace.middle.slope(u)
    v = trace.middle(u) + slope * (nodes[seen] - u)
    normals = frame.out - np.multiply.outer(slope, frame.along)
    sigma = np.interp(u, trace.sides.u, lengths(trace.sides.sigma_mm)) / 2
    return Sighting(trace.photo, seen, frame.to_mat(nodes[seen], v), normals, v, sigma)


def _tip(
    trace: TubeTrace, end: TubeEnd, frame: Frame, side: int, nodes: int, height_mm: float
) -> Sighting:
    u, sense, node = np.array([end.u]), SENSES[side], np.array([nodes + side])
    seen_mm = frame.to_mat(u, trace.middle(u))
    parallax = height_mm * trace.photo.view.camera.lean(seen_mm) @ frame.along
    sigma = np.hypot(end.sigma_mm, parallax * JOIN.rim_doubt)
    return Sighting(trace.photo, node, seen_mm, sense * frame.along[None], sense * u, sigma)


def _grazing(trace: TubeTrace, frame: Frame, u: Floats, heights_mm: Floats) -> Floats:
    seen_mm = np.vstack([frame.to_mat(trace.sides.u, side) for side in trace.sides.v.T])
    z = np.interp(np.tile(trace.sides.u, 2), u, heights_mm)
    return seen_mm - z[:, None] * trace.photo.view.camera.lean(seen_mm)


def _require_still(
    sides: list[Sighting], tips: list[list[Sighting]], misses: Misses, misplaced: bool
) -> None:
    """A roll across the table looks like height, so a spar that seems to sink or float has moved too.

    A slide moves both ends. A small difference at one end alone is more likely a shadow or a fitting.
    """
    clashes = _clashes(sides, misses, -np.inf if misplaced else JOIN.spar_moved[0])
    first, last = (_clashes(each, misses) for each in tips)
    clashes |= {pair: at_mm for pair, at_mm in first.items() if pair in last}
    for each in tips:
        clashes |= _clashes(each, misses, JOIN.one_end_moved_mm)
    if clashes:
        raise disagreement(clashes, np.vstack(list(clashes.values())))


def _clashes(
    sightings: Sequence[Sighting], misses: Misses, allowed_mm: float = JOIN.spar_moved[0]
) -> dict[tuple[int, int], Floats]:
    """The pairs of photos that differ by more than is allowed and their errors explain, and where."""
    clashes = {}
    for first, second in combinations(sightings, 2):
        shared, here, there = np.intersect1d(first.nodes, second.nodes, return_indices=True)
        apart_mm = np.abs(misses[first][here] - misses[second][there])
        sigma_mm = max(first.sigma_mm.mean(), second.sigma_mm.mean())
        if len(shared) and np.median(apart_mm) > allowed_mm + JOIN.spar_moved[1] * sigma_mm:
            clashes[first.photo.number, second.photo.number] = first.seen_mm[here]
    return clashes

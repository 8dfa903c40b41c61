"""Joins the traces of a sail's four edges into edges in space."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Flags, Floats, lengths, rms
from vision.curves import Curve, distance_to, fair_curve
from vision.errors import unclear_edge
from vision.frame import Frame
from vision.join.agreement import allowing_for_a_nudge, clashing, require_one_sail
from vision.join.height_priors import Lift, expected_heights
from vision.join.rays import Sighting, Solution, intersected
from vision.join.thresholds import JOIN
from vision.read.intervals import half_width
from vision.trace.edge import Trace
from vision.trace.ends import END, START, end_course


@dataclass(frozen=True, eq=False)
class Edge:
    """An edge seen from straight above: its points, the curve through them, and its height.

    At each of `nodes`, `errors_mm` has the solution's columns, `miss_mm` is how far the photos
    differ, and `clash` is set where that is more than their errors explain, or none is sure.
    `outward_share` is how much of its error can make the cloth larger than it was found.
    """

    frame: Frame
    u: Floats
    v: Floats
    sigma_mm: Floats
    curve: Curve
    nodes: Floats
    heights_mm: Floats
    height_sigma_mm: Floats
    errors_mm: Floats
    miss_mm: Floats
    clash: Flags
    outward_share: Floats

    @property
    def outward(self) -> "Edge":
        """With only the errors that could hide cloth."""
        return replace(self, errors_mm=self.errors_mm * self.outward_share[:, None])

    @property
    def points_mm(self) -> Floats:
        return self.frame.to_mat(self.u, self.v)

    @cached_property
    def end_courses(self) -> list[Polynomial]:
        return [end_course(self.u, self.v, self.sigma_mm, end)[0] for end in (START, END)]

    def height_at(self, points_mm: Floats) -> Floats:
        return np.interp(self.frame.from_mat(points_mm)[0], self.nodes, self.heights_mm)

    def errors_at(self, points_mm: Floats) -> tuple[Floats, Floats]:
        """The columns at each point, and the standard error that it shares with no other."""
        u = self.frame.from_mat(points_mm)[0]
        place = np.interp(u, self.nodes, np.arange(len(self.nodes)))
        hidden = JOIN.hidden_sigma * distance_to(u, self.u)
        own = np.hypot(hidden, np.interp(u, self.nodes, self.miss_mm))
        return self.errors_mm[np.round(place).astype(int)], own

    def unsure_at(self, points_mm: Floats) -> Flags:
        u = self.frame.from_mat(points_mm)[0]
        hidden = distance_to(u.clip(*self.u[[0, -1]]), self.u) > JOIN.longest_hidden_mm
        return hidden | (np.interp(u, self.nodes, self.clash) > 0)


def joined_edges(traces: Sequence[Sequence[Trace]], luff_lift: Lift) -> list[Edge]:
    """`traces` are those of the luff, the leech, the foot and the top, in that order."""
    nodes = [_nodes(each) for each in traces]
    firsts = np.cumsum([0, *map(len, nodes)])
    sightings = [
        [_sighting(trace, at, first) for trace in each]
        for each, at, first in zip(traces, nodes, firsts, strict=False)
    ]
    every = [sighting for each in sightings for sighting in each]
    points_mm = np.zeros((firsts[-1], 2))
    for sighting in every:
        points_mm[sighting.nodes] = sighting.seen_mm
    luff_mm, leech_mm, _ = np.split(points_mm, firsts[1:3])
    aft, width = _across(traces[0][0].frame, luff_mm, leech_mm, points_mm)
    solution = intersected(every, expected_heights(points_mm, aft, width, luff_lift))
    misses = dict(zip(every, solution.misses_mm, strict=True))
    require_one_sail(sightings, misses, solution)
    along_mm = traces[0][0].frame.from_mat(points_mm)[0]
    on_luff = np.arange(len(points_mm)) < firsts[1]
    solution = allowing_for_a_nudge(every, solution, along_mm, on_luff, luff_lift)
    return [
        _edge(each, seen, [misses[s] for s in seen], at, solution, slice(first, first + len(at)))
        for each, seen, at, first in zip(traces, sightings, nodes, firsts, strict=False)
    ]


def _nodes(traces: Sequence[Trace]) -> Floats:
    start, end = min(each.u[0] for each in traces), max(each.u[-1] for each in traces)
    count = max(int((end - start) / JOIN.node_pitch_mm) + 2, JOIN.short_edge_nodes)
    wide = end - start > JOIN.node_reach_mm
    nodes = np.linspace(start, end, count) if wide else np.array([(start + end) / 2])
    nearest = np.min([distance_to(nodes, each.u) for each in traces], axis=0)
    return nodes[nearest <= max(JOIN.node_reach_mm, nearest.min())]


def _sighting(trace: Trace, nodes: Floats, first: int) -> Sighting:
    near = np.flatnonzero((distance_to(nodes, trace.u) <= JOIN.node_reach_mm) | (len(nodes) == 1))
    u, frame = nodes[near], trace.frame
    normals = frame.out - np.multiply.outer(trace.curve.slope(u), frame.along)
    sigma_mm = np.hypot(
        np.interp(u, trace.u, trace.sigma_mm), JOIN.least_sigma_px * trace.photo.view.mm_per_px
    )
    v = trace.curve(u)
    return Sighting(trace.photo, first + near, frame.to_mat(u, v), normals, v, sigma_mm)


def _across(
    frame: Frame, luff_mm: Floats, leech_mm: Floats, points_mm: Floats
) -> tuple[Floats, Floats]:
    """Each point's distance from the luff, and the cloth's width there."""
    u, v = frame.from_mat(points_mm)
    forward, aft = (np.interp(u, *frame.from_mat(side)) for side in (luff_mm, leech_mm))
    return np.maximum(forward - v, 0), np.maximum(forward - aft, 1)


def _edge(
    traces: Sequence[Trace],
    sightings: Sequence[Sighting],
    misses_mm: Sequence[Floats],
    nodes: Floats,
    solution: Solution,
    own: slice,
) -> Edge:
    """Each trace's points are taken back along their rays to the edge's height, and pooled."""
    frame, heights = traces[0].frame, solution.heights_mm[own]
    worst, clash, pooled = np.zeros(len(nodes)), np.zeros(len(nodes), bool), []
    surest = np.full(len(nodes), np.inf)
    for trace, sighting, misses in zip(traces, sightings, misses_mm, strict=True):
        if len(at := sighting.nodes - own.start) == 0:
            continue
        lean_u, lean_v = frame.components(
            trace.photo.view.camera.lean(frame.to_mat(trace.u, trace.v))
        )
        z = np.interp(trace.u, nodes, heights)
        v = trace.v - z * lean_v - np.interp(trace.u, nodes[at], misses)
        pooled.append([trace.u - z * lean_u, v, trace.sigma_mm])
        worst[at] = np.maximum(worst[at], np.abs(misses) - sighting.sigma_mm)
        surest[at] = np.minimum(surest[at], sighting.sigma_mm)
        clash[at] |= clashing(sighting, misses, solution)
    clash |= surest > JOIN.vaguest_mm
    points = np.hstack(pooled)
    u, v, sigma_mm = points[:, np.argsort(points[0])]
    if len(nodes) > JOIN.short_edge_nodes:
        curve, kept = fair_curve(u, v, sigma_mm)
        along = np.arange(u[0], u[-1], JOIN.most_hollow[1] / 2)
        turns = np.diff(curve.slope(along, JOIN.most_hollow[1]))
        if len(hollows := along[1:][turns > JOIN.most_hollow[0]]):
            raise unclear_edge(frame.to_mat(hollows, curve(hollows)))
    else:
        clash[:] = clash.any()  # The highest point of a head may be anywhere along it.
        doubts_mm = np.interp(u, nodes, lengths(solution.errors_mm[own]))
        curve, kept = _short_curve(u, v, doubts_mm), np.ones(len(u), bool)
        # A top that rises may only stand off the mat there, as far as its heights are in doubt.
        worst = np.maximum(worst, np.minimum(np.ptp(curve(u)), half_width(doubts_mm.max())) / 2)
    return Edge(
        frame,
        u[kept],
        v[kept],
        sigma_mm[kept],
        curve,
        nodes,
        heights,
        solution.height_sigma_mm[own],
        solution.errors_mm[own],
        worst,
        clash,
        _outward_share(sightings, solution, own),
    )


def _outward_share(sightings: Sequence[Sighting], solution: Solution, own: slice) -> Floats:
    """Where every photo sees an edge from inboard, lift makes the cloth look larger.

    It can then be larger than it was found only by lying lower, and it cannot lie under the mat.
    """
    leans = np.full(own.stop - own.start, np.inf)
    for sighting in sightings:
        np.minimum.at(leans, sighting.nodes - own.start, sighting.leans)
    whole, spread = lengths(solution.errors_mm[own]), solution.height_sigma_mm[own]
    of_height = np.minimum(leans.clip(0) * spread, whole)
    room = (solution.heights_mm[own].clip(0) + JOIN.under_the_table_mm) / half_width(spread)
    return np.sqrt(1 - (of_height / whole) ** 2 * (1 - room.clip(0, 1) ** 2))


def _short_curve(u: Floats, v: Floats, doubts_mm: Floats) -> Curve:
    """A head is level unless it clearly is not. Its highest point counts, so noise would add to it."""
    # The weights fall faster than usual, since the unsure points share one error of height.
    level = Polynomial([np.average(v, weights=doubts_mm**-4)])
    for degree in (1, 2)[: len(u) // 4]:
        bent = Polynomial.fit(u, v, degree)
        if rms((bent(u) - level(u)) / np.hypot(doubts_mm, JOIN.level_head_mm)) > 1:
            level = bent
    return Curve.of(level, u[0], u[-1])

"""Traces a sail's four edges in every photo, and tells its luff from its leech."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from calibration.arrays import Floats, cross, unit
from calibration.message import _
from vision.curves import Curve
from vision.errors import VisionError, unclear_edge
from vision.find.cloth import RoughEdge, RoughSail
from vision.find.spars import RoughSpar
from vision.frame import Frame
from vision.place import Photo
from vision.stages import Stage
from vision.trace.edge import Trace, trace_edge
from vision.trace.ends import END, START, end_course, without_a_stray_end
from vision.trace.head import trace_head
from vision.trace.thresholds import TRACE
from vision.trace.tube import as_seen_in

Luff = Literal["straighter", "curved"]

_CLEAR_OF_CORNERS = (0.03, 0.97)


@dataclass(frozen=True, eq=False)
class SailTraces:
    """`mast_mm` is the section of the mast that the luff lies along, if there is one."""

    luff: list[Trace]
    leech: list[Trace]
    foot: list[Trace]
    top: list[Trace]
    mast_mm: float | None
    warnings: tuple[str, ...]


def trace_sail(
    photos: Sequence[Photo],
    rough: RoughSail,
    spars: Sequence[RoughSpar],
    luff_is: Luff | None,
    stages: list[Stage],
) -> SailTraces:
    luff, leech, warnings = _named(rough, spars, luff_is)
    foot = rough.foot if luff is rough.sides[0] else _reversed(rough.foot)
    with ThreadPoolExecutor(2) as pool:  # The estimators work without Python's lock.
        seen = list(pool.map(partial(_spars_in, spars), photos))
        traces = list(pool.map(partial(_traced_in, (luff, leech, foot), rough), photos, seen))
    for photo, own, traced in zip(photos, seen, traces, strict=True):
        outlines_mm = [spar.outline_mm() for spar in own.values()]
        points_mm = [trace.points_mm for trace in traced if trace]
        stages.append(Stage("trace", outlines_mm, points_mm, photo.number))
    edges = [list(filter(None, edge)) for edge in zip(*traces, strict=True)]
    for edge, rough_edge in zip(edges, (luff, leech, foot), strict=False):
        _require_most_of(rough_edge, edge)
    if not edges[3]:
        raise VisionError(
            _(
                "The tip of the head cannot be made out. Photograph it in even light without "
                "shadows, or mark the outline by hand."
            ),
            "head-hidden",
            luff.points_mm[-1:],
        )
    mast_mm = None
    if mast := rough.mast_of(luff, spars):
        mast_mm = float(np.median([own.get(mast, mast).width_mm for own in seen]))
    return SailTraces(edges[0], edges[1], edges[2], edges[3], mast_mm, tuple(warnings))


def _spars_in(spars: Sequence[RoughSpar], photo: Photo) -> dict[RoughSpar, RoughSpar]:
    return {spar: own for spar in spars if (own := as_seen_in(photo, spar))}


def _traced_in(
    edges: Sequence[RoughEdge], rough: RoughSail, photo: Photo, seen: dict[RoughSpar, RoughSpar]
) -> list[Trace | None]:
    """The luff, the leech, the foot and the top."""
    traces, spars = list[Trace | None](), list(seen.values())
    for edge in edges:
        trace = trace_edge(photo, edge, spars, is_luff=edge is edges[0])
        trace = trace and _short_of_the_corners(trace, edge.length_mm)
        traces.append(trace if trace and len(trace.u) >= TRACE.fewest_points else None)
    luff, leech, _foot = traces
    return [*traces, luff and leech and trace_head(luff, leech, rough.body_mm, spars)]


def _require_most_of(edge: RoughEdge, traces: Sequence[Trace]) -> None:
    u = np.sort(np.concatenate([[0, edge.length_mm], *(each.u for each in traces)]))
    steps = np.diff(u)
    seen_share = 1 - steps[steps > TRACE.unseen_mm].sum() / edge.length_mm
    if steps.max() > TRACE.longest_gap_mm or seen_share < TRACE.least_seen_share:
        gap = u[np.argmax(steps)] + np.linspace(0, steps.max(), 20)
        raise unclear_edge(edge.frame.to_mat(gap, edge.guide(gap)))


def _short_of_the_corners(trace: Trace, length_mm: float) -> Trace:
    for end, corner_u in ((START, 0), (END, length_mm)):
        if abs(trace.u[end] - corner_u) < TRACE.course_mm - TRACE.last_stretch_mm:
            trace = trace.keeping(without_a_stray_end(trace.u, trace.v, trace.sigma_mm, end))
            trace = trace.keeping(end_course(trace.u, trace.v, trace.sigma_mm, end)[1])
    return trace


def _named(
    rough: RoughSail, spars: Sequence[RoughSpar], luff_is: Luff | None
) -> tuple[RoughEdge, RoughEdge, list[str]]:
    straighter, curved = sorted(rough.sides, key=_bow_mm)
    if rough.mast_of(straighter, spars):
        return straighter, curved, []
    # The roach of a jib may lie along the mast too.
    if rough.mast_of(curved, spars) and _bow_mm(curved) < 2 * TRACE.usual_luff_round_mm:
        return curved, straighter, []
    difference, across = _bow_mm(curved) - _bow_mm(straighter), rough.foot.frame.along
    squarer, other = sorted(rough.sides, key=lambda edge: abs(edge.frame.along @ across))
    if difference < TRACE.same_bow_mm:  # Then the foot is more nearly square to the luff.
        straighter, curved = squarer, other
    elif luff_is is None and squarer is curved and _could_be_luff_round(curved):
        raise VisionError(
            _(
                "Either long edge could be the luff: one is a little straighter, and the other is "
                "more nearly square to the foot. Say which it is, under Options or with --luff."
            ),
            "which-luff",
            [edge.points_mm.mean(axis=0) for edge in rough.sides],
        )
    warnings: list[str] = []
    if difference < TRACE.nearly_same_bow_mm:
        warnings.append(
            _(
                "The two long edges are about equally straight. Check on the overlay that the "
                "luff is the right one."
            )
        )
    luff, leech = (curved, straighter) if luff_is == "curved" else (straighter, curved)
    return luff, leech, warnings


def _could_be_luff_round(edge: RoughEdge) -> bool:
    start, middle, end = edge.guide(np.linspace(*_CLEAR_OF_CORNERS, 3) * edge.length_mm)
    return bool(0 < middle - (start + end) / 2 < TRACE.usual_luff_round_mm)


def _bow_mm(edge: RoughEdge) -> float:
    """The greatest distance from the straight line between its ends, which may be rounded."""
    u = np.linspace(*_CLEAR_OF_CORNERS) * edge.length_mm
    points: Floats = np.column_stack([u, edge.guide(u)])
    return float(np.abs(cross(points - points[0], unit(points[-1] - points[0]))).max())


def _reversed(edge: RoughEdge) -> RoughEdge:
    frame = Frame(edge.frame.to_mat(edge.length_mm, 0.0), -edge.frame.along, edge.frame.out)
    guide = Curve(edge.length_mm - edge.guide.u[::-1], edge.guide.v[::-1])
    return replace(edge, frame=frame, guide=guide)

"""Traces a sail's four edges in every photo, and tells its luff from its leech."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from calibration.arrays import Floats, cross, unit
from calibration.message import _
from vision.curves import Curve
from vision.errors import VisionError, something_touches, unclear_edge
from vision.find.cloth import RoughEdge, RoughSail
from vision.frame import Frame
from vision.place import Photo
from vision.trace.edge import Trace, trace_edge
from vision.trace.ends import END, START, end_course, without_a_stray_end
from vision.trace.head import top_frame, trace_head
from vision.trace.strip import FEWEST_POINTS

Luff = Literal["straighter", "curved"]

_LONGEST_GAP_MM, _LEAST_SEEN_SHARE = 300, 0.4
_UNSEEN_MM = 12  # A longer step from one point to the next counts as a gap.
_NEAR_THE_END_MM = 80
_SAME_BOW_MM, _NEARLY_SAME_BOW_MM, _USUAL_LUFF_ROUND_MM = 1.5, 3.5, 10
_THINNEST_MAST_MM = 7  # Anything thinner may be the luff's own tape.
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


def trace_sail(photos: Sequence[Photo], rough: RoughSail, luff_is: Luff | None) -> SailTraces:
    luff, leech, warnings = _named(rough, luff_is)
    foot = rough.foot if luff is rough.sides[0] else _reversed(rough.foot)
    luffs, leeches, feet = (_traced(photos, edge, edge is luff) for edge in (luff, leech, foot))
    tops = [
        trace_head(forward, aft, rough.body_mm, top_frame(luff.frame))
        for forward in luffs
        for aft in leeches
        if forward.photo is aft.photo
    ]
    clear = [top for top in tops if top is not None]
    if not clear:
        raise VisionError(
            _(
                "The tip of the head cannot be made out. Photograph it in even light without "
                "shadows, or mark the outline by hand."
            )
        )
    # A shadow can only add to a section.
    mast_mm = min((each.spar_mm for each in luffs if each.spar_mm), default=None)
    if mast_mm is not None and mast_mm < _THINNEST_MAST_MM:
        raise something_touches()
    return SailTraces(luffs, leeches, feet, clear, mast_mm, tuple(warnings))


def _traced(photos: Sequence[Photo], edge: RoughEdge, is_luff: bool) -> list[Trace]:
    found = (trace_edge(photo, edge, is_luff=is_luff) for photo in photos)
    traces = [_short_of_the_corners(trace, edge.length_mm) for trace in found if trace is not None]
    traces = [trace for trace in traces if len(trace.u) >= FEWEST_POINTS]
    steps = np.diff(np.sort(np.concatenate([[0, edge.length_mm], *(each.u for each in traces)])))
    unseen_mm = steps[steps > _UNSEEN_MM].sum()
    if steps.max() > _LONGEST_GAP_MM or unseen_mm > (1 - _LEAST_SEEN_SHARE) * edge.length_mm:
        raise unclear_edge() if edge.spar is None else something_touches()
    return traces


def _short_of_the_corners(trace: Trace, length_mm: float) -> Trace:
    for end, corner_u in ((START, 0), (END, length_mm)):
        if abs(trace.u[end] - corner_u) < _NEAR_THE_END_MM:
            trace = trace.keeping(without_a_stray_end(trace.u, trace.v, trace.sigma_mm, end))
            trace = trace.keeping(end_course(trace.u, trace.v, trace.sigma_mm, end)[1])
    return trace


def _named(rough: RoughSail, luff_is: Luff | None) -> tuple[RoughEdge, RoughEdge, list[str]]:
    first, second = rough.sides
    if (first.spar is None) != (second.spar is None):
        luff, leech = (first, second) if first.spar else (second, first)
        return luff, leech, []
    straighter, curved = sorted(rough.sides, key=_bow_mm)
    difference, across = _bow_mm(curved) - _bow_mm(straighter), rough.foot.frame.along
    squarer, other = sorted(rough.sides, key=lambda edge: abs(edge.frame.along @ across))
    if difference < _SAME_BOW_MM:  # Too close to see: the foot is more nearly square to the luff.
        straighter, curved = squarer, other
    elif luff_is is None and squarer is curved and _could_be_luff_round(curved):
        raise VisionError(
            _(
                "Either long edge could be the luff: one is a little straighter, and the other is "
                "more nearly square to the foot. Say which it is, under Options or with --luff."
            )
        )
    warnings: list[str] = []
    if difference < _NEARLY_SAME_BOW_MM:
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
    return bool(0 < middle - (start + end) / 2 < _USUAL_LUFF_ROUND_MM)


def _bow_mm(edge: RoughEdge) -> float:
    """The greatest distance from the straight line between its ends, which may be rounded."""
    u = np.linspace(*_CLEAR_OF_CORNERS) * edge.length_mm
    points: Floats = np.column_stack([u, edge.guide(u)])
    return float(np.abs(cross(points - points[0], unit(points[-1] - points[0]))).max())


def _reversed(edge: RoughEdge) -> RoughEdge:
    frame = Frame(edge.frame.to_mat(edge.length_mm, 0.0), -edge.frame.along, edge.frame.out)
    guide = Curve(edge.length_mm - edge.guide.u[::-1], edge.guide.v[::-1])
    return replace(edge, frame=frame, guide=guide)

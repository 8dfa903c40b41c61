"""From four edges to an outline with its corner points (ERS G.4; class rules G.1.4)."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats, lengths
from calibration.message import _
from vision.errors import VisionError, something_touches, unclear_edge
from vision.frame import Frame
from vision.join.edges import Edge
from vision.outline import Outline
from vision.trace.ends import END, START

_TEMPLATE_RADIUS_MM = 900  # G.1.4 i
_TACK_MARK_DEPTH_MM = 25  # G.1.4 j
_MARK_OFF_THE_LUFF_MM = 20
_SHARP_CORNER_MM = 8  # Blur alone hides this much of each edge at a corner.
_CLEAR_TACK_MM = 12
_FURTHEST_CORNER_MM = 80
_SQUARE_PEAK_MM = 12
_HEAD_GAP_MM = 20  # Twice what blur and a rounded peak take off a side.
_FINE_TIP_MM = 12  # The sides of anything narrower run together, and cannot be followed.
_BLEND_MM = 30  # A spline flaps at its ends, so it gives way to the edge's course over this.
Course = tuple[Frame, Polynomial]


@dataclass(frozen=True, eq=False)
class Edges:
    """Luff and leech run from the foot up; the foot and the top run aft."""

    luff: Edge
    leech: Edge
    foot: Edge
    top: Edge


def with_head_checked(edges: Edges, *, on_a_mast: bool) -> Edges:
    """Luff and leech must run on to the top. If they stop short, it may be a weight's or a tape's."""
    frame, top = edges.luff.frame, edges.top
    aft_u, aft_v = frame.from_mat(edges.leech.points_mm[-1])
    top_u = frame.from_mat(top.points_mm)[0].min()
    # Against a mast, a dark head patch has no edge to follow.
    forward_mm, aft_mm = 0 if on_a_mast else top_u - edges.luff.u[-1], top_u - aft_u
    if max(forward_mm, aft_mm) < _HEAD_GAP_MM or edges.luff.v[-1] - aft_v < _FINE_TIP_MM:
        return edges
    if not on_a_mast and aft_mm - forward_mm > 2 * _HEAD_GAP_MM:  # What runs on alone is a mast.
        raise something_touches()
    return replace(edges, top=replace(top, clash=np.ones_like(top.clash)))


def outline_of(
    edges: Edges, contour_mm: Floats, tack_mark_mm: Floats | None
) -> tuple[Outline, list[str]]:
    """`contour_mm` is the coarse cloth, which shows how much of a corner is missing."""
    luff, leech, foot, top = vars(edges).values()
    warnings: list[str] = []
    tack = _tack(luff, foot, contour_mm, tack_mark_mm, warnings)
    clew = _clew(leech, foot, warnings)
    if lengths([tack, clew] - foot.points_mm[[0, -1]]).max() > _FURTHEST_CORNER_MM:
        raise unclear_edge()
    top_mm = _top(luff, leech, top)
    # The head point is on the luff, level with the sail's highest point.
    top_u = luff.frame.from_mat(top_mm)[0].max()
    head = luff.frame.to_mat(top_u, _course(luff, END)[1](top_u))
    outline = Outline(
        np.vstack([tack, _between(luff, tack, head), head]),
        np.vstack([head, top_mm, _between(leech, clew, top_mm[-1])[::-1], clew]),
        np.vstack([clew, _between(foot, tack, clew)[::-1], tack]),
    )
    return outline, warnings


def _course(edge: Edge, end: int) -> Course:
    return edge.frame, edge.end_courses[end]


def _between(edge: Edge, start_mm: Floats, end_mm: Floats) -> Floats:
    start, end = edge.frame.from_mat(np.array([start_mm, end_mm]))[0]
    u = edge.curve.u[
        (edge.curve.u > max(start + 1, edge.u[0])) & (edge.curve.u < min(end - 1, edge.u[-1]))
    ]
    v = edge.curve(u)
    for side in (START, END):
        nearness = np.clip(1 - np.abs(u - edge.u[side]) / _BLEND_MM, 0, 1)
        v += nearness * (_course(edge, side)[1](u) - v)
    return edge.frame.to_mat(u, v)


def _top(luff: Edge, leech: Edge, top: Edge) -> Floats:
    """From the luff aft. A rounded peak keeps its shape, and a square one runs on to the leech."""
    level = (top.frame, Polynomial.fit(top.curve.u, top.curve.v, 2))
    forward, aft = (
        float(top.frame.from_mat(_crossing(_course(side, END), level, top.points_mm[end]))[0])
        for side, end in ((luff, 0), (leech, -1))
    )
    aft = aft if aft - top.u[-1] < _SQUARE_PEAK_MM else top.u[-1]
    u = np.linspace(forward, max(aft, forward), 15)
    return top.frame.to_mat(u, top.curve(u))


def _tack(
    luff: Edge, foot: Edge, contour_mm: Floats, mark_mm: Floats | None, warnings: list[str]
) -> Floats:
    frame, course = _course(luff, START)
    corner = _crossing((frame, course), _course(foot, START), foot.points_mm[0])
    lowest_u = float(frame.from_mat(foot.frame.to_mat(foot.u, foot.curve(foot.u)))[0].min())
    if mark_mm is not None:
        mark_u = float(frame.from_mat(mark_mm)[0])
        if lengths(frame.to_mat(mark_u, course(mark_u)) - mark_mm) > _MARK_OFF_THE_LUFF_MM:
            raise VisionError(_("The tack mark is not on the luff. Give the mark's own position."))
        if mark_u - lowest_u <= _TACK_MARK_DEPTH_MM:
            warnings.append(_("The tack point is the mark on the luff (G.1.4 j)."))
            return frame.to_mat(mark_u, course(mark_u))
        warnings.append(_("The foot reaches more than 25 mm below the tack mark (G.1.4 j)."))
    elif _inside_mm(contour_mm, corner) > -_CLEAR_TACK_MM:
        if _missing_mm(corner, luff, foot, START) > _SHARP_CORNER_MM:
            warnings.append(_("The tack is rounded, cut off or hidden: its edges were extended."))
        return corner
    warnings.append(
        _(
            "The sail has no clear tack point, so it is taken on the luff, level with the lowest "
            "point of the foot (G.1.4 k)."
        )
    )
    return frame.to_mat(lowest_u, course(lowest_u))


def _inside_mm(contour_mm: Floats, point_mm: Floats) -> float:
    return cv2.pointPolygonTest(contour_mm.astype(np.float32), point_mm.tolist(), True)


def _clew(leech: Edge, foot: Edge, warnings: list[str]) -> Floats:
    corner = _crossing(_course(leech, START), _course(foot, END), foot.points_mm[-1])
    if _missing_mm(corner, leech, foot, END) > _SHARP_CORNER_MM:
        corner = _crossing(_template(leech, START), _template(foot, END), corner)
        warnings.append(
            _(
                "The clew is rounded, cut off or hidden: its edges were extended on a 900 mm "
                "radius (G.1.4 i)."
            )
        )
    return corner


def _missing_mm(corner: Floats, side: Edge, foot: Edge, foot_end: int) -> float:
    return float(lengths(corner - [side.points_mm[0], foot.points_mm[foot_end]]).min())


def _template(edge: Edge, end: int) -> Course:
    """An arc that leaves the edge on its tangent and turns in towards the sail."""
    course, last_u = _course(edge, end)[1], edge.u[end]
    slope = course.deriv()(last_u)
    bend = (1 + slope**2) ** 1.5 / (2 * _TEMPLATE_RADIUS_MM)
    return edge.frame, Polynomial([course(last_u), slope, -bend], domain=[last_u - 1, last_u + 1])


def _crossing(first: Course, second: Course, near_mm: Floats) -> Floats:
    from scipy.optimize import root  # Slow to load, so not before it is needed.

    def misses(point_mm: Floats) -> list[float]:
        places = [(course, *frame.from_mat(point_mm)) for frame, course in (first, second)]
        return [float(course(u) - v) for course, u, v in places]

    found = root(misses, near_mm)
    if np.abs(found.fun).max() > 1e-3:
        raise unclear_edge()
    return found.x

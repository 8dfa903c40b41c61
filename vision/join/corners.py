"""From four edges to an outline with its corner points (ERS G.4; class rules G.1.4)."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats, lengths
from calibration.message import _
from vision.errors import VisionError, unclear_edge
from vision.frame import Frame
from vision.join.edges import Edge
from vision.join.thresholds import JOIN
from vision.outline import Outline
from vision.trace.ends import END, START, end_course

_TEMPLATE_RADIUS_MM = 900  # G.1.4 i
_TACK_MARK_DEPTH_MM = 25  # G.1.4 j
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
    if max(forward_mm, aft_mm) < JOIN.head_gap_mm or edges.luff.v[-1] - aft_v < JOIN.fine_tip_mm:
        return edges
    # What runs on alone is a mast.
    if not on_a_mast and aft_mm - forward_mm > 2 * JOIN.head_gap_mm:
        raise unclear_edge(top.points_mm)
    return replace(edges, top=replace(top, clash=np.ones_like(top.clash)))


def outline_of(
    edges: Edges, contour_mm: Floats, tack_mark_mm: Floats | None
) -> tuple[Outline, list[str]]:
    """`contour_mm` is the coarse cloth, which shows how much of a corner is missing."""
    luff, leech, foot, top = vars(edges).values()
    warnings: list[str] = []
    tack = _tack(luff, foot, contour_mm, tack_mark_mm, warnings)
    clew = _clew(leech, foot, warnings)
    if lengths([tack, clew] - foot.points_mm[[0, -1]]).max() > JOIN.furthest_corner_mm:
        raise unclear_edge([tack, clew])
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
        nearness = np.clip(1 - np.abs(u - edge.u[side]) / JOIN.blend_mm, 0, 1)
        v += nearness * (_course(edge, side)[1](u) - v)
    return edge.frame.to_mat(u, v)


def _top(luff: Edge, leech: Edge, top: Edge) -> Floats:
    """From the luff aft. A rounded peak keeps its shape, and a square one runs on to the leech."""
    level = (top.frame, Polynomial.fit(top.curve.u, top.curve.v, 2))
    forward, aft = (
        float(top.frame.from_mat(_crossing(_course(side, END), level, top.points_mm[end]))[0])
        for side, end in ((luff, 0), (leech, -1))
    )
    aft = aft if aft - top.u[-1] < JOIN.square_peak_mm else top.u[-1]
    u = np.linspace(forward, max(aft, forward), 15)
    return top.frame.to_mat(u, top.curve(u))


def _tack(
    luff: Edge, foot: Edge, contour_mm: Floats, mark_mm: Floats | None, warnings: list[str]
) -> Floats:
    frame, course = _course(luff, START)
    along_foot = foot.end_courses[START]
    if luff.heights_mm[0] > JOIN.raised_tack_mm:  # The foot's height is known only close to it.
        along_foot = end_course(foot.u, foot.v, foot.sigma_mm, START, JOIN.near_the_tack_mm)[0]
    corner = _crossing((frame, course), (foot.frame, along_foot), foot.points_mm[0])
    lowest_u = float(frame.from_mat(foot.frame.to_mat(foot.u, foot.curve(foot.u)))[0].min())
    if mark_mm is not None:
        mark_u = float(frame.from_mat(mark_mm)[0])
        if lengths(frame.to_mat(mark_u, course(mark_u)) - mark_mm) > JOIN.mark_off_the_luff_mm:
            raise VisionError(
                _("The tack mark is not on the luff. Give the mark's own position."),
                "tack-mark",
                [mark_mm],
            )
        if mark_u - lowest_u <= _TACK_MARK_DEPTH_MM:
            warnings.append(_("The tack point is the mark on the luff (G.1.4 j)."))
            return frame.to_mat(mark_u, course(mark_u))
        warnings.append(_("The foot reaches more than 25 mm below the tack mark (G.1.4 j)."))
    elif _inside_mm(contour_mm, corner) > -JOIN.clear_tack_mm:
        if _missing_mm(corner, luff, foot, START) > JOIN.sharp_corner_mm:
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
    if _missing_mm(corner, leech, foot, END) > JOIN.sharp_corner_mm:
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
    """By Newton's method."""
    point_mm = near_mm
    for _step in range(12):
        misses, slopes = [], []
        for frame, course in (first, second):
            u, v = frame.from_mat(point_mm)
            misses.append(course(u) - v)
            slopes.append(course.deriv()(u) * frame.along - frame.out)
        if np.abs(misses).max() < 1e-4:
            return point_mm
        point_mm = point_mm - np.linalg.lstsq(slopes, misses)[0]
    raise unclear_edge([near_mm])

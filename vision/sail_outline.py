"""From a silhouette to a sail's edges and corner points (ERS G.4; class rules G.1.4)."""

from dataclasses import dataclass, replace
from typing import Literal

import cv2
import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats, lengths, quarter_turn, unit
from calibration.plane import Plane
from vision.cloth_edges import corrected_for_colour
from vision.edge import END, START, Edge, Frame, crossing, trace_edge, unclear_edge
from vision.errors import VisionError
from vision.grooved_luff import on_its_mast
from vision.sail_head import find_head
from vision.silhouette import Silhouette

Luff = Literal["straighter", "curved"]

THIN_PART_MM = 13  # Tell-tales and stiffeners are narrower, blur included.
_TEMPLATE_RADIUS_MM = 900  # G.1.4 i
_SHARP_CORNER_MM = 8  # Blur alone hides this much of each edge at a corner.
_CLEAR_TACK_MM = 12
_FURTHEST_CORNER_MM = 80
_TACK_MARK_DEPTH_MM = 25  # G.1.4 j


@dataclass(frozen=True)
class Outline:
    """Polylines in mat millimetres: tack to head, head to clew over the top, clew to tack."""

    luff: Floats
    leech: Floats
    foot: Floats

    @property
    def points(self) -> Floats:
        return np.vstack([self.luff, self.leech, self.foot])


@dataclass(frozen=True)
class Tracing:
    """An outline, with the edges and standard errors that it came from."""

    outline: Outline
    luff: Edge
    leech: Edge
    foot: Edge
    head_sigma_mm: float
    tack_sigma_mm: float
    clew_sigma_mm: float
    warnings: tuple[str, ...]


def trace_sail(
    plane: Plane, silhouette: Silhouette, luff_is: Luff, tack_mark_mm: Floats | None
) -> Tracing:
    body, sides, foot_points = _rough_edges(silhouette)
    mast = next(filter(None, (on_its_mast(plane, silhouette, body, side) for side in sides)), None)
    if mast is not None:
        silhouette = mast.cloth
        body, sides, foot_points = _rough_edges(silhouette)
    middle, reach = body.mean(axis=0), silhouette.reach_mm

    def trace_side(side: Floats) -> Edge:
        return trace_edge(
            plane, Frame.between(side[0], side[-1], middle), side, reach(side), (6, 70)
        )

    if mast is None:
        luff, leech, warnings = _name_edges([trace_side(s) for s in sides], foot_points, luff_is)
    else:
        luff = mast.luff
        leech = trace_side(max(sides, key=lambda side: lengths(side[0] - luff.frame.origin)))
        warnings = ["The sail is on its mast: widths start at the mast's aft edge (G.1.4 g)."]
    if lengths(foot_points[0] - leech.frame.origin) < lengths(foot_points[-1] - leech.frame.origin):
        foot_points = foot_points[::-1]
    frame = Frame.between(foot_points[0], foot_points[-1], middle)
    foot = replace(
        trace_edge(plane, frame, foot_points, reach(foot_points), (6, 6)), end_degrees=(2,)
    )
    luff, leech, foot = corrected_for_colour(plane, [luff, leech, foot])
    lowest_u = float(luff.frame.from_mat(foot.frame.to_mat(foot.u, foot.found)[foot.seen])[0].min())
    luff, leech, foot = luff.trimmed(START), leech.trimmed(START), foot.trimmed(START).trimmed(END)
    head = find_head(plane, silhouette, body, luff, leech)
    luff, leech = head.luff, head.leech
    tack, tack_sigma = _tack(luff, foot, lowest_u, silhouette, tack_mark_mm, warnings)
    clew, clew_sigma = _clew(leech, foot, warnings)
    if lengths([tack, clew] - foot_points[[0, -1]]).max() > _FURTHEST_CORNER_MM:
        raise unclear_edge()
    top_u = luff.frame.from_mat(head.top_mm)[0].max()
    head_point = luff.frame.to_mat(top_u, luff.end_curve(END)(top_u))
    outline = Outline(
        np.vstack([tack, luff.between(tack, head_point), head_point]),
        np.vstack([head_point, head.top_mm, leech.between(clew, head.top_mm[-1])[::-1], clew]),
        np.vstack([clew, foot.between(tack, clew)[::-1], tack]),
    )
    return Tracing(
        outline, luff, leech, foot, head.sigma_mm, tack_sigma, clew_sigma, tuple(warnings)
    )


def _rough_edges(silhouette: Silhouette) -> tuple[Floats, list[Floats], Floats]:
    """The contour without thin parts; its two long sides, each from the foot up; and its foot."""
    body = silhouette.without_parts_thinner_than(THIN_PART_MM)
    if body is None:
        raise _not_a_sail()
    moments = cv2.moments(body.astype(np.float32))
    if moments["m00"] < 15_000:
        raise _not_a_sail()
    centre = np.array([moments["m10"], moments["m01"]]) / moments["m00"]
    spread = [[moments["mu20"], moments["mu11"]], [moments["mu11"], moments["mu02"]]]
    up = np.linalg.eigh(spread)[1][:, 1]
    heights = (body - centre) @ up
    up = up if heights.max() > -heights.min() else -up  # The head is the far end from the middle.
    side = quarter_turn(up)
    corners = [
        int(np.argmax(body @ (x * side + y * up))) for x, y in ((1, -1), (1, 1), (-1, 1), (-1, -1))
    ]
    # A steep foot leans the corners, so take each again halfway between its own two edges.
    for _ in range(2):
        for low, high, other in ((0, 1, 3), (3, 2, 0)):
            corner = body[corners[low]]
            outward = unit(corner - body[corners[high]]) + unit(corner - body[corners[other]])
            corners[low] = int(np.argmax(body @ outward))
    base, top = (lengths(body[corners[a]] - body[corners[b]]) for a, b in ((0, 3), (1, 2)))
    box_area = np.ptp(heights) * base
    if (
        base < 80
        or top > 0.8 * base
        or np.ptp(heights) < 1.2 * base
        or moments["m00"] < 0.35 * box_area
    ):
        raise _not_a_sail()
    first, second, foot = (_arc(body, corners[a], corners[b]) for a, b in ((0, 1), (3, 2), (0, 3)))
    return body, [first, second], foot


def _arc(contour: Floats, start: int, end: int) -> Floats:
    """The shorter way round from one index to another."""
    count = len(contour)
    forward = (end - start) % count
    steps = np.arange(forward + 1) if forward < count / 2 else -np.arange(count - forward + 1)
    return contour[(start + steps) % count]


def _name_edges(edges: list[Edge], foot: Floats, luff_is: Luff) -> tuple[Edge, Edge, list[str]]:
    straighter, curved = sorted(edges, key=lambda edge: edge.bow_mm)
    warnings = []
    difference = curved.bow_mm - straighter.bow_mm
    if difference < 1:  # Too close to see: the foot is more nearly square to the luff.
        across = unit(foot[-1] - foot[0])
        straighter, curved = sorted(edges, key=lambda edge: abs(edge.frame.along @ across))
    if difference < 3:
        warnings.append(
            "The two long edges are about equally straight. Check on the overlay that the luff "
            "is the right one."
        )
    luff, leech = (straighter, curved) if luff_is == "straighter" else (curved, straighter)
    return luff, leech, warnings


def _tack(
    luff: Edge,
    foot: Edge,
    lowest_u: float,
    silhouette: Silhouette,
    mark_mm: Floats | None,
    warnings: list[str],
) -> tuple[Floats, float]:
    curve = luff.end_curve(START)
    corner = crossing((luff.frame, curve), (foot.frame, foot.end_curve(START)), foot.frame.origin)
    sigma = foot.error_at(corner)
    if mark_mm is not None:
        mark_u = float(luff.frame.from_mat(mark_mm)[0])
        if lengths(luff.frame.to_mat(mark_u, curve(mark_u)) - mark_mm) > 20:
            raise VisionError("The tack mark is not on the luff. Give the mark's own position.")
        if mark_u - lowest_u <= _TACK_MARK_DEPTH_MM:
            warnings.append("The tack point is the mark on the luff (G.1.4 j).")
            return luff.frame.to_mat(mark_u, curve(mark_u)), 0.5
        warnings.append("The foot reaches more than 25 mm below the tack mark (G.1.4 j).")
    elif lengths(silhouette.contour_mm - corner).min() < _CLEAR_TACK_MM:
        if _missing_mm(corner, luff, foot, START) > _SHARP_CORNER_MM:
            warnings.append("The tack is rounded, cut off or hidden: its edges were extended.")
        return corner, sigma
    warnings.append(
        "The sail has no clear tack point, so it is taken on the luff, level with the lowest "
        "point of the foot (G.1.4 k)."
    )
    return luff.frame.to_mat(lowest_u, curve(lowest_u)), sigma


def _clew(leech: Edge, foot: Edge, warnings: list[str]) -> tuple[Floats, float]:
    ends = ((leech, START), (foot, END))
    first, second = ((edge.frame, edge.end_curve(end)) for edge, end in ends)
    corner = crossing(first, second, leech.frame.origin)
    if _missing_mm(corner, leech, foot, END) > _SHARP_CORNER_MM:
        first, second = ((edge.frame, _template(edge, end)) for edge, end in ends)
        corner = crossing(first, second, corner)
        warnings.append(
            "The clew is rounded, cut off or hidden: its edges were extended on a 900 mm radius "
            "(G.1.4 i)."
        )
    return corner, foot.error_at(corner)


def _missing_mm(corner: Floats, side: Edge, foot: Edge, foot_end: int) -> float:
    return float(
        min(lengths(corner - side.points_mm[0]), lengths(corner - foot.points_mm[foot_end]))
    )


def _template(edge: Edge, end: int) -> Polynomial:
    """An arc that leaves the edge on its tangent and turns in towards the sail."""
    curve, last_u = edge.end_curve(end), edge.u[edge.seen][end]
    slope = curve.deriv()(last_u)
    bend = (1 + slope**2) ** 1.5 / (2 * _TEMPLATE_RADIUS_MM)
    return Polynomial([curve(last_u), slope, -bend], domain=[last_u - 1, last_u + 1])


def _not_a_sail() -> VisionError:
    return VisionError(
        "The object on the mat is not shaped like a sail. Lay the sail out flat and alone; "
        "measure a mast or boom as a spar."
    )

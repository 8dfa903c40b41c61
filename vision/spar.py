"""Measures a spar (J.3, J.4), allowing for its standing off the mat.

The section is taken as an ellipse that rests on the mat. The camera sees the spar's outline
where rays graze that ellipse, which is wider and longer than the spar itself.
"""

from dataclasses import dataclass, replace
from typing import Literal

import cv2
import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats, lengths, quarter_turn, robust_sigma
from calibration.plane import Plane
from calibration.profiles import plateau_for
from calibration.viewpoint import Viewpoint
from vision.curves import running_median, straightened
from vision.edge import END, START, Edge, Frame, trace_edge, unclear_edge
from vision.edge_model import EdgeModel
from vision.edge_points import locate_edge
from vision.errors import VisionError
from vision.intervals import half_width
from vision.silhouette import Silhouette, find_silhouette

Heel = Literal["thicker", "thinner"]

_EVEN_TAPER_MM = 0.5
_NARROWEST_PX = 4.5
_FITTING_MM = 40


@dataclass(frozen=True)
class SparFigures:
    """`length_mm` is from end to end. `ends` are the sections at the first line and the tip."""

    m: tuple[float, ...]
    E: float
    length_mm: float
    ends: tuple[float, float]


@dataclass(frozen=True)
class SparMeasurement:
    """`sides_mm` and `lines_mm` are as the camera sees them, for drawing on the photo."""

    figures: SparFigures
    uncertainty: SparFigures
    even_taper: bool
    sides_mm: tuple[Floats, Floats]
    lines_mm: Floats
    viewpoint: Viewpoint
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _Body:
    """The spar at each seen position `u` along the frame: its true place, width and height."""

    u: Floats
    low: Floats
    high: Floats
    true_u: Floats
    width: Floats
    height: Floats


def measure_spar(
    plane: Plane,
    pitch_mm: float,
    *,
    deck_mm: float = 0.0,
    heel: Heel = "thicker",
    height_mm: float | None = None,
    camera_height_mm: float | None = None,
) -> SparMeasurement:
    """`deck_mm` is from the heel to deck level.

    `height_mm` is how far a wing or groove section stands off the mat at its widest; without
    it the spar is a round tube.
    """
    view = plane.viewpoint
    view = view if camera_height_mm is None else view.at_height(camera_height_mm, 20.0)
    silhouette = find_silhouette(plane, "spar")
    frame, sides = _trace_sides(plane, silhouette)
    model = EdgeModel(plane)
    sides = _past_the_shading(plane, model, *sides)
    body = _solid(frame, sides, view, height_mm)
    if np.median(body.width) < _NARROWEST_PX * plane.mm_per_px:
        raise VisionError("Too few pixels across this spar. Move closer, or use callipers.")
    ends = [_end(plane, model, silhouette, frame, body, view, end) for end in (START, END)]
    ends_u, end_sigmas, parallaxes = np.array(ends).T
    tenth = len(body.u) // 10 + 1
    thinning_mm = float(body.width[:tenth].mean() - body.width[-tenth:].mean())
    sense = 1 if (thinning_mm >= 0) == (heel == "thicker") else -1
    heel_u, length = ends_u[::sense][0], float(ends_u[1] - ends_u[0])
    if not 0 <= deck_mm < length - 5:
        raise VisionError(
            f"The deck level, {deck_mm:g} mm, is not on this spar of {length:.0f} mm. Give its "
            "distance from the heel."
        )
    stations = np.append(np.arange(deck_mm, length, pitch_mm), length)
    true_u = heel_u + sense * stations
    widths = _extended(true_u, body.true_u, body.width)
    seen_u = _extended(true_u, body.true_u, body.u)
    lines = np.stack(
        [frame.to_mat(seen_u, _extended(seen_u, body.u, side)) for side in (body.low, body.high)], 1
    )
    figures = SparFigures(
        tuple(widths[:-1].tolist()), length - float(stations[-2]), length, (widths[0], widths[-1])
    )
    m = half_width(
        *(e.sigma_mm(lines[:, 0]) for e in sides), sum(e.bias_at(lines[:, 0]) for e in sides)
    )
    from_height = parallaxes.sum() * view.height_sigma_mm / view.height_mm
    from_plane = plane.length_sigma_mm(lines[:1, 0], lines[-1:, 0])[0]
    along = float(half_width(*end_sigmas, from_height, from_plane))
    above_deck = sense * (body.true_u - heel_u) >= deck_mm
    taper = np.interp(body.true_u, true_u[[0, -1]][::sense], widths[[0, -1]][::sense])
    warnings = [*silhouette.warnings, *_warnings(from_height, thinning_mm, body)]
    return SparMeasurement(
        figures,
        SparFigures(tuple(m[:-1].tolist()), along, along, (m[0], m[-1])),
        bool(np.abs(body.width - taper)[above_deck].max(initial=0) <= _EVEN_TAPER_MM),
        (frame.to_mat(body.u, body.low), frame.to_mat(body.u, body.high)),
        lines,
        view,
        tuple(warnings),
    )


def _warnings(height_error_mm: float, thinning_mm: float, body: _Body) -> list[str]:
    warnings = []
    if height_error_mm > 0.75:
        warnings.append(
            "The camera's height is poorly known, and the length depends on it. Give the height, "
            "or use a photo that still has its EXIF data."
        )
    if abs(thinning_mm) < 0.3 and np.ptp(body.width) > 1:
        warnings.append("Both ends are equally thick. Check on the overlay that m0 is at the heel.")
    return warnings


def _trace_sides(plane: Plane, silhouette: Silhouette) -> tuple[Frame, tuple[Edge, Edge]]:
    contour = silhouette.contour_mm
    line = cv2.fitLine(contour.astype(np.float32), cv2.DIST_HUBER, 0, 0.01, 0.001).reshape(2, 2)
    along, middle = line.astype(float)
    frame = Frame(middle, along, quarter_turn(along))
    u, v = frame.from_mat(contour)
    breadth = 2 * float(np.percentile(np.abs(v), 75))
    if np.ptp(u) < 5 * breadth or np.ptp(v) > 250:
        raise VisionError(
            "The object on the mat is not shaped like a spar. Lay one mast or boom on the field "
            "alone, without its sail."
        )
    pitch = 2 * silhouette.view.pitch_mm
    bins = ((u - u.min()) / pitch).astype(int)
    edges = []
    for sign in (-1, 1):
        furthest = np.full(bins.max() + 1, -np.inf)
        np.maximum.at(furthest, bins, sign * v)
        rough = frame.to_mat(u.min() + (np.arange(len(furthest)) + 0.5) * pitch, sign * furthest)
        side = Frame(middle, along, sign * frame.out)
        edge = trace_edge(plane, side, rough, silhouette.reach_mm(rough), all_faint=True)
        # The ends' blur pulls the sides in.
        edges.append(edge.keeping((edge.u > u.min() + 2 * pitch) & (edge.u < u.max() - 2 * pitch)))
    return frame, (edges[0], edges[1])


def _past_the_shading(
    plane: Plane, model: EdgeModel, first: Edge, second: Edge
) -> tuple[Edge, Edge]:
    radius = (first.v + second.v) / 2
    both = first.seen & second.seen
    if both.sum() < 8:
        raise unclear_edge()

    pools = np.arange(both.sum()) * np.clip(both.sum() // 70, 1, 14) // both.sum()
    middles = np.bincount(pools, first.u[both]) / np.bincount(pools)

    def corrected(edge: Edge) -> Edge:
        points = edge.frame.to_mat(edge.u[both], edge.v[both])
        shifts, errors = model.corrections(points, edge.frame.out, pools, radius[both])
        if np.abs(shifts).max() > 3.5 * max(plane.blur_px, 1) * plane.mm_per_px:
            raise unclear_edge()
        found = edge.found + Polynomial.fit(middles, shifts, min(len(shifts) // 2, 4))(edge.u)
        return replace(
            edge, found=found, end_degrees=(1,), bias_mm=np.hypot(edge.bias_mm, errors.mean())
        )

    return corrected(first), corrected(second)


def _solid(
    frame: Frame, sides: tuple[Edge, Edge], view: Viewpoint, height_mm: float | None
) -> _Body:
    both = np.isfinite(sides[0].v) & np.isfinite(sides[1].v)
    u, low, high = sides[0].u[both], -sides[0].v[both], sides[1].v[both]
    if len(u) < 8 or (high <= low).any():
        raise unclear_edge()
    nadir_u, nadir_v = frame.from_mat(view.nadir_mm)
    lean_low, lean_high = ((side - nadir_v) / view.height_mm for side in (low, high))
    width = high - low
    for _ in range(12):
        a = width / 2
        b = a if height_mm is None else a * height_mm / width.max()
        # A ray of lean t that grazes the ellipse lands hypot(a, b t) from its centre's own ray.
        seen = np.hypot(a, b * lean_low) + np.hypot(a, b * lean_high) + b * (lean_high - lean_low)
        width = width * (high - low) / seen
    true_u = u - (u - nadir_u) * b / view.height_mm
    # Widths are square to the spar, which may be bent.
    run = np.gradient((low + high) / 2, u)
    run = np.convolve(np.pad(run, 15, "edge"), np.ones(31) / 31, "valid")
    ripple_mm = float(np.median(sides[0].bias_mm + sides[1].bias_mm))
    # A collar that blur has merged with the sides is still too short to move a median.
    plain = running_median(width / np.hypot(1, run), int(_FITTING_MM / (u[1] - u[0])) * 2 + 1)
    return _Body(u, low, high, true_u, straightened(u, plain, ripple_mm), 2 * b)


def _end(
    plane: Plane,
    model: EdgeModel,
    silhouette: Silhouette,
    frame: Frame,
    body: _Body,
    view: Viewpoint,
    end: int,
) -> tuple[float, float, float]:
    """An end's true position, its standard error, and how far parallax had moved it."""
    sense = -1 if end == START else 1
    contour_u, _ = frame.from_mat(silhouette.contour_mm)
    rough_u = np.array([contour_u.min() if end == START else contour_u.max()])
    low, high, width, height = (
        float(_extended(rough_u, body.u, each)[0])
        for each in (body.low, body.high, body.width, body.height)
    )
    nadir_u, nadir_v = frame.from_mat(view.nadir_mm)
    # The end face's rim, as it is seen. Facing away from the camera, its top sticks out most.
    faces_away = sense * (rough_u[0] - nadir_u) > 0
    half = max((high - low) / 2 - plateau_for(plane.blur_px) * plane.mm_per_px, 0.1 * width)
    across = np.linspace(-1, 1, 11) * min(half, 0.3 * (high - low))
    v = (low + high) / 2 + across
    points = locate_edge(
        plane,
        frame.to_mat(rough_u, v),
        sense * frame.along,
        silhouette.reach_mm(frame.to_mat(rough_u, v), 5),
    )
    seen_u = rough_u + sense * points.offset_mm
    found = np.isfinite(seen_u)
    if found.sum() < 4:
        raise unclear_edge()
    lean = (v - nadir_v) / view.height_mm
    rim = _rim_height(across, width / 2, height / 2, lean, top=faces_away)
    true_u = (seen_u - (seen_u - nadir_u) * rim / view.height_mm)[found]
    middle = float(np.median(true_u))
    rim_mm = frame.to_mat(nadir_u + (middle - nadir_u) / (1 - rim / view.height_mm), v)
    shifts, errors = model.corrections(
        rim_mm, sense * frame.along, np.zeros(len(v), int), np.full(len(v), 10.0)
    )
    scatter, middle = robust_sigma(true_u - middle), middle + sense * float(shifts[0])
    parallax = abs(float(np.median(seen_u[found])) - middle)
    # A capped or hollow end is not quite the flat face assumed here.
    sigma = lengths([scatter, errors[0], 2 * points.usual_bias_mm, 0.06 * parallax])
    return middle, float(sigma), parallax


def _rim_height(across: Floats, a: float, b: float, lean: Floats, *, top: bool) -> Floats:
    """Where a ray that passes `across` from the centre's ray meets the ellipse, above the mat."""
    quadratic, linear = (lean / a) ** 2 + 1 / b**2, across * lean / a**2
    root = np.sqrt(np.maximum(linear**2 - quadratic * ((across / a) ** 2 - 1), 0))
    return b + (linear + (root if top else -root)) / quadratic


def _extended(at: Floats, u: Floats, values: Floats) -> Floats:
    """Interpolated, and carried straight on over the last few millimetres at each end."""
    result = np.interp(at, u, values)
    for beyond, zone in ((at < u[0], np.s_[:40]), (at > u[-1], np.s_[-40:])):
        result[beyond] = np.polyval(np.polyfit(u[zone], values[zone], 1), at[beyond])
    return result

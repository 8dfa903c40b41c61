"""Joins a spar's traces into the solid that their grazing rays enclose.

Its section is taken as an ellipse. A ray of lean t that grazes half axes a and b lands
hypot(a, b t) from the ray through their centre, so each photo gives the width by itself, and
the photos check one another.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from calibration.arrays import Flags, Floats, lengths, robust_sigma
from vision.curves import distance_to, running_median
from vision.errors import VisionError, disagreement
from vision.frame import Frame
from vision.join.rays import Expected, Sighting, Solution, alike, intersected
from vision.trace.tube import TubeEnd, TubeTrace

_PITCH_MM, _NODE_PITCH_MM = 3.0, 80.0
_FITTING_MM = 40  # A collar or a band is shorter, and is no part of the section (J.1 c).
_AVERAGED_MM = 60  # To each side of a point.
_STEP_MM, _STEP_BASE_MM = 0.55, 9.0
_LONGEST_HIDDEN_MM = 70
_CLASH_MM, _CLASH_SIGMAS = 0.3, 3.0
_LEAST_SEEN_SHARE = 0.35
_BOW_MM, _BOW_OVER_MM = 0.6, 900  # How far a spar that is not quite straight stands off the mat.
_RIM_DOUBT = 0.06  # Of an end's parallax: a plug or a chamfer is not the flat face assumed here.
_MOVED_MM = 1.5
_BELOW_THE_MAT_MM, _FLOATING_MM = 2.0, 4.0


@dataclass(frozen=True, eq=False)
class Tube:
    """At each `u` of the frame, from end to end: its axis, its section and the doubts about it.

    `steps` are where the section jumps. `points_mm` holds, by photo, where the rays that
    graze its sides pass the height of its axis.
    """

    frame: Frame
    u: Floats
    middle: Floats
    height_mm: Floats
    width_mm: Floats
    sigma_mm: Floats
    unsure: Flags
    steps: Floats
    length_sigma_mm: float
    from_height_mm: float
    points_mm: dict[int, Floats]

    @property
    def axis_mm(self) -> Floats:
        return self.frame.to_mat(self.u, self.middle)


def joined_tube(traces: Sequence[TubeTrace], frame: Frame, height_mm: float | None) -> Tube:
    """`height_mm` is how far a wing or groove section stands off the mat at its widest."""
    ends = [[(t, end) for t in traces if (end := t.ends[side])] for side in (0, 1)]
    if not all(ends):
        raise VisionError(
            "An end of the spar cannot be seen clearly. Take off what covers it, avoid hard "
            "shadows, and take the photo again; or use a tape."
        )
    seen_ends = [float(np.mean([np.median(end.u) for _, end in each])) for each in ends]
    u = np.linspace(*seen_ends, int(np.ptp(seen_ends) / _PITCH_MM) + 2)
    flatness = 1.0 if height_mm is None else _flatness(traces, frame, height_mm)
    solids = [_solid(trace, frame, flatness) for trace in traces]
    width, sigma, unsure, steps = _section(u, solids, traces)
    nodes = np.linspace(*seen_ends, max(int(np.ptp(seen_ends) / _NODE_PITCH_MM), 2) + 1)
    at, solution, sightings = _axis(traces, frame, nodes, ends, u, width, flatness)
    start, end = solution.offsets_mm[-2:] * (-1, 1)
    whole = np.linspace(start, end, len(u))
    middle = np.interp(whole, at, solution.offsets_mm[:-2])
    heights, points = np.interp(whole, at, solution.heights_mm[:-2]), {}
    for trace in traces:
        seen_mm = np.vstack([frame.to_mat(trace.u, side) for side in (trace.low, trace.high)])
        z = np.interp(np.tile(trace.u, 2), whole, heights)[:, None]
        points[trace.photo.number] = seen_mm - z * trace.photo.view.camera.lean(seen_mm)
    parallax = sum(
        np.mean([abs(s.leans[0]) for s in each]) * solution.heights_mm[n]
        for n, each in zip((-2, -1), sightings, strict=True)
    )
    from_height = parallax * min(trace.photo.view.height_sigma for trace in traces)
    bow = np.sum(np.hypot(np.diff(at), np.diff(solution.offsets_mm[:-2])) - np.diff(at))
    return Tube(
        frame,
        whole,
        middle,
        heights,
        _extended(whole, u, width),
        np.interp(whole, u, sigma),
        np.interp(whole, u, unsure) > 0.5,
        steps,
        float(lengths([lengths(solution.errors_mm[-2:].sum(axis=0)), from_height, bow / 2])),
        float(from_height),
        points,
    )


def _flatness(traces: Sequence[TubeTrace], frame: Frame, height_mm: float) -> float:
    """The section's height over its width."""
    flatness = 1.0
    for _ in range(8):
        widest = max(running_median(_solid(t, frame, flatness)[1], 15).max() for t in traces)
        flatness = height_mm / widest
    return flatness


def _solid(trace: TubeTrace, frame: Frame, flatness: float) -> tuple[Floats, Floats]:
    """The true place and width of each traced point, were the spar lying on the mat."""
    camera, slope = trace.photo.view.camera, trace.middle.slope(trace.u, _FITTING_MM)
    (lean_u, lean_low), (_, lean_high) = (
        frame.components(camera.lean(frame.to_mat(trace.u, side)))
        for side in (trace.low, trace.high)
    )
    grazed = np.hypot(1, flatness * lean_low) + np.hypot(1, flatness * lean_high)
    width = 2 * (trace.high - trace.low) / (grazed + flatness * (lean_high - lean_low))
    return trace.u - lean_u * flatness * width / 2, width / np.hypot(1, slope)


def _section(
    u: Floats, solids: Sequence[tuple[Floats, Floats]], traces: Sequence[TubeTrace]
) -> tuple[Floats, Floats, Flags, Floats]:
    """The width at each u, its standard error, where it is unsure, and where it steps."""
    plain, weights = [], []
    for (along, width), trace in zip(solids, traces, strict=True):
        window = int(2 * _FITTING_MM / np.median(np.diff(trace.u)))
        plain.append(np.interp(u, along, steady := running_median(width, window)))
        scatter = running_median(np.abs(width - steady), window)
        sigma = np.interp(u, along, np.hypot(trace.sigma_mm, scatter))
        hidden = distance_to(u, along)
        weights.append((1e-6 + (hidden < 4 * _PITCH_MM)) / (1 + hidden) / sigma**2)
        weights[-1] = np.where(hidden < 4 * _PITCH_MM, 1, 1e-3 / (1 + hidden) ** 2) / sigma**2
    widths, weight = np.array(plain), np.array(weights)
    mean = np.average(widths, 0, weight)
    every = np.sort(np.concatenate([along for along, _ in solids]))
    hidden = distance_to(u, every)
    if np.mean(hidden < 4 * _PITCH_MM) < _LEAST_SEEN_SHARE:
        raise sides_unseen()
    sigmas = np.array(
        [np.interp(u, along, t.sigma_mm) for (along, _), t in zip(solids, traces, strict=True)]
    )
    own = np.average(sigmas, 0, weight)
    spread = np.sqrt(np.average((widths - mean) ** 2, 0, weight))
    steps = _steps(u, mean)
    smooth = _between_steps(u, mean, hidden < 2 * _PITCH_MM, steps)
    ripple = _box(np.abs(mean - smooth), _AVERAGED_MM)
    spread = running_median(spread, int(_FITTING_MM / _PITCH_MM))
    unsure = (hidden > _LONGEST_HIDDEN_MM) | (spread > _CLASH_MM + own)
    return smooth, lengths(np.column_stack([own, spread, ripple])), unsure, steps


def _box(values: Floats, reach_mm: float) -> Floats:
    half = min(int(reach_mm / _PITCH_MM), len(values) - 1)
    return np.convolve(
        np.pad(values, half, "reflect"), np.ones(2 * half + 1) / (2 * half + 1), "valid"
    )


def _steps(u: Floats, width: Floats) -> Floats:
    base = int(_STEP_BASE_MM / _PITCH_MM)
    jumps = np.abs(np.pad(width[2 * base :] - width[: -2 * base], base))
    runs = np.flatnonzero(np.diff(np.pad(jumps > _STEP_MM, 1))).reshape(-1, 2)
    return np.array([np.average(u[a:b], weights=jumps[a:b]) for a, b in runs])


def _between_steps(u: Floats, width: Floats, seen: Flags, steps: Floats) -> Floats:
    """A line through the points near each one, never across a step: spars are made of even tapers."""
    part = np.searchsorted(steps, u)
    ahead = (u - u[:, None]) / _AVERAGED_MM
    sound = seen & (distance_to(u, steps) > _STEP_BASE_MM if len(steps) else True)
    weights = np.exp(-(ahead**2).clip(0, 30)) * (part == part[:, None]) * np.where(sound, 1, 1e-4)
    s0, s1, s2 = (np.sum(weights * ahead**power, axis=1) for power in range(3))
    s2 += 0.02 * s0  # A short part is level.
    return (s2 * (weights @ width) - s1 * ((weights * ahead) @ width)) / (s0 * s2 - s1**2)


def _extended(at: Floats, u: Floats, values: Floats) -> Floats:
    return np.interp(at, u, values)


def _axis(
    traces: Sequence[TubeTrace],
    frame: Frame,
    nodes: Floats,
    ends: Sequence[Sequence[tuple[TubeTrace, TubeEnd]]],
    u: Floats,
    width: Floats,
    flatness: float,
) -> tuple[Floats, Solution, list[list[Sighting]]]:
    """The nodes that were seen, and the solution for them and then for the two ends."""
    near = [distance_to(nodes, trace.u) < _NODE_PITCH_MM / 2 for trace in traces]
    at = nodes[np.any(near, axis=0)]
    sides = []
    for trace in traces:
        seen = np.flatnonzero(distance_to(at, trace.u) < _NODE_PITCH_MM / 2)
        along = at[seen].clip(*trace.middle.u[[0, -1]])
        slope = trace.middle.slope(along, _FITTING_MM)
        v = trace.middle(along) + slope * (at[seen] - along)
        normals = frame.out - np.multiply.outer(slope, frame.along)
        sigma = np.interp(along, trace.u, trace.sigma_mm) / 2
        sides.append(Sighting(trace.photo, seen, frame.to_mat(at[seen], v), normals, v, sigma))
    places = np.append(at, nodes[[0, -1]])
    expected = _resting(u, flatness * width / 2, places)
    tips = [
        [
            _tip(
                trace,
                end,
                frame,
                len(at) + side,
                2 * side - 1,
                width[-side],
                flatness,
                expected.mean_mm[side - 2],
            )
            for trace, end in each
        ]
        for side, each in enumerate(ends)
    ]
    every = [*sides, *tips[0], *tips[1]]
    solution = intersected(every, expected)
    _require_one_spar(
        [sides, *tips],
        dict(zip(every, solution.misses_mm, strict=True)),
        solution.heights_mm - expected.mean_mm,
        solution,
    )
    return at, solution, tips


def _resting(u: Floats, half_height: Floats, places: Floats) -> Expected:
    """A thin part hangs somewhere between the mat and the line that the thick parts rest on."""
    centre = np.average(u, weights=half_height)
    before, after = np.flatnonzero(u < centre)[::5], np.flatnonzero(u > centre)[::5]
    slopes = (half_height[after] - half_height[before, None]) / (u[after] - u[before, None])
    at_centre = half_height[before, None] + slopes * (centre - u[before, None])
    best = np.unravel_index(np.argmax(at_centre), at_centre.shape)
    limp = np.interp(places, u, half_height)
    hang = np.maximum(at_centre[best] + slopes[best] * (places - centre) - limp, 0) / 2
    covariance = np.outer(hang, hang) + _BOW_MM**2 * alike(places[:, None], _BOW_OVER_MM)
    return Expected(limp + hang, covariance + 1e-4 * np.eye(len(places)))


def _tip(
    trace: TubeTrace,
    end: TubeEnd,
    frame: Frame,
    node: int,
    sense: int,
    width: float,
    flatness: float,
    axis_mm: float,
) -> Sighting:
    """The end as if it were a point on the axis. Facing away, the top of its rim sticks out most."""
    seen_mm = frame.to_mat(end.u, trace.middle(end.u) + end.across)
    lean_u, lean_v = frame.components(trace.photo.view.camera.lean(seen_mm))
    a, b = width / 2, flatness * width / 2
    # Where a ray that passes `across` from the axis's own ray meets the rim, from the axis.
    quadratic, linear = (lean_v / a) ** 2 + 1 / b**2, end.across * lean_v / a**2
    root = np.sqrt(np.maximum(linear**2 - quadratic * ((end.across / a) ** 2 - 1), 0))
    rim = (linear + np.sign(sense * lean_u) * root) / quadratic
    places = end.u - lean_u * rim
    place = float(np.median(places))
    sigma = lengths(
        [end.sigma_mm, robust_sigma(places - place), _RIM_DOUBT * np.mean(lean_u) * (axis_mm + b)]
    )
    point_mm = frame.to_mat(np.array([place]), trace.middle(place))
    return Sighting(
        trace.photo,
        np.array([node]),
        point_mm,
        sense * frame.along[None],
        np.array([sense * place]),
        np.array([sigma]),
    )


def _require_one_spar(
    groups: Sequence[Sequence[Sighting]],
    misses: dict[Sighting, Floats],
    raised_mm: Floats,
    solution: Solution,
) -> None:
    """A roll across the table looks like height, so a spar that seems to sink or float has moved too."""
    misplaced = raised_mm.min() > _FLOATING_MM / 2 or raised_mm.min() < -_BELOW_THE_MAT_MM
    clashes = []
    for group in groups:
        for pair in combinations(group, 2):
            shared, *at = np.intersect1d(pair[0].nodes, pair[1].nodes, return_indices=True)
            if len(shared):
                apart = np.abs(misses[pair[0]][at[0]] - misses[pair[1]][at[1]])
                limit = _MOVED_MM + _CLASH_SIGMAS * max(each.sigma_mm.mean() for each in pair)
                if misplaced or np.median(apart) > limit:
                    clashes.append((pair[0].photo.number, pair[1].photo.number))
    if clashes:
        raise disagreement(clashes)


def sides_unseen() -> VisionError:
    return VisionError(
        "The spar's sides cannot be told from the mat or from its shadow, as with bare metal. "
        "Try softer light, or use callipers and a tape."
    )

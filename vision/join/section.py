"""A spar's section along its length, from the rays of every photo that graze it.

The section is taken as an ellipse. A ray of lean t that grazes half axes a and b lands
hypot(a, b t) from the ray through their centre. The side that faces away from a camera is far
clearer than the one in the spar's own shadow. Since the spar lies on the mat, two such sides give
its width by themselves.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from calibration.arrays import Flags, Floats
from vision.curves import distance_to, robust_polynomial, running_median, runs_of
from vision.frame import Frame
from vision.join.thresholds import JOIN
from vision.trace.spar import TubeTrace
from vision.trace.tube_end import Tail


@dataclass(frozen=True, eq=False)
class Section:
    """`unsure` is set where it is hidden, and on a step."""

    u: Floats
    width_mm: Floats
    sigma_mm: Floats
    unsure: Flags

    def at(self, u: Floats) -> "Section":
        width_mm, sigma_mm, unsure = (np.interp(u, self.u, each) for each in astuple(self)[1:])
        return Section(u, width_mm, sigma_mm, unsure > 1 / 2)


def section_along(u: Floats, traces: Sequence[TubeTrace], frame: Frame, flatness: float) -> Section:
    """`u` is evenly spaced. `flatness` is the section's height over its width."""
    equations = zip(*(_grazing(u, trace, frame, flatness) for trace in traces), strict=True)
    terms, seen, weights, gaps_mm = map(np.array, equations)
    hidden_mm = gaps_mm.min(axis=0)
    shown = gaps_mm <= np.maximum(hidden_mm, JOIN.seen_within_mm)
    width, sigma = _widths(terms, seen, weights * shown[..., None, None], flatness)
    # Widths are square to the spar, which may be bent.
    width /= np.hypot(1, np.mean([trace.middle.slope(u) for trace in traces], axis=0))
    steps, on_a_step = _steps(u, width, sigma, hidden_mm)
    weight = np.where((hidden_mm < JOIN.seen_within_mm) & ~on_a_step, 1, 1e-4) / sigma**2
    weights = weight * np.equal.outer(*[np.searchsorted(steps, u)] * 2)
    lines = [_local_line(u, width, sigma, weights, reach_mm) for reach_mm in JOIN.smoothing_mm]
    width, sigma = lines[0]
    # Spars are made of even tapers, so a departure from one counts only as far as it is clear.
    for closer, closer_sigma in lines[1:]:
        bend = closer - width
        clear = bend**4 / (bend**4 + (1.5 * closer_sigma) ** 4)
        width, sigma = width + clear * bend, np.hypot(sigma, bend * np.sqrt(clear * (1 - clear)))
    return Section(u, width, sigma, (hidden_mm > JOIN.longest_unseen_mm) | on_a_step)


def _grazing(u: Floats, trace: TubeTrace, frame: Frame, flatness: float) -> tuple[Floats, ...]:
    """One photo's two rays at each place, as equations in the centre's v, its height and the half width.

    It gives their terms, the seen v, their weights, and the distance to the nearest traced point.
    """
    sides, view = trace.sides, trace.photo.view
    lean_u, lean = frame.components(view.camera.lean(frame.to_mat(sides.u, sides.middle)))
    places = np.sort(sides.u - lean_u * flatness * sides.width / 2 / np.hypot(1, flatness * lean))
    window, course = int(2 * JOIN.fitting_mm / np.median(np.diff(places))), trace.middle(sides.u)
    # A median would flatten a taper at the ends, so the taper is taken off first.
    taper = np.outer((-0.5, 0.5), robust_polynomial(places, sides.width, 1, 1)(places)) + course
    columns = (*(sides.v.T - taper), *sides.sigma_mm.T)
    steady = np.array([np.interp(u, places, running_median(each, window)) for each in columns])
    seen = (steady[:2] + [np.interp(u, places, each) for each in taper]).T[..., None]
    variances = steady[2:].T ** 2 + (JOIN.least_sigma_px * view.mm_per_px) ** 2
    lean = np.interp(u, places, lean)[:, None] + np.zeros(2)
    # The rays fan out from the camera, so what stands off the mat is seen a little larger.
    larger = 1 + flatness * (seen[:, 1] - seen[:, 0]) / 2 / view.camera.eye_mm[2]
    terms = np.stack([1 + 0 * lean, lean, (-1, 1) * larger * np.hypot(1, flatness * lean)], axis=-1)
    weights = np.linalg.inv(variances[..., None] * np.eye(2) + JOIN.placing_mm**2)
    return terms, seen, weights, distance_to(u, places)


def _widths(terms: Floats, seen: Floats, weights: Floats, flatness: float) -> tuple[Floats, Floats]:
    """By least squares over the photos, which are the first axis, with the standard error."""
    normal, right = ((terms.mT @ weights @ each).sum(axis=0) for each in (terms, seen))
    resting, lift_mm = np.array([0, 1, -flatness]), np.zeros(len(normal))
    # A spar may lie on a fitting. A lift that the photos insist on loosens the belief in none.
    for _round in range(3):
        spread = (JOIN.lift_mm**2 + np.median(lift_mm) ** 2 + lift_mm**2)[:, None, None]
        covariance = np.linalg.inv(normal + np.outer(resting, resting) / spread)
        found = covariance @ right
        lift_mm = found[..., 0] @ resting
    misses, count = seen - terms @ found, np.count_nonzero(weights[..., 0, 0], axis=0)
    chi_squared = (misses.mT @ weights @ misses).sum(axis=0).ravel()
    discord = np.maximum(chi_squared / np.maximum(2 * count - 2, 1), 1)
    # Photos share some of their error, so a second one narrows it less than it seems to.
    variance = covariance[:, 2, 2] * (1 + JOIN.shared_by_photos * (count - 1)) * discord
    return 2 * found[:, 2, 0], 2 * np.sqrt(variance)


def _steps(u: Floats, width: Floats, sigma: Floats, hidden_mm: Floats) -> tuple[Floats, Flags]:
    """Where the width jumps, and the places that cannot be told to lie on one side or the other."""
    seen = np.flatnonzero(hidden_mm < JOIN.seen_within_mm / 2)
    base, on_a_step, steps = 6, np.zeros(len(u), bool), []
    jumps = np.pad(width[seen[2 * base :]] - width[seen[: -2 * base]], base)[: len(seen)]
    vaguest = np.max([np.roll(sigma[seen], shift) for shift in (-base, 0, base)], axis=0)
    for run in runs_of(np.abs(jumps) > np.maximum(JOIN.least_step_mm, 2 * vaguest)):
        around = seen[max(run.start - 1, 0) : run.stop + 1]
        done = np.abs(width[around] - width[around[0]])
        last = max(int(np.argmax(done > done.max() / 2)), 1)
        before, after = u[around[[last - 1, last]]]
        steps.append((before + after) / 2)
        on_a_step |= np.abs(u - steps[-1]) < JOIN.on_a_step_mm + (after - before) / 2
    return np.array(steps), on_a_step


def _local_line(
    u: Floats, width: Floats, sigma: Floats, weights: Floats, reach_mm: float
) -> tuple[Floats, Floats]:
    """A line through the widths near each place, never across a step, and their mean standard error."""
    ahead = ((u - u[:, None]) / reach_mm).astype(np.float32)
    weights = np.exp(-np.minimum(ahead**2, 30)) * weights.astype(np.float32)
    s0, s1, s2 = (np.sum(weights * ahead**power, axis=1) for power in range(3))
    s2 += s0 * (10 / reach_mm) ** 2  # This keeps a short part between two steps level.
    line = (s2 * (weights @ width) - s1 * ((weights * ahead) @ width)) / (s0 * s2 - s1**2)
    return line, weights @ sigma / s0


def with_tail(section: Section, side: int, tails: Sequence[Tail | None]) -> Section:
    """`tails` are what each photo of the first end (0) or the last (1) made of it."""
    if not (seen := [list(vars(tail).values()) for tail in tails if tail]):
        return section
    length_mm, first_mm, last_mm = np.median(seen, axis=0)
    from_tip = np.abs(section.u - section.u[-side])
    on_it = from_tip < length_mm
    tail_mm = np.interp(from_tip, (0, length_mm), (last_mm, first_mm))
    sigma_mm = np.hypot(section.sigma_mm, on_it * np.hypot(JOIN.tail_mm, np.std(seen, axis=0)[2]))
    unsure = np.where(on_it, len(seen) < len(tails), section.unsure)
    return Section(section.u, np.where(on_it, tail_mm, section.width_mm), sigma_mm, unsure)

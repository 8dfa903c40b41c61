"""Searches a silhouette for spars, whether they lie alone or have sails and gear on them.

A spar has at least one long smooth side against the field. Somewhere along that side it stands
free, with an even width, which the edge of a sail never does.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np

from calibration.arrays import Flags, Floats, lengths, quarter_turn, unit
from vision.curves import Curve, distance_to, robust_polynomial, running_median, runs_of
from vision.find.silhouette import Silhouette
from vision.find.thresholds import FIND
from vision.frame import Frame

_STEP_MM = 3.0
_MM_A_DEGREE = 250


@dataclass(frozen=True, eq=False)
class RoughSpar:
    """At each `u` along the frame, its sides were seen `half` to each side of `middle`.

    `lean` is that of the photos that saw it, across the frame. Its width is known only where it
    stands `free`, and the side of greater v is the one that was followed. `at_mast` is -1 or 1 for
    a boom whose start or end meets its mast.
    """

    frame: Frame
    u: Floats
    middle: Floats
    half: Floats
    lean: Floats
    free: Flags
    at_mast: int = 0

    @property
    def length_mm(self) -> float:
        return float(self.u[-1] - self.u[0])

    @property
    def width_mm(self) -> float:
        return 2 * float(np.median(self.half / np.hypot(1, self.lean)))

    @property
    def axis_mm(self) -> Floats:
        return self.frame.to_mat(self.u, self.middle)

    def outline_mm(self, margin_mm: float = 0) -> Floats:
        u, half = self.u.copy(), self.half + margin_mm
        u[[0, -1]] += (-margin_mm, margin_mm)
        low, high = (self.frame.to_mat(u, self.middle + side * half) for side in (-1, 1))
        return np.vstack([low, high[::-1]])

    def holds(self, points_mm: Floats, margin_mm: float) -> Flags:
        u = self.frame.from_mat(points_mm)[0]
        beyond_mm = np.abs(u - u.clip(*self.u[[0, -1]]))
        return np.maximum(self.gap_mm(points_mm), beyond_mm) < margin_mm

    def gap_mm(self, points_mm: Floats) -> Floats:
        u, v = self.frame.from_mat(points_mm)
        return np.abs(v - np.interp(u, self.u, self.middle)) - np.interp(u, self.u, self.half)

    def keeping(self, part: slice | Flags) -> "RoughSpar":
        along = ("u", "middle", "half", "lean", "free")
        return replace(self, **{name: getattr(self, name)[part] for name in along})


def find_spars(silhouette: Silhouette, widest_mm: float = FIND.widest_rigged_mm) -> list[RoughSpar]:
    """The longest first."""
    raster, spars = silhouette.raster, list[RoughSpar]()
    found, _ = cv2.findContours(silhouette.mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    least = 2 * FIND.shortest_side_mm / raster.pitch_mm
    contours = [raster.to_mm(each[:, 0].astype(float)) for each in found if len(each) > least]
    if not contours:
        return []
    points_mm = np.vstack(contours)[::2]
    # OpenCV goes round every outline, a hole's too, with the covered cells on the same hand.
    chords = np.vstack([np.roll(each, -4, 0) - np.roll(each, 4, 0) for each in contours])
    normals = quarter_turn(unit(chords[::2]))
    unused, tolerance_mm = np.ones(len(points_mm), bool), FIND.on_side_cells * raster.pitch_mm
    for frame, length_mm in sorted(_straight_runs(contours, tolerance_mm), key=lambda run: -run[1]):
        u, v = frame.from_mat(points_mm)
        facing = normals @ frame.out > 0.8
        seed = facing & (u > 0) & (u < length_mm) & (np.abs(v) < tolerance_mm)
        if seed.sum() < least / 8 or unused[seed].mean() < 0.5:
            continue
        side, on_side = _followed(u, v, seed, facing, tolerance_mm)
        unused &= ~on_side
        if spar := _spar_behind(silhouette, frame, side, length_mm / 2, widest_mm):
            unused &= ~spar.holds(points_mm, 2 * tolerance_mm)
            spars.append(spar)
    return _distinct(sorted(spars, key=lambda spar: -spar.length_mm), tolerance_mm)


def _straight_runs(contours: list[Floats], tolerance_mm: float) -> Iterator[tuple[Frame, float]]:
    for contour in contours:
        bends = cv2.approxPolyDP(contour.astype(np.float32), tolerance_mm, True)[:, 0].astype(float)
        for start, run in zip(bends, np.roll(bends, -1, axis=0) - bends, strict=True):
            if (length_mm := float(lengths(run))) > FIND.shortest_side_mm:
                yield Frame(start, unit(run), quarter_turn(unit(run))), length_mm


def _followed(
    u: Floats, v: Floats, seed: Flags, facing: Flags, tolerance_mm: float
) -> tuple[Curve, Flags]:
    """Grows a smooth curve from the seed over every outline point that lies on its course."""
    on_side, reach_mm = seed, 0.0
    at = np.arange(u.min() - 2 * _STEP_MM, u.max() + 3 * _STEP_MM, _STEP_MM)
    while True:
        order = np.flatnonzero(on_side)[np.argsort(u[on_side])]
        (start, end), some = u[order[[0, -1]]], order[:: 1 + len(order) // 150]
        degree = int(np.clip((end - start) // _MM_A_DEGREE + 1, 1, 4))
        course = robust_polynomial(u[some], v[some], degree, tolerance_mm)
        nearest = at.clip(start, end)
        side = Curve(at, course(nearest) + course.deriv()(nearest) * (at - nearest))
        beyond_mm = np.maximum(start - u, u - end).clip(0)
        on_course = np.abs(v - side(u)) < tolerance_mm + beyond_mm / 100
        grown = facing & on_course & (beyond_mm < (end - start) / 2)
        if end - start < reach_mm + _STEP_MM or grown.sum() < seed.sum() / 2:
            return side, on_side
        on_side, reach_mm = grown, end - start


def _spar_behind(
    silhouette: Silhouette, frame: Frame, side: Curve, seed_u: float, widest_mm: float
) -> RoughSpar | None:
    raster, tolerance_mm = silhouette.raster, FIND.on_side_cells * silhouette.raster.pitch_mm
    step_mm = max(raster.pitch_mm / 2, widest_mm / 100)
    depths_mm = np.arange(-3 * tolerance_mm, widest_mm + 3 * tolerance_mm, step_mm)
    along = frame.to_mat(side.u, side.v)
    covered = raster.at(silhouette.mask, along[:, None] - depths_mm[:, None] * frame.out) > 0
    covered[:, -1] = False
    first = np.argmax(covered, axis=1)
    last = np.argmax(~covered & (np.arange(len(depths_mm)) > first[:, None]), axis=1)
    open_side, widths_mm = np.abs(depths_mm[first]) < 2 * tolerance_mm, (last - first) * step_mm
    sound = open_side & (widths_mm >= FIND.thinnest_spar_mm) & (widths_mm < widest_mm)
    free = _of_even_width(np.where(sound, widths_mm, np.nan), tolerance_mm)
    just_inside = covered[:, np.abs(depths_mm - tolerance_mm) < tolerance_mm].any(axis=1)
    reach = _stretch_at(seed_u, side.u, just_inside)
    if not (free := free & reach).any():
        return None
    half = np.interp(side.u, side.u[free], running_median(widths_mm[free], 41)) / 2
    if free.sum() < reach.sum() / 2:  # A luff tape or a narrow head may have passed for some of it.
        half[:] = np.percentile(widths_mm[free], 40) / 2
        free &= widths_mm < 2 * half + 2 * tolerance_mm
        # A heel stands free beside wide cloth. What lies on a narrow head may be tape.
        wide_u = side.u[raster.at(silhouette.mask, along - FIND.wide_cloth_mm[0] * frame.out) > 0]
        if len(wide_u) and distance_to(side.u[free], wide_u).min() > FIND.wide_cloth_mm[1]:
            return None
    core = np.abs(depths_mm - half[:, None]) < np.maximum(half[:, None] * 0.7, step_mm)
    span = _stretch_at(seed_u, side.u, (covered & core).any(axis=1))
    if not span.any() or open_side[span].mean() < FIND.least_open_side:  # It runs on over a sail.
        span = _stretch_at(seed_u, side.u, open_side)
    if not (free & span).any() or span.sum() * _STEP_MM < FIND.shortest_side_mm:
        return None
    lean = silhouette.lean(along) @ frame.out
    return RoughSpar(frame, side.u, side.v - half, half, lean, free).keeping(span)


def _stretch_at(seed_u: float, u: Floats, flags: Flags | np.bool) -> Flags:
    """The run of set flags that holds the seed."""
    stretch = np.zeros(len(u), bool)
    for run in runs_of(np.asarray(flags), int(FIND.longest_break_mm / _STEP_MM)):
        stretch[run] = u[run][0] <= seed_u <= u[run][-1]
    return stretch


def _of_even_width(widths_mm: Floats, tolerance_mm: float) -> Flags:
    """The stretches without a jump in which the width hardly changes."""
    steady, free = running_median(widths_mm, 3), np.zeros(len(widths_mm), bool)
    for run in runs_of(np.abs(np.diff(steady, prepend=steady[0])) <= tolerance_mm):
        if (length_mm := (run.stop - run.start) * _STEP_MM) >= FIND.shortest_free_mm:
            first, second = (np.mean(half) for half in np.array_split(steady[run], 2))
            free[run] = abs(second - first) < FIND.most_taper * length_mm / 2
    return free & np.isfinite(widths_mm)


def _distinct(spars: list[RoughSpar], tolerance_mm: float) -> list[RoughSpar]:
    """Without a spar's second side, or a sail's edge that only points at another spar's free end."""

    def borrows(spar: RoughSpar, other: RoughSpar) -> bool:
        held = other.holds(spar.axis_mm[spar.free], tolerance_mm).mean()
        lent = held > 0.6 and other.free.sum() > 2 * spar.free.sum()
        return lent and spar.holds(other.axis_mm, tolerance_mm).mean() < 0.9

    kept: list[RoughSpar] = []
    for spar in (each for each in spars if not any(borrows(each, other) for other in spars)):
        if all(other.holds(spar.axis_mm, tolerance_mm).mean() < 0.6 for other in kept):
            kept.append(spar)
    return kept

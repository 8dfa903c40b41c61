"""Traces a spar's two sides and two ends in every photo."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration.arrays import lengths
from vision.curves import Curve, fair_curve
from vision.find.spars import RoughSpar
from vision.frame import Frame
from vision.place import Photo
from vision.stages import Stage
from vision.trace.thresholds import TRACE
from vision.trace.tube import Sides, as_seen_in, sides_of
from vision.trace.tube_end import TubeEnd, trace_end

SENSES = (-1, 1)


@dataclass(frozen=True, eq=False)
class TubeTrace:
    """`middle` is a curve through the middles of the sides. An end is None where it is not seen."""

    photo: Photo
    sides: Sides
    middle: Curve
    ends: Sequence[TubeEnd | None]

    def stage(self, frame: Frame) -> Stage:
        across = np.array([-15, 15])
        ends = [frame.to_mat(end.u, self.middle(end.u) + across) for end in self.ends if end]
        sides = [frame.to_mat(self.sides.u, v) for v in self.sides.v.T]
        return Stage("trace", ends, sides, self.photo.number)


def trace_spar(photo: Photo, rough: RoughSpar, height_mm: float | None) -> TubeTrace | None:
    """None where the photo shows too little of it."""
    flatness = 1.0 if height_mm is None else min(height_mm / 2 / float(rough.half.max()), 1)
    if (spar := as_seen_in(photo, rough, flatness)) is None:
        return None
    ends = [trace_end(photo, spar, sense, flatness) for sense in SENSES]
    start, stop = (
        _last_full_section(spar, end, sense) for end, sense in zip(ends, SENSES, strict=True)
    )
    pitch_mm = min(TRACE.tube_station_mm, spar.length_mm / 60)
    sides = sides_of(photo, spar, np.arange(start, stop, pitch_mm), 2 * pitch_mm, flatness)
    if len((sides := sides.keeping(sides.sound)).u) < TRACE.fewest_points:
        return None
    # A step moves both sides. Where one moves alone, it has slipped onto something else.
    scatter_mm = lengths(sides.sigma_mm) / 3
    middle, kept = fair_curve(sides.u, sides.middle, scatter_mm, TRACE.axis_stiffness_mm)
    enough = kept.sum() >= TRACE.fewest_points
    return TubeTrace(photo, sides.keeping(kept), middle, ends) if enough else None


def _last_full_section(spar: RoughSpar, end: TubeEnd | None, sense: int) -> float:
    """The rim rounds the outline off for about a width."""
    tip = 0 if sense < 0 else -1
    tail_mm = end.tail.length_mm if end and end.tail else 0
    return float((end.u if end else spar.u[tip]) - sense * (2 * spar.half[tip] + tail_mm))

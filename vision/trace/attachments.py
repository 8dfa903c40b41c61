"""Rings, slides and ties on the luff. They are left out of the widths, within G.1.4 h's limits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration.arrays import lengths
from calibration.message import _
from calibration.profiles import CODE_OFFSET, value_at
from calibration.rounding import shown
from vision.colour import objectness
from vision.curves import distance_to
from vision.trace.edge import Trace
from vision.trace.strip import strip_along

MAX_SHARE = 0.10
MAX_RATIO = 2
_CLEARLY_CODES = 12  # Well above what a luff's own colour bleeds this far.
_SAME_ONE_MM = 15  # Two photos see an attachment this far apart at most.
_FINE_POOL = 0.2  # About one pixel, so that a ring keeps its length.
_LOST_PITCHES = 0.6  # Just over half way to the next point.


@dataclass(frozen=True)
class Attachments:
    lengths_mm: tuple[float, ...]
    share: float
    resolution_mm: float

    @property
    def within_limits(self) -> bool:
        longest, shortest = max(self.lengths_mm), min(self.lengths_mm)
        even = longest - self.resolution_mm <= MAX_RATIO * (shortest + self.resolution_mm)
        return self.share <= MAX_SHARE and even

    def report(self) -> str:
        figures = (
            len(self.lengths_mm),
            shown(min(self.lengths_mm), 0),
            shown(max(self.lengths_mm), 0),
            shown(100 * self.share),
        )
        if self.within_limits:
            return _(
                "Luff attachments were left out: {0}, from {1} to {2} mm long, {3} % of the luff "
                "(G.1.4 h allows 10 %).",
                *figures,
            )
        return _(
            "Luff attachments were left out: {0}, from {1} to {2} mm long, {3} % of the luff. "
            "G.1.4 h allows that only up to 10 %, with the longest at most twice the shortest. "
            "Check them with a ruler: if they are over, the widths must include them.",
            *figures,
        )


def luff_attachments(traces: Sequence[Trace], luff_mm: float) -> Attachments | None:
    """Those that every photo of their part of the luff shows. A glint or a shadow does not last."""
    found = [_sticking_out(trace) for trace in traces]
    kept: dict[float, float] = {}
    for middle, length in (each for in_photo in found for each in in_photo.items()):
        witnesses = [
            any(abs(middle - other) < _SAME_ONE_MM for other in in_photo)
            for trace, in_photo in zip(traces, found, strict=True)
            if trace.u[0] + _SAME_ONE_MM < middle < trace.u[-1] - _SAME_ONE_MM
        ]
        if witnesses and all(witnesses) and all(abs(middle - each) > _SAME_ONE_MM for each in kept):
            kept[middle] = length
    if not kept:
        return None
    resolution_mm = max(trace.photo.view.mm_per_px for trace in traces)
    return Attachments(tuple(kept.values()), sum(kept.values()) / luff_mm, resolution_mm)


def _sticking_out(trace: Trace) -> dict[float, float]:
    """The middle and length of each thing that covers the field just outside the luff."""
    pixel = trace.photo.view.mm_per_px
    u = np.arange(trace.u[0], trace.u[-1], pixel)
    strip = strip_along(trace.photo, trace.frame, trace.curve, u, 0.0, pools=_FINE_POOL)
    codes = value_at(strip.codes, strip.index_of(0.0) + (strip.plateau + strip.colour_plateau) / 2)
    score = objectness(codes + CODE_OFFSET, strip.field + CODE_OFFSET)
    covered = np.pad(score > _CLEARLY_CODES + 2 * np.median(score), 1)
    change, found = lengths(codes - np.median(codes, axis=0)), {}
    # Under a real attachment the luff itself was lost; beside a stain it was not.
    lost = distance_to(u, trace.u) > _LOST_PITCHES * np.median(np.diff(trace.u))
    for start, end in np.flatnonzero(np.diff(covered)).reshape(-1, 2):
        run = change[start:end]
        if end - start > 2 and lost[start:end].any():
            found[float(u[start:end].mean())] = float(np.sum(run > run.max() / 2) * pixel)
    return found

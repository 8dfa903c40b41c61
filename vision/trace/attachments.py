"""Rings, slides and ties on the luff. They are left out of the widths, within G.1.4 h's limits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration.arrays import lengths
from calibration.message import _
from calibration.profiles import sample_profiles
from calibration.rounding import shown
from vision.curves import runs_of
from vision.find.field import objectness
from vision.trace.edge import Trace
from vision.trace.thresholds import TRACE
from vision.trace.tip import colour_spread_mm

MAX_SHARE = 0.10
MAX_RATIO = 2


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
        ends = [shown(end(self.lengths_mm), 0) for end in (min, max)]
        figures = len(self.lengths_mm), *ends, shown(100 * self.share)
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
    found, near_mm = [_sticking_out(trace) for trace in traces], TRACE.same_attachment_mm
    kept: dict[float, float] = {}
    for middle, length in (each for in_photo in found for each in in_photo.items()):
        witnesses = [
            any(abs(middle - other) < near_mm for other in in_photo)
            for trace, in_photo in zip(traces, found, strict=True)
            if trace.u[0] + near_mm < middle < trace.u[-1] - near_mm
        ]
        if witnesses and all(witnesses) and all(abs(middle - each) > near_mm for each in kept):
            kept[middle] = length
    if not kept:
        return None
    resolution_mm = max(trace.photo.view.mm_per_px for trace in traces)
    return Attachments(tuple(kept.values()), sum(kept.values()) / luff_mm, resolution_mm)


def _sticking_out(trace: Trace) -> dict[float, float]:
    """The middle and length of each thing that covers the field just outside the luff.

    What runs on far beyond it, as a crease in the mat does, is no attachment.
    """
    view, look, pixel = trace.photo.view, trace.photo.look, trace.photo.view.mm_per_px
    u = np.arange(trace.u[0], trace.u[-1], pixel)
    points_mm = trace.frame.to_mat(u, trace.curve(u))
    points_px = view.camera.image_from_mat(points_mm)
    out_px = view.camera.image_from_mat(points_mm + trace.frame.out)
    outside_mm = np.array([0.7 * colour_spread_mm(view), TRACE.same_attachment_mm])
    colours = sample_profiles(trace.photo.picture.rgb, points_px, out_px - points_px, outside_mm)
    near, far, field = colours[:, 0], colours[:, 1], look.raster.at(look.colours, points_mm)
    score, beyond = objectness(near, field), objectness(far, field)
    change, found = lengths(near - np.median(near, axis=0)), {}
    for run in runs_of(score > TRACE.attachment_contrast + 2 * np.median(score)):
        around = beyond[max(run.start - 5, 0) : run.stop + 5]
        if run.stop - run.start > 2 and around.max() < score[run].max() / 2:
            found[float(u[run].mean())] = float(np.sum(change[run] > change[run].max() / 2) * pixel)
    return found

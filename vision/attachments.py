"""Rings, slides and ties on the luff. They are left out of the widths, within G.1.4 h's limits."""

from dataclasses import dataclass

import numpy as np

from calibration.plane import Plane
from calibration.profiles import plateau_for, sample_light
from vision.colour import codes_from_light, objectness
from vision.curves import running_median
from vision.edge import Edge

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
        found = (
            f"Luff attachments were left out: {len(self.lengths_mm)}, from "
            f"{min(self.lengths_mm):.0f} to {max(self.lengths_mm):.0f} mm long, "
            f"{100 * self.share:.1f} % of the luff"
        )
        if self.within_limits:
            return f"{found} (G.1.4 h allows 10 %)."
        return (
            f"{found}. G.1.4 h allows that only up to 10 %, with the longest at most twice the "
            "shortest. Check them with a ruler: if they are over, the widths must include them."
        )


def luff_attachments(plane: Plane, luff: Edge) -> Attachments | None:
    """Looks along a line just outside the luff for anything that is not field."""
    pixel = plane.mm_per_px
    known = np.isfinite(luff.v)
    u = np.arange(luff.u[known][0], luff.u[known][-1], pixel)
    clearance = plateau_for(plane.blur_px) * pixel + 0.3
    points = luff.frame.to_mat(u, np.interp(u, luff.u[known], luff.v[known]) + clearance)
    where = plane.projection.image_from_mat(points)[None]
    light = sample_light(plane.picture.rgb, where[..., 0], where[..., 1])[0]
    codes = codes_from_light(light)
    every = 8
    field = np.column_stack(
        [np.interp(u, u[::every], running_median(c[::every], 21)) for c in codes.T]
    ).astype(np.float32)
    score = objectness(codes, field, brightest=1.15)
    hidden = np.interp(u, luff.u, np.convolve(~luff.seen, np.ones(3), "same")) > 0
    covered = np.pad((score > max(10.0, 6 * float(np.median(score)))) & hidden, 1)
    lengths_mm = []
    for start, end in np.flatnonzero(np.diff(covered)).reshape(-1, 2):
        change = np.abs(light[start:end] - np.median(light, axis=0)).sum(axis=1)
        lengths_mm.append(float(np.sum(change > change.max() / 2) * pixel))
    lengths_mm = [length for length in lengths_mm if length > 1.5 * pixel]
    if not lengths_mm:
        return None
    return Attachments(tuple(lengths_mm), sum(lengths_mm) / float(np.ptp(u)), pixel)

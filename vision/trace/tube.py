"""A spar's two sides, as one photo sees them."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Flags, Floats, lengths
from vision.curves import Curve, robust_polynomial, running_median
from vision.find.spars import RoughSpar
from vision.place import Photo
from vision.trace.strip import stations, strip_along, tube_sides, with_spar
from vision.trace.thresholds import TRACE


@dataclass(frozen=True, eq=False)
class Sides:
    """The two seen sides at each `u`, as (n, 2) with the lesser v first, and their standard errors."""

    u: Floats
    v: Floats
    sigma_mm: Floats

    @property
    def middle(self) -> Floats:
        return self.v.mean(axis=1)

    @property
    def width(self) -> Floats:
        return self.v[:, 1] - self.v[:, 0]

    @property
    def sound(self) -> Flags:
        return (self.width > 0) & (lengths(self.sigma_mm) < TRACE.vaguest_side_mm)

    def keeping(self, keep: Flags) -> "Sides":
        return Sides(self.u[keep], self.v[keep], self.sigma_mm[keep])


def sides_of(photo: Photo, spar: RoughSpar, u: Floats, pool_mm: float, flatness: float) -> Sides:
    """At those of `u` that the photo shows. `flatness` is the section's height over its width."""
    guide = Curve(spar.u, spar.middle)
    if len(u := stations(photo, spar.frame, guide, u)) == 0:
        return Sides(u, np.zeros((0, 2)), np.zeros((0, 2)))
    half, (times, beyond_mm) = np.interp(u, spar.u, spar.half), TRACE.tube_reach
    lines = strip_along(photo, spar.frame, guide, u, pool_mm, times * half.max() + beyond_mm)
    lines = replace(with_spar(lines, np.outer(half, (-1, 1))), flatness=flatness * lines.flatness)
    if pool_mm > np.diff(u).min(initial=np.inf):  # Lines that overlap are medians of three.
        padded = np.concatenate([lines.codes[:1], lines.codes, lines.codes[-1:]])
        least, most = np.minimum(padded[:-2], padded[2:]), np.maximum(padded[:-2], padded[2:])
        lines = replace(lines, codes=lines.codes.clip(least, most))
    offsets_mm, sigma_mm = np.transpose([astuple(side) for side in tube_sides(lines)], (1, 2, 0))
    return Sides(u, guide(u)[:, None] + offsets_mm, sigma_mm)


def as_seen_in(photo: Photo, rough: RoughSpar, flatness: float = 1.0) -> RoughSpar | None:
    """The spar to within a millimetre, from a first pass. None where this photo shows no tube there."""
    lean = photo.view.camera.lean(rough.axis_mm) @ rough.frame.out
    radius = rough.half / np.hypot(1, flatness * rough.lean)
    middle = rough.middle + flatness * radius * (lean - rough.lean)
    guess = replace(rough, middle=middle, half=radius * np.hypot(1, flatness * lean), lean=lean)
    pitch_mm = min(TRACE.survey_station_mm, rough.length_mm / 30)
    u = np.arange(rough.u[0] + pitch_mm / 2, rough.u[-1], pitch_mm)
    sides = sides_of(photo, guess, u, pitch_mm / 2, flatness)
    if sides.sound.sum() < max(4, len(sides.u) / 5):
        return None
    sides = sides.keeping(sides.sound)
    half, centres = running_median(sides.width, 9) / 2, sides.middle
    if (free := np.interp(sides.u, rough.u, rough.free) > 0).any() and free.mean() < 1 / 2:
        # A dark luff tape can pass for part of a mast, which is nowhere thicker than at its heel.
        half = np.minimum(half, np.percentile(sides.width[free], 75) / 2)
        centres = sides.v[:, 1] - half
    degree = min(int(np.clip(np.ptp(sides.u) // 400 + 1, 2, 4)), len(half) // 4)
    course = Polynomial.fit(rough.u, middle, 4)
    shift = robust_polynomial(sides.u, centres - course(sides.u), degree, TRACE.straight_mm)
    middle = course(rough.u) + shift(rough.u.clip(*sides.u[[0, -1]]))
    return replace(guess, middle=middle, half=np.interp(rough.u, sides.u, half))


def is_a_tube(photos: Sequence[Photo], rough: RoughSpar) -> bool:
    """Whether it is more than cords or a mark on the mat, where it stands free."""
    if rough.width_mm > TRACE.surely_a_spar_mm:
        return True
    u = np.percentile(rough.u[rough.free], np.linspace(5, 95, 12), method="nearest")
    seen = [sides_of(photo, rough, np.unique(u), 3, 1.0) for photo in photos]
    widths_mm = np.concatenate([np.where(each.sound, each.width, 0) for each in seen])
    return len(widths_mm) > 0 and bool(np.percentile(widths_mm, 60) > TRACE.thinnest_tube_mm)

"""Both sides of a tube along one photo, whether it lies alone or has a sail on it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats
from vision.curves import Curve
from vision.frame import Frame
from vision.place import Photo
from vision.trace.limb import Finish, finish_of, limbs
from vision.trace.strip import strip_along

_POOLED_LINES = 7  # A tube is the same far along, but for its steps.
_REACH_MM = (8, 16)


@dataclass(frozen=True, eq=False)
class Sides:
    """As v at each u, NaN where a side was not found."""

    low: Floats
    high: Floats
    width_sigma_mm: Floats
    finish: Finish


def tube_sides(photo: Photo, frame: Frame, axis: Curve, half: Curve, u: Floats) -> Sides:
    """`axis` and `half` are coarse, and may take in some shadow."""
    # The guide must not step, or the lines that are pooled would not lie over one another.
    even = Polynomial.fit(axis.u, half(axis.u), 2)
    widest, some = float(even(u).max()), u[::_POOLED_LINES]
    finish = finish_of(strip_along(photo, frame, axis, some, widest), even(some))
    strips = [
        strip_along(
            photo,
            replace(frame, out=sense * frame.out),
            Curve(axis.u, sense * axis.v + even(axis.u)),
            u,
            float(np.clip(widest, *_REACH_MM)),
        ).pooled(_POOLED_LINES)
        for sense in (-1, 1)
    ]
    found = limbs(strips, even(u), finish)
    low, high = (even(u) + strip.offset_mm(f.index) for strip, f in zip(strips, found, strict=True))
    a, b = (each.sigma / strip.per_mm for strip, each in zip(strips, found, strict=True))
    # The two share about half of their error, since the same tone curve and gloss cause it.
    return Sides(axis(u) - low, axis(u) + high, np.sqrt(a * a + a * b + b * b), finish)

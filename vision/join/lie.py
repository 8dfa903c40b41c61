"""How a sail is expected to lie on the mat. One photo cannot see it, so its interval rests on this."""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats
from vision.join.rays import Expected, alike


@dataclass(frozen=True)
class Lift:
    """The mean and spread of a height, and the distance over which it changes."""

    mean_mm: float
    sigma_mm: float
    over_mm: float


# A taped luff lies down. A leech lies anywhere from flat to 6 mm up, in waves a hand long.
LUFF = Lift(0.3, 0.6, 500)
LEECH = Lift(1.3, 2.3, 250)
BELLY = Lift(0.3, 1.3, 250)  # What it adds in the middle of the foot.
_PATCHES = Lift(0, 0.3, 80)  # Their thickness, and hollows in the table between the markers.
_DROOP_MM = 60  # Film that is held up at one edge bends down to the table over about this.
_TIED_SHARE, _TIED_SPREAD = 0.4, 0.17  # Of the mast's section: a tied luff hangs near its middle.


def on_a_mast(section_mm: float) -> Lift:
    return Lift(_TIED_SHARE * section_mm, _TIED_SPREAD * section_mm, 3 * LUFF.over_mm)


def expected_heights(points_mm: Floats, aft_mm: Floats, widths_mm: Floats, luff: Lift) -> Expected:
    """`aft_mm` is each point's distance from the luff, and `widths_mm` the cloth's width there."""
    aft = (aft_mm / widths_mm).clip(0, 1)
    parts = [
        (luff, np.exp(-((aft_mm / _DROOP_MM) ** 2))),
        (LEECH, aft**2),
        (BELLY, 4 * aft * (1 - aft) * widths_mm / widths_mm.max()),
        (_PATCHES, np.ones(len(aft))),
    ]
    covariances = [
        lift.sigma_mm**2 * np.outer(share, share) * alike(points_mm, lift.over_mm)
        for lift, share in parts
    ]
    means = [lift.mean_mm * share for lift, share in parts]
    return Expected(np.sum(means, axis=0), np.sum(covariances, axis=0))

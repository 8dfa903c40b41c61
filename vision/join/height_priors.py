"""How a sail or a spar is expected to lie. One photo cannot see it, so its interval rests on this."""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats
from vision.join.rays import Expected, matern_kernel


@dataclass(frozen=True)
class Lift:
    """The mean and spread of a height, and the distance over which it changes."""

    mean_mm: float
    sigma_mm: float
    over_mm: float


# A taped luff lies down. A leech lies anywhere from flat to 6 mm up, in waves a hand long.
LUFF = Lift(0.25, 0.6, 500)
LEECH = Lift(1.2, 2.45, 250)
BELLY = Lift(0.9, 1.2, 250)  # What it adds in the middle of the foot.
_PATCHES = Lift(0, 0.3, 80)  # Their thickness, and hollows in the table between the markers.
_AT_A_CORNER, _CORNER_REACH = 0.5, 12  # The leech's mean there, and how soon it is regained.
_BOW = Lift(0, 0.6, 900)  # Of a spar that is not quite straight.
_BELLY_WITH_WIDTH = 0.25  # A head without a board bellies too, if less.
_CURL_MM = 110  # How far in from the leech its curl reaches.
# Film that is held up at one edge falls away at once if it is limp, and stays level a while if stiff.
_LIMP_MM, _STIFF_MM = 50, 110
_STIFF, _STIFF_SPREAD = 0.5, 0.45  # Where a cloth lies between the two: 0 is limp and 1 is stiff.
_TIED_SHARE, _TIED_SPREAD = 0.37, 0.2  # Of the mast's section: a tied luff hangs near its middle.


def on_a_mast(section_mm: float) -> Lift:
    """Ties or a groove hold the luff at much the same height all along."""
    return Lift(_TIED_SHARE * section_mm, _TIED_SPREAD * section_mm, 5000)


def expected_heights(points_mm: Floats, aft_mm: Floats, widths_mm: Floats, luff: Lift) -> Expected:
    """`aft_mm` is each point's distance from the luff, and `widths_mm` the cloth's width there."""
    aft = (aft_mm / widths_mm).clip(0, 1)
    limp, stiff = np.exp(-aft_mm / _LIMP_MM), np.exp(-((aft_mm / _STIFF_MM) ** 2))
    parts = [
        (luff, limp),
        (Lift(_STIFF * luff.mean_mm, _STIFF_SPREAD * luff.mean_mm, luff.over_mm), stiff - limp),
        (LEECH, aft * np.exp((aft - 1) * widths_mm / _CURL_MM)),
        (BELLY, 4 * aft * (1 - aft) * (widths_mm / widths_mm.max()) ** _BELLY_WITH_WIDTH),
        (_PATCHES, np.ones(len(aft))),
    ]
    covariances = [
        lift.sigma_mm**2 * np.outer(share, share) * matern_kernel(points_mm, lift.over_mm)
        for lift, share in parts
    ]
    # The head and the clew are stiff and heavy with their patches, and mostly lie lower.
    wide = widths_mm / widths_mm.max()
    between_corners = np.clip(
        _CORNER_REACH * np.minimum(wide - wide.min(), 1 - wide), _AT_A_CORNER, 1
    )
    means = [
        lift.mean_mm * share * (between_corners if lift is LEECH else 1) for lift, share in parts
    ]
    return Expected(np.sum(means, axis=0), np.sum(covariances, axis=0))


def resting_spar(u: Floats, half_heights_mm: Floats, places: Floats) -> Expected:
    """Of its axis. A thin part hangs between the mat and the line that the thick parts rest on."""
    centre = np.average(u, weights=half_heights_mm)
    before, after = np.flatnonzero(u < centre)[::5, None], np.flatnonzero(u > centre)[::5]
    slopes = (half_heights_mm[after] - half_heights_mm[before]) / (u[after] - u[before])
    at_centre = half_heights_mm[before] + slopes * (centre - u[before])
    rests = np.unravel_index(np.argmax(at_centre), at_centre.shape)
    limp = np.interp(places, u, half_heights_mm)
    hang = np.maximum(at_centre[rests] + slopes[rests] * (places - centre) - limp, 0) / 2
    bow = _BOW.sigma_mm**2 * matern_kernel(places[:, None], _BOW.over_mm)
    return Expected(limp + hang, np.outer(hang, hang) + bow)

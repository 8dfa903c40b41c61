"""What is believed of a photo's lens before its markers are seen.

A plane gives the camera's height only together with the focal length. A tilted view shows that
by its foreshortening, but a square-on view does not, and then the belief is all there is.
"""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats
from calibration.lens import Lens
from calibration.picture import Picture
from calibration.projection import ANY_LENS, half_diagonal_px

# In half diagonals, 1.25 is a phone's main camera. Its ultra-wide and 2x lie two spreads away.
_USUAL_FOCAL, _USUAL_SPREAD = 1.25, 0.35
_EXIF_SPREAD = 0.04  # A whole millimetre, and quoted for focus at infinity.
_PROFILE_SPREAD = 0.01
_CROPPED_CENTRE = 0.3


@dataclass(frozen=True, eq=False)
class Belief:
    """Of the log of the focal length in half diagonals, and then of the lens's terms."""

    mean: Floats
    sigma: Floats
    from_profile: bool = False

    def surprise(self, terms: Floats) -> float:
        """Chi-squared of the terms that the markers gave."""
        return float(np.sum(((terms - self.mean) / self.sigma) ** 2))


def beliefs(picture: Picture, lens: Lens | None) -> list[Belief]:
    """From the most exact to the vaguest. The first that the markers bear out is the one to use."""
    half_diagonal = half_diagonal_px(picture.size)
    usual = stated = (_USUAL_FOCAL, _USUAL_SPREAD)
    if picture.focal_px is not None:
        stated = (picture.focal_px / half_diagonal, _EXIF_SPREAD)
    cropped = (ANY_LENS[0], np.append(ANY_LENS[1][:-2], [_CROPPED_CENTRE] * 2))
    found = [_belief(stated, ANY_LENS), _belief(usual, cropped)]
    if lens is None or not lens.fits(picture) or lens.fault():
        return found
    # With no name, any phone at any zoom matches, and square-on markers could not tell.
    focal = ((lens.fx + lens.fy) / 2 / half_diagonal, max(_PROFILE_SPREAD, lens.focal_sigma))
    return [_belief(focal if lens.named else stated, lens.prior(picture), True), *found]


def _belief(
    focal: tuple[float, float], lens: tuple[Floats, Floats], from_profile: bool = False
) -> Belief:
    return Belief(np.append(np.log(focal[0]), lens[0]), np.append(focal[1], lens[1]), from_profile)

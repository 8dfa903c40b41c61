import numpy as np

from calibration import Mat
from calibration.arrays import Floats, lengths, unit

# The half-width of a figure that is only a guess: as far as an edge is looked for.
UNSURE_MM = 12.0
_SIGMAS_IN_95 = 1.96


def half_width(*sigmas: Floats | float) -> Floats:
    """Of the 95 % interval that independent standard errors give together."""
    return _SIGMAS_IN_95 * np.sqrt(sum(np.square(sigma) for sigma in sigmas))


def print_sigma_mm(mat: Mat, spans_mm: Floats) -> Floats:
    """What the tape leaves unknown of the print, along each span.

    An unverified print adds nothing here: its error is unknown, and is warned of instead.
    """
    scale_sigma = (0.0, 0.0) if mat.verified is None else mat.verified.scale_sigma
    return lengths(spans_mm * unit(spans_mm) * scale_sigma)

import numpy as np

from calibration.arrays import Floats


def half_width(*sigmas: Floats | float) -> Floats:
    """Of the 95 % interval that independent standard errors give together."""
    return 1.96 * np.sqrt(sum(np.square(sigma) for sigma in sigmas))

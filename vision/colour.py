"""Tells an object from the field and from shadows on the field.

Colours here are sRGB codes plus 14, which makes them a pure power of light. Noise is then
about even from dark to bright, and a shadow scales all three channels alike.
"""

import numpy as np

from calibration.arrays import Floats
from calibration.profiles import LUMINANCE

CODE_OFFSET = 14
# JPEG's Y, Cb and Cr from red, green and blue.
LUMA_CHROMA = np.array(
    [LUMINANCE, ([0, 0, 1] - LUMINANCE) / 1.772, ([1, 0, 0] - LUMINANCE) / 1.402]
)
_DEEPEST_SHADOW = 0.56  # A quarter of the light.
_SHADOW_TINT = 0.12  # Shade is lit by other lamps than the open field.
_ONES = np.ones(3, np.float32)


def codes_from_light(light: Floats) -> Floats:
    return (255 + CODE_OFFSET) * np.maximum(light, 8e-4) ** np.float32(1 / 2.4)


def gain_and_tint(colours: Floats, field: Floats) -> tuple[Floats, Floats]:
    """The multiple of `field` nearest to each colour, and the distance left, in codes."""
    power = (field * field) @ _ONES
    gain = (colours * field) @ _ONES / power
    return gain, np.sqrt(np.maximum((colours * colours) @ _ONES - gain * gain * power, 0))


def objectness(colours: Floats, field: Floats, brightest: float) -> Floats:
    """Codes by which a colour differs from the field in any light up to `brightest` times."""
    gain, tint = gain_and_tint(colours, field)
    level = np.sqrt((field * field) @ _ONES)
    tinted = tint - _SHADOW_TINT * level * np.clip(1 - gain, 0, 1 - _DEEPEST_SHADOW)
    return np.maximum(tinted, 0) + level * (
        np.maximum(gain - brightest, 0) + np.maximum(_DEEPEST_SHADOW - gain, 0)
    )

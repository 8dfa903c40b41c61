"""Tells an object from the field and from shadows on the field.

Colours here are sRGB codes plus `CODE_OFFSET`, which makes them a pure power of light. Noise is
then about even from dark to bright, and a shadow scales all three channels alike.
"""

import numpy as np

from calibration.arrays import Floats
from calibration.profiles import LUMINANCE

# JPEG's Y, Cb and Cr from red, green and blue.
LUMA_CHROMA = np.array(
    [LUMINANCE, ([0, 0, 1] - LUMINANCE) / 1.772, ([1, 0, 0] - LUMINANCE) / 1.402], np.float32
)
LEAST_CONTRAST = 4.5  # Codes. JPEG's blocks of colour reach about this on a plain field.
# Shade is lit by other lamps than the open field, and tone curves bend its colour: by up to
# this angle in full darkness. Grey lies twice as far from the standard green.
_SHADOW_TINT = 0.13
_DEEPEST_SHADOW = 0.18  # Under 2 % of the light.
_NEARLY_GREY = 0.005  # A grey field has no colour to deepen.
_BRIGHTEST_FIELD = 1.15
_ONES = np.ones(3, np.float32)


def gain_and_tint(colours: Floats, field: Floats) -> tuple[Floats, Floats]:
    """The multiple of `field` nearest to each colour, and the distance left, in codes."""
    power = (field * field) @ _ONES
    gain = (colours * field) @ _ONES / power
    return gain, np.sqrt(np.maximum((colours * colours) @ _ONES - gain * gain * power, 0))


def objectness(colours: Floats, field: Floats, deepest_shadow: float = _DEEPEST_SHADOW) -> Floats:
    """Codes by which a colour differs from the field in any light or shade.

    Deep shade is lit mostly by the field itself, and a tone curve crushes its weaker channels.
    Both deepen its colour, whereas a dark object is greyer than the field.
    """
    gain, tint = gain_and_tint(colours, field)
    level = np.sqrt((field * field) @ _ONES)
    to_deeper = field * ((field @ _ONES) / level**2)[..., None] - 1
    deeper = (colours * to_deeper) @ _ONES / np.sqrt((to_deeper * to_deeper) @ _ONES + _NEARLY_GREY)
    shade = np.maximum(1 - gain, 0)
    excused = np.maximum(deeper, 0) * np.minimum(2 * shade, 1)
    tint = np.sqrt(np.maximum(tint * tint - excused * excused, 0))
    return np.maximum(tint - _SHADOW_TINT * level * gain * shade, 0) + level * (
        np.maximum(gain - _BRIGHTEST_FIELD, 0) + np.maximum(deepest_shadow - gain, 0)
    )

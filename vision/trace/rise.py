"""The sharp rise in brightness at a dark tube's side, among glints and shadows."""

import numpy as np

from calibration.arrays import Floats, lengths
from calibration.profiles import LUMINANCE, value_at
from vision.trace.strip import Strip
from vision.trace.subpixel import Located, tone_shift

_LEAST_STEP_CODES = 1.0  # A pixel, above the even slope.
_TIPPING = 0.4  # Blurs that a Gaussian's summit moves on a blurred step of its own height.
_SLOPE_ERROR_CODES = 0.8  # JPEG's, in a slope that is averaged along the tube.
_SHADING_BLURS = 0.2  # What a tube's own shading leaves unknown of its side.


def likeliest_rise(strip: Strip, credit: Floats) -> Located:
    """`credit` weighs each place, and is zero where the side cannot be."""
    slopes = np.gradient(strip.luma, axis=1) / strip.pitch_px
    aside = round(strip.plateau)
    # Shading and soft shadows slope too, but evenly.
    even = (np.roll(slopes, aside, axis=1).clip(0) + np.roll(slopes, -aside, axis=1).clip(0)) / 2
    sharp = slopes - even
    summits = (sharp >= np.roll(sharp, 1, axis=1)) & (sharp > np.roll(sharp, -1, axis=1))
    rises = np.where(summits & (sharp > _LEAST_STEP_CODES), sharp * credit, 0)
    step, peak = _summit(sharp, np.argmax(rises, axis=1))
    # A glint that falls just inside, or a shadow that rises just outside, tips the summit outward.
    falling, rising = (value_at(slopes, step + side * strip.plateau) for side in (-1, 1))
    spill = strip.blur * np.tanh(_TIPPING * (rising - falling) / np.maximum(peak, 1))
    inside, outside = (value_at(strip.codes, step + side * strip.plateau) for side in (-1, 1))
    shift, doubt = tone_shift(strip, np.minimum(inside, outside), outside, LUMINANCE)
    noise = strip.blur * np.hypot(_SHADING_BLURS, _SLOPE_ERROR_CODES / np.maximum(peak, 1e-3))
    drowned = strip.blur * np.tanh(_TIPPING * np.maximum(rising, 0) / np.maximum(peak, 1))
    sigma = lengths(np.column_stack([noise, doubt, spill / 2, drowned]))
    found = rises.any(axis=1)
    return Located(np.where(found, step - shift - spill, np.nan), np.where(found, sigma, np.nan))


def _summit(rows: Floats, near: np.ndarray) -> tuple[Floats, Floats]:
    """The top of the parabola through three samples of each row, and its height."""
    before, peak, after = value_at(rows, near[:, None] + np.array([-1.0, 0, 1])).T
    return near + np.clip(
        (after - before) / np.maximum(2 * (2 * peak - before - after), 1e-6), -1, 1
    ), peak

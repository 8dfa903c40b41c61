"""Picks out which of the steps on a line is the object's outer boundary, to about a pixel.

The strongest step is often something else: a glint, a hem, the edge of a shadow. But a shadow
keeps the field's hue, so the boundary is where the hue turns into the field's.
"""

import cv2
import numpy as np

from calibration.arrays import Floats, lengths
from calibration.profiles import CODE_OFFSET, LUMINANCE, first_peak, value_at
from vision.colour import LEAST_CONTRAST, LUMA_CHROMA, objectness
from vision.trace.strip import Strip

_GREY_CODES = 45  # How far any grey is from the standard green, at the field's brightness.
_CLEARLY_CODES = 15  # Beyond this, being further from the field makes nothing more of an object.
_DIMMEST_GAIN = 0.3
_FAR_GUESS = 0.6  # A step at the end of the reach counts for this much of one at the guess.
_MOST_OUTSIDE = 0.45  # Of the difference inside.
_RIVAL_STEP = 0.35  # Of the strongest one near the guess.
_LEAST_SLOPE_CODES = 3.0
_CHROMA_WEIGHT = np.array([1, 2, 2], np.float32)  # Colour's steps are half as steep.


def outer_boundary(strip: Strip, limit: Floats | None = None) -> Floats:
    """NaN where nothing with the field beyond it is found, short of the index `limit`."""
    colours, field = strip.codes + CODE_OFFSET, strip.field[:, None] + CODE_OFFSET
    apart = objectness(colours, field)
    gain = (colours @ LUMINANCE) / (field @ LUMINANCE)
    hue = np.minimum(apart / np.maximum(gain, _DIMMEST_GAIN), _GREY_CODES)
    window = round(1.5 * strip.plateau)
    means = np.asarray(cv2.blur(hue / (hue + _CLEARLY_CODES), (window | 1, 1)))
    shift = window // 2 + 1
    inside, outside = np.roll(means, shift, axis=1), np.roll(means, -shift, axis=1)
    from_guess = np.abs(2 * strip.index / strip.index[-1] - 1)
    score = (inside * (1 - outside) - outside) * (1 - (1 - _FAR_GUESS) * from_guess**2)
    score[:, :window] = score[:, -window:] = -1
    if limit is not None:
        score[strip.index > limit[:, None]] = -1
    best = np.argmax(score, axis=1)
    behind = best[:, None] - strip.index
    near = (behind > -window) & (behind < 2 * window)
    level = np.where(near & (behind > 0), hue, 0).max(axis=1)
    halfway = np.where(near & (hue >= level[:, None] / 2), strip.index, -1).max(axis=1) + 0.5
    beyond = value_at(hue, halfway + strip.plateau)
    found = value_at(apart, halfway - window) > LEAST_CONTRAST
    found &= (beyond < _MOST_OUTSIDE * level) & (score.max(axis=1) > 0)
    return np.where(found, halfway, np.nan)


def innermost_step(strip: Strip, guess: Floats, doubt: Floats) -> Floats:
    """The first clear change of colour, going outward, within about `doubt` of the guess.

    For cloth that touches a spar. NaN where there is none.
    """
    steps = _steps_near(strip, guess, doubt)
    return np.where(steps.any(axis=1), first_peak(steps, _RIVAL_STEP), np.nan)


def nearest_step(strip: Strip, guess: Floats, doubt: Floats) -> Floats:
    """The clear change of colour that is nearest the guess, however strong a further one is."""
    steps = _steps_near(strip, guess, doubt)
    clear = steps > _RIVAL_STEP * steps.max(axis=1, keepdims=True)
    nearest = np.argmin(np.where(clear, np.abs(strip.index - guess[:, None]), np.inf), axis=1)
    return np.where(steps.any(axis=1), nearest, np.nan)


def _steps_near(strip: Strip, guess: Floats, doubt: Floats) -> Floats:
    """The steepness of each step, weighed by its nearness. Zero between steps."""
    slopes = lengths(np.gradient(strip.codes @ LUMA_CHROMA.T, axis=1) * _CHROMA_WEIGHT)
    nearness = np.exp(-(((strip.index - guess[:, None]) / doubt[:, None]) ** 2) / 2)
    summits = (slopes >= np.roll(slopes, 1, axis=1)) & (slopes > np.roll(slopes, -1, axis=1))
    steps = slopes * nearness * summits
    return np.where(steps > _LEAST_SLOPE_CODES * strip.pitch_px, steps, 0)

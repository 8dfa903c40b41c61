"""Picks out which of the steps on a line is the object's outer boundary, to about a pixel.

The strongest step is often something else: a glint, a hem, the edge of a shadow. But a shadow
keeps the field's hue, so the boundary is where the hue turns into the field's.
"""

import cv2
import numpy as np

from calibration.arrays import Flags, Floats, lengths
from calibration.profiles import CODE_OFFSET, LUMINANCE, value_at
from vision.colour import LEAST_CONTRAST, LUMA_CHROMA, objectness
from vision.trace.strip import Strip

_GREY_CODES = 45  # How far any grey is from the standard green, at the field's brightness.
_CLEARLY_CODES = 15  # Beyond this, being further from the field makes nothing more of an object.
_DIMMEST_GAIN = 0.3
_FAR_GUESS = 0.6  # A step at the end of the reach counts for this much of one at the guess.
_MOST_OUTSIDE = 0.45  # Of the difference inside.
_RIVAL_STEP = 0.5  # Of the strongest one near the guess.
_LEAST_SLOPE_CODES = 3.0
_CHROMA_WEIGHT = np.array([1, 2, 2], np.float32)  # Colour's steps are half as steep.
_WINDOW_PLATEAUS = 1.5  # Wider than the ringing of a sharpened edge, and narrower than a tape.


def hues(strip: Strip) -> tuple[Floats, Floats]:
    """How far each sample is from the field's colour: as it is, and as if in the field's light."""
    colours, field = strip.codes + CODE_OFFSET, strip.field[:, None] + CODE_OFFSET
    apart = np.minimum(
        objectness(colours, field), objectness(strip.evenly_blurred + CODE_OFFSET, field)
    )
    gain = (colours @ LUMINANCE) / (field @ LUMINANCE)
    return apart, np.minimum(apart / np.maximum(gain, _DIMMEST_GAIN), _GREY_CODES)


def outer_boundary(strip: Strip, limit: Floats | None = None) -> Floats:
    """NaN where nothing with the field beyond it is found, short of the index `limit`."""
    apart, hue = hues(strip)
    window = round(_WINDOW_PLATEAUS * strip.plateau)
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
    if limit is not None:  # A hem's inner edge also has something like the field beside it.
        gap = (strip.index > (halfway + strip.plateau)[:, None]) & (
            strip.index < (limit - strip.colour_plateau)[:, None]
        )
        beyond = np.maximum(beyond, np.sum(hue * gap, axis=1) / np.maximum(gap.sum(axis=1), 1))
    found = value_at(apart, halfway - window) > LEAST_CONTRAST
    found &= (beyond < _MOST_OUTSIDE * level) & (score.max(axis=1) > 0)
    return np.where(found, halfway, np.nan)


def nearest_step(strip: Strip, guess: Floats, doubt: Floats, among: Flags | bool = True) -> Floats:
    """The clear change of colour that is nearest the guess, for an edge with no field beyond it.

    A step is clear by its steepness and its nearness together. NaN where there is none.
    """
    slopes = lengths(np.gradient(strip.codes @ LUMA_CHROMA.T, axis=1) * _CHROMA_WEIGHT)
    away = np.abs(strip.index - guess[:, None])
    summits = (slopes >= np.roll(slopes, 1, axis=1)) & (slopes > np.roll(slopes, -1, axis=1))
    steps = slopes * (summits & among) * np.exp(-((away / doubt[:, None]) ** 2) / 2)
    least = np.maximum(_RIVAL_STEP * steps.max(axis=1), _LEAST_SLOPE_CODES * strip.pitch_px)
    clear = steps > least[:, None]
    return np.where(clear.any(axis=1), np.argmin(np.where(clear, away, np.inf), axis=1), np.nan)

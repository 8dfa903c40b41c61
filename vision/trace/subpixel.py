"""Places a boundary to a fraction of a pixel, with a standard error.

Brightness is sharp, but a thin shadow drags it. The part of the colour that no shadow changes is
blurred, but true. Each is held against the other.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Flags, Floats, lengths, unit
from calibration.profiles import (
    CODE_OFFSET,
    LUMINANCE,
    step_centres,
    value_at,
)
from vision.curves import steadied
from vision.trace.strip import Strip

_FLOOR_BLURS = 0.08  # What is left on the cleanest edge.
_SHIFT_DOUBT = 0.3  # The markers show the tone curve between black and white only.
_LUMA_ERROR_CODES, _COLOUR_ERROR_CODES = 1.5, 1.0  # JPEG's, as neighbouring lines share them.
# A shadow too thin to resolve takes this share of the field's codes, over a blur.
_THIN_SHADOW = 0.3
_SEARCH_PLATEAUS = 0.8
_NEIGHBOURS = 13
_DARKER_CODES, _UNLIKE_CODES = 15, 50
_STRETCH, _OFTEN, _MOSTLY = 41, 0.2, 0.5  # Lines, and shares of them.
_NARROWEST_TAPE_MM = (
    3.2  # A narrower dark band may be a shadow that the cloth's colour has washed over.
)
_BAND_PLATEAUS = 0.8
_UNCHECKED_BLURS = 0.3  # What a thin shadow may add to a dark edge that has no colour to check it.
_EXPOSED = (0.5, 1.5)  # How much of that a bright edge and a dark one take for cloth.


@dataclass(frozen=True, eq=False)
class Located:
    """An index for each line of a strip, NaN where there is none, and its standard error.

    Neighbouring lines share that error, so averaging does not shrink it.
    """

    index: Floats
    sigma: Floats


def cloth_edge(strip: Strip, rough: Floats, *, lies_down: bool = False) -> Located:
    """An edge with the field beyond it. One that `lies_down`, as a luff does, has no wide shadow."""
    true = by_unshaded_colour(strip, rough)
    sharp = by_brightness(strip, rough)
    inside, outside = (value_at(strip.luma, rough + side * strip.plateau) for side in (-1, 1))
    # A shadow beside a bright edge only deepens it; beside a dark one it passes for cloth.
    exposure = _THIN_SHADOW * (strip.field @ LUMINANCE) / np.maximum(np.abs(inside - outside), 1)
    dragged = strip.blur * exposure * np.where(inside > outside, *_EXPOSED)
    apart = steadied(np.abs(sharp.index - true.index), _NEIGHBOURS)
    # A difference that the colour's own error explains is no evidence of a shadow.
    shown = apart * (apart**2 / (apart**2 + 2 * true.sigma**2))
    sharp_variance = sharp.sigma**2 + np.minimum(shown, 2 * dragged) ** 2
    share = np.where(np.isnan(sharp.index), 1, sharp_variance / (sharp_variance + true.sigma**2))
    index = np.where(share < 1, sharp.index + share * (true.index - sharp.index), true.index)
    unseen_shadow = np.minimum(dragged, true.sigma) / 2
    sigma = np.hypot(np.sqrt(share) * true.sigma, unseen_shadow)
    outer = _rise_into_the_field(strip, rough)
    banded, wide = _dark_band(strip, rough, outer, true)
    # Only a wide band along an edge that lies down is surely a tape, and only a narrow band
    # along one that may stand up is surely a shadow.
    taped, doubtful = wide & lies_down, banded if lies_down else wide
    sigma = np.where(doubtful, np.hypot(sigma, np.nan_to_num(outer.index - index) / 2), sigma)
    return Located(
        np.where(taped, outer.index, index),
        np.where(taped, np.hypot(outer.sigma, _UNCHECKED_BLURS * strip.blur), sigma),
    )


def _rise_into_the_field(strip: Strip, rough: Floats) -> Located:
    beyond = strip.index - rough[:, None]
    near = np.abs(beyond - strip.plateau / 2) < strip.plateau
    start = np.argmax(np.where(near, np.gradient(strip.luma, axis=1), -np.inf), axis=1)
    return _step(strip, strip.luma, np.where(np.isnan(rough), np.nan, start), strip.plateau)


def _dark_band(strip: Strip, rough: Floats, outer: Located, true: Located) -> tuple[Flags, Flags]:
    """Where a grey band lies outside the edge that colour finds, and where it is as wide as a tape.

    The cloth's colour is so much stronger than a dark tape's that it draws that edge inward.
    """
    deep = strip.colour_plateau + 2 * strip.plateau
    band, further, cloth = (
        strip.colour_at(outer.index - depth)
        for depth in (_BAND_PLATEAUS * strip.plateau, _NARROWEST_TAPE_MM * strip.per_mm, deep)
    )
    dark = (strip.field - band) @ LUMINANCE > _DARKER_CODES
    dark &= lengths(cloth - band) > _UNLIKE_CODES
    wide = lengths(further - band) < lengths(further - cloth)
    slack = strip.plateau * np.where(wide, _BAND_PLATEAUS, 1)
    lost = dark & ~(np.abs(true.index - rough) < slack)
    often_lost, often_wide = (
        cv2.blur(each.astype(np.float32), (1, _STRETCH)).ravel() for each in (lost, dark & wide)
    )
    banded = often_lost > _OFTEN
    return banded, banded & dark & (often_wide > _MOSTLY)


def by_brightness(strip: Strip, rough: Floats) -> Located:
    """The steepest change near `rough`, in the sense in which brightness changes across it."""
    inside, outside = (value_at(strip.luma, rough + side * strip.plateau) for side in (-1, 1))
    rising = strip.luma * np.where(outside >= inside, 1, -1).astype(np.float32)[:, None]
    near = np.abs(strip.index - rough[:, None]) < _SEARCH_PLATEAUS * strip.plateau
    start = np.argmax(np.where(near, np.gradient(rising, axis=1), -np.inf), axis=1)
    return _step(strip, rising, np.where(np.isnan(rough), np.nan, start), strip.plateau)


def _step(strip: Strip, rising: Floats, start: Floats, plateau: float) -> Located:
    centre = step_centres(rising, start, plateau)
    inside, outside = (value_at(strip.codes, centre + side * plateau) for side in (-1, 1))
    shift, doubt = tone_shift(strip, inside, outside, LUMINANCE)
    contrast = np.maximum(np.abs((outside - inside) @ LUMINANCE), 0.1)
    faintness = np.sqrt(2 * np.pi) * _LUMA_ERROR_CODES / contrast
    return Located(centre - shift, np.hypot(strip.blur * np.hypot(_FLOOR_BLURS, faintness), doubt))


def by_unshaded_colour(strip: Strip, rough: Floats) -> Located:
    """By the area under the step, which no blur changes."""
    reach, field = strip.colour_plateau, unit(strip.field + CODE_OFFSET)
    count, index = round(2 * reach), rough
    offsets = reach * ((np.arange(count) + 0.5) * 2 / count - 1)
    # The two levels are fair only when they are taken equally far from the edge.
    for _ in range(3):
        inside, outside = (strip.colour_at(index + side * reach) for side in (-1, 1))
        change = inside - outside
        weights = change - field * np.sum(change * field, axis=1, keepdims=True)
        contrast = np.maximum(lengths(weights), 1e-3)
        mean = value_at(strip.codes, index[:, None] + offsets).mean(axis=1)
        share = np.sum((mean - outside) * weights, axis=1) / contrast**2
        index = index + reach * (2 * share.clip(0, 1) - 1)
    shift, doubt = tone_shift(strip, inside, outside, weights)
    noise = np.hypot(2 * reach * _COLOUR_ERROR_CODES / contrast, 2 * _FLOOR_BLURS * strip.blur)
    within = np.abs(index - rough) < reach
    return Located(np.where(within, index - shift, np.nan), np.hypot(noise, doubt))


def tone_shift(
    strip: Strip, inside: Floats, outside: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """In samples, with its standard error."""
    shift_px, parts_px = strip.view.tone.shift_px(inside, outside, weights)
    return shift_px / strip.pitch_px, _SHIFT_DOUBT * parts_px / strip.pitch_px

"""Places a boundary to a fraction of a pixel, with a standard error.

Brightness is sharp, but a thin shadow drags it. The part of the colour that no shadow changes is
blurred, but true. Each is held against the other.
"""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats, lengths, unit
from calibration.profiles import (
    CODE_OFFSET,
    LUMINANCE,
    bright_shift,
    first_peak,
    step_centres,
    value_at,
)
from vision.curves import filled_in, running_median
from vision.trace.strip import Strip

_FLOOR_BLURS = 0.08  # What is left on the cleanest edge.
_SHIFT_DOUBT = 0.3  # The markers show the tone curve between black and white only.
_LUMA_ERROR_CODES, _COLOUR_ERROR_CODES = 1.5, 1.0  # JPEG's, as neighbouring lines share them.
_THIN_SHADOW = (
    0.3  # A shadow too thin to resolve takes this share of the field's codes, over a blur.
)
_NEIGHBOURS = 13
_MIRROR_SHARE = 0.35  # Of its radius, over which a glossy tube mirrors the field.
_LEAST_LIMB_CODES, _LEAST_LIMB_SHARE = 2.0, 0.12  # Per pixel; and of the steepest step near by.
_LIMB_SHADING_BLURS = 0.15


@dataclass(frozen=True, eq=False)
class Located:
    """An index for each line of a strip, NaN where there is none, and its standard error.

    Neighbouring lines share that error, so averaging does not shrink it.
    """

    index: Floats
    sigma: Floats


def cloth_edge(strip: Strip, rough: Floats) -> Located:
    """An edge with the field beyond it."""
    true = _by_unshaded_colour(strip, rough)
    sharp = by_brightness(strip, rough)
    inside, outside = (value_at(strip.luma, rough + side * strip.plateau) for side in (-1, 1))
    # A shadow beside a bright edge only deepens it; beside a dark one it passes for cloth.
    exposure = _THIN_SHADOW * (strip.field @ LUMINANCE) / np.maximum(np.abs(inside - outside), 1)
    dragged = strip.blur * exposure * np.where(inside > outside, 0.5, 1.5)
    apart = running_median(filled_in(np.abs(sharp.index - true.index), 0), _NEIGHBOURS)
    # A difference that the colour's own error explains is no evidence of a shadow.
    shown = apart * (apart**2 / (apart**2 + 2 * true.sigma**2))
    sharp_variance = sharp.sigma**2 + np.minimum(shown, 2 * dragged) ** 2
    share = np.where(np.isnan(sharp.index), 1, sharp_variance / (sharp_variance + true.sigma**2))
    index = np.where(share < 1, sharp.index + share * (true.index - sharp.index), true.index)
    unseen_shadow = np.minimum(dragged, true.sigma) / 2
    return Located(index, np.hypot(np.sqrt(share) * true.sigma, unseen_shadow))


def by_brightness(strip: Strip, rough: Floats) -> Located:
    """The steepest change near `rough`, in the sense in which brightness changes across it."""
    inside, outside = (value_at(strip.luma, rough + side * strip.plateau) for side in (-1, 1))
    rising = strip.luma * np.where(outside >= inside, 1, -1).astype(np.float32)[:, None]
    near = np.abs(strip.index - rough[:, None]) < 0.8 * strip.plateau
    start = np.argmax(np.where(near, np.gradient(rising, axis=1), -np.inf), axis=1)
    return _step(strip, rising, np.where(np.isnan(rough), np.nan, start), strip.plateau)


def limb(strip: Strip, rough: Floats, radius_mm: Floats) -> Located:
    """A tube's side. Gloss mirrors the field there, so its hue turns before the tube ends.

    The side is the first sharp change from there outward. A shadow's edge comes later.
    """
    ahead = strip.index - rough[:, None]
    mirror = (_MIRROR_SHARE * radius_mm * strip.per_mm + strip.plateau)[:, None]
    near = (ahead > -strip.plateau / 2) & (ahead < mirror)
    slopes = np.gradient(strip.luma, axis=1) / strip.pitch_px
    # Shading and soft shadows slope too, but evenly.
    step = round(strip.plateau)
    sharp = slopes - (np.roll(slopes, step, axis=1) + np.roll(slopes, -step, axis=1)).clip(0) / 2
    inside = value_at(strip.luma, rough - strip.plateau)
    dark = (
        strip.luma.min(axis=1, where=near, initial=255)
        < np.maximum(value_at(strip.luma, rough + mirror[:, 0]), 0) - 2 * _LEAST_LIMB_CODES
    )
    rises = np.where(near & (sharp > _LEAST_LIMB_CODES) & (slopes > 0), sharp, 0)
    start = np.where(dark & (rises.max(axis=1) > 0), first_peak(rises, _LEAST_LIMB_SHARE), np.nan)
    risen = _step(strip, strip.luma, start, 0.8 * strip.plateau)
    fallen = by_brightness(strip, np.where(~dark & (inside > 0), rough, np.nan))
    index, sigma = (
        np.where(dark, a, b)
        for a, b in zip(vars(risen).values(), vars(fallen).values(), strict=True)
    )
    return Located(index, np.hypot(sigma, _LIMB_SHADING_BLURS * strip.blur))


def _step(strip: Strip, rising: Floats, start: Floats, plateau: float) -> Located:
    centre = step_centres(rising, start, plateau)
    inside, outside = (value_at(strip.codes, centre + side * plateau) for side in (-1, 1))
    shift = _tone_shift(strip, inside, outside, LUMINANCE)
    faintness = 2.5 * _LUMA_ERROR_CODES / np.maximum(np.abs((outside - inside) @ LUMINANCE), 0.1)
    sigma = np.hypot(strip.blur * np.hypot(_FLOOR_BLURS, faintness), _SHIFT_DOUBT * shift)
    return Located(centre - shift, sigma)


def _by_unshaded_colour(strip: Strip, rough: Floats) -> Located:
    """By the area under the step, which no blur changes."""
    reach, field = strip.colour_plateau, unit(strip.field + CODE_OFFSET)
    inside, outside = (strip.colour_at(rough + side * reach) for side in (-1, 1))
    change = inside - outside
    weights = change - field * np.sum(change * field, axis=1, keepdims=True)
    contrast = np.maximum(lengths(weights), 1e-3)
    count = round(2 * reach)
    places = rough[:, None] + reach * ((np.arange(count) + 0.5) * 2 / count - 1)
    rises = (value_at(strip.codes, places) - outside[:, None]) @ weights[..., None]
    index = rough + reach * (2 * rises[..., 0].mean(axis=1) / contrast**2 - 1)
    shift = _tone_shift(strip, inside, outside, weights)
    sigma = lengths(
        np.stack(
            np.broadcast_arrays(
                2 * reach * _COLOUR_ERROR_CODES / contrast,
                _SHIFT_DOUBT * shift,
                2 * _FLOOR_BLURS * strip.blur,
            ),
            axis=-1,
        )
    )
    return Located(np.where(np.abs(index - rough) < reach, index - shift, np.nan), sigma)


def _tone_shift(strip: Strip, inside: Floats, outside: Floats, weights: Floats) -> Floats:
    per_shift = strip.view.px_per_bright_shift / strip.pitch_px
    return per_shift * bright_shift(inside, outside, weights)

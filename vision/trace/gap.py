"""A gap between cloth and spar that is narrower than colour's blur, so that the field never shows.

Brightness then falls at the spar's side, and the gap would be measured as cloth.
"""

import numpy as np

from calibration.arrays import Flags, Floats, unit
from calibration.profiles import CODE_OFFSET, LUMINANCE, value_at
from vision.curves import steadied
from vision.trace.boundary import hues
from vision.trace.limb import Finish
from vision.trace.strip import Strip
from vision.trace.subpixel import Located, tone_shift

_LINES = 15  # Enough to even out a scrim's threads.
_SAMPLES = 25
_CLEAR_CODES, _COLOURED_CODES = 12, 35
_LEAST_LIT = 0.4  # Of the field's colour, what is left in a spar's shade.
_COLOUR_DOUBT_BLURS = 0.4
_FIELDS_HUE = 0.65  # Of the cloth's, what colour's blur leaves of it in a gap.


def short_of_a_gap(strip: Strip, found: Located, finish: Finish) -> Located:
    """`found` is a fall in brightness near a spar. Only a grey spar's colour is told from a cloth's."""
    if finish is Finish.COLOURED:
        return found
    strip = strip.pooled(_LINES)
    gap, band = (
        steadied(width(strip, found.index), _LINES)
        for width in (_beside_coloured_cloth, _beside_film)
    )
    # The band may be a narrow tape too, so the edge is at either side of it.
    index = found.index - np.where(gap > 0, gap, band / 2)
    doubt = np.where(gap > 0, _COLOUR_DOUBT_BLURS * strip.blur, band / 2)
    index[(gap == 0) & _after_the_field(strip, index)] = np.nan
    return Located(index, np.hypot(found.sigma, doubt))


def _after_the_field(strip: Strip, index: Floats) -> Flags:
    """Where the hue has turned into the field's before `index`, so that the cloth has ended."""
    depths = strip.plateau + np.linspace(0, 2 * strip.colour_plateau, _SAMPLES)
    hue = value_at(hues(strip)[1], index[:, None] - depths)
    cloth = np.maximum.accumulate(hue[:, ::-1], axis=1)[:, ::-1]
    return np.count_nonzero((hue < _FIELDS_HUE * cloth) & (cloth > _CLEAR_CODES), axis=1) > 0


def _beside_coloured_cloth(strip: Strip, index: Floats) -> Floats:
    """By the area under the part of the cloth's colour that neither the field nor any grey has."""
    field, grey = strip.field + CODE_OFFSET, np.ones(3)
    own = unit(np.cross(field, grey))
    green = np.cross(grey, own)  # Blind to grey.
    depth, span = 2 * strip.colour_plateau + strip.plateau, 3 * strip.colour_plateau + strip.plateau
    across = (index - depth)[:, None] + span * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    mean, cloth = value_at(strip.codes, across).mean(axis=1), strip.colour_at(index - depth)
    strength = np.vecdot(cloth, own)
    coloured = np.abs(strength) > _COLOURED_CODES
    share = np.vecdot(mean, own) / np.where(coloured, strength, 1)
    gap = depth - span * share + tone_shift(strip, cloth, strip.field, own)[0]
    lit = span * np.vecdot(mean - share[:, None] * cloth, green) / np.vecdot(field, green)
    # A tape has no colour of the cloth's either, but it is wider, and is not lit as the field is.
    narrow = (gap > strip.blur) & (gap < strip.colour_plateau + strip.plateau)
    middle, open_field = value_at(strip.luma, index - gap / 2), strip.field @ LUMINANCE
    dull = middle < np.maximum(open_field, (open_field + cloth @ LUMINANCE) / 2) + _CLEAR_CODES
    shown = coloured & narrow & dull & (lit > _LEAST_LIT * gap)
    return np.where(np.isnan(index), np.nan, gap * shown)


def _beside_film(strip: Strip, index: Floats) -> Floats:
    """The width that has the field's brightness and not the cloth's.

    Beside bright cloth that step is the greater of the two, and has been found already.
    """
    depths = strip.plateau + np.linspace(0, strip.colour_plateau, _SAMPLES)
    luma = value_at(strip.luma, index[:, None] - depths)
    cloth, field = luma[:, -1:], (strip.field @ LUMINANCE)[:, None]
    spar = value_at(strip.luma, index + strip.plateau)[:, None]
    faint = (cloth - field > _CLEAR_CODES) & (cloth - field < field - spar)
    shares = np.where(faint, (cloth - luma) / np.maximum(cloth - field, 1), 0).clip(0, 1)
    width = shares.mean(axis=1) * strip.colour_plateau + shares[:, 0] * strip.plateau
    return np.where(np.isnan(index), np.nan, width)

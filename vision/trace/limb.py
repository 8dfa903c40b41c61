"""Places a tube's side, where the line of sight grazes it.

It is a harder edge than cloth's. Gloss mirrors the field there, so the hue turns before the tube
ends; a glint may lie just inside it, and the tube's own shadow just outside.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Self

import numpy as np

from calibration.arrays import Flags, Floats, lengths
from calibration.profiles import CODE_OFFSET, LUMINANCE, value_at
from vision.colour import LEAST_CONTRAST, LUMA_CHROMA, gain_and_tint, objectness
from vision.curves import steadied
from vision.trace.rise import likeliest_rise
from vision.trace.strip import Strip
from vision.trace.subpixel import Located, by_brightness, by_unshaded_colour

# Resin mirrors as much green as carbon's own grey from about 0.8 of the radius outward.
_STILL_GREY, _MIRROR_SHARE, _MIRROR_SPREAD = 0.65, 0.2, 0.085
_HUE_BLURS, _HUE_SPREAD_BLURS = 1.0, 0.4  # Blur draws that point in as well.
_GATE = 3.5  # Standard errors past where the hue puts the side. A step further out is a shadow's.
_SHADOWS_EDGE = 0.25  # What a rise into full light counts for against an earlier one.
_NEIGHBOURS = 15
_CONTACT_SHADOW_BLURS = 0.3  # The standard error that shade adds, as it deepens under the tube.
_FAINT_STEP_CODES, _FAINT_LINES = 7, 15  # A fainter side is averaged further along.
_FULL_LIGHT, _SETTLED = (0.8, 0.92), 1.5  # Of the field's codes, this many plateaus beyond a rise.
_DEEP_SHADE = (0.45, 0.7)  # Of the field's codes: under a fifth of its light, and half.
_RIM_LOST, _LOST_SPREAD = 0.5, 0.35  # There, anything from none of the rim to all of it.
_A_SHADOW = (0.6, 1.2)  # Blurs by which a rim is too wide, where a thin one lies beside it.
_MATT_RIM = (0.55, 0.8)  # Of gloss's.
_TO_THE_HUE = 0.6  # How far a coloured tube's side lies from its area's estimate towards its hue's.
_END_DEPTH_MM = 8
_ROUNDEST_MM = 11  # A wing section turns away at its edges no more gently than the thickest tube.
_DARKEST_SHARE = 25  # Per cent of the width. A glint never covers the rest of it.
_CARBON_GAIN = 0.75  # Of the field's codes. Carbon is from 0.3 to 0.6, and metal about 1 or more.
_COLOURED_CODES = 14
_BLOOM_BLURS = 0.5
_ACROSS_THE_BODY = np.linspace(-0.8, 0.8, 17)
_BETWEEN_THE_TWO = 1 / 6  # The side lies between two estimates, which are six errors apart.


class Finish(Enum):
    DARK = "dark"
    COLOURED = "coloured"
    BARE = "bare"  # Bright and grey. Metal mirrors the field over a third of its width.


def finish_of(body: Strip, half_mm: Floats) -> Finish:
    """`body` is centred on the tube's axis."""
    across = body.index_of(0.0)[:, None] + np.outer(half_mm * body.per_mm, _ACROSS_THE_BODY)
    codes = value_at(body.codes, across)
    # Warm or cool light colours carbon too, so the paper's cast is taken out.
    chroma, field = (
        np.median(each / body.view.markers.cast @ LUMA_CHROMA[1:].T, axis=0)
        for each in (codes[:, len(_ACROSS_THE_BODY) // 2], body.field)
    )
    # Only a colour that is not the field's own can be the tube's.
    if (
        lengths(chroma - field * max(float(chroma @ field), 0) / (field @ field + 1))
        > _COLOURED_CODES
    ):
        return Finish.COLOURED
    own = objectness(codes + CODE_OFFSET, body.field[:, None] + CODE_OFFSET) > LEAST_CONTRAST
    gains = codes @ LUMINANCE / (body.field @ LUMINANCE + 1)[:, None]
    dark = not own.any() or np.percentile(gains[own], _DARKEST_SHARE) < _CARBON_GAIN
    return Finish.DARK if dark else Finish.BARE


def limbs(strips: Sequence[Strip], radius_mm: Floats, finish: Finish) -> list[Located]:
    """Of both sides. Each strip's middle is the coarse side, and it reaches in to the tube's axis."""
    radii = [np.minimum(radius_mm, _ROUNDEST_MM) * strip.per_mm for strip in strips]
    depths = [radius_mm * strip.per_mm for strip in strips]
    if finish is not Finish.DARK:
        return [_coloured_limb(*each) for each in zip(strips, depths, strict=True)]
    first, second = (
        _DarkSide.of(strip, depth, _MIRROR_SHARE * radius, _MIRROR_SPREAD * radius)
        for strip, depth, radius in zip(strips, depths, radii, strict=True)
    )
    return [first.held_against(second), second.held_against(first)]


def end_rim(strip: Strip, face_mm: float, finish: Finish) -> Located:
    """The strip's middle is the coarse end. `face_mm` is how much of the end's face the photo sees.

    That face may mirror the field, like a side.
    """
    depth, face = (_END_DEPTH_MM + face_mm) * strip.per_mm, face_mm * strip.per_mm
    if finish is not Finish.DARK:
        found = _coloured_limb(strip, depth)
        return Located(found.index, np.hypot(found.sigma, strip.blur / 2))
    # The field's colour washes into a tip from three sides, so its grey ends sooner than a side's.
    washed = strip.colour_plateau / 2
    return _DarkSide.of(strip, depth, washed + face / 2, np.hypot(face, washed) / 2).held_against(
        None
    )


def _coloured_limb(strip: Strip, radius: Floats) -> Located:
    """A tube darkens towards its side, which draws its area in. Its brightness carries its hue out."""
    by_hue = _hue_falls_to(0.5, strip, radius)
    by_area = by_unshaded_colour(strip, by_hue)
    sigma = np.hypot(by_area.sigma / 2, (by_hue - by_area.index) * _BETWEEN_THE_TWO)
    return Located(by_area.index + _TO_THE_HUE * (by_hue - by_area.index), sigma)


@dataclass(frozen=True, eq=False)
class _DarkSide:
    """Carbon's grey ends a little inside its side, which is a sharp rise in brightness soon after.

    `lit` is 1 where that rise ends in full light, and `clean` where no glint is near it either.
    `shade` is 1 where the field beside it is in deep shadow.
    """

    grey_ends: Floats
    usual_rim: Floats
    spread: Floats
    rise: Located
    lit: Floats
    clean: Flags
    shade: Floats
    blur: float

    @classmethod
    def of(cls, strip: Strip, depth: Floats, mirror: Floats, mirror_spread: Floats) -> Self:
        """The body lies `depth` inside the strip's middle, and mirrors the field over `mirror`."""
        near_the_side = np.abs(strip.index - strip.index_of(0.0)[:, None]) < depth[:, None] / 3
        steepest = np.where(near_the_side, np.gradient(strip.luma, axis=1), 0).max(axis=1)
        if np.median(steepest) / strip.pitch_px < _FAINT_STEP_CODES:
            strip = strip.pooled(_FAINT_LINES)
        grey_ends = _hue_falls_to(_STILL_GREY, strip, depth)
        rim = mirror + _HUE_BLURS * strip.blur
        spread = np.hypot(mirror_spread, _HUE_SPREAD_BLURS * strip.blur)
        past = strip.index - grey_ends[:, None]
        gate = (past > -strip.blur) & (past < (rim + _GATE * spread)[:, None])
        field = (strip.field @ LUMINANCE)[:, None] + 1
        lit = np.interp(
            np.roll(strip.luma, -round(_SETTLED * strip.plateau), axis=1) / field,
            _FULL_LIGHT,
            (0, 1),
        )
        likely = np.exp(-(((past - rim[:, None]) / spread[:, None]) ** 2) / 4)
        rise = likeliest_rise(strip, gate * likely * (1 - (1 - _SHADOWS_EDGE) * lit))
        near = (past > -2 * strip.plateau) & (past < 0)
        clean = np.where(near, strip.luma / field, 0).max(axis=1) < _FULL_LIGHT[1]
        # A glint on the very side leaves no rim: the side is then where the glint falls away.
        fall = by_brightness(strip, grey_ends)
        blinded = ~clean & np.isnan(rise.index)
        rise = Located(
            np.where(blinded, fall.index, rise.index),
            np.where(blinded, np.hypot(fall.sigma, _BLOOM_BLURS * strip.blur), rise.sigma),
        )
        rim, ends_lit = np.where(blinded, 0, rim), np.where(blinded, 1, value_at(lit, rise.index))
        beside = value_at(strip.luma / field, grey_ends + rim)
        shade = steadied(np.interp(beside, _DEEP_SHADE, (1, 0)), _NEIGHBOURS)
        clean &= ends_lit == 1
        return cls(grey_ends, rim, spread, rise, ends_lit, clean, shade, strip.blur)

    @property
    def rim(self) -> Floats:
        return self.rise.index - self.grey_ends

    def held_against(self, other: Self | None) -> Located:
        """A rise into full light may be the far side of a shadow too thin to show by itself.

        The rim is then wider than the other side's, or than is usual. With no rise, the hue must do.
        """
        clean_rim = self.rim * np.nan if other is None else np.where(other.clean, other.rim, np.nan)
        known, shown = np.isfinite(clean_rim), steadied(clean_rim, _NEIGHBOURS)
        rim = np.where(known, np.minimum(shown, self.usual_rim + self.spread), self.usual_rim)
        spread = np.where(known, _HUE_SPREAD_BLURS * self.blur, self.spread)
        rim, spread = self._allowing_for_shade(rim, spread)
        late = np.maximum(self.rim - rim, 0) * self.lit
        vague = late**2 + self.rise.sigma**2
        doubt = np.where(np.isnan(late), 1, vague / (vague + spread**2))
        shaded = (1 - self.lit) * _CONTACT_SHADOW_BLURS * self.blur
        sigma = lengths(np.column_stack([(1 - doubt) * self.rise.sigma, doubt * spread, shaded]))
        sigma = np.where(np.isnan(late), self.spread, sigma)
        return Located(self.grey_ends + rim + (1 - doubt) * np.nan_to_num(self.rim - rim), sigma)

    def _allowing_for_shade(self, rim: Floats, spread: Floats) -> tuple[Floats, Floats]:
        """In deep shade there is little green to mirror, so the grey may reach to the very side.

        Beside a matt tube, whose rim is narrow, a thin shadow shows only by making it too wide.
        """
        too_wide = steadied((self.rim - rim) * self.lit, _NEIGHBOURS)
        thin = np.interp(too_wide / self.blur, _A_SHADOW, (0, 1))
        matt = np.interp(rim / np.maximum(self.usual_rim, self.blur), _MATT_RIM, (1, 0))
        doubt = _LOST_SPREAD * rim * np.maximum(self.shade, thin * matt)
        return rim * (1 - _RIM_LOST * self.shade), np.hypot(spread, doubt)


def _hue_falls_to(share: float, strip: Strip, radius: Floats) -> Floats:
    """Going out from the body, where its angle to the field's colour first falls to this share."""
    gain, tint = gain_and_tint(
        strip.evenly_blurred + CODE_OFFSET, strip.field[:, None] + CODE_OFFSET
    )
    depth = strip.index_of(0.0)[:, None] - strip.index
    hue = np.where(depth < radius[:, None], tint / gain, 0)
    level = np.maximum.accumulate(hue, axis=1)
    # The first level that is the body's own: a coarse side may have taken in some shadow.
    own = level >= share * np.where(depth > 0, hue, 0).max(axis=1, keepdims=True)
    above = hue - share * level
    fallen = own & (above < 0) & (level > LEAST_CONTRAST)
    first = np.argmax(fallen, axis=1)
    before, after = value_at(above, first[:, None] + np.array([-1.0, 0])).T
    return np.where(fallen.any(axis=1), first + after / np.maximum(before - after, 1e-6), np.nan)

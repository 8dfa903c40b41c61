"""How far a camera's tone curve carries an edge from its place.

The lens mixes light, and the tone curve then bends the mix, so that a blurred step is no longer
halfway at the edge. The markers' size is known, so their swell shows how much, in each photo.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from calibration.arrays import Floats
from calibration.profiles import CODE_OFFSET

_GAMMA = 2.4
_BLURS_A_SHARE = 2.4  # A Gaussian step is as steep as a ramp of about this many deviations.
_CONTRAST = 0.15  # Of the S curve that cameras add to sRGB: from none to twice this.
_USUAL_SWELL_PX = 0.4
_PLAIN = np.linspace(0, 1, 33)
_CURVED = _PLAIN + _CONTRAST * (_PLAIN**2 * (3 - 2 * _PLAIN) - _PLAIN)


@dataclass(frozen=True)
class Tone:
    """A usual tone curve, behind a blur that acts like a ramp of `ramp_px`."""

    ramp_px: float

    @classmethod
    def from_markers(
        cls, black: float, paper: float, swell_px: float, blur_px: float, ink_px: float
    ) -> Self:
        """In a close-up, spread ink explains the swell as well, and a usual camera is assumed."""
        usual = cls(_BLURS_A_SHARE * blur_px)
        expected_px = min(float(usual.shifts_px(np.array(black), np.array(paper))), -0.05)
        trust = 1 / (1 + (ink_px / _USUAL_SWELL_PX) ** 2)
        times = 1 + trust * (np.clip(swell_px / expected_px, -1, 2) - 1)
        return cls(float(times * usual.ramp_px))

    def shifts_px(self, first: Floats, second: Floats) -> Floats:
        """For each channel, how far a step from one code to the other seems to lie towards it."""
        plain = [
            255 * np.interp(codes / 255, _CURVED, _PLAIN) + CODE_OFFSET for codes in (first, second)
        ]
        mixed = ((plain[0] ** _GAMMA + plain[1] ** _GAMMA) / 2) ** (1 / _GAMMA) - CODE_OFFSET
        step = second - first
        short = (first + second) / 2 - 255 * np.interp(mixed / 255, _PLAIN, _CURVED)
        return self.ramp_px * short * step / (step * step + 1)

    def shift_px(self, first: Floats, second: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """That of a step between RGB colours as `weights` see it, and the size of its parts."""
        shares = (second - first) * weights
        total = shares.sum(axis=-1, keepdims=True)
        parts = self.shifts_px(first, second) * shares / np.where(total == 0, 1, total)
        limit = abs(self.ramp_px) / 2
        return parts.sum(axis=-1).clip(-limit, limit), np.abs(parts).sum(axis=-1).clip(0, 2 * limit)

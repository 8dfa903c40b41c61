"""What a phone does to the light along a line, from its lens to its JPEG."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from calibration.arrays import Flags, Floats
from calibration.profiles import LUMINANCE, step_centres, value_at
from calibration.tone import Tone
from vision.simulator.chance import Chance
from vision.simulator.surfaces import FINE

_MARGIN = 32  # Rays. It keeps one end of a line from blurring into the other.
_MARKER_RAYS, _MARKER_CELL_PX = 64, 10


@dataclass(frozen=True)
class Phone:
    """`per_px` is the number of samples to a pixel, and all blurs are in pixels.

    `blur_power` is 1 where light is blurred. It is less where a picture was scaled or drawn, which
    blurs its codes.
    """

    per_px: Floats
    lens_blur: Floats
    shake: Floats
    halo: Floats
    blur_power: Floats
    gains: Floats
    flare: Floats
    saturation: Floats
    gamma: Floats
    contrast: Floats
    local_contrast: Floats
    sharpening: Floats
    sharpening_blur: Floats
    colour_blur: Floats
    sharpens_colour: Flags


def some_phone(chance: Chance, pitch_mm: Floats) -> Phone:
    """A line has more than a sample to a pixel, unless its pixels are too small to span it."""
    fine_pixels = chance.happens(np.where(pitch_mm < 0.45, 0.4, 0.12))
    per_px = np.where(fine_pixels, chance.uniform(0.5, 1.4), chance.uniform(1.25, 1.6))
    return Phone(
        per_px,
        chance.one_of((8, chance.uniform(0.5, 1.45)), (1, chance.uniform(0.3, 2.2))),
        chance.one_of((2, 0), (1, chance.uniform(0, 2.5))),
        chance.uniform(-0.06, 0.08).clip(0),
        chance.one_of((14, 1), (1, chance.uniform(0.42, 0.8))),
        chance.grey(0.5, 1.7),
        chance.log_uniform(0.0005, 0.02),
        chance.uniform(0.9, 1.35),
        chance.uniform(1.9, 2.5),
        chance.uniform(-0.05, 0.5),
        chance.uniform(-0.2, 0.25).clip(0),
        chance.uniform(-0.2, 1.3).clip(0),
        chance.uniform(0.7, 1.9),
        chance.one_of((6, chance.uniform(-0.3, 1.8).clip(0)), (1, chance.uniform(1.8, 5))),
        chance.happens(0.25),
    )


def codes_of(phone: Phone, radiance: Floats, colour_shift_px: Floats | float = 0) -> Floats:
    """From (scenes, rays, 3) of light to as many sRGB codes."""
    waves = _waves(phone, radiance.shape[1])

    def blur(sigma_px: Floats | float) -> Floats:
        return np.exp(-2 * (np.pi * sigma_px * waves) ** 2)

    lens = (
        blur(phone.lens_blur)
        * np.sinc(phone.shake * waves)
        * (1 - phone.halo + phone.halo * blur(3))
    )
    power = phone.blur_power[..., None]
    light = _filtered(np.maximum(radiance, 1e-4) ** power, lens).clip(1e-5) ** (1 / power)
    codes = toned(phone, light)
    luma: Floats = (codes @ LUMINANCE)[..., None]
    sharpened = 1 + phone.sharpening * (1 - blur(phone.sharpening_blur))
    shifted = np.exp(np.complex64(2j * np.pi) * colour_shift_px * waves)
    softened = np.where(phone.sharpens_colour, sharpened, blur(phone.colour_blur))
    colour = _filtered(codes - luma, softened * shifted)
    luma = _filtered(luma, sharpened * (1 + phone.local_contrast * (1 - blur(6))))
    return (luma + colour).clip(0, 255)


def toned(phone: Phone, light: Floats) -> Floats:
    light = light * phone.gains + phone.flare[..., None]
    grey = (light @ LUMINANCE)[..., None]
    light = (grey + (light - grey) * phone.saturation[..., None]).clip(1e-4, 20)
    squared = light * light
    code = (light / np.sqrt(np.sqrt(1 + squared * squared))) ** (1 / phone.gamma[..., None])
    return 255 * (code + phone.contrast[..., None] * (code * code * (3 - 2 * code) - code))


def with_noise(chance: Chance, phone: Phone, codes: Floats, noise: Floats | float) -> Floats:
    """JPEG's errors are greatest beside a strong edge, and coarser in colour than in brightness."""
    count, samples, _ = codes.shape
    waves = fft.rfftfreq(samples).astype(np.float32) * phone.per_px
    white = fft.rfft(chance.normal(1, 4 * samples).reshape(count, 4, samples))
    sigmas_px = np.hstack([chance.uniform(0.4, 0.9), *[chance.uniform(1, 2.5)] * 3])[..., None]
    grain = fft.irfft(white * np.exp(-2 * (np.pi * sigmas_px * waves[:, None]) ** 2), samples)
    grain = (grain / grain.std(axis=2, keepdims=True)).swapaxes(1, 2)
    steep = np.abs(np.roll(codes, 3, axis=1) - np.roll(codes, -3, axis=1)).mean(axis=2)
    size = (
        noise * chance.log_uniform(0.3, 2) * (1 + np.minimum(steep, 60) * chance.uniform(0, 0.02))
    )
    return codes + size[..., None] * (
        grain[..., :1] + grain[..., 1:] * chance.uniform(0.3, 1)[..., None]
    )


def marker_readings(chance: Chance, phone: Phone) -> tuple[Floats, Floats]:
    """The blur and the tone's ramp in pixels, as `calibration` reads them from a marker's side."""
    paper = (np.arange(_MARKER_RAYS) >= _MARKER_RAYS / 2)[None, :, None]
    luma = codes_of(phone, np.where(paper, chance.grey(0.7, 0.9), chance.grey(0.015, 0.05)))
    # The side is read between pixels, which blurs it a little more.
    luma = _filtered(luma, np.sinc(_waves(phone, _MARKER_RAYS)) ** 2) @ LUMINANCE
    per_px, start = FINE * phone.per_px[:, 0], np.full(chance.count, (_MARKER_RAYS - 1) / 2)
    low, high = (value_at(luma, start + side * per_px * _MARKER_CELL_PX / 2) for side in (-1, 1))
    blur_px = (high - low) / np.gradient(luma, axis=1).max(axis=1) / per_px / np.sqrt(2 * np.pi)
    # Stretched so that every line's plateau is equally long.
    plateau, steps = np.maximum(1.5, 2.2 * blur_px) * per_px, np.linspace(-2, 2, 33)
    even = value_at(luma, start[:, None] + plateau[:, None] * steps)
    swell_px = (
        np.nan_to_num(step_centres(even, np.full(chance.count, 16), 8) - 16) / 8 * plateau / per_px
    )
    swell_px += chance.normal(0.05)[:, 0]
    ramp_px = swell_px / np.minimum(Tone(1).shifts_px(even[:, 8], even[:, 24]), -0.02)
    usual_px = 2.4 * blur_px
    ramp_px = np.where(chance.happens(0.06)[:, 0], usual_px, ramp_px.clip(-usual_px, 2 * usual_px))
    # The markers are at the rim of the mat, and the blur changes over a picture.
    elsewhere = np.exp(chance.normal(0.13))
    return blur_px[:, None] * elsewhere, ramp_px[:, None] * elsewhere


def _waves(phone: Phone, rays: int) -> Floats:
    """The frequencies of `_filtered`, in waves to a pixel."""
    return fft.rfftfreq(rays + 2 * _MARGIN).astype(np.float32) * FINE * phone.per_px


def _filtered(lines: Floats, response: Floats) -> Floats:
    padded = np.pad(lines.swapaxes(1, 2), ((0, 0), (0, 0), (_MARGIN, _MARGIN)), "edge")
    return fft.irfft(fft.rfft(padded) * response[:, None])[..., _MARGIN:-_MARGIN].swapaxes(1, 2)

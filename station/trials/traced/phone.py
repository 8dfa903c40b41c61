"""What a phone does to the light, from its lens to its JPEG. Every filter is symmetric."""

import io
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image

from station.trials.render.camera import Array

_LEVELS = 16383
_FULL_WELL = 1.6  # The brightest light that the tone curve tells apart; white paper is near 0.86.
_READ_NOISE = 0.02  # The light at which read noise equals shot noise.
_NOISE_TILE_PX = 504
_TONE_REGION_PX, _MIDDLE_GREY = 40, 0.2
_LUMA = np.array([0.2126, 0.7152, 0.0722])


@dataclass(frozen=True)
class Phone:
    """`noise` is the deviation at full white. `contrast` bends the tone curve into an S, and
    `stated_focal_35mm` goes into the EXIF. The hand moves the picture by `shake_px`, to the right
    and down. `local_tone` is the share of a region's brightness that tone mapping evens out."""

    blur_px: float = 0.8
    corner_blur_px: float = 0.6
    vignetting: float = 0.15
    flare: float = 0.004
    exposure: float = 0.9
    noise: float = 0.015
    gains: tuple[float, float, float] = (1.0, 1.0, 1.0)
    saturation: float = 1.1
    gamma: float = 2.2
    contrast: float = 0.25
    denoising: float = 6.0
    sharpening: float = 0.6
    sharpening_px: float = 1.3
    jpeg_quality: int = 90
    stated_focal_35mm: int | None = 26
    shake_px: tuple[float, float] = (0.0, 0.0)
    local_tone: float = 0.0


def some_phone(random: np.random.Generator, focal_35mm: float) -> Phone:
    stated = round(focal_35mm * random.uniform(0.965, 1.035))
    return Phone(
        blur_px=random.uniform(0.6, 1.15),
        corner_blur_px=random.uniform(0.4, 1.1),
        vignetting=random.uniform(0.05, 0.3),
        flare=random.uniform(0.001, 0.012),
        exposure=random.uniform(0.7, 1.15),
        noise=random.uniform(0.008, 0.03),
        gains=(random.uniform(0.92, 1.1), 1.0, random.uniform(0.86, 1.08)),
        saturation=random.uniform(1.0, 1.25),
        gamma=random.uniform(2.0, 2.4),
        contrast=random.uniform(0.1, 0.4),
        denoising=random.uniform(3, 10),
        sharpening=random.uniform(0.3, 1.1),
        sharpening_px=random.uniform(1.0, 1.8),
        jpeg_quality=int(random.integers(84, 96)),
        stated_focal_35mm=stated if random.random() < 0.8 else None,
        local_tone=random.uniform(0.1, 0.35) * (random.random() < 0.7),
    )


def photo(radiance: Array, phone: Phone, random: np.random.Generator) -> bytes:
    """From linear RGB as float32, (rows, columns, 3)."""
    light = _through_the_lens(radiance, phone)
    _add_noise(light, phone, random)
    if phone.local_tone:
        _even_out(light, phone.local_tone)
    return _jpeg(_enhanced(_toned(light, phone), phone), phone)


def _through_the_lens(radiance: Array, phone: Phone) -> Array:
    size = radiance.shape[1::-1]
    y, x = np.mgrid[-0.6:0.6:48j, -0.8:0.8:64j]
    outward = cv2.resize((x * x + y * y).astype(np.float32), size)
    sharp = cv2.filter2D(radiance, -1, _smear(phone))
    soft = cv2.GaussianBlur(sharp, (0, 0), phone.corner_blur_px)
    light = np.asarray(cv2.blendLinear(soft, sharp, outward, 1 - outward), np.float32)
    falloff = phone.exposure * (1 - phone.vignetting * outward)
    light *= cv2.merge([falloff] * 3)
    light += np.float32(phone.flare)
    return light


def _smear(phone: Phone) -> Array:
    """The lens's blur, drawn out along the way that the hand moved."""
    reach = int(np.ceil(3 * phone.blur_px + np.abs(phone.shake_px).max() / 2))
    moments = np.linspace(-0.5, 0.5, 9)[:, None]
    across, down = (
        np.exp(-((np.arange(-reach, reach + 1) - moments * shake) ** 2) / (2 * phone.blur_px**2))
        for shake in phone.shake_px
    )
    kernel = down.T @ across
    return (kernel / kernel.sum()).astype(np.float32)


def _even_out(light: Array, share: float) -> None:
    """Dark regions are lifted and bright ones held back, which leaves halos along their edges."""
    size = light.shape[1::-1]
    small = cv2.resize(light, None, fx=1 / 8, fy=1 / 8, interpolation=cv2.INTER_AREA)
    region = cv2.GaussianBlur(np.log(np.maximum(small @ _LUMA, 0.01)), (0, 0), _TONE_REGION_PX / 8)
    gain = np.exp(share * (np.log(_MIDDLE_GREY) - region)).astype(np.float32)
    light *= cv2.resize(cv2.merge([gain] * 3), size)


def _add_noise(light: Array, phone: Phone, random: np.random.Generator) -> None:
    """Drawing 36 million numbers would take longer than the rest, so one strip is slid about."""
    strip = random.standard_normal((_NOISE_TILE_PX, light.shape[1], 3), np.float32) * phone.noise
    for top in range(0, len(light), _NOISE_TILE_PX):
        band = light[top : top + _NOISE_TILE_PX]
        noise = np.roll(strip[: len(band)], random.integers(light.shape[1]), axis=1)
        band += noise * np.sqrt(np.abs(band + np.float32(_READ_NOISE)))


def _toned(light: Array, phone: Phone) -> NDArray[np.uint8]:
    colour = phone.saturation * np.eye(3) + (1 - phone.saturation) * _LUMA
    levels = cv2.transform(light, colour * phone.gains * (_LEVELS / _FULL_WELL))
    x = np.linspace(0, _FULL_WELL, _LEVELS + 1)
    shouldered = x / (1 + x**4) ** 0.25
    code = (shouldered / shouldered[-1]) ** (1 / phone.gamma)
    code += phone.contrast * (code * code * (3 - 2 * code) - code)
    curve = np.rint(255 * code).astype(np.uint8)
    return curve[np.clip(levels, 0, _LEVELS, out=levels).astype(np.uint16)]


def _enhanced(rgb: NDArray[np.uint8], phone: Phone) -> NDArray[np.uint8]:
    """Luma is smoothed within its edges and then sharpened. Colour is only smoothed."""
    luma, *chroma = cv2.split(cv2.cvtColor(rgb, cv2.COLOR_RGB2YCrCb))
    luma = cv2.bilateralFilter(luma, 5, phone.denoising, 1.5)
    soft = cv2.GaussianBlur(luma, (0, 0), phone.sharpening_px)
    luma = cv2.addWeighted(luma, 1 + phone.sharpening, soft, -phone.sharpening, 0)
    chroma = [cv2.GaussianBlur(each, (0, 0), 0.6 + phone.denoising / 12) for each in chroma]
    return np.asarray(cv2.cvtColor(cv2.merge([luma, *chroma]), cv2.COLOR_YCrCb2RGB), np.uint8)


def _jpeg(rgb: NDArray[np.uint8], phone: Phone) -> bytes:
    exif, file = Image.Exif(), io.BytesIO()
    if phone.stated_focal_35mm:
        exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.FocalLengthIn35mmFilm] = (
            phone.stated_focal_35mm
        )
    Image.fromarray(rgb).save(
        file, "JPEG", quality=phone.jpeg_quality, subsampling="4:2:0", exif=exif
    )
    return file.getvalue()

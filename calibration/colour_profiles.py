"""Turns a photo's colours into sRGB, by its ICC profile or by its code points (nclx, ITU-T H.273).

Little CMS would take longer than the rest of a measurement. Display P3, which every iPhone saves,
has sRGB's tone curve and differs from it by a matrix, so such spaces take a quicker way.
"""

import io
import re
from collections.abc import Callable
from functools import lru_cache, partial

import cv2
import numpy as np
from PIL import Image

from calibration.arrays import Floats, Pixels

Conversion = Callable[[Pixels], Pixels]

_WHITE = (0.3127, 0.3290)
_SRGB = ((0.64, 0.33), (0.30, 0.60), (0.15, 0.06))
# By their code points: BT.2020 and Display P3.
_PRIMARIES = {
    9: ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046)),
    12: ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060)),
}
# Curves that viewers show as sRGB's. The others are for high dynamic range, and are left alone.
_PLAIN_CURVES = (1, 2, 6, 13, 14, 15)
_AVIF_POINTS, _PNG_POINTS = rb"colrnclx\0(.)\0(.)", rb"\0\0\0\x04cICP(.)(.)"
_HEADER_BYTES = 1 << 16
_BAND_ROWS = 16  # So few stay in the processor's cache through all three steps.
_FULL = 65535
_CODES = np.arange(256) / 255
_LIGHT_FROM_CODE = np.rint(
    _FULL * np.where(_CODES <= 0.04045, _CODES / 12.92, ((_CODES + 0.055) / 1.055) ** 2.4)
).astype(np.uint16)
_MOST_GREY_TINT = 12  # Codes. Every camera's profile keeps grey grey.


def in_srgb(rgb: Pixels, image: Image.Image, data: bytes) -> Pixels:
    """`rgb` was decoded from `image`, whose file is `data`. It may be changed in place."""
    profile = image.info.get("icc_profile")
    convert = _by_profile(profile) if isinstance(profile, bytes) and profile else None
    convert = convert or _by_code_points(*_code_points(image, data))
    return rgb if convert is None else convert(rgb)


def _code_points(image: Image.Image, data: bytes) -> tuple[int, int]:
    """Of the primaries and the tone curve. 2 means that the file does not say."""
    if stated := image.info.get("nclx_profile"):
        return stated["color_primaries"], stated["transfer_characteristics"]
    pattern = {"AVIF": _AVIF_POINTS, "PNG": _PNG_POINTS}.get(str(image.format))
    found = re.search(pattern, data[:_HEADER_BYTES], re.DOTALL) if pattern else None
    return (ord(found[1]), ord(found[2])) if found else (2, 2)


def _by_code_points(primaries: int, curve: int) -> Conversion | None:
    if primaries not in _PRIMARIES or curve not in _PLAIN_CURVES:
        return None
    return partial(_by_matrix, np.linalg.solve(_to_xyz(_SRGB), _to_xyz(_PRIMARIES[primaries])))


def _to_xyz(primaries: tuple[tuple[float, float], ...]) -> Floats:
    *colours, white = (np.array([x, y, 1 - x - y]) / y for x, y in (*primaries, _WHITE))
    return np.transpose(colours) * np.linalg.solve(np.transpose(colours), white)


@lru_cache(maxsize=4)
def _by_profile(profile: bytes) -> Conversion | None:
    """None for one that is damaged or is not for RGB. The pixels are then taken as they are."""
    from PIL import ImageCms  # Most photos of other phones have no profile.

    try:
        source, srgb = ImageCms.ImageCmsProfile(io.BytesIO(profile)), ImageCms.createProfile("sRGB")
        transform = ImageCms.buildTransform(
            source, srgb, "RGB", "RGB", ImageCms.Intent.RELATIVE_COLORIMETRIC
        )
    except (OSError, ValueError, ImageCms.PyCMSError):
        return None
    colorants = [
        [each[0] for each in (one.red_colorant, one.green_colorant, one.blue_colorant) if each]
        for one in (srgb, source.profile)
    ]
    matrix = np.eye(3)
    if len(colorants[1]) == 3:
        matrix = np.asarray(np.linalg.solve(*map(np.transpose, colorants)))
    return _quickest(partial(_in_bands, transform.apply), matrix)


def _quickest(exact: Conversion, matrix: Floats) -> Conversion | None:
    """The first way that does as `exact` does, to a code or two, on a chart of colours."""
    chart = np.stack(np.meshgrid(*[np.arange(15, 256, 30, dtype=np.uint8)] * 3), -1).reshape(
        1, -1, 3
    )
    wanted = exact(chart.copy()).astype(int)
    greys = wanted[np.ptp(chart, axis=-1) == 0]
    if np.ptp(greys, axis=1).max() > _MOST_GREY_TINT or (np.diff(greys[:, 1]) <= 0).any():
        return None
    for quick in (np.asarray, partial(_by_matrix, matrix)):
        # Near black a channel is so steep that Little CMS's own rounding shows.
        if np.percentile(np.abs(quick(chart.copy()) - wanted), 98) <= 1:
            return quick
    return exact


def _in_bands(convert: Callable[[Image.Image], Image.Image], rgb: Pixels) -> Pixels:
    rgb = np.require(rgb, requirements=["C", "W"])
    for top in range(0, len(rgb), _BAND_ROWS):
        band = rgb[top : top + _BAND_ROWS]
        band[:] = np.asarray(convert(Image.fromarray(band)))
    return rgb


def _by_matrix(matrix: Floats, rgb: Pixels) -> Pixels:
    rgb, codes = np.require(rgb, requirements=["C", "W"]), _code_from_light()
    for top in range(0, len(rgb), _BAND_ROWS):
        band = rgb[top : top + _BAND_ROWS]
        light = np.asarray(cv2.transform(cv2.LUT(band, _LIGHT_FROM_CODE), matrix), np.uint16)
        # OpenCV 4, which an older Mac gets, has no tables for 16 bits.
        band[:] = cv2.LUT(light, codes) if cv2.getVersionMajor() >= 5 else codes.take(light)
    return rgb


@lru_cache(maxsize=1)
def _code_from_light() -> Pixels:
    light = np.arange(_FULL + 1) / _FULL
    code = np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return np.rint(255 * code).astype(np.uint8)

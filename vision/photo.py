"""Decodes a photo's bytes into an upright picture, or refuses them."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager

import cv2
import numpy as np
from PIL import ExifTags, Image

from calibration.arrays import Pixels
from calibration.picture import Picture
from vision.errors import VisionError

MAX_PIXELS = 205_000_000  # A phone's "200 MP" is 16384 x 12288.
MAX_SIDE_PX = 32_000  # OpenCV's remap addresses pixels with 16 bits.
_MIN_SIDE_PX = 32
_FORMATS = {b"\xff\xd8": "JPEG", b"\x89P": "PNG", b"II": "TIFF", b"MM": "TIFF"}
_FILM_DIAGONAL_MM = math.hypot(36, 24)
_DECODER_FAULTS = (OSError, ValueError, SyntaxError, EOFError, RuntimeError, TypeError, cv2.error)

# Pillow's own guard would refuse a 200 MP photo. Ours is checked before any decoding.
Image.MAX_IMAGE_PIXELS = None


def read_photo(data: bytes) -> Picture:
    with _opened(data) as image:
        exif = image.getexif()
        orientation = exif.get(ExifTags.Base.Orientation)
        orientation = int(orientation) if orientation in range(1, 9) else 1  # type: ignore[arg-type]
        if image.format in ("JPEG", "MPO"):
            rgb = _upright(_decode_jpeg(data), orientation)
        elif image.format == "PNG":
            rgb = _upright(_decode(image), orientation)
        else:  # Pillow turns TIFF and HEIF upright as it decodes them.
            rgb = _decode(image)
            orientation = image.info.get("original_orientation") or orientation
        return Picture(rgb, _camera(exif), orientation, _focal_px(exif, rgb))


def photo_format(data: bytes) -> str | None:
    return "HEIF" if data[4:8] == b"ftyp" else _FORMATS.get(data[:2])


@contextmanager
def _opened(data: bytes) -> Iterator[Image.Image]:
    kind = photo_format(data)
    if kind is None:
        raise VisionError("This file is not a photo. Use a JPEG, HEIC, PNG or TIFF file.")
    if kind == "HEIF":
        import pillow_heif

        pillow_heif.register_heif_opener()
    try:
        with Image.open(io.BytesIO(data), formats=[kind]) as image:
            _require_size(*image.size)
            yield image
    except VisionError:
        raise
    except _DECODER_FAULTS:
        raise VisionError(
            "This photo is cut short or damaged. Copy it from the camera again, or take another."
        ) from None


def _require_size(columns: int, rows: int) -> None:
    if columns * rows > MAX_PIXELS or max(columns, rows) > MAX_SIDE_PX:
        raise VisionError(
            f"This photo declares {columns} x {rows} pixels; the limit is 200 MP and "
            f"{MAX_SIDE_PX} pixels a side. Set the camera to a smaller size."
        )
    if min(columns, rows) < _MIN_SIDE_PX:
        raise VisionError(f"Too few pixels: {columns} x {rows}. Use the full-size original.")


def _decode_jpeg(data: bytes) -> Pixels:
    """OpenCV needs half of Pillow's time and memory. From memory, it refuses a truncated file."""
    flags = cv2.IMREAD_COLOR_RGB | cv2.IMREAD_IGNORE_ORIENTATION
    rgb = cv2.imdecode(np.frombuffer(data, np.uint8), flags)
    if rgb is None:
        raise EOFError
    return np.asarray(rgb)


def _decode(image: Image.Image) -> Pixels:
    if image.mode.startswith("I"):  # Pillow would clip 16-bit grey instead of scaling it.
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    if image.has_transparency_data:
        white = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(white, image.convert("RGBA"))
    return np.asarray(image if image.mode == "RGB" else image.convert("RGB"))


def _upright(rgb: Pixels, orientation: int) -> Pixels:
    if orientation >= 5:
        rgb = np.asarray(cv2.transpose(rgb))
    flip = {2: 1, 3: -1, 4: 0, 6: 1, 7: -1, 8: 0}.get(orientation)
    return rgb if flip is None else np.asarray(cv2.flip(rgb, flip))


def _camera(exif: Image.Exif) -> str:
    """A phone's lenses, and a zoom's settings, are different cameras."""
    details = exif.get_ifd(ExifTags.IFD.Exif)
    names = [exif.get(ExifTags.Base.Make), exif.get(ExifTags.Base.Model)]
    names.append(details.get(ExifTags.Base.LensModel))
    focal = details.get(ExifTags.Base.FocalLengthIn35mmFilm) or details.get(
        ExifTags.Base.FocalLength
    )
    names.append(f"at {focal} mm" if focal else None)
    return " ".join(str(name).strip("\0 ") for name in names if name)[:200]


def _focal_px(exif: Image.Exif, rgb: Pixels) -> float | None:
    on_film = exif.get_ifd(ExifTags.IFD.Exif).get(ExifTags.Base.FocalLengthIn35mmFilm)
    if not isinstance(on_film, int) or not 8 <= on_film <= 400:
        return None
    # Phones quote it for the whole 4:3 sensor, also when they crop the picture to 16:9.
    long_side, short_side = max(rgb.shape[:2]), min(rgb.shape[:2])
    short_side = short_side if short_side / long_side > 0.6 else long_side * 3 // 4
    return on_film / _FILM_DIAGONAL_MM * math.hypot(long_side, short_side)

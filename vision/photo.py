"""Decodes a photo's bytes into an upright picture in sRGB, or refuses them."""

import io
import math
import struct
from collections.abc import Iterator
from contextlib import contextmanager

import cv2
import numpy as np
from PIL import Image

from calibration.arrays import Pixels
from calibration.colour_profiles import in_srgb
from calibration.message import _
from calibration.picture import Picture
from vision.errors import VisionError, enough_memory
from vision.exif import camera_name, focal_px, orientation_of
from vision.photo_kinds import photo_format, require_photo

__all__ = ["photo_format", "pixel_count", "read_photo", "require_photo"]

MAX_PIXELS = 205_000_000  # A phone's "200 MP" is 16384 x 12288.
MAX_SIDE_PX = 32_000  # OpenCV's remap addresses pixels with 16 bits.
_MIN_SIDE_PX = 32
_AMPLE_PIXELS = 11e6
_DECODER_FAULTS = (
    *(OSError, ValueError, SyntaxError, EOFError, RuntimeError, TypeError, OverflowError),
    *(struct.error, cv2.error),
)
# OpenCV 4.10, which an older Mac gets, fills in a JPEG that is cut short instead of refusing it.
_DECODED_BY_OPENCV = ("JPEG", "MPO") if cv2.getVersionMajor() >= 5 else ()
_TURNED_BY_PILLOW = ("TIFF", "HEIF")
_DECODING_BYTES_PER_PIXEL = 16  # WebP needs the most: four copies of four channels.

# Pillow's own guard would refuse a 200 MP photo. Ours is checked before any decoding.
Image.MAX_IMAGE_PIXELS = None


def read_photo(data: bytes, most_pixels: float = math.inf) -> Picture:
    """The file's main image, never one of its thumbnails. A larger one is reduced to
    `most_pixels`, or to fewer where halving its sides, which is quick, leaves it ample."""
    with enough_memory(), _opened(data) as image:
        exif = image.getexif()  # For AVIF, Pillow puts the container's own rotation here.
        orientation, (short, long) = orientation_of(exif), sorted(image.size)
        halved = short * long > max(most_pixels, 4 * min(most_pixels, _AMPLE_PIXELS))
        by_opencv = image.format in _DECODED_BY_OPENCV
        rgb = _reduced(
            _decode_jpeg(data, halved) if by_opencv else _decode(image, halved), most_pixels
        )
        if image.format in _TURNED_BY_PILLOW:
            orientation = image.info.get("original_orientation") or orientation
        else:
            rgb = _upright(rgb, orientation)
        size = rgb.shape[1], rgb.shape[0]
        original = (long, short) if size[0] >= size[1] else (short, long)
        return Picture(
            in_srgb(rgb, image, data),
            camera_name(exif),
            orientation,
            focal_px(exif, size),
            None if size == original else original,
        )


def pixel_count(data: bytes) -> int:
    """From the file's header alone."""
    with _opened(data) as image:
        return image.width * image.height


@contextmanager
def _opened(data: bytes) -> Iterator[Image.Image]:
    require_photo(data)
    kind, size = str(photo_format(data)), (0, 0)
    if kind == "HEIF":
        import pi_heif  # Slow to load, and most photos are JPEGs.

        pi_heif.register_heif_opener()
    try:
        if kind == "WEBP":  # Its decoder takes the memory for the picture as it opens the file.
            _require_size(*(size := _webp_size(data)))
        with enough_memory(), Image.open(io.BytesIO(data), formats=[kind]) as image:
            _require_size(*(size := image.size))
            yield image
    except VisionError:
        raise
    except _DECODER_FAULTS:
        # JPEG, WebP and AV1 decoders fail alike for damage and for want of memory. Asking for as
        # much as they need, without touching it, raises MemoryError in the second case.
        np.empty((*size, _DECODING_BYTES_PER_PIXEL), np.uint8)
        raise VisionError(
            _(
                "This photo is cut short or damaged. Copy it from the camera again, or take another."
            ),
            "damaged-photo",
        ) from None


def _webp_size(data: bytes) -> tuple[int, int]:
    """From the first chunk, which is an extended, a lossless or a lossy header (RFC 9649)."""
    if data.startswith(b"VP8X", 12):
        columns, rows = struct.unpack_from("3s3s", data, 24)
        return int.from_bytes(columns, "little") + 1, int.from_bytes(rows, "little") + 1
    side = 1 << 14  # The other two give each side 14 bits.
    if data.startswith(b"VP8L", 12):
        (both,) = struct.unpack_from("<I", data, 21)
        return both % side + 1, both // side % side + 1
    columns, rows = struct.unpack_from("<HH", data, 26)
    return columns % side, rows % side


def _require_size(columns: int, rows: int) -> None:
    if columns * rows > MAX_PIXELS or max(columns, rows) > MAX_SIDE_PX:
        raise VisionError(
            _(
                "This photo declares {0} x {1} pixels; the limit is 200 MP and {2} pixels a side. "
                "Set the camera to a smaller size.",
                columns,
                rows,
                MAX_SIDE_PX,
            ),
            "too-many-pixels",
        )
    if min(columns, rows) < _MIN_SIDE_PX:
        raise VisionError(
            _("Too few pixels: {0} x {1}. Use the full-size original.", columns, rows),
            "too-few-pixels",
        )


def _decode_jpeg(data: bytes, halved: bool) -> Pixels:
    """OpenCV needs half of Pillow's time and memory. From memory, it refuses a truncated file."""
    flags = cv2.IMREAD_COLOR_RGB | cv2.IMREAD_IGNORE_ORIENTATION
    flags |= cv2.IMREAD_REDUCED_GRAYSCALE_2 if halved else 0  # This is the bit for the size alone.
    rgb = cv2.imdecode(np.frombuffer(data, np.uint8), flags)
    if rgb is None:
        raise EOFError
    return np.asarray(rgb)


def _decode(image: Image.Image, halved: bool) -> Pixels:
    if image.mode.startswith("I"):  # Pillow would clip 16-bit grey instead of scaling it.
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    if image.has_transparency_data:
        white = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(white, image.convert("RGBA"))
    image = image if image.mode == "RGB" else image.convert("RGB")
    return np.asarray(image.reduce(2) if halved else image)


def _reduced(rgb: Pixels, most_pixels: float) -> Pixels:
    scale = math.sqrt(most_pixels / (rgb.shape[0] * rgb.shape[1]))
    if scale >= 1:
        return rgb
    # Given a size instead, OpenCV would scale the two axes a little differently.
    return np.asarray(cv2.resize(rgb, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA))


def _upright(rgb: Pixels, orientation: int) -> Pixels:
    if orientation >= 5:
        rgb = np.asarray(cv2.transpose(rgb))
    flip = {2: 1, 3: -1, 4: 0, 6: 1, 7: -1, 8: 0}.get(orientation)
    return rgb if flip is None else np.asarray(cv2.flip(rgb, flip))

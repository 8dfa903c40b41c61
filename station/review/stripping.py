"""Takes from a photo all but its pixels, its colour profile and what it says of the lens.

A location may be in EXIF, XMP, a maker's note, a thumbnail or an attached video, so only what is
known to be needed is kept. The compressed pixels are copied, never compressed again.
"""

import io
import re
import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from PIL import Image
from PIL.ExifTags import IFD, Base

from calibration.picture import Picture
from station.review.stripping_heif import stripped_heif
from vision import VisionError
from vision.errors import enough_memory
from vision.photo import photo_format, read_photo

_TAGS = (Base.Make, Base.Model, Base.Orientation)
_CAMERA_TAGS = (
    *(Base.LensModel, Base.FocalLength, Base.FocalLengthIn35mmFilm, Base.DigitalZoomRatio),
    *(Base.ExifImageWidth, Base.ExifImageHeight, Base.ColorSpace),
    *(Base.ExposureTime, Base.FNumber, Base.ISOSpeedRatings),
)
_EXIF = b"Exif\0\0"
_FAULTS = (ValueError, TypeError, LookupError, OSError, SyntaxError, struct.error)

_SCAN, _END, _COMMENT, _APPLICATION = 0xDA, 0xD9, 0xFE, range(0xE0, 0xF0)
_JPEG_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd7\xff]")
_JPEG_COLOURS = ((0xE2, b"ICC_PROFILE\0"), (0xEE, b"Adobe"))
_PNG_CHUNKS = b"IHDR PLTE IDAT IEND tRNS iCCP sRGB gAMA cHRM cICP sBIT".split()
_WEBP_CHUNKS = (b"VP8X", b"ICCP", b"ALPH", b"VP8 ", b"VP8L")
_WEBP_HAS_EXIF, _WEBP_HAS_XMP = 0x08, 0x04
# What takes upright pixels back to those that an orientation is applied to.
_UNTURNED = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_90,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_270,
}


@enough_memory()
def stripped(photo: bytes) -> tuple[str, bytes]:
    """A suffix, and a file that the station reads exactly as it reads `photo`.

    Where the file cannot be rewritten to that end, the pixels as they were read become a PNG.
    """
    picture, kind = read_photo(photo), str(photo_format(photo))
    with Image.open(io.BytesIO(photo), formats=[kind]) as image:
        exif = _needed(image.getexif())
    exif[Base.Orientation] = picture.orientation
    suffix, rewrite = _REWRITERS[kind]
    with suppress(VisionError, *_FAULTS):
        if _is_same(read_photo(rewritten := rewrite(photo, exif)), picture):
            return suffix, rewritten
    return ".png", _as_png(Image.fromarray(picture.rgb), exif, None)


def _needed(exif: Image.Exif) -> Image.Exif:
    kept, camera = Image.Exif(), exif.get_ifd(IFD.Exif)
    kept.update({tag: exif[tag] for tag in _TAGS if _is_sound(tag, exif.get(tag))})
    if settings := {tag: camera[tag] for tag in _CAMERA_TAGS if _is_sound(tag, camera.get(tag))}:
        kept[IFD.Exif] = settings
    return kept


def _is_sound(tag: int, value: object) -> bool:
    """A damaged tag can be read, but not written."""
    with suppress(*_FAULTS):
        (trial := Image.Exif())[tag] = value
        return value is not None and bool(trial.tobytes())
    return False


def _is_same(first: Picture, second: Picture) -> bool:
    described = [(each.camera, each.orientation, each.focal_px) for each in (first, second)]
    return described[0] == described[1] and np.array_equal(first.rgb, second.rgb)


def _jpeg(photo: bytes, exif: Image.Exif) -> bytes:
    tags = exif.tobytes()
    start = b"\xff\xd8\xff\xe1" + (len(tags) + 2).to_bytes(2) + tags
    return b"".join([start, *_jpeg_segments(photo), bytes([0xFF, _END])])


def _jpeg_segments(photo: bytes) -> Iterator[bytes]:
    """Up to the end of the first picture. A gain map or a video may follow it."""
    at = 2
    while (marker := _JPEG_MARKER.search(photo, at)) and (kind := marker[0][1]) != _END:
        at = marker.end() + int.from_bytes(photo[marker.end() : marker.end() + 2])
        if kind == _SCAN:
            at = following.start() if (following := _JPEG_MARKER.search(photo, at)) else len(photo)
        segment = photo[marker.start() : at]
        of_colour = any(kind == app and segment.startswith(name, 4) for app, name in _JPEG_COLOURS)
        if of_colour or not (kind in _APPLICATION or kind == _COMMENT):
            yield segment


def _png(photo: bytes, exif: Image.Exif) -> bytes:
    chunks, at, name = [], 8, b""
    while name != b"IEND":
        size, name = struct.unpack_from(">I4s", photo, at)
        chunks += [photo[at : at + size + 12]] if name in _PNG_CHUNKS else []
        at += size + 12
    tags = b"eXIf" + exif.tobytes().removeprefix(_EXIF)
    chunks.insert(1, (len(tags) - 4).to_bytes(4) + tags + zlib.crc32(tags).to_bytes(4))
    return photo[:8] + b"".join(chunks)


def _webp(photo: bytes, exif: Image.Exif) -> bytes:
    """Only a file with the extended header, VP8X, can hold tags."""
    chunks, at, end = bytearray(), 12, min(len(photo), 8 + int.from_bytes(photo[4:8], "little"))
    while at < end:
        name, size = struct.unpack_from("<4sI", photo, at)
        chunks += photo[at : at + 8 + size + size % 2] if name in _WEBP_CHUNKS else b""
        at += 8 + size + size % 2
    if chunks.startswith(b"VP8X"):
        chunks[8] = chunks[8] & ~_WEBP_HAS_XMP | _WEBP_HAS_EXIF
        tags = exif.tobytes().removeprefix(_EXIF)
        chunks += b"EXIF" + struct.pack("<I", len(tags)) + tags + bytes(len(tags) % 2)
    return b"RIFF" + struct.pack("<I", 4 + len(chunks)) + b"WEBP" + chunks


def _tiff(photo: bytes, exif: Image.Exif) -> bytes:
    """Its tags and its pixels are one structure, so the pixels move to a PNG."""
    with Image.open(io.BytesIO(photo), formats=["TIFF"]) as image:
        image.load()
        return _as_png(image.copy(), exif, image.info.get("icc_profile"))


def _heif(photo: bytes, _exif: Image.Exif) -> bytes:
    """Its decoders report the container's rotation, so the tags are read from the file itself."""

    def needed(tags: bytes) -> bytes:
        (exif := Image.Exif()).load(tags)
        return _needed(exif).tobytes()

    return stripped_heif(photo, needed)


def _as_png(upright: Image.Image, exif: Image.Exif, profile: bytes | None) -> bytes:
    turn = _UNTURNED.get(exif[Base.Orientation])
    image = upright if turn is None else upright.transpose(turn)
    image.save(file := io.BytesIO(), "PNG", exif=exif, icc_profile=profile, compress_level=3)
    return file.getvalue()


_REWRITERS: dict[str, tuple[str, Callable[[bytes, Image.Exif], bytes]]] = {
    "JPEG": (".jpg", _jpeg),
    "PNG": (".png", _png),
    "WEBP": (".webp", _webp),
    "TIFF": (".png", _tiff),
    "HEIF": (".heic", _heif),
    "AVIF": (".avif", _heif),
}

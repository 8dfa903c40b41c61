"""Tells a photo from a raw file, a video or a preview by its headers, without decoding it."""

import io
import struct
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from PIL.TiffImagePlugin import ImageFileDirectory_v2

from calibration.message import _
from vision.errors import VisionError

_FORMATS = {b"\xff\xd8": "JPEG", b"\x89P": "PNG", b"II": "TIFF", b"MM": "TIFF"}
_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")  # With a +, BigTIFF.

# HEIF, AVIF, Canon's CR3 and most videos share one container, and differ in the brands it lists.
_AVIF_BRAND = b"avif"
_STILL_BRANDS = {_AVIF_BRAND, b"heic", b"heix", b"heim", b"heis", b"mif1"}
_ANIMATED_AVIF_BRAND = b"avis"
_MOST_BRAND_BYTES = 256  # Files list fewer than ten brands, of four bytes each.

# Each signature is an offset and the bytes found there.
_RAW_SIGNATURES = (
    (4, b"ftypcrx "),  # Canon CR3
    (8, b"CR\x02\0"),  # Canon CR2
    (6, b"HEAPCCDR"),  # Canon CRW
    (0, b"FUJIFILM"),  # Fujifilm RAF
    (0, b"IIRO"),  # Olympus ORF
    (0, b"IIRS"),
    (0, b"MMOR"),
    (0, b"IIU\0"),  # Panasonic RW2
    (0, b"\0MRM"),  # Minolta MRW
    (0, b"FOVb"),  # Sigma X3F
)
_VIDEO_SIGNATURES = (
    (0, b"\x1a\x45\xdf\xa3"),  # WebM and Matroska
    (8, b"AVI LIST"),
    (0, b"\0\0\x01\xba"),  # MPEG
    (4, b"moov"),  # QuickTime files need not list brands.
    (4, b"mdat"),
    (4, b"wide"),
)
_WEBP_FLAGS_AT, _WEBP_ANIMATED = 20, 0x02

# TIFF tags. DNG, NEF, ARW and PEF are TIFF files, whose first page is mostly a small preview.
_NEW_SUBFILE_TYPE, _SUBFILE_TYPE, _COLUMNS, _ROWS = 254, 255, 256, 257
_COMPRESSION, _PHOTOMETRIC, _SUB_PAGES, _DNG_VERSION = 259, 262, 330, 50706
_TAGS = (*range(_NEW_SUBFILE_TYPE, _ROWS + 1), _COMPRESSION, _PHOTOMETRIC, _DNG_VERSION)
_REDUCED_BIT, _REDUCED_SUBFILE = 1, 2
_RAW_PHOTOMETRICS = (32803, 34892)  # A colour filter array, and linear raw.
_RAW_COMPRESSIONS = (32767, 32769, 32770, 34713, 65000, 65535)  # The camera makers' own.
_MOST_PAGES = 16  # A raw file has about five. A damaged file's pages may form a loop.

_Page = Mapping[int, Any]


def photo_format(data: bytes) -> str | None:
    """The container, which a raw file or a video may share: `require_photo` tells them apart."""
    if brands := _brands(data):
        return "AVIF" if _AVIF_BRAND in brands else "HEIF"
    if data[:4] == b"RIFF" and data[8:12] == b"WEBP":
        return "WEBP"
    return _FORMATS.get(data[:2])


def require_photo(data: bytes) -> None:
    """Refuses what is not one full-size photo. A damaged photo shows only when it is decoded."""
    kind = photo_format(data)
    if kind in ("JPEG", "PNG"):
        return
    pages = _tiff_pages(data)
    if pages and _DNG_VERSION in pages[0]:
        raise VisionError(
            _(
                "This is a DNG raw file, not a finished photo. Turn RAW off in the camera and "
                "take the photo again, or export it as a full-size JPEG."
            ),
            "raw-file",
        )
    if _has(data, _RAW_SIGNATURES) or any(map(_is_sensor_data, pages)):
        raise VisionError(
            _(
                "This is a camera's raw file, not a finished photo. Set the camera to JPEG and "
                "take the photo again, or export it as a full-size JPEG."
            ),
            "raw-file",
        )
    if _is_video(data):
        raise VisionError(
            _(
                "This is a video, not a photo. Take a still photo; from a Live Photo, use the "
                "HEIC or JPEG file of the same name."
            ),
            "video",
        )
    if kind is None or (kind == "TIFF" and not data.startswith(_TIFF_STARTS)):
        raise VisionError(
            _("This file is not a photo. Use a JPEG, HEIC, AVIF, WebP, PNG or TIFF file."),
            "not-a-photo",
        )
    if pages and _starts_with_preview(pages):
        raise VisionError(
            _(
                "The first page of this TIFF file is a reduced preview. Export the full-size "
                "picture on its own, as a JPEG or a TIFF."
            ),
            "preview-page",
        )


def _has(data: bytes, signatures: tuple[tuple[int, bytes], ...]) -> bool:
    return any(data.startswith(signature, offset) for offset, signature in signatures)


def _brands(data: bytes) -> list[bytes]:
    """The major brand, then the compatible ones, which follow a version number."""
    if data[4:8] != b"ftyp":
        return []
    end = min(int.from_bytes(data[:4]), _MOST_BRAND_BYTES)
    return [data[offset : offset + 4] for offset in (8, *range(16, end, 4))]


def _is_video(data: bytes) -> bool:
    if brands := _brands(data):
        return brands[0] == _ANIMATED_AVIF_BRAND or _STILL_BRANDS.isdisjoint(brands)
    if data.startswith(b"WEBPVP8X", 8) and len(data) > _WEBP_FLAGS_AT:
        return bool(data[_WEBP_FLAGS_AT] & _WEBP_ANIMATED)
    return _has(data, _VIDEO_SIGNATURES)


def _tiff_pages(data: bytes) -> list[_Page]:
    """As many as can be read. What is wrong with the rest is for the decoder to find."""
    pages: list[_Page] = []
    if data.startswith(_TIFF_STARTS):
        with suppress(OSError, ValueError, SyntaxError, TypeError, OverflowError, struct.error):
            pages.extend(_walk_tiff(data))
    return pages


def _walk_tiff(data: bytes) -> Iterator[_Page]:
    file, header = io.BytesIO(data), data[: 16 if b"+" in data[2:4] else 8]
    offsets = [ImageFileDirectory_v2(header).next]
    for _page in range(_MOST_PAGES):
        if not offsets:
            return
        page = ImageFileDirectory_v2(header)
        file.seek(offsets.pop(0))
        page.load(file)
        yield {tag: page[tag] for tag in _TAGS if tag in page}
        below = page.get(_SUB_PAGES, ())
        offsets += filter(None, [*(below if isinstance(below, tuple) else [below]), page.next])


def _is_sensor_data(page: _Page) -> bool:
    return (
        page.get(_PHOTOMETRIC) in _RAW_PHOTOMETRICS or page.get(_COMPRESSION) in _RAW_COMPRESSIONS
    )


def _starts_with_preview(pages: list[_Page]) -> bool:
    """Not every writer flags its preview, so a larger page behind it counts too."""
    first = pages[0]
    return (
        bool(_whole(first, _NEW_SUBFILE_TYPE) & _REDUCED_BIT)
        or _whole(first, _SUBFILE_TYPE) == _REDUCED_SUBFILE
        or 0 < _area(first) < max(map(_area, pages))
    )


def _area(page: _Page) -> int:
    return _whole(page, _COLUMNS) * _whole(page, _ROWS)


def _whole(page: _Page, tag: int) -> int:
    value = page.get(tag)
    return value if isinstance(value, int) else 0

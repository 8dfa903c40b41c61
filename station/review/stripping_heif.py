"""Blanks all but the main picture of a HEIC or AVIF file (ISO/IEC 14496-12 and 23008-12).

Its items are found by their offsets in the file, so nothing moves: what is not kept becomes zeros.
"""

import io
import struct
from collections.abc import Callable, Iterator
from typing import NamedTuple

# The properties that say how to decode, turn and colour a picture. Others may describe it in words.
_PROPERTIES = b"ispe hvcC av1C colr pixi irot imir clap pasp auxC clli mdcv a1op a1lx lsel".split()
_STRUCTURE = b"hdlr dinf pitm iinf iref iprp iloc idat".split()
_IN_THE_FILE, _IN_IDAT = 0, 1
_EXIF_HEADER = (6).to_bytes(4)  # The length of the "Exif" mark that comes before the tags.


class _Box(NamedTuple):
    name: bytes
    start: int
    body: int
    end: int


class _Numbers(io.BytesIO):
    """Reads a box that begins with a version and flags."""

    def __init__(self, photo: bytes, box: _Box) -> None:
        super().__init__(photo[box.body : box.end])
        self.version = self.read(4)[0]

    def take(self, size: int) -> int:
        if len(data := self.read(size)) < size:
            raise ValueError("The box is cut short.")
        return int.from_bytes(data)


def stripped_heif(photo: bytes, needed_tags: Callable[[bytes], bytes]) -> bytes:
    """`needed_tags` turns EXIF into the EXIF to keep. A file that is not understood is a ValueError."""
    top = list(_boxes(photo, 0, len(photo)))
    meta = {box.name: box for box in top}[b"meta"]
    inside = list(_boxes(photo, meta.body + 4, meta.end))
    boxes = {box.name: box for box in inside}
    places, kept = _extents(photo, boxes), _main_items(photo, boxes)
    result = bytearray(photo)
    for box in _unneeded(photo, top, inside):
        name = box.name if box.name in (b"mdat", b"idat") else b"free"
        result[box.start + 4 : box.start + 8] = name
        result[box.body : box.end] = bytes(box.end - box.body)
    for item, kind in _kinds(photo, boxes[b"iinf"]):
        if item in kept:
            for extent in places.get(item, ()):
                result[extent] = photo[extent]
        elif kind == b"Exif":
            (extent,) = places[item]
            old = photo[extent]
            new = _EXIF_HEADER + needed_tags(old[4 + int.from_bytes(old[:4]) :])
            result[extent] = (new if len(new) <= len(old) else b"").ljust(len(old), b"\0")
    last = max(box.end for box in top if box.name in (b"meta", b"mdat"))
    return bytes(result[:last])


def _boxes(photo: bytes, start: int, end: int) -> Iterator[_Box]:
    """Up to the first that does not fit, since a phone may append what is no box."""
    while start + 8 <= end:
        (size, name), body = struct.unpack_from(">I4s", photo, start), start + 8
        if size == 1:
            size, body = int.from_bytes(photo[body : body + 8]), body + 8
        if not body <= (stop := start + size if size else end) <= end:
            return
        yield _Box(name, start, body, stop)
        start = stop


def _unneeded(photo: bytes, top: list[_Box], inside: list[_Box]) -> Iterator[_Box]:
    """With the two that hold the items' data, into which the kept ones are copied back."""
    yield from (box for box in top if box.name not in (b"ftyp", b"meta"))
    yield from (box for box in inside if box.name == b"idat" or box.name not in _STRUCTURE)
    for group in (box for box in inside if box.name == b"iprp"):
        for holder in (b for b in _boxes(photo, group.body, group.end) if b.name == b"ipco"):
            yield from (
                b for b in _boxes(photo, holder.body, holder.end) if b.name not in _PROPERTIES
            )


def _kinds(photo: bytes, iinf: _Box) -> Iterator[tuple[int, bytes]]:
    first = iinf.body + (8 if photo[iinf.body] else 6)
    for box in _boxes(photo, first, iinf.end):
        entry = _Numbers(photo, box)
        item, _protection = entry.take(4 if entry.version > 2 else 2), entry.take(2)
        yield item, entry.read(4)


def _main_items(photo: bytes, boxes: dict[bytes, _Box]) -> set[int]:
    """The primary item, and the tiles that it is derived from."""
    primary = _Numbers(photo, boxes[b"pitm"])
    items, sources = [primary.take(4 if primary.version else 2)], {}
    if iref := boxes.get(b"iref"):
        size = 4 if photo[iref.body] else 2
        for box in (b for b in _boxes(photo, iref.body + 4, iref.end) if b.name == b"dimg"):
            listed = range(box.body + size + 2, box.end, size)
            item = int.from_bytes(photo[box.body : box.body + size])
            sources[item] = [int.from_bytes(photo[at : at + size]) for at in listed]
    for item in items:
        items += sources.pop(item, [])
    return set(items)


def _extents(photo: bytes, boxes: dict[bytes, _Box]) -> dict[int, list[slice]]:
    """Where each item's data lies in the file."""
    iloc, places = _Numbers(photo, boxes[b"iloc"]), {}
    offset_size, length_size = divmod(iloc.take(1), 16)
    base_size, index_size = divmod(iloc.take(1), 16)
    id_size = 4 if iloc.version == 2 else 2
    if not length_size:
        raise ValueError("An item runs to the end of the file.")
    for _item in range(iloc.take(id_size)):
        item, method = iloc.take(id_size), iloc.take(2) % 16 if iloc.version else _IN_THE_FILE
        _reference, base = iloc.take(2), iloc.take(base_size)
        base += boxes[b"idat"].body if method == _IN_IDAT else 0
        extents = []
        for _extent in range(iloc.take(2)):
            iloc.take(index_size if iloc.version else 0)
            start = base + iloc.take(offset_size)
            extents.append(slice(start, start + iloc.take(length_size)))
        places[item] = extents
    return places

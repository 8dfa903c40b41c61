"""Reads the files that users save, however their editor encoded them, and writes ours whole."""

import codecs
import json
import os
import re
import secrets
import tomllib
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from station.errors import StationError
from station.inputs.disk import move_into_place, sync_file
from station.languages import _

Upload = tuple[str, bytes]  # A file's name and its bytes.
MAX_DOCUMENT_BYTES = 2_000_000
MAX_PHOTO_BYTES = 700_000_000  # An uncompressed 200 MP TIFF.
_JPEG_SEGMENT_BYTES = 65_536
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# No Western word has four accents in a row, or an accented letter of UTF-8 (as in "Ã©").
_NOT_WESTERN = re.compile(rb"[\xa1-\xff]{4}|\xc3[\x80-\x9f\xa1-\xbf]")


def read_bytes(path: Path, limit: int = MAX_PHOTO_BYTES) -> bytes:
    try:
        too_large = path.stat().st_size > limit
        with path.open("rb") as file:
            data = b"" if too_large else file.read(-1 if path.is_file() else limit)
    except OSError as error:
        raise StationError(
            _("Cannot read {0}: {1}. Check the name.", path, error.strerror), "cannot-read"
        ) from None
    if too_large:
        raise StationError(
            _("{0} is over {1} MB. Check that it is the right file.", path, limit // 10**6),
            "file-too-large",
        )
    return data


def read_document(path: Path) -> dict[str, Any]:
    return parse_document(read_bytes(path, MAX_DOCUMENT_BYTES), path.name)


def parse_document(data: bytes, name: str) -> dict[str, Any]:
    """TOML or JSON, told apart by content. Decimals stay exact."""
    text = decoded(data, name).replace("\r\n", "\n").replace("\r", "\n")
    is_json = text.lstrip().startswith("{") or name.lower().endswith(".json")
    try:
        if is_json:
            document = json.loads(text, parse_float=Decimal, object_pairs_hook=_unique_keys)
            json.dumps(document, default=str, ensure_ascii=False).encode()  # No half characters.
        else:
            document = tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        cause = _("it is nested too deeply") if isinstance(error, RecursionError) else error
        raise StationError(
            _(
                "{0} is not valid {1}: {2}. Correct that place. Text needs straight quotes, and "
                'so does a decimal comma: "5,43".',
                name,
                "JSON" if is_json else "TOML",
                cause,
            ),
            "bad-document",
        ) from None
    if not isinstance(document, dict) or not document:
        raise StationError(
            _("{0} holds no keys and values. Check that it is the right file.", name),
            "bad-document",
        )
    return document


def decoded(data: bytes, name: str) -> str:
    """By its byte-order mark; else UTF-8, which nothing else passes for; else Windows-1252."""
    if len(data) > MAX_DOCUMENT_BYTES:
        raise StationError(
            _("{0} is over 2 MB. Check that it is the right file.", name), "file-too-large"
        )
    encodings = [encoding for mark, encoding in _MARKED_ENCODINGS if data.startswith(mark)][:1]
    if not encodings and 0 in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding != "cp1252" or not _NOT_WESTERN.search(data):
            return unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")
    raise StationError(
        _("{0} is not text in a known encoding. Save it as UTF-8.", name), "bad-document"
    )


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(_("the key {0} is given twice", repr(key)))
        table[key] = value
    return table


def keep_inputs(output: Path | None, *inputs: Path | None) -> None:
    """An output must never take the place of the evidence that it is made from, or of any photo."""
    if output is None or not output.exists():
        return
    if any(output.samefile(path) for path in inputs if path and path.exists()):
        raise StationError(
            _("{0} is also an input and would be overwritten. Choose another name.", output),
            "would-overwrite",
        )
    if _is_from_a_camera(output):
        raise StationError(
            _("{0} is a camera's photo and would be overwritten. Choose another name.", output),
            "would-overwrite",
        )


def _is_from_a_camera(path: Path) -> bool:
    """A JPEG with EXIF, which none of our drawings has, or a HEIC or AVIF."""
    start = b""
    if path.is_file():
        with suppress(OSError), path.open("rb") as file:
            start = file.read(_JPEG_SEGMENT_BYTES)
    return start[4:8] == b"ftyp" or (start.startswith(b"\xff\xd8") and b"Exif\0\0" in start)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StationError(
            _("Cannot make {0}: {1}. Name a folder.", path, error.strerror), "cannot-write"
        ) from None


def write_file(path: Path, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)


@contextmanager
def replacing(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """The file appears whole or not at all, and is on the disk when the block ends.

    Only its owner may read a `private` one.
    """
    # Not `tempfile`'s: on Windows it tries name after name, for hours, where it may not write.
    scratch = path.parent / f".part-{secrets.token_hex(6)}"
    try:
        with open(scratch, "xb", opener=partial(os.open, mode=0o600)) as file:
            yield file
            file.flush()
            sync_file(file.fileno())
        scratch.chmod(0o600 if private else 0o644)
        move_into_place(scratch, path)
    except OSError as error:
        raise StationError(
            _("Cannot write {0}: {1}. Check the folder and the free space.", path, error.strerror),
            "cannot-write",
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_json(path: Path, document: dict[str, Any]) -> None:
    write_file(path, json_bytes(document))


def json_bytes(document: dict[str, Any]) -> bytes:
    return (json.dumps(document, indent=1, ensure_ascii=False) + "\n").encode()

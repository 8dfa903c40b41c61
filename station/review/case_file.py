"""Reads a saved case, as its ZIP file or unpacked. People add ruler readings to it by hand."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic import ValidationError

from station.equipment import MOST_PHOTOS, Setup
from station.errors import StationError
from station.inputs import (
    MAX_DOCUMENT_BYTES,
    MAX_PHOTO_BYTES,
    REFUSALS,
    parse_document,
    read_bytes,
    typed_number,
)
from station.languages import _, joined
from station.measuring import RANGES_MM, Kind, Options
from station.store import Json, from_json

FORMAT, VERSION = "tenrater-case", 1
CASE, MAT, LENS = "case.json", "mat.json", "lens.json"
_SYMBOLS = {
    Kind.SAIL: re.compile(r"[ch](0|[1-9]\d?)|E|luff"),
    Kind.SPAR: re.compile(r"m(0|[1-9]\d?|n)|E|length"),
}
_SPELLINGS = {"e": "E", "luff_mm": "luff", "length_mm": "length"}
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)


@dataclass(frozen=True)
class _Files:
    """Those of the case at `path`. In a ZIP file, they may lie in one folder."""

    path: Path

    def read(self, name: str, limit: int = MAX_DOCUMENT_BYTES) -> bytes | None:
        if self.path.is_dir():
            return read_bytes(file, limit) if (file := self.path / name).is_file() else None
        try:
            with zipfile.ZipFile(self.path) as archive:
                names = archive.namelist()
                cases = (each for each in names if PurePosixPath(each).name == CASE)
                if (
                    member := min(cases, key=len, default=CASE).removesuffix(CASE) + name
                ) not in names:
                    return None
                if archive.getinfo(member).file_size > limit:
                    raise StationError(
                        _(
                            "{0} is over {1} MB. Check that it is the right file.",
                            name,
                            limit // 10**6,
                        )
                    )
                return archive.read(member)
        except _ZIP_FAULTS:
            raise StationError(_("That ZIP file is damaged. Use another copy.")) from None

    def require(self, name: str, limit: int = MAX_DOCUMENT_BYTES) -> bytes:
        if (data := self.read(name, limit)) is None:
            raise StationError(_("It has no {0}. Save the case again.", name))
        return data


@dataclass(frozen=True)
class Case:
    """`ruler_mm` holds what the camera should find on each measured line, by its symbol."""

    path: Path
    kind: Kind
    setup: Setup
    options: Options
    photo_names: list[str]
    ruler_mm: dict[str, float]

    def photos(self) -> list[bytes]:
        with _naming(self.path):
            return [_Files(self.path).require(name, MAX_PHOTO_BYTES) for name in self.photo_names]


def cases_in(folder: Path) -> list[Path]:
    """At any depth. A ZIP file that lies beside its unpacked copy gives way to it."""
    if folder.is_file():
        return [folder]
    found = (path for path in folder.rglob("*") if not path.name.startswith("."))
    files = [path for path in found if path.name == CASE or path.suffix.lower() == ".zip"]
    unpacked = [path.parent for path in files if path.name == CASE]
    packed = (path for path in files if path.name != CASE and path.is_file())
    alone = (p for p in packed if not any(u.is_relative_to(p.with_suffix("")) for u in unpacked))
    if not (cases := sorted([*unpacked, *alone])):
        raise StationError(
            _("{0} holds no saved case. Use Save this case, on a measurement's page.", folder),
            "bad-case",
        )
    return cases


def case_at(path: Path) -> Case:
    """`path` is its ZIP file, its folder, or the case.json in that folder."""
    path = path.parent if path.name == CASE else path
    files = _Files(path)
    with _naming(path):
        document = _table(parse_document(files.require(CASE), CASE), CASE)
        kind, lens = _kind(document), files.read(LENS)
        setup = Setup.from_json(
            parse_document(files.require(MAT), MAT),
            None if lens is None else parse_document(lens, LENS),
        )
        ruler = _lengths(document, "ruler", kind, 0)
        offsets = _lengths(document, "ruler_offsets_mm", kind, -4000)
        on_the_lines = {symbol: mm - offsets.get(symbol, 0) for symbol, mm in ruler.items()}
        return Case(path, kind, setup, _options(document), _photo_names(document), on_the_lines)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except REFUSALS as refusal:
        raise StationError(_("{0}: {1}", path, refusal), "bad-case") from None


def _kind(document: Json) -> Kind:
    if _word(document.get("format")) != FORMAT:
        raise StationError(_("It is not a case that tenrater saved. Take it out of the folder."))
    if typed_number(str(document.get("version")), "version", 1, 10**6) > VERSION:
        raise StationError(_("It was saved by a newer tenrater. Upgrade to open it."))
    if (kind := _word(document.get("kind"))) not in list(Kind):
        raise StationError(_("{0}: {1} is not one of {2}.", "kind", repr(kind), joined(Kind)))
    return Kind(kind)


def _photo_names(document: Json) -> list[str]:
    names = document.get("photos")
    listed = (
        [str(name).strip().replace("\\", "/") for name in names] if isinstance(names, list) else []
    )
    inside = all(re.fullmatch(r"(\w[\w .()-]*/)*\w[\w .()-]*", name) for name in listed)
    if not (isinstance(names, list) and inside and len(listed) <= MOST_PHOTOS):
        raise StationError(
            _("Under photos, list up to {0} files that are in the case.", MOST_PHOTOS)
        )
    return listed


def _options(document: Json) -> Options:
    table = _table(document.get("options"), "options")
    given = {key: value for key, value in table.items() if value not in (None, "")}
    known = [each.name for each in fields(Options) if each.name != "certified"]
    for key, value in given.items():
        if key not in known:
            raise StationError(
                _("{0}: {1} is not one of {2}.", "options", repr(key), joined(known))
            )
        if key in RANGES_MM:
            given[key] = float(typed_number(str(value), key, *RANGES_MM[key]))
        elif isinstance(value, str):
            given[key] = _word(value)
    try:
        return from_json(Options, given)
    except ValidationError as error:
        wrong = error.errors()[0]["loc"][0]
        raise StationError(_("The option {0} is wrong. Save the case again.", wrong)) from None


def _lengths(document: Json, key: str, kind: Kind, least_mm: float) -> dict[str, float]:
    """A figure that is left empty was not read."""
    lengths = {}
    for name, value in _table(document.get(key), key).items():
        if not _SYMBOLS[kind].fullmatch(symbol := _SPELLINGS.get(name, name)):
            raise StationError(
                _(
                    "{0}: a {1} has no figure {2}. Use the symbols on its page.",
                    key,
                    kind.word,
                    repr(name),
                )
            )
        if value is not None and str(value).strip():
            lengths[symbol] = float(typed_number(str(value), f"{key}.{symbol}", least_mm, 4000))
    return lengths


def _table(value: object, name: str) -> dict[str, Any]:
    """With its keys in lower case."""
    if value is not None and not isinstance(value, Mapping):
        raise StationError(
            _("{0} holds no keys and values. Check that it is the right file.", name)
        )
    table: dict[str, Any] = {}
    for key, each in (value or {}).items():
        if _word(key) in table:
            raise StationError(_("{0}: {1}.", name, _("the key {0} is given twice", repr(key))))
        table[_word(key)] = each
    return table


def _word(value: object) -> str:
    return "" if value is None else str(value).strip().lower()

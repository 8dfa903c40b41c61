"""The boat package: a ZIP of `records.json`, `files/` and a `SHA256SUMS` that covers them all."""

import hashlib
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from station.certification import State, WeightSource
from station.errors import StationError
from station.inputs import MAX_PHOTO_BYTES
from station.languages import _, former_wording, restore_messages, wording_of
from station.measuring import Kind
from station.store import Json, is_named

FORMAT, VERSION = "tenrater-boat", 4
RECORDS, SUMS = "records.json", "SHA256SUMS"
MAX_MEMBERS, MAX_RECORDS_BYTES, MAX_UNPACKED_BYTES = 5000, 100_000_000, 4_000_000_000
_FILE = r"[0-9a-f]{64}\.(jpg|heic|png|tif|avif|webp|pdf)"
_FileName = Field(pattern=f"^{_FILE}$")
_FIRST_WITH_WORDING = 3


class _Stamped(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)
    at: str
    by: str
    wording: list[Any] = []  # As in the store.


class _Revision(_Stamped):
    revision: int
    figures: Json
    sources: Json
    change: str


class _Calibration(_Stamped):
    id: int
    kind: Literal["mat", "lens"]
    document: Json


class _Photo(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)
    file: str = _FileName
    name: str


class _Measurement(_Stamped):
    id: int
    kind: Kind = Field(strict=False)
    part: Json
    photo: str = _FileName
    photo_name: str
    second_photo: str | None = _FileName
    more_photos: list[_Photo] = []  # Not in format 1.
    overlay: str | None = _FileName
    mat_id: int | None
    lens_id: int | None
    options: Json
    figures: Json | None
    marking: Json | None
    refusal: str | None
    parent_id: int | None
    event: str | None
    daily_check: str | None
    software: str


class _Weighing(_Stamped):
    id: int
    kg: str = Field(pattern=r"^\d{1,4}\.\d\d$")
    source: WeightSource = Field(strict=False)
    details: Json


class _Step(_Stamped):
    state: State = Field(strict=False)
    day: str
    note: str
    pdf: str | None = _FileName


class _Label(_Stamped):
    label: str


class _Certificate(_Stamped):
    serial: int
    revision: int
    registration: str
    measured_on: str = Field(pattern=r"^\d{4}-\d\d-\d\d$")
    replaces: int | None
    steps: list[_Step] = Field(min_length=1)
    labels: list[_Label] = []  # From format 4.


class _Records(BaseModel):
    """`ratings` is what each revision rated when it was exported, or "" for no rating."""

    model_config = ConfigDict(extra="forbid", strict=True)
    format: str
    version: int
    software: str
    uid: str = Field(pattern=r"^[0-9a-f]{32}$")
    revisions: list[_Revision] = Field(min_length=1)
    ratings: list[str]
    calibrations: list[_Calibration]
    measurements: list[_Measurement]
    weighings: list[_Weighing]
    certificates: list[_Certificate]


@dataclass(frozen=True)
class Export:
    data: bytes
    fingerprint: str


@dataclass(frozen=True)
class Package:
    """`fingerprint` is the SHA-256 of the records, which name every other file by its own."""

    records: Json
    fingerprint: str
    _zip: zipfile.ZipFile

    def file(self, name: str) -> bytes:
        return _member(self._zip, f"files/{name}", MAX_PHOTO_BYTES)

    def altered(self) -> Iterator[str]:
        sums = _member(self._zip, SUMS, MAX_RECORDS_BYTES).decode("ascii", "replace").splitlines()
        if f"{self.fingerprint}  {RECORDS}" not in sums:
            yield _("{0} does not match its hash.", RECORDS)
        present = set(self._zip.namelist())
        for name in files_named(self.records):
            if f"files/{name}" not in present:
                yield _("The file {0} is missing.", name)
            elif not is_named(self.file(name), name):
                yield _("The file {0} does not match its hash.", name)


def files_named(records: Json) -> list[str]:
    names = [
        m[key] for m in records["measurements"] for key in ("photo", "second_photo", "overlay")
    ]
    names += [each["file"] for m in records["measurements"] for each in m.get("more_photos", [])]
    names += [
        step["pdf"] for certificate in records["certificates"] for step in certificate["steps"]
    ]
    names += [calibration["document"].get("chart") for calibration in records["calibrations"]]
    return sorted({name for name in names if isinstance(name, str) and re.fullmatch(_FILE, name)})


def packed(records: Json, files: Mapping[str, bytes]) -> Export:
    for _table, row in _worded_rows(records):
        row |= {"wording": wording} if (wording := wording_of(row)) else {}
    members = {RECORDS: json.dumps(records, indent=1).encode()} | {
        f"files/{n}": d for n, d in files.items()
    }
    sums = "".join(
        f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in members.items()
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, data in {SUMS: sums.encode(), **members}.items():
            archive.writestr(
                name, data, zipfile.ZIP_DEFLATED if name == RECORDS else zipfile.ZIP_STORED
            )
    return Export(file.getvalue(), hashlib.sha256(members[RECORDS]).hexdigest())


def unpacked(data: bytes) -> Package:
    """Nothing is written to disk, so a member's name can lead nowhere."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, OSError, NotImplementedError):
        raise not_a_package(_("it is not a whole ZIP file")) from None
    members = archive.infolist()
    if len(members) > MAX_MEMBERS or sum(each.file_size for each in members) > MAX_UNPACKED_BYTES:
        raise not_a_package(_("it has over {0} files or 4 GB in it", MAX_MEMBERS))
    text = _member(archive, RECORDS, MAX_RECORDS_BYTES)
    try:
        records = json.loads(text, parse_constant=int)  # NaN and Infinity are refused by int().
        if not isinstance(records, dict) or records.get("format") != FORMAT:
            raise not_a_package(_("its records are of another kind"))
        if isinstance(records.get("version"), int) and records["version"] > VERSION:
            raise StationError(_("This boat was exported by a newer tenrater. Upgrade to open it."))
        _Records.model_validate(records)
        for table, row in _worded_rows(records):
            wording, former = row.pop("wording", []), records["version"] < _FIRST_WITH_WORDING
            restore_messages(row, former_wording(table, row) if former else wording)
    except ValidationError as error:
        raise not_a_package(
            _("{0} is wrong", ".".join(map(str, error.errors()[0]["loc"])))
        ) from None
    except StationError:
        raise
    except (ValueError, RecursionError):
        raise not_a_package(_("its records cannot be read")) from None
    return Package(records, hashlib.sha256(text).hexdigest(), archive)


def _worded_rows(records: Json) -> Iterator[tuple[str, Json]]:
    """Those that may hold messages, each with its table in the store."""
    yield from (("boat_revisions", row) for row in records["revisions"])
    for table in ("calibrations", "measurements", "weighings"):
        yield from ((table, row) for row in records[table])
    for certificate in records["certificates"]:
        yield from (("certificate_steps", step) for step in certificate["steps"])


def not_a_package(cause: str) -> StationError:
    return StationError(
        _("This is not a whole tenrater boat package: {0}. Export the boat again.", cause)
    )


def _member(archive: zipfile.ZipFile, name: str, limit: int) -> bytes:
    try:
        if archive.getinfo(name).file_size > limit:
            raise not_a_package(_("{0} is too large", name))
        with archive.open(name) as member:
            return member.read(limit)
    except StationError:
        raise
    except KeyError:
        raise not_a_package(_("it has no {0}", name)) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise not_a_package(_("{0} is damaged", name)) from None

"""The boat package: a ZIP of `records.json`, its `SIGNATURE`, `files/`, and `SHA256SUMS`."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from station.certification import State, WeightSource
from station.equipment import Keys
from station.exchange import containers
from station.exchange.containers import Container, Export, not_a_package
from station.inputs import MAX_PHOTO_BYTES
from station.languages import _, former_wording, restore_messages, wording_of
from station.measuring import Kind
from station.store import Json, is_named

FORMAT, VERSION = "tenrater-boat", 5
RECORDS, SUMS = "records.json", "SHA256SUMS"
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
    seal: str | None = None  # From format 5.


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
    signed_by: str | None = None  # From format 5, like the next.
    left_out: list[str] = []


class Package(Container):
    @property
    def left_out(self) -> list[str]:
        """Files that the records name, and that were not sent."""
        return self.records.get("left_out", [])

    def file(self, name: str) -> bytes:
        return containers.member(self.archive, f"files/{name}", MAX_PHOTO_BYTES)

    def altered(self) -> Iterator[str]:
        yield from super().altered()
        sums = containers.member(self.archive, SUMS, containers.MAX_RECORDS_BYTES)
        if f"{self.fingerprint}  {RECORDS}" not in sums.decode("ascii", "replace").splitlines():
            yield _("{0} does not match its hash.", RECORDS)
        present = set(self.archive.namelist())
        for name in (each for each in files_named(self.records) if each not in self.left_out):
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


def packed(records: Json, files: Mapping[str, bytes], keys: Keys) -> Export:
    for _table, row in _worded_rows(records):
        row |= {"wording": wording} if (wording := wording_of(row)) else {}
    records["left_out"] = [name for name in files_named(records) if name not in files]
    members, signer = containers.signed(RECORDS, records, keys)
    members |= {f"files/{name}": data for name, data in files.items()}
    sums = "".join(
        f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in members.items()
    )
    data = containers.zipped({SUMS: sums.encode(), **members})
    return Export(data, hashlib.sha256(members[RECORDS]).hexdigest(), signer)


def unpacked(data: bytes) -> Package:
    archive = containers.opened(data)
    records, text = containers.records_in(archive, RECORDS, FORMAT, VERSION)
    try:
        _Records.model_validate(records)
        for table, row in _worded_rows(records):
            wording, former = row.pop("wording", []), records["version"] < _FIRST_WITH_WORDING
            restore_messages(row, former_wording(table, row) if former else wording)
    except ValidationError as error:
        raise not_a_package(
            _("{0} is wrong", ".".join(map(str, error.errors()[0]["loc"])))
        ) from None
    except (ValueError, RecursionError):
        raise not_a_package(_("its records cannot be read")) from None
    return Package(records, text, archive)


def _worded_rows(records: Json) -> Iterator[tuple[str, Json]]:
    """Those that may hold messages, each with its table in the store."""
    yield from (("boat_revisions", row) for row in records["revisions"])
    for table in ("calibrations", "measurements", "weighings"):
        yield from ((table, row) for row in records[table])
    for certificate in records["certificates"]:
        yield from (("certificate_steps", step) for step in certificate["steps"])

"""The station's mats, lens profiles and load cells. A new one is added; none is replaced."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, TypeVar

from calibration.picture import Picture
from station.equipment.setups import Setup
from station.errors import StationError
from station.inputs import Upload, json_bytes
from station.languages import _
from station.store import Archive, Database, merged_json
from vision import VisionError
from vision.photo import read_photo

Document = TypeVar("Document")


class CalibrationKind(StrEnum):
    MAT = "mat"
    LENS = "lens"
    CELL = "cell"


_KIND_WORDS = {
    CalibrationKind.MAT: _("mat"),
    CalibrationKind.LENS: _("lens"),
    CalibrationKind.CELL: _("cell"),
}


@dataclass(frozen=True)
class Calibration(Generic[Document]):
    id: int
    kind: CalibrationKind
    document: Document
    at: str
    by: str

    @property
    def kind_word(self) -> str:
        return _KIND_WORDS[self.kind]


@dataclass(frozen=True)
class InUse:
    """None is the standard mat at its nominal size, or no lens profile."""

    mat_id: int | None
    lens_id: int | None


class Calibrations:
    """`shape` is the type that a kind's documents are read as."""

    def __init__(self, database: Database, archive: Archive) -> None:
        self._database, self._archive = database, archive

    def get(self, number: int, shape: type[Document]) -> Calibration[Document]:
        return self._database.load(Calibration[shape], "calibrations", number)  # type: ignore[valid-type]

    def all(self, kind: CalibrationKind, shape: type[Document]) -> list[Calibration[Document]]:
        """The newest first."""
        query = "SELECT * FROM calibrations WHERE kind = ? ORDER BY id DESC"
        return self._database.select(Calibration[shape], query, kind)  # type: ignore[valid-type]

    def current(self, kind: CalibrationKind, shape: type[Document]) -> Calibration[Document] | None:
        number = self._database.setting(kind)
        return None if number is None else self.get(number, shape)

    def describe(self, number: int) -> Calibration[object]:
        """Of any kind, with its document unread."""
        return self.get(number, object)

    def file(self, number: int) -> bytes:
        """As `--mat`, `--lens` and `--cell` take it."""
        return json_bytes(self._database.row("calibrations", number)["document"])

    def in_use(self) -> InUse:
        return InUse(*map(self._database.setting, (CalibrationKind.MAT, CalibrationKind.LENS)))

    def setup(self, used: InUse | None = None) -> Setup:
        """Without `used`, the one in use now."""
        used = used or self.in_use()
        mat, lens = (
            None if number is None else self._database.row("calibrations", number)["document"]
            for number in (used.mat_id, used.lens_id)
        )
        return Setup.from_json(mat, lens)

    def use(self, kind: CalibrationKind, number: int | None) -> None:
        if number is not None and self.describe(number).kind != kind:
            raise StationError(
                _("Calibration {0} is not a {1}. Choose another.", number, _KIND_WORDS[kind])
            )
        self._database.set_setting(kind, number)

    def add(self, kind: CalibrationKind, by: str, *parts: object) -> int:
        """Its document has the keys of all the `parts`. It is put in use."""
        with self._database.transaction():
            document = merged_json(*parts)
            number = self._database.record("calibrations", by, kind=kind, document=document)
            self.use(kind, number)
        return number

    def keeping(self, photos: Iterable[Upload], files: list[str]) -> Iterator[tuple[str, Picture]]:
        """As `pictures`. Each photo that could be used is archived, and named in `files`."""
        for name, photo in photos:
            yield from pictures([(name, photo)])
            files.append(self._archive.put(photo))


def pictures(photos: Iterable[Upload]) -> Iterator[tuple[str, Picture]]:
    for name, photo in photos:
        try:
            yield name, read_photo(photo)
        except VisionError as refusal:
            raise VisionError(_("{0}: {1}", name, refusal)) from None

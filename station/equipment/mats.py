"""The station's mats: a print that was verified, a table that was surveyed, or a mat file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from calibration import Mat, standard_mat
from calibration.mat import mat_name
from calibration.print_check import verified_mat
from calibration.survey import Distance, survey_table
from station.equipment.calibrations import Calibration, CalibrationKind, Calibrations
from station.equipment.provenance import PrintCheck
from station.inputs import Upload, parse_document
from station.store import Database
from vision.errors import enough_memory


@dataclass(frozen=True)
class Survey:
    """`distances` are two strips and the millimetres between them."""

    rms_px: float
    distances: Sequence[tuple[int, int, float]]
    photos: list[str]


@dataclass(frozen=True)
class MatFile:
    """What a page says of a mat. To measure with one, take its `Setup`."""

    markers: dict[str, list[float]]
    name: str = ""
    verified: PrintCheck | None = None
    survey: Survey | None = None

    @property
    def title(self) -> str:
        return mat_name(self.name)


class Mats:
    def __init__(self, database: Database, calibrations: Calibrations) -> None:
        self._database, self._calibrations = database, calibrations

    def all(self) -> list[Calibration[MatFile]]:
        return self._calibrations.all(CalibrationKind.MAT, MatFile)

    def current(self) -> Calibration[MatFile] | None:
        return self._calibrations.current(CalibrationKind.MAT, MatFile)

    def use(self, number: int | None) -> None:
        """None is the standard mat at its nominal size."""
        self._calibrations.use(CalibrationKind.MAT, number)

    def add_file(self, file: Upload, by: str) -> int:
        name, data = file
        return self._add(Mat.from_json(parse_document(data, name)), by)

    def verify_print(
        self, along_mm: float, across_mm: float, diagonals_mm: tuple[float, float] | None, by: str
    ) -> int:
        mat, today = self._calibrations.setup().mat, self._database.today().isoformat()
        mat = mat if mat.check_mm else standard_mat()
        return self._add(
            verified_mat(mat, along_mm, across_mm, diagonals_mm, by=by, date=today), by
        )

    @enough_memory()
    def survey(
        self, photos: Iterable[Upload], distances: Sequence[tuple[int, int, float]], by: str
    ) -> int:
        kept: list[str] = []
        found = survey_table(
            self._calibrations.keeping(photos, kept),
            [Distance(*each) for each in distances],
            by=by,
            date=self._database.today().isoformat(),
        )
        return self._add(found.mat, by, {"survey": Survey(found.rms_px, distances, kept)})

    def _add(self, mat: Mat, by: str, *more: object) -> int:
        return self._calibrations.add(CalibrationKind.MAT, by, mat.as_json(), *more)

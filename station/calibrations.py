"""The station's mats, lens profiles and load cells. A new one is added; none is replaced."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from calibration import Mat, lens_fit
from calibration.picture import Picture
from calibration.print_check import verified_mat
from station.errors import StationError
from station.measuring import Setup
from station.store.archive import Archive
from station.store.database import Database, Row
from vision import VisionError
from vision.draw.files import encoded
from vision.errors import enough_memory
from vision.photo import read_photo

Photos = Iterable[tuple[str, bytes]]


def pictures(photos: Photos) -> Iterator[tuple[str, Picture]]:
    for name, photo in photos:
        try:
            yield name, read_photo(photo)
        except VisionError as refusal:
            raise VisionError(f"{name}: {refusal}") from None


def lens_json(fit: lens_fit.LensFit) -> dict[str, Any]:
    extras = {"views": fit.views, "coverage": round(fit.coverage, 2), "skipped": list(fit.skipped)}
    return fit.lens.as_json() | extras | {"warnings": fit.warnings}


class Calibrations:
    def __init__(self, database: Database, archive: Archive) -> None:
        self._database, self._archive = database, archive

    def in_use(self) -> dict[str, int | None]:
        return {f"{kind}_id": self._database.setting(kind) for kind in ("mat", "lens")}

    def current(self, kind: str) -> Row | None:
        number = self._database.setting(kind)
        return None if number is None else self.get(number)

    def get(self, number: int) -> Row:
        return self._database.get("calibrations", number)

    def all(self, kind: str) -> list[Row]:
        return self._database.rows(
            "SELECT * FROM calibrations WHERE kind = ? ORDER BY id DESC", kind
        )

    def setup(self, mat_id: int | None, lens_id: int | None) -> Setup:
        mat, lens = (None if n is None else self.get(n)["document"] for n in (mat_id, lens_id))
        return Setup.from_json(mat, lens)

    def current_setup(self) -> Setup:
        return self.setup(**self.in_use())

    def use(self, kind: str, number: int | None) -> None:
        """None is the standard mat at its nominal size, or no profile."""
        if number is not None and self.get(number)["kind"] != kind:
            raise StationError(f"Calibration {number} is not a {kind}. Choose another.")
        self._database.set_setting(kind, number)

    def add(self, kind: str, document: Row, by: str) -> int:
        with self._database.transaction():
            number = self._database.record("calibrations", by, kind=kind, document=document)
            self.use(kind, number)
        return number

    def add_mat_file(self, document: Row, by: str) -> int:
        return self.add("mat", Mat.from_json(document).as_json(), by)

    def verify_print(
        self, along_mm: float, across_mm: float, diagonals_mm: tuple[float, float] | None, by: str
    ) -> int:
        mat = self.current_setup().mat
        mat = mat if mat.check_mm else Setup.from_json(None).mat
        mat = verified_mat(
            mat, along_mm, across_mm, diagonals_mm, by=by, date=self._database.today().isoformat()
        )
        return self.add("mat", mat.as_json(), by)

    @enough_memory()
    def survey(self, photos: Photos, distances: Sequence[tuple[int, int, float]], by: str) -> int:
        from calibration.survey import Distance, survey_table  # SciPy is slow to load.

        kept: list[str] = []
        tapes = [Distance(*each) for each in distances]
        found = survey_table(
            pictures(self._keeping(photos, kept)),
            tapes,
            by=by,
            date=self._database.today().isoformat(),
        )
        evidence = {"rms_px": found.rms_px, "distances": distances, "photos": kept}
        return self.add("mat", found.mat.as_json() | {"survey": evidence}, by)

    @enough_memory()
    def fit_lens(self, photos: Photos, target: lens_fit.Target, by: str) -> int:
        kept: list[str] = []
        fit = lens_fit.fit_lens(pictures(self._keeping(photos, kept)), target)
        chart = self._archive.put(encoded(fit.chart(), ".png"))
        return self.add("lens", lens_json(fit) | {"chart": chart, "photos": kept}, by)

    def lens_target(
        self,
        pattern: str,
        columns: int,
        rows: int,
        square_mm: float,
        marker_mm: float,
        dictionary: str,
    ) -> lens_fit.Target:
        if pattern == "chessboard":
            return lens_fit.chessboard(columns, rows, square_mm)
        if pattern == "charuco":
            return lens_fit.charuco(columns, rows, square_mm, marker_mm, dictionary)
        return lens_fit.mat_markers(self.current_setup().mat)

    def lens_chart(self, number: int) -> bytes:
        if "chart" not in (document := self.get(number)["document"]):
            raise StationError(f"Calibration {number} is not a lens profile, so it has no chart.")
        return self._archive.get(document["chart"])

    def _keeping(self, photos: Photos, names: list[str]) -> Photos:
        for name, photo in photos:
            yield name, photo
            names.append(self._archive.put(photo))

"""The station's lens profiles."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from calibration import lens_fit
from station.equipment.calibrations import Calibration, CalibrationKind, Calibrations
from station.errors import StationError
from station.inputs import Upload
from station.languages import Text, _
from station.store import Archive, Json
from vision.draw.files import encoded
from vision.errors import enough_memory


@dataclass(frozen=True)
class LensFile:
    """What a page says of a profile. `chart` is a name in the archive."""

    camera: str
    size_px: tuple[int, int]
    fx: float
    rms_px: float
    views: int
    coverage: float
    skipped: list[str]
    chart: str
    warnings: list[Text] = field(default_factory=list)


def lens_json(fit: lens_fit.LensFit) -> Json:
    """A lens file."""
    extras = {"views": fit.views, "coverage": round(fit.coverage, 2), "skipped": list(fit.skipped)}
    return fit.lens.as_json() | extras | {"warnings": fit.warnings}


class Lenses:
    def __init__(self, archive: Archive, calibrations: Calibrations) -> None:
        self._archive, self._calibrations = archive, calibrations

    def current(self) -> Calibration[LensFile] | None:
        return self._calibrations.current(CalibrationKind.LENS, LensFile)

    def use_none(self) -> None:
        self._calibrations.use(CalibrationKind.LENS, None)

    def target(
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
        return lens_fit.mat_markers(self._calibrations.setup().mat)

    @enough_memory()
    def fit(self, photos: Iterable[Upload], target: lens_fit.Target, by: str) -> int:
        kept: list[str] = []
        fit = lens_fit.fit_lens(self._calibrations.keeping(photos, kept), target)
        files = {"chart": self._archive.put(encoded(fit.chart(), ".png")), "photos": kept}
        return self._calibrations.add(CalibrationKind.LENS, by, lens_json(fit), files)

    def chart(self, number: int) -> bytes:
        if self._calibrations.describe(number).kind != CalibrationKind.LENS:
            raise StationError(
                _("Calibration {0} is not a lens profile, so it has no chart.", number)
            )
        return self._archive.get(self._calibrations.get(number, LensFile).document.chart)

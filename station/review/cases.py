"""Saves a measurement as a case: all that is needed to try it again, and nobody's name."""

import io
import zipfile
from collections.abc import Sequence
from dataclasses import replace

from calibration import CalibrationError
from station.equipment import Calibrations, Setup
from station.inputs import json_bytes
from station.measuring import (
    Kind,
    MeasuredPart,
    Measurements,
    Options,
    Trail,
    Workers,
    measure,
    software,
)
from station.review.case_file import CASE, FORMAT, LENS, MAT, VERSION
from station.review.readings import RulerReadings
from station.review.stripping import stripped
from station.store import Json, as_json
from vision import VisionError

Files = dict[str, bytes]


class Cases:
    def __init__(
        self,
        measurements: Measurements,
        calibrations: Calibrations,
        readings: RulerReadings,
        workers: Workers,
    ) -> None:
        self._measurements, self._calibrations = measurements, calibrations
        self._readings, self._workers = readings, workers

    def saved(self, number: int) -> bytes:
        """A ZIP file. The boat's, the part's and the photos' own names stay behind too."""
        taken = self._measurements.get(number)
        setup, options = (
            self._calibrations.setup(taken.conditions),
            replace(taken.options, certified=None),
        )
        originals = [self._measurements.original(number, n + 1) for n in range(len(taken.photos))]
        photos, stages = self._workers.run(_pictures, taken.kind, setup, originals, options)
        ruler = self._readings.of(taken)
        case = {
            "format": FORMAT,
            "version": VERSION,
            "kind": taken.kind,
            "photos": list(photos),
            "unreadable_photos": len(originals) - len(photos),
            "options": options,
            "ruler": ruler.mm,
            "ruler_sources": ruler.sources,
            "ruler_offsets_mm": ruler.offsets_mm,
            "ruler_at_most_mm": ruler.at_most_mm,
            "measured_with": taken.software,
            "stages_drawn_with": software(),
            "refusal": taken.refusal,
            "figures": taken.figures and _unnamed(taken.figures),
        }
        return _zipped({CASE: json_bytes(as_json(case))} | _calibration(setup) | photos | stages)


def _pictures(
    kind: Kind, setup: Setup, originals: Sequence[bytes], options: Options
) -> tuple[Files, Files]:
    """The stripped photos, and the stages of measuring those very files. It runs in a worker."""
    photos = {}
    for number, original in enumerate(originals, 1):
        try:
            suffix, photo = stripped(original)
        except VisionError as refusal:
            if refusal.code == "out-of-memory":
                raise
            continue  # What cannot be read cannot be shown to hold no location.
        photos[f"photos/photo-{number}{suffix}"] = photo
    if not photos:
        return {}, {}
    trail = Trail(setup, list(photos.values()))
    last: tuple[str, bytes | None]
    try:
        last = "overlay", measure(kind, setup, trail.files, options, trail=trail).overlay(".jpg")
    except (CalibrationError, VisionError) as refusal:
        last = "refusal", trail.refusal_picture(refusal, ".jpg")
    return photos, {f"stages/{name}": jpeg for name, jpeg in trail.stage_pictures(*last)}


def _calibration(setup: Setup) -> Files:
    """A mat's name and the one who verified it may both be a person's."""
    verified = setup.mat.verified and replace(setup.mat.verified, by="")
    files = {MAT: json_bytes(replace(setup.mat, name="", verified=verified).as_json())}
    return files | ({LENS: json_bytes(setup.lens.as_json())} if setup.lens else {})


def _unnamed(figures: MeasuredPart) -> Json:
    verified = figures.calibration.verified and replace(figures.calibration.verified, by="")
    calibration = replace(figures.calibration, mat="", verified=verified)
    return as_json(replace(figures, calibration=calibration))


def _zipped(files: Files) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            packing = zipfile.ZIP_DEFLATED if name.endswith(".json") else zipfile.ZIP_STORED
            archive.writestr(name, data, packing)
    return packed.getvalue()

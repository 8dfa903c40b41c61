"""Single trials: a stretched print, a surveyed table, file formats, and real photographs."""

import io
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from calibration import Mat, lens_fit, standard_mat
from calibration.adjustment import adjusted
from calibration.arrays import lengths, rms
from calibration.placing import place
from calibration.print_check import verified_mat
from calibration.survey import Distance, survey_table
from station.equipment import Setup, pictures
from station.inputs import read_bytes
from station.measuring import Kind, MeasuredPart, Options, gauge, measure
from station.trials.benchmark.accuracy import errors_of
from station.trials.render.camera import Camera
from station.trials.render.things import Sail, photograph
from station.trials.samples.prints import standard_print, taped_strips
from vision.photo import read_photo

TABLE_CLOTH = (70, 90, 150)
SURVEY_VIEWS = (
    Camera(),
    Camera(tilt_deg=15, tilt_towards_deg=170, roll_deg=8),
    Camera(target_mm=(800, 420), distance_mm=1560, view_mm=2015, tilt_deg=12, tilt_towards_deg=10),
    Camera(
        target_mm=(1850, 420), distance_mm=1560, view_mm=2015, tilt_deg=10, tilt_towards_deg=200
    ),
)
SURVEY_TAPES = ((1, 8), (9, 16), (1, 9), (8, 16), (1, 16), (8, 9))
_PIECES = {
    "card": ("marker-grid/card.jpg", "marker-grid", (1584, 1155)),
    "second_card": ("second-camera/card.jpg", "marker-grid", (2678, 1716)),
    "square": ("close-neighbour/square.jpg", "close-neighbour", (763, 414)),
}


def stretched_print() -> dict[str, float]:
    """+0.4 % along and -0.3 % across, then verified with a tape read to half a millimetre."""
    photo = photograph([standard_print(np.diag([1.004, 0.997])), Sail()])
    mat = verified_mat(standard_mat(), _taped(2400 * 1.004), _taped(750 * 0.997), by="", date="")
    return _worst(mat, photo)


def surveyed_table() -> dict[str, float]:
    strips, crosses = taped_strips()
    photos = (("", photograph([strips], view, floor=TABLE_CLOTH)) for view in SURVEY_VIEWS)
    tapes = [
        Distance(a, b, _taped(float(lengths(crosses[a] - crosses[b])))) for a, b in SURVEY_TAPES
    ]
    mat = survey_table(pictures(photos), tapes, by="", date="").mat
    return _worst(Mat.from_json(mat.as_json()), photograph([strips, Sail()], floor=TABLE_CLOTH))


def file_formats() -> dict[str, float | None]:
    """The greatest difference in any length from the JPEG's own. None for HEIC without an encoder."""
    photo, setup = photograph([standard_print(), Sail()]), Setup(standard_mat())
    unrounded = vars(_sail(setup, photo).unrounded)
    first = {key: np.atleast_1d(unrounded[key]).tolist() for key in ("c", "h", "E", "luff_mm")}
    differences: dict[str, float | None] = {"HEIF_mm": None}
    formats: dict[str, dict[str, Any]] = {"PNG": {"compress_level": 1}, "TIFF": {}}
    with suppress(ModuleNotFoundError):
        import pillow_heif  # Only the `dev` extra has it.

        pillow_heif.register_heif_opener()
        formats["HEIF"] = {"quality": 60, "enc_params": {"preset": "ultrafast"}}
    for name, options in formats.items():
        Image.open(io.BytesIO(photo)).save(file := io.BytesIO(), name, **options)
        errors = errors_of(_sail(setup, file.getvalue()), first)
        differences[f"{name}_mm"] = float(np.abs(np.concatenate(list(errors.values()))).max())
    return differences


def real_photos(folder: Path) -> dict[str, float]:
    """`folder` holds `chessboard/` and `marker-grid/`, and perhaps the other `_PIECES`."""
    boards = ((path.name, read_bytes(path)) for path in sorted(folder.glob("chessboard/*.jpg")))
    lens = lens_fit.fit_lens(pictures(boards), lens_fit.chessboard(9, 6, 25)).lens
    results = {"chessboard_fx_px": lens.fx, "chessboard_rms_px": lens.rms_px}
    for name, (photo, mat_folder, at_px) in _PIECES.items():
        if (folder / photo).exists():
            setup = Setup.from_files(folder / mat_folder / "mat.json")
            found = gauge(setup, read_bytes(folder / photo), at_px).figures
            results |= {f"{name}_length_mm": found.length_mm, f"{name}_width_mm": found.width_mm}
    mat = Setup.from_files(folder / "marker-grid/mat.json").mat
    photos = sorted(folder.glob("marker-grid/*.jpg"))
    return results | {f"{photo.stem}_left_out_mm": _left_out(mat, photo) for photo in photos}


def _left_out(mat: Mat, photo: Path) -> float:
    """Each whole marker in turn is left out of the fit; the RMS miss of its corners."""
    shot, misses = place(read_photo(read_bytes(photo)), mat).shot, []
    for marker in np.flatnonzero(shot.used):
        (fit,) = adjusted([replace(shot, used=shot.used & (np.arange(len(shot.used)) != marker))])
        misses.append(fit.camera.mat_from_image(shot.corners_px[marker]) - shot.corners_mm[marker])
    return rms(lengths(misses))


def _sail(setup: Setup, photo: bytes) -> MeasuredPart:
    return measure(Kind.SAIL, setup, photo, Options()).figures


def _taped(length_mm: float) -> float:
    return round(2 * length_mm) / 2


def _worst(mat: Mat, photo: bytes) -> dict[str, float]:
    errors = errors_of(_sail(Setup(mat), photo), Sail().shape.truth())
    return {
        f"{key.removesuffix('_mm')}_mm": float(np.abs(each).max()) for key, each in errors.items()
    }

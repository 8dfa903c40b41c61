"""For programs: measures a sail or a spar from photo files. These calls are stable."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import get_args

from station.equipment import Setup
from station.errors import StationError, code_of
from station.inputs import REFUSALS, read_bytes, typed_number
from station.languages import _, joined
from station.measuring import from_photos
from station.measuring.options import RANGES_MM, Heel, Luff, Options, RigPart
from station.measuring.pictures import Pictures, Result
from station.measuring.results import MeasuredSail, MeasuredSpar
from station.measuring.trail import Trail

File = str | PathLike[str]


def measure_sail(
    photos: File | Iterable[File],
    *,
    mat: File | None = None,
    lens: File | None = None,
    overlay: File | None = None,
    stages: File | None = None,
    luff: Luff | None = None,
    groove_mm: float | None = None,
) -> MeasuredSail:
    """As `tenrater sail`: `photos` are 1 to 12 views of one sail. A refusal is a `StationError`."""
    _require_choice("luff", luff, get_args(Luff))
    options = Options(luff=luff, groove_mm=_within("groove_mm", groove_mm))
    pictures = Pictures(_path(overlay), _path(stages))
    return _measured(from_photos.sail, options, photos, _path(mat), _path(lens), pictures)


def measure_spar(
    photos: File | Iterable[File],
    *,
    mat: File | None = None,
    lens: File | None = None,
    overlay: File | None = None,
    stages: File | None = None,
    part: RigPart | None = None,
    deck_mm: float | None = None,
    heel: Heel | None = None,
    height_mm: float | None = None,
    camera_height_mm: float | None = None,
) -> MeasuredSpar:
    """As `tenrater spar`: `photos` are 1 to 12 views of one spar. A refusal is a `StationError`."""
    _require_choice("heel", heel, get_args(Heel))
    _require_choice("part", part, get_args(RigPart))
    options = Options(
        part=part,
        deck_mm=_within("deck_mm", deck_mm),
        heel=heel,
        height_mm=_within("height_mm", height_mm),
        camera_height_mm=_within("camera_height_mm", camera_height_mm),
    )
    pictures = Pictures(_path(overlay), _path(stages))
    return _measured(from_photos.spar, options, photos, _path(mat), _path(lens), pictures)


def read_views(photos: Sequence[Path]) -> list[bytes]:
    if folder := next((photo for photo in photos if photo.is_dir()), None):
        raise StationError(
            _("{0} is a folder. Name the photos of one object.", folder), "is-a-folder"
        )
    return [read_bytes(photo) for photo in photos]


def _measured(
    measure: Callable[..., from_photos.Measured[Result]],
    options: Options,
    photos: File | Iterable[File],
    mat: Path | None,
    lens: Path | None,
    pictures: Pictures,
) -> Result:
    paths = [Path(each) for each in ([photos] if isinstance(photos, str | PathLike) else photos)]
    with _as_station_error():
        pictures.spare(*paths, mat, lens)
        setup, files = Setup.from_files(mat, lens), read_views(paths)
        job = partial(measure, setup, files, options)
        return pictures.finished(pictures.measuring(job, Trail(setup, files)))


def _path(file: File | None) -> Path | None:
    return None if file is None else Path(file)


def _within(name: str, length_mm: float | None) -> float | None:
    """Any kind of number, or its text as a table holds it."""
    if length_mm is None:
        return None
    is_number = isinstance(length_mm, Real | Decimal) and not isinstance(length_mm, bool)
    text = f"{round(float(length_mm), 3):.12g}" if is_number else str(length_mm)
    return float(typed_number(text, name, *RANGES_MM[name]))


def _require_choice(name: str, given: str | None, choices: tuple[str, ...]) -> None:
    if given not in (None, *choices):
        raise StationError(
            _("{0}: {1} is not one of {2}.", name, repr(given), joined(choices)), "bad-value"
        )


@contextmanager
def _as_station_error() -> Iterator[None]:
    try:
        yield
    except StationError:
        raise
    except REFUSALS as refusal:
        raise StationError(str(refusal), code_of(refusal)) from refusal

"""For programs: measures a sail or a spar from photo files. These calls are stable."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TypeVar, get_args

from station.equipment import Setup
from station.errors import StationError
from station.inputs import REFUSALS, keep_inputs, read_bytes, typed_number, write_file
from station.languages import _, joined
from station.measuring import from_photos
from station.measuring.options import RANGES_MM, Heel, Luff, Options
from station.measuring.results import MeasuredPart, MeasuredPiece, MeasuredSail, MeasuredSpar

File = str | PathLike[str]
Result = TypeVar("Result", bound=MeasuredPart | MeasuredPiece)


def measure_sail(
    photos: File | Iterable[File],
    *,
    mat: File | None = None,
    lens: File | None = None,
    overlay: File | None = None,
    luff: Luff | None = None,
    groove_mm: float | None = None,
) -> MeasuredSail:
    """As `tenrater sail`: `photos` are 1 to 12 views of one sail. A refusal is a `StationError`."""
    _require_choice("luff", luff, get_args(Luff))
    options = Options(luff=luff, groove_mm=_within("groove_mm", groove_mm))
    with _as_station_error():
        setup, files = _read(photos, mat, lens, overlay)
        return finished(from_photos.sail(setup, files, options), _path(overlay))


def measure_spar(
    photos: File | Iterable[File],
    *,
    mat: File | None = None,
    lens: File | None = None,
    overlay: File | None = None,
    deck_mm: float | None = None,
    heel: Heel | None = None,
    height_mm: float | None = None,
    camera_height_mm: float | None = None,
) -> MeasuredSpar:
    """As `tenrater spar`: `photos` are 1 to 12 views of one spar. A refusal is a `StationError`."""
    _require_choice("heel", heel, get_args(Heel))
    options = Options(
        deck_mm=_within("deck_mm", deck_mm),
        heel=heel,
        height_mm=_within("height_mm", height_mm),
        camera_height_mm=_within("camera_height_mm", camera_height_mm),
    )
    with _as_station_error():
        setup, files = _read(photos, mat, lens, overlay)
        return finished(from_photos.spar(setup, files, options), _path(overlay))


def finished(
    found: from_photos.Measured[Result], overlay: Path | None, *, with_guesses: bool = False
) -> Result:
    """The overlay is written even where a figure is left to a ruler, since it shows why."""
    if overlay is not None:
        suffix = ".jpg" if overlay.suffix.lower() in (".jpg", ".jpeg") else ".png"
        write_file(overlay, found.overlay(suffix))
    if isinstance(found.figures, MeasuredPart) and not with_guesses:
        from_photos.require_all_figures(found.figures)
    return found.figures


def read_views(photos: Sequence[Path]) -> list[bytes]:
    if folder := next((photo for photo in photos if photo.is_dir()), None):
        raise StationError(_("{0} is a folder. Name the photos of one object.", folder))
    return [read_bytes(photo) for photo in photos]


def _read(
    photos: File | Iterable[File], mat: File | None, lens: File | None, overlay: File | None
) -> tuple[Setup, list[bytes]]:
    paths = [Path(each) for each in ([photos] if isinstance(photos, str | PathLike) else photos)]
    keep_inputs(_path(overlay), *paths, _path(mat), _path(lens))
    return Setup.from_files(_path(mat), _path(lens)), read_views(paths)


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
        raise StationError(_("{0}: {1} is not one of {2}.", name, repr(given), joined(choices)))


@contextmanager
def _as_station_error() -> Iterator[None]:
    try:
        yield
    except StationError:
        raise
    except REFUSALS as refusal:
        raise StationError(str(refusal)) from refusal

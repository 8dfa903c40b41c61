"""Measures a folder of photos on all cores."""

import multiprocessing
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import cv2

from station.equipment import Setup
from station.errors import StationError, code_of
from station.inputs import REFUSALS, make_folder, read_bytes
from station.languages import _
from station.measuring.from_photos import Measured
from station.measuring.pictures import Pictures, Result
from station.measuring.trail import Trail

_SUFFIXES = {".jpg", ".jpeg", ".heic", ".heif", ".hif", ".avif", ".webp", ".png", ".tif", ".tiff"}
_MOST_WORKERS = 61  # Python refuses more on Windows.


@dataclass(frozen=True)
class Refused:
    refused: str
    code: str


def photos_in(folder: Path) -> list[Path]:
    """Hidden files, such as the ._ ones that macOS leaves, are not photos."""
    found = (path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES)
    photos = sorted(path for path in found if not path.name.startswith("."))
    if not photos:
        raise StationError(
            _(
                "{0} holds no JPEG, HEIC, AVIF, WebP, PNG or TIFF files. Check the folder, and "
                "export raw files as JPEG: they and videos are not measured.",
                folder,
            ),
            "no-photos",
        )
    return photos


def measure_all(
    photos: list[Path], setup: Setup, measure: Callable[..., Measured[Result]], pictures: Pictures
) -> Iterator[Result | Refused]:
    """In the photos' order. `measure` takes the setup and a photo. A refused one stops nothing."""
    for folder in filter(None, (pictures.overlay, pictures.stages)):
        make_folder(folder)
    workers = min(len(photos), os.cpu_count() or 1, _MOST_WORKERS)
    # A forked child would inherit OpenCV's threads in an unknown state.
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _one_thread) as pool:
        yield from pool.map(partial(_measure_one, setup, measure, pictures), photos)


def _one_thread() -> None:
    cv2.setNumThreads(1)


def _measure_one(
    setup: Setup, measure: Callable[..., Measured[Result]], pictures: Pictures, photo: Path
) -> Result | Refused:
    own = pictures.of_one_in_a_folder(photo)
    try:
        own.spare(photo)
        file = read_bytes(photo)
        return own.finished(own.measuring(partial(measure, setup, file), Trail(setup, [file])))
    except REFUSALS as refusal:
        return Refused(str(refusal), code_of(refusal))

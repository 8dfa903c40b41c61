"""Measures a folder of photos on all cores."""

import multiprocessing
import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import cv2

from station.errors import StationError, refusals
from station.files import read_bytes, write_file
from station.measuring import Options, Setup, measure

_SUFFIXES = {".jpg", ".jpeg", ".heic", ".heif", ".hif", ".avif", ".webp", ".png", ".tif", ".tiff"}


def photos_in(folder: Path) -> list[Path]:
    """Hidden files, such as the ._ ones that macOS leaves, are not photos."""
    found = (path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES)
    photos = sorted(path for path in found if not path.name.startswith("."))
    if not photos:
        raise StationError(
            f"{folder} holds no JPEG, HEIC, AVIF, WebP, PNG or TIFF files. Check the folder, and "
            "export raw files as JPEG: they and videos are not measured."
        )
    return photos


def measure_all(
    kind: str, photos: list[Path], setup: Setup, options: Options, overlays: Path | None
) -> Iterator[dict[str, Any]]:
    """In the photos' order. A refused photo has `refused` in place of figures, and stops nothing."""
    if overlays is not None:
        try:
            overlays.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise StationError(
                f"Cannot make {overlays}: {error.strerror}. Name a folder."
            ) from None
    workers = min(len(photos), os.cpu_count() or 1)
    # A forked child would inherit OpenCV's threads in an unknown state.
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _one_thread) as pool:
        yield from pool.map(partial(_measure_one, kind, setup, options, overlays), photos)


def _one_thread() -> None:
    cv2.setNumThreads(1)


def _measure_one(
    kind: str, setup: Setup, options: Options, overlays: Path | None, photo: Path
) -> dict[str, Any]:
    try:
        found = measure(kind, setup, read_bytes(photo), options)
        if overlays is not None:
            write_file(overlays / f"{photo.name}.png", found.overlay(".png"))
        found.require_all_figures()
    except refusals() as refusal:
        return {"photo": photo.name, "refused": str(refusal)}
    return {"photo": photo.name} | found.figures

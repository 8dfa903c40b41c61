"""The data folder: an SQLite file of records, and beside it the photos and copies of that file."""

import os
import re
from pathlib import Path

import platformdirs

RECORDS, PHOTOS, COPIES = "station.sqlite", "photos", "backups"
ARCHIVED = re.compile(r"[0-9a-f]{64}(\.[a-z]{3,4})?")


def default_folder() -> Path:
    return platformdirs.user_data_path("tenrater", appauthor=False)


def rolling_copies(folder: Path) -> list[Path]:
    """The oldest first."""
    return sorted((folder / COPIES).glob("station-????-??-??T??????Z.sqlite"))


def is_writable(folder: Path) -> bool:
    """By trying, since Windows reports every folder as writable."""
    try:
        (trial := folder / ".writable").touch()
        trial.unlink(missing_ok=True)
    except OSError:
        return False
    return os.access(folder / RECORDS, os.W_OK) or not (folder / RECORDS).exists()

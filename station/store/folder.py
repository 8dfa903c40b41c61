"""The data folder: an SQLite file of records, and the photos beside it."""

from pathlib import Path

import platformdirs

RECORDS, PHOTOS = "station.sqlite", "photos"


def default_folder() -> Path:
    return platformdirs.user_data_path("tenrater", appauthor=False)

"""The station: one data folder, its scale and its camera."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import platformdirs

from station.access import Access
from station.boats import Boats
from station.calibrations import Calibrations
from station.camera import Camera
from station.certificates import Certificates
from station.checks import Checks
from station.errors import StationError
from station.events import Events
from station.inspections import Inspections
from station.looks import Looks
from station.measurements import Measurements
from station.photo_sets import PhotoSets
from station.store import PHOTOS, RECORDS
from station.store.archive import Archive
from station.store.database import Clock, Database, local_time
from station.weighings import Weighings
from station.workers import Workers
from station.yachts.records import Races, Yachts


def default_folder() -> Path:
    return platformdirs.user_data_path("tenrater", appauthor=False)


class Station:
    """`samples` are the demo's rendered photos: for each part's name, its views."""

    def __init__(
        self, folder: Path, *, camera: Camera | None = None, clock: Clock = local_time
    ) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self.database = Database(folder / RECORDS, clock)
            self.archive = Archive(folder / PHOTOS)
        except OSError as error:
            raise StationError(
                f"Cannot use {folder}: {error.strerror}. Choose another folder."
            ) from None
        self.folder, self.camera = folder, camera
        self.samples: Mapping[str, Sequence[Callable[[], bytes]]] = {}
        self.access, self.workers = Access(self.database), Workers()
        self.boats = Boats(self.database)
        self.yachts, self.races = Yachts(self.database), Races(self.database)
        self.calibrations = Calibrations(self.database, self.archive)
        self.checks = Checks(self.database, self.archive, self.calibrations)
        self.looks = Looks(self.archive, self.calibrations, self.workers)
        self.measurements = Measurements(
            self.database,
            self.archive,
            self.boats,
            self.calibrations,
            self.checks,
            self.workers,
            self.looks,
        )
        self.photo_sets = PhotoSets(self.database, self.calibrations, self.measurements, self.looks)
        self.weighings = Weighings(self.database, self.boats, self.calibrations, self.checks)
        self.certificates = Certificates(self.database, self.archive, self.boats)
        self.events = Events(self.database, self.certificates)
        self.inspections = Inspections(
            self.database, self.events, self.measurements, self.weighings
        )

    @property
    def secret_key(self) -> str:
        with self.database.transaction():
            if (key := self.database.setting("secret_key")) is None:
                self.database.set_setting("secret_key", key := secrets.token_hex(32))
        return key

    def close(self) -> None:
        self.weighings.close()
        self.looks.close()
        self.workers.close()
        if self.camera is not None:
            self.camera.close()

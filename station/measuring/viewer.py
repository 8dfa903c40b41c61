"""A stored measurement's photos, for someone who wants to look closely."""

from functools import lru_cache

from station.equipment import Calibrations
from station.measuring import jobs
from station.measuring.records import Measurements
from station.measuring.trail import plain_picture
from station.measuring.workers import Workers
from station.store import Archive


class Viewer:
    def __init__(
        self,
        archive: Archive,
        calibrations: Calibrations,
        measurements: Measurements,
        workers: Workers,
    ) -> None:
        self._archive, self._calibrations = archive, calibrations
        self._measurements, self._workers = measurements, workers
        self.backdrop = lru_cache(maxsize=2)(self._backdrop)  # A page asks for it twice.

    def bare_photo(self, number: int, view: int = 1) -> bytes:
        """At full size and upright, with only its pixels: the original may say where it was taken."""
        return self._workers.run(jobs.pixels_only, self._measurements.original(number, view))

    def reduced_photo(self, file: str) -> bytes:
        """`file` is a name in the archive."""
        return self._workers.run(plain_picture, self._archive.get(file))

    def _backdrop(self, number: int) -> jobs.Backdrop:
        measurement = self._measurements.get(number)
        return self._workers.run(
            jobs.square_on,
            self._calibrations.setup(measurement.conditions),
            [self._archive.get(photo.file) for photo in measurement.photos],
            measurement.marking or measurement.options.marking,
        )

"""A measurement's overlay, or the picture of its refusal. One that is lost is drawn again."""

from contextlib import suppress

from station.equipment import Calibrations
from station.errors import StationError
from station.languages import _
from station.measuring import jobs
from station.measuring.records import Measurement, Measurements
from station.measuring.workers import Workers
from station.store import Archive, Database


class Overlays:
    def __init__(
        self,
        database: Database,
        archive: Archive,
        calibrations: Calibrations,
        measurements: Measurements,
        workers: Workers,
    ) -> None:
        self._database, self._archive, self._calibrations = database, archive, calibrations
        self._measurements, self._workers = measurements, workers

    def get(self, number: int) -> bytes:
        measurement = self._measurements.get(number)
        if measurement.overlay is None:
            raise StationError(_("This photo was refused, so it has no overlay."))
        query = "SELECT file FROM redrawn_overlays WHERE name = ?"
        for name in filter(
            None, (measurement.overlay, self._database.value(query, measurement.overlay))
        ):
            with suppress(StationError):
                return self._archive.get(name)
        return self._drawn_again(measurement)

    def lack(self, measurement: Measurement) -> str:
        """Why a page cannot show it, or nothing. It reads no file."""
        folder = self._archive.folder
        if measurement.overlay is None or (folder / measurement.overlay).exists():
            return ""
        gone = (each.file for each in measurement.photos if not (folder / each.file).exists())
        return next((self._archive.files.lack_of(name, damaged=False) for name in gone), "")

    def _drawn_again(self, measurement: Measurement) -> bytes:
        taken = (
            measurement.kind,
            self._calibrations.setup(measurement.conditions),
            [self._archive.get(photo.file) for photo in measurement.photos],
            measurement.options,
        )
        if measurement.figures is None:
            overlay = self._workers.run(jobs.refusal_again, *taken, measurement.refusal)
        else:
            stored = measurement.figures, measurement.marking
            overlay = self._workers.run(jobs.overlay_again, *taken, *stored)
        if (file := self._archive.put(overlay)) != measurement.overlay:
            self._database.rows(
                "REPLACE INTO redrawn_overlays VALUES (?, ?)", measurement.overlay, file
            )
        return overlay

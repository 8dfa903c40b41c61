"""The station: one data folder, its scale and its camera, and the rooms that work on them."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from station import certification, equipment, exchange, inspection, measuring, review, yachts
from station.errors import StationError
from station.languages import _
from station.store import (
    PHOTOS,
    RECORDS,
    Archive,
    Clock,
    Database,
    RollingCopies,
    Sendings,
    local_time,
)


class Station:
    """`samples` are the demo's rendered photos: for each part's name, its views.

    With `records`, it works on that copy of the folder's database, and writes nothing to the folder.
    """

    def __init__(
        self,
        folder: Path,
        *,
        camera: equipment.Camera | None = None,
        clock: Clock = local_time,
        records: Path | None = None,
    ) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self.database = Database(records or folder / RECORDS, clock)
            self.archive = Archive(folder / PHOTOS, self.database)
            self.keys = equipment.Keys(self.database)
            if records is None:
                self.archive.folder.mkdir(exist_ok=True)
                self.keys.make_own()
        except OSError as error:
            raise StationError(
                _("Cannot use {0}: {1}. Choose another folder.", folder, error.strerror)
            ) from None
        self.copies, self.sendings = RollingCopies(self.database), Sendings(self.database)
        self.folder, self.camera = folder, camera
        self.samples: Mapping[str, Sequence[Callable[[], bytes]]] = {}
        self._equip(self.database, self.archive)
        self._measure(self.database, self.archive)
        self._certify(self.database, self.archive)
        self._inspect_and_review(self.database)
        self._exchange(self.database, self.archive)
        self.yachts, self.races = yachts.Yachts(self.database), yachts.Races(self.database)

    def _equip(self, database: Database, archive: Archive) -> None:
        self.phones = equipment.Phones(database)
        self.calibrations = equipment.Calibrations(database, archive)
        self.mats = equipment.Mats(database, self.calibrations)
        self.lenses = equipment.Lenses(archive, self.calibrations)
        self.scale = equipment.Scale(database, self.calibrations)
        self.load_cells = equipment.LoadCells(self.calibrations, self.scale)
        self.checks = equipment.Checks(database)
        self.mass_checks = equipment.MassChecks(self.checks, self.scale, self.load_cells)
        self.readiness = equipment.Readiness(self.folder, self.mats, self.scale, self.checks)

    def _measure(self, database: Database, archive: Archive) -> None:
        calibrations, checks = self.calibrations, self.checks
        self.workers = workers = measuring.Workers()
        self.looks = looks = measuring.Looks(archive, calibrations, workers)
        self.measurements = records = measuring.Measurements(database, archive)
        self.intake = measuring.Intake(
            database, archive, calibrations, checks, records, workers, looks
        )
        self.photo_sets = measuring.PhotoSets(database, calibrations, records, self.intake, looks)
        self.viewer = measuring.Viewer(archive, calibrations, records, workers)
        self.overlays = measuring.Overlays(database, archive, calibrations, records, workers)
        self.daily_check = measuring.DailyCheck(archive, calibrations, checks)

    def _certify(self, database: Database, archive: Archive) -> None:
        self.boats = boats = certification.Boats(database)
        self.certificates = certificates = certification.Certificates(database, boats, self.keys)
        self.weighings = weighings = certification.Weighings(database, self.scale, self.mass_checks)
        self.details = certification.Details(boats, weighings, certificates)
        self.parts = certification.Parts(boats, self.measurements)
        self.doubts = doubts = certification.Doubts(
            database, boats, certificates, self.measurements
        )
        self.papers = papers = certification.Papers(
            archive, self.measurements, self.overlays, weighings, doubts
        )
        self.gate = gate = certification.Gate(certificates, doubts)
        self.transcribing = certification.Transcribing(database, boats, certificates, doubts, gate)
        self.issuing = certification.Issuing(
            database, archive, self.keys, boats, certificates, gate, papers
        )
        self.registry = certification.Registry(database, boats, self.details, certificates)
        self.hulls = certification.Hulls(database, boats, certificates)

    def _inspect_and_review(self, database: Database) -> None:
        certificates, measurements, weighings = self.certificates, self.measurements, self.weighings
        self.events = events = inspection.Events(database, certificates)
        self.entering = inspection.Entering(database, events, certificates)
        self.board = inspection.Board(database, events)
        self.attempts = attempts = inspection.Attempts(database, events, weighings)
        self.reuses = inspection.Reuses(database, events, measurements, self.boats)
        self.judging = inspection.Judging(database, events, attempts, self.intake, self.reuses)
        self.reports = inspection.Reports(database, events, self.overlays, weighings)
        self.search = review.Search(database, certificates, events)
        self.ruler_trials = review.RulerTrials(self.checks)
        readings = review.RulerReadings(self.boats, self.ruler_trials, attempts)
        self.cases = review.Cases(measurements, self.calibrations, readings, self.workers)

    def _exchange(self, database: Database, archive: Archive) -> None:
        self.choices = exchange.Choices(
            database, self.keys, self.boats, self.certificates, self.events
        )
        shared = database, archive, self.keys, self.boats, self.certificates
        self.scanning = exchange.Scanning(*shared, self.choices)
        self.transfer = exchange.Transfer(*shared, self.papers, self.choices, self.scanning)

    @property
    def secret_key(self) -> str:
        with self.database.transaction():
            if (key := self.database.setting("secret_key")) is None:
                self.database.set_setting("secret_key", key := secrets.token_hex(32))
        return key

    def close(self) -> None:
        self.scale.close()
        self.looks.close()
        self.workers.close()
        if self.camera is not None:
            self.camera.close()

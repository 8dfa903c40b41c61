"""Takes photos in: archives them, has a worker measure them, and records what came of it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from calibration import CalibrationError
from station.equipment import MOST_PHOTOS, Calibrations, Checks
from station.errors import StationError
from station.inputs import Upload
from station.languages import _
from station.measuring import jobs
from station.measuring.looks import Looks
from station.measuring.maker import software
from station.measuring.options import Geometry, Kind, Options
from station.measuring.records import Measurement, Measurements
from station.measuring.subjects import Conditions, Label, Photo, Subject
from station.measuring.workers import Workers
from station.store import Archive, Database
from vision import VisionError
from vision.marking import Marking
from vision.photo import require_photo

TOO_MANY = _("A set holds at most {0} photos. Drop one before you add another.", MOST_PHOTOS)


class Intake:
    def __init__(
        self,
        database: Database,
        archive: Archive,
        calibrations: Calibrations,
        checks: Checks,
        measurements: Measurements,
        workers: Workers,
        looks: Looks,
    ) -> None:
        self._database, self._archive = database, archive
        self._calibrations, self._checks = calibrations, checks
        self._measurements, self._workers, self._looks = measurements, workers, looks

    def take(self, subject: Subject, uploads: Sequence[Upload], by: str) -> Measurement:
        """One photo, or a whole set at once."""
        self._database.row("boats", subject.boat_id)  # No photo is kept for a boat that is not.
        return self.measure(subject, [self.keep(each) for each in uploads], by)

    def again(
        self,
        number: int,
        by: str,
        *,
        options: Options | None = None,
        newest_calibration: bool = False,
    ) -> Measurement:
        """A new measurement of the same photos, which names the old one as its parent."""
        old = self._measurements.get(number)
        subject = old.sequel(old.options.revised(options) if options else old.options)
        if newest_calibration:
            now = replace(old.conditions, **vars(self._calibrations.in_use()))
            subject = replace(subject, conditions=now)
        return self.measure(subject, old.photos, by)

    def spar_from(self, number: int, label: Label, options: Options, by: str) -> Measurement:
        """Measures the mast or the boom, as `options` say, in the photos of a rigged sail."""
        sail = self._measurements.get(number)
        if options.part not in sail.spars:
            raise StationError(
                _("These photos do not show that spar. Photograph it by itself."), "no-spar"
            )
        subject = replace(sail.sequel(options), kind=Kind.SPAR, part=label)
        return self.measure(subject, sail.photos, by)

    def mark(self, number: int, outline: Any, by: str) -> Measurement:
        """`outline` is the JSON that the page's editor sent."""
        marking = Geometry(**Marking.from_json(outline).as_json())
        options = replace(self._measurements.get(number).options, marking=marking)
        return self.again(number, by, options=options)

    def add_views(self, number: int, uploads: Sequence[Upload], by: str) -> Measurement:
        photos = [*self._measurements.get(number).photos, *map(self.keep, uploads)]
        return self.measure(self.with_more_views(number), photos, by)

    def with_more_views(self, number: int) -> Subject:
        """An outline that was marked by hand belongs to the views that it was marked on."""
        old = self._measurements.get(number)
        return old.sequel(replace(old.options, marking=None))

    def conditions_of(self, subject: Subject) -> Conditions:
        if subject.conditions is not None:
            return subject.conditions
        used = self._calibrations.in_use()
        return Conditions(used.mat_id, used.lens_id, self._checks.length_warning())

    def keep(self, upload: Upload) -> Photo:
        name, data = upload
        require_photo(data)
        return Photo(self._archive.put(data), name[-200:])

    def measure(self, subject: Subject, photos: Sequence[Photo], by: str) -> Measurement:
        """Refused photos are recorded too, with the cause. The same photo twice is one view."""
        first, *more = {photo.file: photo for photo in photos}.values()
        if len(more) >= MOST_PHOTOS:
            raise StationError(TOO_MANY, "photo-count")
        conditions = self.conditions_of(subject)
        number = self._database.record(
            "measurements",
            by,
            software=software(),
            photo=first.file,
            photo_name=first.name,
            more_photos=more,
            **{key: value for key, value in vars(subject).items() if key != "conditions"},
            **vars(conditions),
            **self._outcome(subject, conditions, [photo.file for photo in (first, *more)]),
        )
        return self._measurements.get(number)

    def _outcome(
        self, subject: Subject, conditions: Conditions, files: Sequence[str]
    ) -> dict[str, object]:
        try:
            figures, marking, overlay = self._workers.run(
                jobs.measured,
                subject.kind,
                self._calibrations.setup(conditions),
                [self._archive.get(file) for file in files],
                subject.options,
                self._looks.ready(conditions, files),
            )
        except jobs.PicturedError as refusal:
            picture = refusal.picture
            return {"refusal": str(refusal), "overlay": picture and self._archive.put(picture)}
        except (CalibrationError, VisionError) as refusal:
            return {"refusal": str(refusal)}
        return {"figures": figures, "marking": marking, "overlay": self._archive.put(overlay)}

"""A set of photos while it is being taken. It is kept in the store, so a reload loses nothing."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from calibration import CalibrationError
from station import photo_jobs
from station.calibrations import Calibrations
from station.errors import StationError
from station.looks import Looks
from station.measurements import TOO_MANY, Measurement, Measurements
from station.measuring import MOST_PHOTOS
from station.photos import Photo, Upload
from station.store.database import Database, Row
from vision import VisionError


@dataclass(frozen=True)
class PhotoSet:
    """A row of `photo_sets`. `subject` holds the columns that its measurement will have.

    Each of `photos` has a `name` and a `file`, or a `refusal` where the file was not kept.
    """

    id: int
    boat_id: int
    subject: Row
    entry_id: int | None
    item: str | None
    photos: list[Row]
    measurement_id: int | None
    at: str
    by: str

    @property
    def kept(self) -> list[Photo]:
        return [Photo(**each) for each in self.photos if "file" in each]


@dataclass(frozen=True)
class Standing:
    """`used` is in the order that refusals and the plan number them, from 1.

    Each of `unused` has a `name`, a `refusal` and the `key` to drop it by. `last_unused` says
    that the file that came last is among them. `refusal` is the whole set's.
    """

    used: list[Photo]
    unused: list[Row]
    last_unused: bool
    coverage: photo_jobs.Coverage
    refusal: str | None

    @property
    def complete(self) -> bool:
        return self.coverage.measurable and not self.coverage.advice


class PhotoSets:
    def __init__(
        self,
        database: Database,
        calibrations: Calibrations,
        measurements: Measurements,
        looks: Looks,
    ) -> None:
        self._database, self._calibrations = database, calibrations
        self._measurements, self._looks = measurements, looks

    def get(self, number: int) -> PhotoSet:
        return PhotoSet(**self._database.get("photo_sets", number))

    def unfinished(self, boat_id: int, entry_id: int | None = None) -> list[PhotoSet]:
        """The last set of each part, where it has photos and has not led to figures."""
        query = (
            "SELECT s.* FROM photo_sets s LEFT JOIN measurements m ON m.id = measurement_id "
            "WHERE figures IS NULL AND photos != '[]' AND s.id IN (SELECT max(id) FROM photo_sets "
            "WHERE boat_id = ? AND entry_id IS ? GROUP BY json_extract(subject, '$.part'))"
        )
        return [PhotoSet(**row) for row in self._database.rows(query, boat_id, entry_id)]

    def first_step(self, kind: str) -> photo_jobs.Coverage:
        return photo_jobs.covered(kind, self._calibrations.current_setup(), [])

    def open(self, subject: Row, by: str, entry_id: int | None = None, item: str = "") -> int:
        """A subject that follows an earlier measurement starts with that one's photos."""
        parent = subject.get("parent_id")
        photos = self._measurements.get(parent).photos if parent else []
        columns = {"boat_id": subject["boat_id"], "subject": subject, "entry_id": entry_id}
        columns |= {"item": item or None, "photos": [vars(photo) for photo in photos]}
        return self._database.record("photo_sets", by, **columns)

    def add(self, number: int, uploads: Iterable[Upload]) -> None:
        """Returns while the photos are still being worked on. One that is sent twice counts once."""
        for upload in uploads:
            try:
                entry = vars(self._measurements.keep(upload))
            except VisionError as refusal:
                entry = {"name": upload[0][-200:], "refusal": str(refusal)}
            with self._changing(number) as changed:
                changed.photos[:] = _with(changed, entry)
            if "file" in entry and entry["file"] in map(_key, changed.photos):
                self._looks.begin(self._measurements.as_of_now(changed.subject), entry["file"])

    def drop(self, number: int, key: str) -> None:
        with self._changing(number) as changed:
            changed.photos[:] = [each for each in changed.photos if _key(each) != key]

    def clear(self, number: int) -> None:
        with self._changing(number) as changed:
            changed.photos.clear()

    def set_options(self, number: int, options: Row) -> None:
        with self._changing(number) as changed:
            changed.subject["options"] |= options

    def standing(self, number: int) -> Standing:
        """Waits for the work on its photos."""
        taken = self.get(number)
        subject, files = self._measurements.as_of_now(taken.subject), [p.file for p in taken.kept]
        looked = dict(zip(files, self._looks.of(subject, files), strict=True))
        causes = [each.get("refusal") or looked[each["file"]].refusal for each in taken.photos]
        unused = [
            {"key": _key(each), "name": each["name"], "refusal": cause}
            for each, cause in zip(taken.photos, causes, strict=True)
            if cause
        ]
        last_unused = any(causes[-1:])
        used = [photo for photo in taken.kept if not looked[photo.file].refusal]
        looks = [each.look for each in looked.values() if each.look is not None]
        setup = self._calibrations.setup(subject["mat_id"], subject["lens_id"])
        try:
            coverage = photo_jobs.covered(subject["kind"], setup, looks)
        except (CalibrationError, VisionError) as refusal:
            # The page must still open, or the photo at fault could not be dropped.
            return Standing(
                used, unused, last_unused, self.first_step(subject["kind"]), str(refusal)
            )
        tried = self._measurements.get(taken.measurement_id) if taken.measurement_id else None
        return Standing(used, unused, last_unused, coverage, tried.refusal if tried else None)

    def measure(self, number: int, by: str, *, every_photo: bool = False) -> Measurement:
        """`every_photo` takes in those that showed no object, for an outline marked by hand."""
        taken, photos = self.get(number), self.standing(number).used
        photos += [photo for photo in taken.kept if every_photo and photo not in photos]
        if not photos:
            raise StationError("The set has no photo that can be used. Take one.")
        made = self._measurements.measure(taken.subject, photos, by)
        query = "UPDATE photo_sets SET measurement_id = ? WHERE id = ?"
        self._database.rows(query, made.id, number)
        return made

    @contextmanager
    def _changing(self, number: int) -> Iterator[PhotoSet]:
        """What came of measuring it no longer holds once it has changed."""
        with self._database.transaction():
            yield (changed := self.get(number))
            if changed != self.get(number):
                query = "UPDATE photo_sets SET subject = ?, photos = ?, measurement_id = NULL"
                self._database.rows(
                    f"{query} WHERE id = ?", changed.subject, changed.photos, number
                )


def _key(entry: Row) -> str:
    return entry.get("file") or entry["name"]


def _with(taken: PhotoSet, entry: Row) -> list[Row]:
    if _key(entry) in map(_key, taken.photos):
        return taken.photos
    if "file" in entry and len(taken.kept) >= MOST_PHOTOS:
        entry = {"name": entry["name"], "refusal": TOO_MANY}
    return [*(each for each in taken.photos if _key(each) != entry["name"]), entry]

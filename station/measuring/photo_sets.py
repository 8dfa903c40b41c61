"""A set of photos while it is being taken. It is kept in the store, so a reload loses nothing."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

from calibration import CalibrationError
from station.equipment import MOST_PHOTOS, Calibrations
from station.errors import StationError
from station.inputs import Upload
from station.languages import Text, _
from station.measuring.intake import TOO_MANY, Intake
from station.measuring.looks import Looks
from station.measuring.options import Kind, Options
from station.measuring.records import Measurement, Measurements
from station.measuring.subjects import Photo, Subject
from station.store import Database
from vision import VisionError
from vision.find.coverage import Coverage, coverage


@dataclass(frozen=True)
class Arrival:
    """A file that was sent: its `file` in the archive if it was kept, and why it cannot be used."""

    name: str
    file: str | None = None
    refusal: Text | None = None

    @property
    def key(self) -> str:
        """What it is dropped by."""
        return self.file or self.name


@dataclass(frozen=True)
class PhotoSet:
    """A row of `photo_sets`. `entry_id` and `item` are those of a set taken at an inspection."""

    id: int
    boat_id: int
    subject: Subject
    entry_id: int | None
    item: str | None
    photos: list[Arrival]
    measurement_id: int | None
    at: str
    by: str

    @property
    def kept(self) -> list[Photo]:
        return [Photo(each.file, each.name) for each in self.photos if each.file]


@dataclass(frozen=True)
class Standing:
    """`used` is in the order that refusals and the plan number them, from 1.

    `last_unused` says that the file that came last is among `unused`, and `unplaced` names those of
    them that can be shown. `refusal` is the whole set's, and `tried` the measurement that it ended.
    """

    used: list[Photo]
    unused: list[Arrival]
    last_unused: bool
    unplaced: list[str]
    coverage: Coverage
    refusal: str | None
    tried: Measurement | None = None

    @property
    def complete(self) -> bool:
        return self.coverage.measurable and not self.coverage.advice


class PhotoSets:
    def __init__(
        self,
        database: Database,
        calibrations: Calibrations,
        measurements: Measurements,
        intake: Intake,
        looks: Looks,
    ) -> None:
        self._database, self._calibrations = database, calibrations
        self._measurements, self._intake, self._looks = measurements, intake, looks

    def get(self, number: int) -> PhotoSet:
        return self._database.load(PhotoSet, "photo_sets", number)

    def unfinished(self, boat_id: int) -> list[PhotoSet]:
        """The last set of each part for its certificate, where it has photos and has not led to figures."""
        query = (
            "SELECT s.* FROM photo_sets s LEFT JOIN measurements m ON m.id = measurement_id "
            "WHERE figures IS NULL AND photos != '[]' AND s.id IN (SELECT max(id) FROM photo_sets "
            "WHERE boat_id = ? AND entry_id IS NULL GROUP BY json_extract(subject, '$.part'))"
        )
        return self._database.select(PhotoSet, query, boat_id)

    def first_step(self, kind: Kind) -> Coverage:
        return coverage(self._calibrations.setup().mat, [], kind)

    def open(self, subject: Subject, by: str, entry_id: int | None = None, item: str = "") -> int:
        """A subject that follows an earlier measurement starts with that one's photos."""
        self._database.row("boats", subject.boat_id)
        parent = subject.parent_id
        return self._database.record(
            "photo_sets",
            by,
            boat_id=subject.boat_id,
            subject=subject,
            entry_id=entry_id,
            item=item or None,
            photos=self._measurements.get(parent).photos if parent else [],
        )

    def add(self, number: int, uploads: Iterable[Upload]) -> None:
        """Returns while the photos are still being worked on. One that is sent twice counts once."""
        for upload in uploads:
            try:
                photo = self._intake.keep(upload)
                arrival = Arrival(photo.name, photo.file)
            except VisionError as refusal:
                arrival = Arrival(upload[0][-200:], refusal=str(refusal))
            changed = self._change(number, partial(_with, arrival))
            if arrival.file and any(each.file == arrival.file for each in changed.photos):
                self._looks.begin(self._intake.conditions_of(changed.subject), arrival.file)

    def drop(self, number: int, key: str) -> None:
        self._change(number, partial(_without, key))

    def clear(self, number: int) -> None:
        self._change(number, lambda taken: replace(taken, photos=[]))

    def set_options(self, number: int, typed: Options) -> None:
        def revised(taken: PhotoSet) -> PhotoSet:
            options = taken.subject.options.revised(typed)
            return replace(taken, subject=replace(taken.subject, options=options))

        self._change(number, revised)

    def standing(self, number: int) -> Standing:
        """Waits for the work on its photos."""
        taken = self.get(number)
        conditions, files = self._intake.conditions_of(taken.subject), [p.file for p in taken.kept]
        looked = dict(zip(files, self._looks.of(conditions, files), strict=True))
        arrivals = [
            replace(each, refusal=looked[each.file].refusal) if each.file else each
            for each in taken.photos
        ]
        so_far = partial(
            Standing,
            [photo for photo in taken.kept if not looked[photo.file].refusal],
            [each for each in arrivals if each.refusal],
            any(each.refusal for each in arrivals[-1:]),
            [file for file, each in looked.items() if each.readable],
        )
        looks = [each.look for each in looked.values() if each.look is not None]
        # A spar on its rig needs the photos that the sail does.
        sought = Kind.SAIL if taken.subject.options.part else taken.subject.kind
        try:
            plan = coverage(self._calibrations.setup(conditions).mat, looks, sought)
        except (CalibrationError, VisionError) as refusal:
            # The page must still open, or the photo at fault could not be dropped.
            return so_far(self.first_step(taken.subject.kind), str(refusal))
        tried = self._measurements.get(taken.measurement_id) if taken.measurement_id else None
        return so_far(plan, tried.refusal, tried) if tried and tried.refusal else so_far(plan, None)

    def measure(self, number: int, by: str, *, every_photo: bool = False) -> Measurement:
        """`every_photo` takes in those that showed no object, for an outline marked by hand."""
        taken, photos = self.get(number), self.standing(number).used
        photos += [photo for photo in taken.kept if every_photo and photo not in photos]
        if not photos:
            raise StationError(_("The set has no photo that can be used. Take one."), "no-photos")
        made = self._intake.measure(taken.subject, photos, by)
        self._database.update("photo_sets", number, measurement_id=made.id)
        return made

    def _change(self, number: int, change: Callable[[PhotoSet], PhotoSet]) -> PhotoSet:
        """What came of measuring it no longer holds once it has changed."""
        with self._database.transaction():
            if (new := change(old := self.get(number))) != old:
                self._database.update(
                    "photo_sets",
                    number,
                    subject=new.subject,
                    photos=new.photos,
                    measurement_id=None,
                )
        return new


def _with(arrival: Arrival, taken: PhotoSet) -> PhotoSet:
    if any(each.key == arrival.key for each in taken.photos):
        return taken
    if arrival.file and len(taken.kept) >= MOST_PHOTOS:
        arrival = Arrival(arrival.name, refusal=TOO_MANY)
    return replace(taken, photos=[*_without(arrival.name, taken).photos, arrival])


def _without(key: str, taken: PhotoSet) -> PhotoSet:
    return replace(taken, photos=[each for each in taken.photos if each.key != key])

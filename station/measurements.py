"""Photos of a boat's sails and spars, and what was read from them. Nothing is overwritten."""

import copy
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from calibration import CalibrationError
from rules.core.rounding import whole
from station import photo_jobs
from station.boats import Boats
from station.calibrations import Calibrations
from station.checks import Checks
from station.errors import NotFoundError, StationError
from station.figures import KEYS, TAPER_KEYS, Figure, flattened
from station.groups import group_of
from station.looks import Looks
from station.measuring import MOST_PHOTOS
from station.photos import Photo, Upload, photo_columns, photos_of
from station.store.archive import Archive
from station.store.database import Database, Row
from station.typed import typed_number
from station.version import VERSION
from station.workers import Workers
from vision import VisionError
from vision.marking import Marking
from vision.photo import require_photo

TOO_MANY = f"A set holds at most {MOST_PHOTOS} photos. Drop one before you add another."
_SUBJECT = ("boat_id", "kind", "part", "options", "event", "mat_id", "lens_id", "daily_check")


@dataclass(frozen=True)
class Measurement:
    """A row of the `measurements` table. `figures` is None where the photos were refused."""

    id: int
    boat_id: int
    kind: str
    part: Row
    photo: str
    photo_name: str
    second_photo: str | None
    more_photos: list[Row]
    overlay: str | None
    mat_id: int | None
    lens_id: int | None
    options: Row
    figures: Row | None
    marking: Row | None
    refusal: str | None
    parent_id: int | None
    event: str | None
    daily_check: str | None
    software: str
    at: str
    by: str

    @property
    def group(self) -> str:
        return group_of(self.kind, self.part)

    @property
    def photos(self) -> list[Photo]:
        return photos_of(vars(self))

    @property
    def photo_names(self) -> str:
        return ", ".join(photo.name for photo in self.photos)

    @property
    def by_hand(self) -> list[str]:
        """The symbols whose evidence disagreed. Their stored numbers are guesses, not readings."""
        return (self.figures or {}).get("by_hand", [])

    @property
    def even_taper(self) -> Row | None:
        """Whether a taper is even cannot be told from a guess."""
        return None if self.by_hand else (self.figures or {}).get("even_taper")

    def listed(self, *, by_taper: bool | None = None) -> list[Figure]:
        """Every figure for the boat file, with no value where it is left to a ruler."""
        return [
            replace(figure, value=None) if figure.symbol in self.by_hand else figure
            for figure in flattened(self._stored(by_taper))
        ]

    def readings(self, *, by_taper: bool | None = None) -> list[Figure]:
        return [figure for figure in self.listed(by_taper=by_taper) if figure.value is not None]

    def offered(self, by_ruler: Mapping[str, int] = {}, *, by_taper: bool | None = None) -> Row:
        """The figures for the boat file. An even taper goes by J.3 unless told otherwise."""
        figures = self._stored(by_taper)
        for figure in flattened(figures):
            if figure.symbol in by_ruler:
                figure.put(figures, by_ruler[figure.symbol])
        lacking = [f.symbol for f in self.listed(by_taper=by_taper) if f.value is None]
        if lacking := [symbol for symbol in lacking if symbol not in by_ruler]:
            raise StationError(
                f"Measurement {self.id} has no reading for {', '.join(lacking)}. Measure there "
                "with a ruler or callipers, and accept it with those figures."
            )
        return figures

    def interval(self, figure: Figure) -> tuple[float, float]:
        """A figure before rounding, and its 95 % half-width."""
        assert self.figures is not None
        assert figure.symbol not in self.by_hand
        value, half_width = (
            figure.within(self.figures[key]) for key in ("unrounded", "uncertainty")
        )
        deck_mm = (self.options.get("deck_mm") or 0) if figure.key == "length_mm" else 0
        return value - deck_mm, half_width

    def _stored(self, by_taper: bool | None) -> Row:
        if self.figures is None:
            raise StationError("This photo was refused, so it has no figures. Take another.")
        if self.even_taper and by_taper is not False:
            return copy.deepcopy({key: self.even_taper[key] for key in TAPER_KEYS})
        return copy.deepcopy({key: self.figures[key] for key in KEYS[self.kind]})


@dataclass(frozen=True)
class Backdrop:
    """The whole mat seen square-on. `box_mm` is its left, top, width and height."""

    jpeg: bytes
    box_mm: tuple[float, ...]
    marking: Row


class Measurements:
    def __init__(
        self,
        database: Database,
        archive: Archive,
        boats: Boats,
        calibrations: Calibrations,
        checks: Checks,
        workers: Workers,
        looks: Looks,
    ) -> None:
        self._database, self._archive, self._workers = database, archive, workers
        self.backdrop = lru_cache(maxsize=2)(self._backdrop)  # A page asks for it twice.
        self._boats, self._calibrations, self._checks = boats, calibrations, checks
        self._looks = looks

    def get(self, number: int) -> Measurement:
        return Measurement(**self._database.get("measurements", number))

    def of_boat(self, boat_id: int) -> list[Measurement]:
        query = "SELECT * FROM measurements WHERE boat_id = ? ORDER BY id DESC"
        return [Measurement(**row) for row in self._database.rows(query, boat_id)]

    def recent_sails(self) -> list[Measurement]:
        query = "SELECT * FROM measurements WHERE kind = 'sail' AND figures IS NOT NULL"
        return [
            Measurement(**row) for row in self._database.rows(f"{query} ORDER BY id DESC LIMIT 50")
        ]

    def subject(
        self, boat_id: int, kind: str, part: Row, options: Row, event: str | None = None
    ) -> Row:
        """What is to be measured, and how: the columns of its record that come before the photos."""
        self._boats.get(boat_id)
        return {"boat_id": boat_id, "kind": kind, "part": part, "options": options, "event": event}

    def sequel(self, number: int, options: Mapping[str, Any]) -> Row:
        """The subject of a measurement that follows this one, with the calibration that it had."""
        old = self.get(number)
        subject = {key: getattr(old, key) for key in _SUBJECT}
        return subject | {"options": old.options | dict(options), "parent_id": old.id}

    def with_more_views(self, number: int) -> Row:
        """An outline that was marked by hand belongs to the views that it was marked on."""
        return self.sequel(number, {"marking": None} if self.get(number).kind == "sail" else {})

    def as_of_now(self, subject: Row) -> Row:
        """With the calibration in use and today's check, unless it has its own."""
        return (
            self._calibrations.in_use() | {"daily_check": self._checks.length_warning()} | subject
        )

    def keep(self, upload: Upload) -> Photo:
        name, data = upload
        require_photo(data)
        return Photo(self._archive.put(data), name[-200:])

    def take(
        self,
        boat_id: int,
        kind: str,
        part: Row,
        photos: Upload | list[Upload],
        options: Row,
        by: str,
        event: str | None = None,
    ) -> Measurement:
        """One photo, or a whole set at once."""
        subject = self.subject(boat_id, kind, part, options, event)
        uploads = photos if isinstance(photos, list) else [photos]
        return self.measure(subject, [self.keep(each) for each in uploads], by)

    def again(
        self,
        number: int,
        by: str,
        *,
        options: Mapping[str, Any] | None = None,
        newest_calibration: bool = False,
    ) -> Measurement:
        """A new measurement of the same photos, which names the old one as its parent."""
        subject = self.sequel(number, options or {})
        subject |= self._calibrations.in_use() if newest_calibration else {}
        return self.measure(subject, self.get(number).photos, by)

    def add_views(self, number: int, uploads: Sequence[Upload], by: str) -> Measurement:
        photos = [*self.get(number).photos, *map(self.keep, uploads)]
        return self.measure(self.with_more_views(number), photos, by)

    def measure(self, subject: Row, photos: Sequence[Photo], by: str) -> Measurement:
        """Refused photos are recorded too, with the cause. The same photo twice is one view."""
        photos = list({photo.file: photo for photo in photos}.values())
        if len(photos) > MOST_PHOTOS:
            raise StationError(TOO_MANY)
        columns = self.as_of_now(subject) | photo_columns(photos)
        files = [photo.file for photo in photos]
        try:
            columns["figures"], columns["marking"], overlay = self._workers.run(
                photo_jobs.measured,
                columns["kind"],
                self._calibrations.setup(columns["mat_id"], columns["lens_id"]),
                [self._archive.get(file) for file in files],
                columns["options"],
                self._looks.ready(columns, files),
            )
            columns["overlay"] = self._archive.put(overlay)
        except (CalibrationError, VisionError) as refusal:
            columns["refusal"] = str(refusal)
        return self.get(self._database.record("measurements", by, software=VERSION, **columns))

    def mark(self, number: int, marking: Any, by: str) -> Measurement:
        return self.again(number, by, options={"marking": Marking.from_json(marking).as_json()})

    def accept(
        self,
        number: int,
        typed: Mapping[str, str],
        by: str,
        *,
        by_taper: bool | None = None,
        confirmed: Collection[str] = (),
    ) -> None:
        """Puts the figures on the boat. A typed one that differs is a ruler's, and wins.

        `confirmed` names figures that a ruler agreed with.
        """
        measurement = self.get(number)
        if measurement.event is not None:
            raise StationError("An inspection's photo does not change the boat. Measure it anew.")
        by_ruler = {
            figure.symbol: whole(typed_number(text, figure.symbol, 0, 4000))
            for figure in measurement.listed(by_taper=by_taper)
            if (text := typed.get(figure.symbol)) is not None
            and (text.strip() or figure.value is not None)
        }
        figures = measurement.offered(by_ruler, by_taper=by_taper)
        read = {figure.symbol: figure.value for figure in measurement.readings(by_taper=by_taper)}
        corrected = {key: value for key, value in read.items() if by_ruler.get(key, value) != value}
        source: Row = {"measurement": number, "corrected": corrected}
        source["confirmed"] = [symbol for symbol in read if symbol in confirmed]
        source["by_hand"] = [symbol for symbol in by_ruler if symbol not in read]
        change = f"Accepted {measurement.part['name']} from {measurement.photo_names}"
        change += f", with {', '.join(corrected)} corrected by ruler" if corrected else ""
        if source["by_hand"]:
            change += f". Taken by ruler or callipers: {', '.join(source['by_hand'])}"
        part = {key: value for key, value in measurement.part.items() if key != "rig"} | figures
        self._boats.set_part(measurement.boat_id, measurement.group, part, source, change, by)

    def overlay(self, number: int) -> bytes:
        if (name := self.get(number).overlay) is None:
            raise StationError("This photo was refused, so it has no overlay.")
        return self._archive.get(name)

    def original(self, number: int, view: int = 1) -> bytes:
        """Views count from 1, as the pages and the refusals count them."""
        if not 0 < view <= len(photos := self.get(number).photos):
            raise NotFoundError(f"Measurement {number} has no photo {view}. Check the link.")
        return self._archive.get(photos[view - 1].file)

    def bare_photo(self, number: int, view: int = 1) -> bytes:
        """At full size and upright, with only its pixels: the original may say where it was taken."""
        return self._workers.run(photo_jobs.pixels_only, self.original(number, view))

    def _backdrop(self, number: int) -> Backdrop:
        measurement = self.get(number)
        setup = self._calibrations.setup(measurement.mat_id, measurement.lens_id)
        photos = [self._archive.get(photo.file) for photo in measurement.photos]
        marking = measurement.marking or measurement.options.get("marking")
        jpeg, box_mm, blank = self._workers.run(photo_jobs.square_on, setup, photos, marking)
        return Backdrop(jpeg, box_mm, marking or blank)

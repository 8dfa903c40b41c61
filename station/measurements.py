"""Photos of a boat's sails and spars, and what was read from them. Nothing is overwritten."""

import copy
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from calibration import CalibrationError
from rules.core.rounding import whole
from station import photo_jobs
from station.boats import Boats
from station.calibrations import Calibrations
from station.checks import Checks
from station.errors import StationError
from station.figures import KEYS, TAPER_KEYS, Figure, flattened
from station.groups import group_of
from station.store.archive import Archive
from station.store.database import Database, Row
from station.typed import typed_number
from station.version import VERSION
from station.workers import Workers
from vision import VisionError
from vision.marking import Marking
from vision.photo import photo_format

_OF_THE_PHOTO = (
    *("boat_id", "kind", "part", "photo", "photo_name", "second_photo"),
    *("mat_id", "lens_id", "event", "daily_check"),
)


@dataclass(frozen=True)
class Measurement:
    """A row of the `measurements` table. `figures` is None where the photo was refused."""

    id: int
    boat_id: int
    kind: str
    part: Row
    photo: str
    photo_name: str
    second_photo: str | None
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

    def offered(self, *, by_taper: bool | None = None) -> Row:
        """The figures for the boat file. An even taper goes by J.3 unless told otherwise."""
        if self.figures is None:
            raise StationError("This photo was refused, so it has no figures. Take another.")
        taper = self.figures.get("even_taper")
        if taper and by_taper is not False:
            return copy.deepcopy({key: taper[key] for key in TAPER_KEYS})
        return copy.deepcopy({key: self.figures[key] for key in KEYS[self.kind]})

    def interval(self, figure: Figure) -> tuple[float, float]:
        """A figure before rounding, and its 95 % half-width."""
        assert self.figures is not None
        value, half_width = (
            figure.within(self.figures[key]) for key in ("unrounded", "uncertainty")
        )
        deck_mm = (self.options.get("deck_mm") or 0) if figure.key == "length_mm" else 0
        return value - deck_mm, half_width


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
    ) -> None:
        self._database, self._archive, self._workers = database, archive, workers
        self.backdrop = lru_cache(maxsize=2)(self._backdrop)  # A page asks for it twice.
        self._boats, self._calibrations, self._checks = boats, calibrations, checks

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

    def take(
        self,
        boat_id: int,
        kind: str,
        part: Row,
        photo: tuple[str, bytes],
        options: Row,
        by: str,
        event: str | None = None,
    ) -> Measurement:
        """`photo` is a file's name and bytes. A refused photo is recorded with its cause."""
        self._boats.get(boat_id)
        columns = {"boat_id": boat_id, "kind": kind, "part": part, "options": options}
        columns |= {"photo": self._keep(photo[1]), "photo_name": photo[0][-200:]}
        columns |= {"event": event, "daily_check": self._checks.length_warning()}
        return self._measure(columns | self._calibrations.in_use(), by)

    def again(
        self,
        number: int,
        by: str,
        *,
        options: Mapping[str, Any] | None = None,
        second_photo: bytes | None = None,
        newest_calibration: bool = False,
    ) -> Measurement:
        """A new measurement of the same photo, which names the old one as its parent."""
        old = self.get(number)
        columns = {key: getattr(old, key) for key in _OF_THE_PHOTO}
        columns |= {"options": old.options | dict(options or {}), "parent_id": old.id}
        if second_photo is not None:
            columns["second_photo"] = self._keep(second_photo)
        return self._measure(
            columns | (self._calibrations.in_use() if newest_calibration else {}), by
        )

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
        figures, corrected = measurement.offered(by_taper=by_taper), {}
        for figure in flattened(figures):
            if figure.symbol in typed:
                value = whole(typed_number(typed[figure.symbol], figure.symbol, 0, 4000))
                if value != figure.value:
                    figure.put(figures, value)
                    corrected[figure.symbol] = figure.value
        change = f"Accepted {measurement.part['name']} from {measurement.photo_name}"
        change += f", with {', '.join(corrected)} corrected by ruler" if corrected else ""
        source = {"measurement": number, "corrected": corrected}
        source["confirmed"] = [f.symbol for f in flattened(figures) if f.symbol in confirmed]
        part = {key: value for key, value in measurement.part.items() if key != "rig"} | figures
        self._boats.set_part(measurement.boat_id, measurement.group, part, source, change, by)

    def overlay(self, number: int) -> bytes:
        if (name := self.get(number).overlay) is None:
            raise StationError("This photo was refused, so it has no overlay.")
        return self._archive.get(name)

    def original(self, number: int) -> bytes:
        return self._archive.get(self.get(number).photo)

    def bare_photo(self, number: int) -> bytes:
        """At full size and upright, with only its pixels: the original may say where it was taken."""
        return self._workers.run(photo_jobs.pixels_only, self.original(number))

    def _backdrop(self, number: int) -> Backdrop:
        measurement = self.get(number)
        setup = self._calibrations.setup(measurement.mat_id, measurement.lens_id)
        jpeg, box_mm, blank = self._workers.run(photo_jobs.square_on, setup, self.original(number))
        return Backdrop(
            jpeg, box_mm, measurement.marking or measurement.options.get("marking") or blank
        )

    def _keep(self, photo: bytes) -> str:
        if photo_format(photo) is None:
            raise StationError("This file is not a photo. Use a JPEG, HEIC, PNG or TIFF file.")
        return self._archive.put(photo)

    def _measure(self, columns: Row, by: str) -> Measurement:
        setup = self._calibrations.setup(columns["mat_id"], columns["lens_id"])
        photo, second = self._archive.get(columns["photo"]), columns.get("second_photo")
        try:
            columns["figures"], columns["marking"], overlay = self._workers.run(
                photo_jobs.measured,
                columns["kind"],
                setup,
                photo,
                columns["options"],
                second and self._archive.get(second),
            )
            columns["overlay"] = self._archive.put(overlay)
        except (CalibrationError, VisionError) as refusal:
            columns["refusal"] = str(refusal)
        return self.get(self._database.record("measurements", by, software=VERSION, **columns))

"""Photos of a boat's sails and spars, and what was read from them. Nothing is overwritten."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rules.core.rounding import shown
from station.errors import NotFoundError, StationError
from station.languages import Text, _, joined
from station.measuring.options import Geometry, Kind, Options, RigPart
from station.measuring.results import EvenTaper, MeasuredPart, MeasuredSail, MeasuredSpar
from station.measuring.subjects import Conditions, Label, Photo, Subject
from station.measuring.symbols import Figure, figures_of
from station.store import OF_A_HULL, Archive, Database


@dataclass(frozen=True)
class Measurement:
    """A row of the `measurements` table.

    Where the photos were refused, `figures` is None and any `overlay` marks the place.
    """

    id: int
    boat_id: int
    kind: Kind
    part: Label
    photo: str
    photo_name: str
    second_photo: str | None
    overlay: str | None
    mat_id: int | None
    lens_id: int | None
    options: Options
    figures: MeasuredPart | None
    marking: Geometry | None
    refusal: Text | None
    parent_id: int | None
    event: str | None
    daily_check: Text | None
    software: str
    at: str
    by: str
    more_photos: list[Photo] = field(default_factory=list)

    @property
    def photos(self) -> list[Photo]:
        """Format 1 kept no name for its `second_photo`."""
        second = [Photo(file, f"{file[:16]}…")] if (file := self.second_photo) else []
        return [Photo(self.photo, self.photo_name), *second, *self.more_photos]

    @property
    def photo_names(self) -> str:
        return ", ".join(photo.name for photo in self.photos)

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.mat_id, self.lens_id, self.daily_check)

    @property
    def found(self) -> MeasuredPart:
        if self.figures is None:
            raise StationError(_("This photo was refused, so it has no figures. Take another."))
        return self.figures

    @property
    def by_hand(self) -> list[str]:
        """The symbols whose evidence disagreed. Their stored numbers are guesses, not readings."""
        return self.figures.by_hand if self.figures else []

    @property
    def spars(self) -> list[RigPart]:
        """Those that can be measured in the photos of a sail on its rig."""
        return (self.figures.spars or []) if isinstance(self.figures, MeasuredSail) else []

    def is_of_one_rig_with(self, other: "Measurement") -> bool:
        """They are different parts of one boat's rig, which the same photos may rightly show."""
        parts = {m.options.part if m.kind is Kind.SPAR else Kind.SAIL for m in (self, other)}
        together = (self.boat_id, self.event) == (other.boat_id, other.event)
        return together and len(parts - {None}) == 2

    @property
    def even_taper(self) -> EvenTaper | None:
        """Whether a taper is even cannot be told from a guess."""
        spar = self.figures
        return spar.even_taper if isinstance(spar, MeasuredSpar) and not spar.by_hand else None

    @property
    def lift_line(self) -> str:
        if not isinstance(sail := self.figures, MeasuredSail) or sail.lift_mm is None:
            return ""
        if not sail.views:  # Version 0.1.0 only checked the lift.
            return _("A second photo shows it flat to {0} mm.", sail.lift_mm)
        return _(
            "Its edges stood up to {0} mm off the mat. The figures are corrected for that.",
            shown(sail.lift_mm),
        )

    def sequel(self, options: Options) -> Subject:
        """For a measurement that follows this one, under the conditions that it had."""
        return Subject(
            self.boat_id, self.kind, self.part, options, self.event, self.id, self.conditions
        )

    def listed(self, *, by_taper: bool = True) -> dict[Figure, int | None]:
        """Every figure for the boat file, with None where it is left to a ruler.

        An even taper goes by J.3 unless told otherwise.
        """
        source: object = self.found
        figures = [each for each in figures_of(source) if each.key != "length_mm"]
        if by_taper and self.even_taper:
            source, figures = self.even_taper, figures_of(self.even_taper)
        return {
            each: None if each.symbol in self.by_hand else int(each.within(source))
            for each in figures
        }

    def readings(self, *, by_taper: bool = True) -> dict[Figure, int]:
        listed = self.listed(by_taper=by_taper)
        return {figure: value for figure, value in listed.items() if value is not None}

    def offered(
        self, by_ruler: Mapping[str, int] = {}, *, by_taper: bool = True
    ) -> dict[Figure, int]:
        """The figures for the boat file, in which a ruler's win."""
        listed = self.listed(by_taper=by_taper)
        offered = {each: by_ruler.get(each.symbol, value) for each, value in listed.items()}
        if lacking := [each.title for each, value in offered.items() if value is None]:
            raise StationError(
                _(
                    "Measurement {0} has no reading for {1}. Measure there with a ruler or "
                    "callipers, and accept it with those figures.",
                    self.id,
                    joined(lacking),
                )
            )
        return {each: value for each, value in offered.items() if value is not None}

    def half_width(self, figure: Figure) -> float:
        """Of its 95 % interval."""
        return figure.within(self.found.uncertainty)

    def interval(self, figure: Figure) -> tuple[float, float]:
        """A figure before rounding, and its 95 % half-width."""
        assert figure.symbol not in self.by_hand
        deck_mm = (self.options.deck_mm or 0) if figure.key == "length_mm" else 0
        return figure.within(self.found.unrounded) - deck_mm, self.half_width(figure)


class RefusedPhotosError(StationError):
    """`measurement` is their record, whose picture marks the place."""

    code = "photos-refused"

    def __init__(self, measurement: Measurement) -> None:
        super().__init__(measurement.refusal or "")
        self.measurement = measurement


class Measurements:
    def __init__(self, database: Database, archive: Archive) -> None:
        self._database, self._archive = database, archive

    def get(self, number: int) -> Measurement:
        return self._database.load(Measurement, "measurements", number)

    def of_boat(self, boat_id: int) -> list[Measurement]:
        """The newest first, with those of any record that was joined to it."""
        query = f"SELECT * FROM measurements WHERE {OF_A_HULL} ORDER BY id DESC"
        return self._database.select(Measurement, query, boat_id)

    def sharing_photos(self, number: int) -> list[Measurement]:
        """The earlier ones that took figures from any of its photos."""
        query = (
            "SELECT * FROM measurements WHERE figures IS NOT NULL AND id < ?1 AND id IN (SELECT "
            "b.measurement_id FROM photo_uses a JOIN photo_uses b USING (file) "
            "WHERE a.measurement_id = ?1) ORDER BY id"
        )
        return self._database.select(Measurement, query, number)

    def recent_sails(self) -> list[Measurement]:
        query = "SELECT * FROM measurements WHERE kind = ? AND figures IS NOT NULL"
        return self._database.select(Measurement, f"{query} ORDER BY id DESC LIMIT 50", Kind.SAIL)

    def original(self, number: int, view: int = 1) -> bytes:
        """Views count from 1, as the pages and the refusals count them."""
        if not 0 < view <= len(photos := self.get(number).photos):
            raise NotFoundError(
                _("Measurement {0} has no photo {1}. Check the link.", number, view)
            )
        return self._archive.get(photos[view - 1].file)

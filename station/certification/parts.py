"""Puts sails and spars on a boat's draft, from photos or from a ruler, and takes them off."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from rules.core.rounding import whole
from rules.ten_rater.boat import Sail
from rules.ten_rater.limits import DIMENSIONS_RULE_FROM
from rules.ten_rater.marks import virtual_sail
from rules.ten_rater.names import part_name
from station.certification.boat_file import part_in
from station.certification.boats import Boats
from station.certification.groups import SAILS, SPARS, Group, Part
from station.certification.sources import PartSource
from station.errors import StationError
from station.inputs import typed_number
from station.languages import _, joined, say
from station.measuring import Kind, Measurement, Measurements, by_key, by_symbol, symbol_title
from station.store import as_json


class Parts:
    def __init__(self, boats: Boats, measurements: Measurements) -> None:
        self._boats, self._measurements = boats, measurements

    def accept(
        self,
        number: int,
        typed: Mapping[str, str],
        by: str,
        *,
        by_taper: bool = True,
        confirmed: Collection[str] = (),
    ) -> None:
        """Puts a measurement's figures on its boat. A typed one that differs is a ruler's, and wins.

        `confirmed` names figures that a ruler agreed with.
        """
        measurement = self._measurements.get(number)
        if measurement.event is not None:
            raise StationError(
                _("An inspection's photo does not change the boat. Measure it anew.")
            )
        by_ruler = {
            figure.symbol: whole(typed_number(text, figure.title, 0, 4000))
            for figure, value in measurement.listed(by_taper=by_taper).items()
            if (text := typed.get(figure.symbol)) is not None
            and (text.strip() or value is not None)
        }
        figures = by_key(measurement.offered(by_ruler, by_taper=by_taper).items())
        read = {f.symbol: value for f, value in measurement.readings(by_taper=by_taper).items()}
        source = PartSource(
            number,
            corrected={key: was for key, was in read.items() if by_ruler.get(key, was) != was},
            confirmed=[symbol for symbol in read if symbol in confirmed],
            by_hand=[symbol for symbol in by_ruler if symbol not in read],
        )
        group = Group.of(measurement.kind, measurement.part)
        part = part_in(group, as_json(replace(measurement.part, rig=None)) | figures)
        boat_id = self._boats.record(measurement.boat_id).goes_on_as
        with self._boats.revising(boat_id, _accepted(measurement, source), by) as draft:
            draft.put_part(group, part, source)

    def type_in(
        self, boat_id: int, group: Group, typed: Mapping[str, object], by: str, was_named: str = ""
    ) -> None:
        """Figures from a ruler. A part that keeps its shape keeps its photo, with corrections."""
        part = part_in(group, typed)
        change = _("Typed the figures of {0}", part_name(part.name))
        with self._boats.revising(boat_id, change, by) as draft:
            if (renamed := draft.part(group, was_named)) and not draft.part(group, part.name):
                draft.rename_part(group, renamed, part.name)
            old = draft.part(group, part.name)
            source = (
                _corrected(old, part, draft.sources.of(group, old.name)) if old else PartSource()
            )
            draft.put_part(group, part, source)

    def require_unused(self, boat_id: int, group: Group, name: str) -> None:
        """A part takes the place of the one of its name, so a new one must not be shown as another is."""
        for part in group.parts(self._boats.get(boat_id).figures):
            if name.casefold() in (part.name.casefold(), say(part_name(part.name)).casefold()):
                raise StationError(
                    _(
                        "The boat already has “{0}”. Give this part another name, or change that "
                        "one from the boat's page.",
                        group.title(part.name),
                    )
                )

    def remove(self, boat_id: int, group: Group, name: str, by: str) -> None:
        with self._boats.revising(boat_id, _("Took off {0}", group.title(name)), by) as draft:
            if part := draft.part(group, name):
                draft.remove_part(group, part)

    def has_none(self, boat_id: int, name: str, by: str) -> None:
        """The part of that name is no longer asked for."""
        with self._boats.revising(boat_id, _("The boat has no {0}", part_name(name)), by) as draft:
            if not (draft.part(SAILS, name) or draft.part(SPARS, name)):
                draft.sources = draft.sources.settled(name, absent=True)

    def make_virtual_sail(self, boat_id: int, name: str, numbers: Sequence[int], by: str) -> None:
        """From measurements of this boat's sails, and the sail of that name as it stands."""
        measurements = [self._measurements.get(number) for number in numbers]
        own = {m.id for m in self._measurements.of_boat(boat_id) if m.kind is Kind.SAIL}
        if not own.issuperset(numbers):
            raise StationError(_("Choose measurements of this boat's sails."))
        sails = [Sail.parse({"name": name, **by_key(m.offered().items())}) for m in measurements]
        source = PartSource(virtual=[photo.file for each in measurements for photo in each.photos])
        photos = ", ".join(each.photo_names for each in measurements)
        change = _(
            "Made {0} a virtual sail, the largest of itself and {1}", part_name(name), photos
        )
        with self._boats.revising(boat_id, change, by) as draft:
            if draft.figures.dates_from_before(DIMENSIONS_RULE_FROM):
                raise StationError(
                    _(
                        "A hull from before July 2016 cannot have a virtual sail. Measure a real one."
                    )
                )
            if isinstance(itself := draft.part(SAILS, name), Sail):
                sails.append(itself)
            draft.put_part(SAILS, virtual_sail(name, sails), source)


def _accepted(measurement: Measurement, source: PartSource) -> str:
    name, photos = measurement.part.title, measurement.photo_names
    change = _("Accepted {0} from {1}", name, photos)
    if source.corrected:
        corrected = joined(map(symbol_title, source.corrected))
        change = _("Accepted {0} from {1}, with {2} corrected by ruler", name, photos, corrected)
    if source.by_hand:
        by_hand = _("Taken by ruler or callipers: {0}", joined(map(symbol_title, source.by_hand)))
        change = joined([change, by_hand], ". ")
    return change


def _corrected(old: Part, new: Part, source: PartSource) -> PartSource:
    before, after = by_symbol(old), by_symbol(new)
    if source.measurement is None or before.keys() != after.keys():
        return PartSource()
    camera = {k: read for k, read in (before | source.corrected).items() if k not in source.by_hand}
    return replace(source, corrected={k: read for k, read in camera.items() if read != after[k]})

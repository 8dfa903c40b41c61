"""Every figure that a ruler gave for the part in one measurement."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from station.certification import Boat, Boats, Group
from station.inspection import Attempts
from station.measuring import WITHIN, MeasuredPart, Measurement, by_symbol, figures_of
from station.review.ruler import RulerTrials


@dataclass
class Readings:
    """By symbol. `sources` says where each figure of `mm` was typed.

    An inspection slides the sail along the grid, so its ruler lies beside the measured line.
    `offsets_mm` is how much more the camera found there than on that line. `at_most_mm` holds the
    limits that a ruler found a line to be within.
    """

    mm: dict[str, float] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    offsets_mm: dict[str, float] = field(default_factory=dict)
    at_most_mm: dict[str, float] = field(default_factory=dict)

    def note(self, symbol: str, mm: float, source: str, offset_mm: float = 0) -> None:
        self.mm[symbol], self.sources[symbol] = mm, source
        self.offsets_mm.pop(symbol, None)
        if offset_mm:
            self.offsets_mm[symbol] = offset_mm


def camera_readings(found: MeasuredPart, deck_mm: float | None) -> dict[str, tuple[float, float]]:
    """Each figure before rounding, with its half-width. A spar's length is from the deck."""
    return {
        each.symbol: (
            each.within(found.unrounded) - ((deck_mm or 0) if each.key == "length_mm" else 0),
            each.within(found.uncertainty),
        )
        for each in figures_of(found.unrounded)
    }


class RulerReadings:
    def __init__(self, boats: Boats, trials: RulerTrials, attempts: Attempts) -> None:
        self._boats, self._trials, self._attempts = boats, trials, attempts

    def of(self, taken: Measurement) -> Readings:
        """A figure from "Against a ruler" wins, since it need not be whole."""
        readings = Readings()
        if taken.event is not None:
            self._at_inspection(taken, readings)
        elif taken.figures is None:
            self._typed_instead(taken, readings)
        else:
            self._on_the_boat(taken, readings)
        for symbol, mm in self._trials.of(taken.id).items():
            readings.note(symbol, mm, "trial")
        return readings

    def _at_inspection(self, taken: Measurement, readings: Readings) -> None:
        attempt = self._attempts.last_of(taken.id)
        if attempt is None or attempt.comparison is None or attempt.void:
            return
        camera = camera_readings(taken.found, taken.options.deck_mm)
        for line in (each for each in attempt.comparison.by_ruler if each.symbol in camera):
            if line.ruler == WITHIN:
                readings.at_most_mm[line.symbol] = line.limit_mm
            elif line.ruler is not None:
                offset_mm = round(line.found_mm - camera[line.symbol][0], 2)
                readings.note(line.symbol, line.ruler, "inspection", offset_mm)

    def _on_the_boat(self, taken: Measurement, readings: Readings) -> None:
        """From the last revision that rests on it."""
        for boat in self._revisions(taken):
            for (group, name), source in boat.sources.parts.items():
                if source.measurement == taken.id:
                    for symbol, mm in by_symbol(boat.part(group, name)).items():
                        if symbol in source.from_a_ruler:
                            readings.note(symbol, mm, "typed")
                        elif symbol in source.confirmed:
                            readings.note(symbol, mm, "confirmed")
                    return

    def _typed_instead(self, taken: Measurement, readings: Readings) -> None:
        """Figures for that part that were typed after its photos were refused, on the same day."""
        group, name = Group.of(taken.kind, taken.part), taken.part.name
        revisions = list(self._revisions(taken))
        before = next((each.part(group, name) for each in revisions if each.at < taken.at), None)
        last = next((each for each in revisions if each.at[:10] <= taken.at[:10]), None)
        if last is None or (part := last.part(group, name)) is None or part == before:
            return
        source = last.sources.of(group, part.name)
        if source.measurement is None and source.virtual is None and part.girths is None:
            for symbol, mm in by_symbol(part).items():
                readings.note(symbol, mm, "typed")

    def _revisions(self, taken: Measurement) -> Iterator[Boat]:
        """The newest first."""
        boat_id = self._boats.record(taken.boat_id).goes_on_as
        return (self._boats.get(boat_id, each.revision) for each in self._boats.history(boat_id))

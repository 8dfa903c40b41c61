"""A race as the committee typed it on the page."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from rules.core.model import Boat
from rules.core.registry import parse_boat
from station.errors import StationError
from station.inputs import boat_title, typed_number
from station.languages import _, joined
from station.store import Json
from station.yachts.fleet import rated
from station.yachts.race import COLUMN_TITLES, Course, Line, Result, score


@dataclass(frozen=True)
class RaceSheet:
    """`lines` and `boats` are keyed by the saved boats' numbers.

    A race keeps the figures that it was scored with, until the committee asks for today's.
    """

    title: str = ""
    number: str = "1"
    start: str = ""
    distance: str = ""
    method: str = ""
    lines: Mapping[str, Line] = field(default_factory=dict)
    boats: Mapping[str, Boat] = field(default_factory=dict)

    @classmethod
    def from_json(cls, document: Json) -> Self:
        boats = {key: parse_boat(figures) for key, figures in document["boats"].items()}
        return replace(cls(**document), boats=boats)

    @property
    def label(self) -> str:
        return _("Race {0}", f"{self.number} {self.title[:100]}".rstrip())

    @property
    def course(self) -> Course:
        distance = (
            typed_number(self.distance, _("Distance"), 0.1, 30_000) if self.distance else None
        )
        number = int(typed_number(self.number, _("Race number"), 1, 999))
        return Course(self.start, distance, self.method or None, number)

    def scored(self) -> list[Result]:
        if not self.lines:
            raise StationError(_("No boat has a time or a code. Give at least one."))
        yachts = {key: rated(boat) for key, boat in self.boats.items()}
        lines = {
            yachts[key].label: {**line, "SailNo": yachts[key].label}
            for key, line in self.lines.items()
        }
        return score(list(yachts.values()), lines, self.course)

    def titled_cells(self) -> dict[str, str]:
        cells: dict[str, str] = {
            _("Event"): self.title,
            _("Race number"): self.number,
            _("Start"): self.start,
            _("Distance"): self.distance,
            _("Time on"): self.method,
        }
        for key, line in self.lines.items():
            given = (
                joined([COLUMN_TITLES[name], text], " ") for name, text in line.items() if text
            )
            cells[boat_title(self.boats[key].registration, self.boats[key].name)] = joined(
                given, "; "
            )
        return cells

"""One revision of a boat, and a draft of the next."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from rules import Rating
from rules.core.registry import rate_parsed
from rules.ten_rater.boat import TenRater
from station.certification.boat_file import changed, ten_rater, with_parts
from station.certification.groups import Group, Part
from station.certification.sources import PartSource, Sources
from station.inputs import boat_title
from station.store import Json


@dataclass(frozen=True)
class Boat:
    id: int
    revision: int
    figures: TenRater
    sources: Sources
    at: str
    by: str

    @classmethod
    def from_row(cls, row: Json) -> Self:
        """Of `boat_revisions`."""
        figures, sources = ten_rater(row["figures"]), Sources.from_json(row["sources"])
        return cls(row["boat_id"], row["revision"], figures, sources, row["at"], row["by"])

    @property
    def title(self) -> str:
        return boat_title(self.figures.registration, self.figures.name)

    @cached_property
    def rating(self) -> Rating:
        return rate_parsed(self.figures, partial=True)

    def part(self, group: Group, name: str) -> Part | None:
        return _named(self.figures, group, name)


@dataclass
class Draft:
    figures: TenRater
    sources: Sources

    def change(self, **changes: object) -> None:
        self.figures = changed(self.figures, **changes)

    def part(self, group: Group, name: str) -> Part | None:
        return _named(self.figures, group, name)

    def put_part(self, group: Group, part: Part, source: PartSource) -> None:
        """Replaces the sail or spar of that name, or adds it."""
        parts = list(group.parts(self.figures))
        if (old := self.part(group, part.name)) is None:
            parts.append(part)
        else:
            parts[parts.index(old)] = part
            self.sources = self.sources.without(group, old.name)
        self.figures = with_parts(self.figures, group, parts)
        self.sources = replace(
            self.sources, parts={**self.sources.parts, (group, part.name): source}
        )

    def remove_part(self, group: Group, name: str) -> None:
        left = [part for part in group.parts(self.figures) if part.name != name]
        self.figures = with_parts(self.figures, group, left)
        absent = self.sources.absent | {name.casefold()}
        self.sources = replace(self.sources.without(group, name), absent=absent)


def _named(figures: TenRater, group: Group, name: str) -> Part | None:
    return next((p for p in group.parts(figures) if p.name.casefold() == name.casefold()), None)

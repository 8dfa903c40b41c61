"""One revision of a boat, and a draft of the next."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from rules import Rating
from rules.core.registry import rate_parsed
from rules.ten_rater.boat import Spar, TenRater
from station.certification.boat_file import changed, ten_rater, with_parts
from station.certification.groups import Group, Part, all_parts
from station.certification.sources import PartSource, Removal, Sources
from station.inputs import boat_title
from station.measuring import Kind
from station.store import Json, as_json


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
        if not group.rig:
            self.sources = self.sources.settled(part.name, absent=False)

    def remove_part(self, group: Group, part: Part) -> None:
        """One of the certified rig is then missing, since the rating would be too low without it."""
        left = [each for each in group.parts(self.figures) if each is not part]
        self.figures = with_parts(self.figures, group, left)
        self.sources = self.sources.without(group, part.name)
        if not group.rig:
            role = (part.kind, part.extends) if isinstance(part, Spar) else ()
            removals = (*self.sources.removals, Removal(group.kind, part.name, *role))
            self.sources = replace(self.sources, removals=removals)

    def rename_part(self, group: Group, part: Part, name: str) -> None:
        """Whatever extends a sail, or has it for a parent, follows it."""

        def renamed(within: Group, each: Part) -> Json:
            keys = {"name": each is part}
            if group.kind is Kind.SAIL:
                keys |= {"extends": within.rig == group.rig, "parent": not group.rig}
            given = as_json(each)
            named = (k for k, follows in keys.items() if follows and k in given)
            return given | {k: name for k in named if given[k].casefold() == part.name.casefold()}

        before, source = self.figures, self.sources.of(group, part.name)
        for within in dict.fromkeys(each for each, _part in all_parts(before)):
            parts = [renamed(within, each) for each in within.parts(before)]
            self.figures = with_parts(self.figures, within, parts)
        sources = self.sources.without(group, part.name)
        self.sources = replace(sources, parts={**sources.parts, (group, name): source})


def _named(figures: TenRater, group: Group, name: str) -> Part | None:
    return next((p for p in group.parts(figures) if p.name.casefold() == name.casefold()), None)

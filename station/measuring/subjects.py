"""What a set of photos is of, and under which conditions it was taken."""

from dataclasses import dataclass

from rules.ten_rater.names import part_name
from station.equipment import InUse
from station.languages import Text
from station.measuring.options import Kind, Options


@dataclass(frozen=True)
class Photo:
    """`file` is its name in the archive, and `name` the one that it came with."""

    file: str
    name: str


@dataclass(frozen=True)
class Label:
    """A sail or spar without its figures. `rig` is an alternative rig's name."""

    name: Text
    kind: str | None = None
    extends: str | None = None
    rig: str | None = None
    parent: str | None = None

    @property
    def title(self) -> str:
        return part_name(self.name)


@dataclass(frozen=True)
class Conditions(InUse):
    """`daily_check` is what was wrong with that check when the photos came in."""

    daily_check: Text | None


@dataclass(frozen=True)
class Subject:
    """`event` is the name of an inspection's. Without `conditions`, those of the moment hold."""

    boat_id: int
    kind: Kind
    part: Label
    options: Options = Options()
    event: str | None = None
    parent_id: int | None = None
    conditions: Conditions | None = None

"""Where a boat's figures came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from station.certification.groups import Group
from station.store import Json, as_json, from_json


@dataclass(frozen=True)
class PartSource:
    """Without a `measurement` it was typed in, or is the `virtual` sail of those photos.

    `corrected` holds what the camera had read where a ruler won. A ruler agreed with the symbols in
    `confirmed`, and took those in `by_hand` for want of a reading.
    """

    measurement: int | None = None
    corrected: dict[str, int] = field(default_factory=dict)
    confirmed: list[str] = field(default_factory=list)
    by_hand: list[str] = field(default_factory=list)
    virtual: list[str] | None = None

    @property
    def from_a_ruler(self) -> frozenset[str]:
        return frozenset([*self.corrected, *self.by_hand])


@dataclass(frozen=True)
class Sources:
    """`absent` names the usual parts that this boat does not have."""

    parts: Mapping[tuple[Group, str], PartSource] = field(default_factory=dict)
    weighing: int | None = None
    absent: frozenset[str] = frozenset()

    def of(self, group: Group, name: str) -> PartSource:
        return self.parts.get((group, name), PartSource())

    def without(self, group: Group, name: str) -> Self:
        return replace(self, parts={k: v for k, v in self.parts.items() if k != (group, name)})

    @classmethod
    def from_json(cls, document: Json) -> Self:
        parts = {
            (group, name): source
            for key, named in document.items()
            if (group := Group.from_key(key))
            for name, source in from_json(dict[str, PartSource], named).items()
        }
        return cls(parts, document.get("weighing"), frozenset(document.get("absent", ())))

    def as_json(self) -> Json:
        document: Json = {} if self.weighing is None else {"weighing": self.weighing}
        for (group, name), source in self.parts.items():
            document.setdefault(group.key, {})[name] = as_json(source)
        return document | ({"absent": sorted(self.absent)} if self.absent else {})

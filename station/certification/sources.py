"""Where a boat's figures came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from station.certification.groups import Group
from station.languages import Text, _
from station.measuring import Kind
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
class Confirmation:
    """Someone looked into a doubt, and found the figures right."""

    key: str
    part: Text
    message: Text
    at: str
    by: str

    @property
    def words(self) -> str:
        return _("{0}: {1}", self.part, self.message)


@dataclass(frozen=True)
class Removal:
    """A part that was taken off, and is missing until it is put back or the boat has none."""

    what: Kind
    name: str
    kind: str | None = None
    extends: str | None = None


@dataclass(frozen=True)
class Sources:
    """`absent` names the parts that this boat does not have."""

    parts: Mapping[tuple[Group, str], PartSource] = field(default_factory=dict)
    weighing: int | None = None
    absent: frozenset[str] = frozenset()
    removals: tuple[Removal, ...] = ()
    confirmations: tuple[Confirmation, ...] = ()

    def of(self, group: Group, name: str) -> PartSource:
        return self.parts.get((group, name), PartSource())

    def without(self, group: Group, name: str) -> Self:
        return replace(self, parts={k: v for k, v in self.parts.items() if k != (group, name)})

    def settled(self, name: str, *, absent: bool) -> Self:
        """The boat has the part of that name, or has none."""
        others = tuple(each for each in self.removals if each.name.casefold() != name.casefold())
        names = self.absent | {name.casefold()} if absent else self.absent - {name.casefold()}
        return replace(self, absent=names, removals=others)

    @classmethod
    def from_json(cls, document: Json) -> Self:
        parts = {
            (group, name): source
            for key, named in document.items()
            if (group := Group.from_key(key))
            for name, source in from_json(dict[str, PartSource], named).items()
        }
        return cls(
            parts,
            document.get("weighing"),
            frozenset(document.get("absent", ())),
            from_json(tuple[Removal, ...], document.get("removals", ())),
            from_json(tuple[Confirmation, ...], document.get("confirmations", ())),
        )

    def as_json(self) -> Json:
        document: Json = {} if self.weighing is None else {"weighing": self.weighing}
        for (group, name), source in self.parts.items():
            document.setdefault(group.key, {})[name] = as_json(source)
        lists = {
            "absent": sorted(self.absent),
            "removals": as_json(self.removals),
            "confirmations": as_json(self.confirmations),
        }
        return document | {key: listed for key, listed in lists.items() if listed}

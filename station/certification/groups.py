"""Where a part stands on a boat: among the certified sails or spars, or an alternative rig's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from rules.ten_rater.boat import Sail, Spar, TenRater
from rules.ten_rater.names import part_name
from station.languages import _
from station.measuring import Kind

if TYPE_CHECKING:
    from station.measuring import Label  # It loads OpenCV, which `rate --pdf` does not need.

Part = Sail | Spar


@dataclass(frozen=True)
class Group:
    kind: Kind
    rig: str = ""

    @classmethod
    def of(cls, kind: Kind, label: "Label") -> Self:
        return cls(kind, label.rig or "")

    @classmethod
    def from_key(cls, key: str) -> Self | None:
        plural, _colon, rig = key.partition(":")
        return next((cls(kind, rig) for kind in Kind if f"{kind}s" == plural), None)

    @property
    def key(self) -> str:
        """As records and forms hold it: `sails`, `spars`, or `sails:B` for rig B's."""
        return f"{self.kind}s:{self.rig}" if self.rig else f"{self.kind}s"

    def title(self, name: str) -> str:
        return _("{0} (rig {1})", part_name(name), self.rig) if self.rig else part_name(name)

    def parts(self, figures: TenRater) -> Sequence[Part]:
        rigs = (rig for rig in figures.alternative_rigs if rig.name == self.rig)
        if (holder := next(rigs, None) if self.rig else figures) is None:
            return []
        return holder.sails if self.kind is Kind.SAIL else holder.spars


SAILS, SPARS = Group(Kind.SAIL), Group(Kind.SPAR)


def all_parts(figures: TenRater) -> Iterator[tuple[Group, Part]]:
    for rig in ("", *(each.name for each in figures.alternative_rigs)):
        for group in (Group(kind, rig) for kind in Kind):
            yield from ((group, part) for part in group.parts(figures))

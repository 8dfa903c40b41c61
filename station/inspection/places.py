"""Where a sail or a spar can stand in a boat's inspection. An item's key says which:

| `sails/jib`, `spars:B/mast` | On the certificate |
| `rig/B/sails/jib` | Of another rig, held against that certified part |
| `extra/1/drifter` | A sail under a name of its own, held against the certified sail of that index |
| `unplaced/17/…` | Measurement 17, which waits to be told what it is. The rest is what was asked for |

What is asked for may leave the rig, the index or the name empty, for the station to work out.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from string import ascii_uppercase

from rules.ten_rater.boat import AlternativeSail, Sail, TenRater
from rules.ten_rater.names import part_name
from station.certification import SAILS, SPARS, Part, all_parts
from station.errors import StationError
from station.inspection.items import Attempt, Item, ItemKind
from station.languages import _

RIG, EXTRA, UNPLACED = "rig/", "extra/", "unplaced/"
ANY_SAIL = f"{EXTRA}/"
_UNNAMED = {ItemKind.SAIL: _("unnamed sail"), ItemKind.SPAR: _("unnamed spar")}
NO_SUCH_ITEM = _("That item is not on this boat's certificate. Reload the page.")


def sail_wanted(figures: TenRater, parent: str, name: str) -> str:
    """Either may be empty."""
    sails = [sail.name for sail in figures.sails]
    if parent and parent not in sails:
        raise StationError(NO_SUCH_ITEM)
    return f"{EXTRA}{sails.index(parent) if parent else ''}/{name[:100]}"


def asked_for(key: str) -> str:
    return key.split("/", 2)[-1] if key.startswith(UNPLACED) else key


def kind_of(key: str) -> ItemKind:
    key = asked_for(key)
    key = key.split("/", 2)[-1] if key.startswith(RIG) else key
    return ItemKind.SPAR if key.startswith(SPARS.key) else ItemKind.SAIL


@dataclass(frozen=True)
class Wanted:
    """What the user said of a photo: its place, or only what to hold it against, or only a name."""

    place: Item | None = None
    parent: Part | None = None
    name: str = ""


class Places:
    def __init__(self, figures: TenRater, attempts: Sequence[Attempt] = ()) -> None:
        self.figures, self._attempts = figures, attempts

    @cached_property
    def all(self) -> list[Item]:
        """Those on the certificate, and then each that has had an attempt."""
        keys = (a.item for a in self._attempts if a.item.startswith((RIG, EXTRA, UNPLACED)))
        return [*self._listed.values(), *map(self.at, dict.fromkeys(keys))]

    def at(self, key: str) -> Item:
        if key in self._listed:
            return self._listed[key]
        first, rest = [*key.split("/", 2), "", ""][1:3]
        if key.startswith(UNPLACED):
            kind = kind_of(key)
            title = _("{0}, measurement {1}", _UNNAMED[kind], first)
            return Item(key, kind, title, "", self._attempts_at(key))
        if key.startswith(RIG) and rest in self._listed and not self._listed[rest].rig:
            parent = self._listed[rest]
            return self._held(key, _("{1} {0}", parent.title, first), parent.certified, rig=first)
        if key.startswith(EXTRA) and first in map(str, range(len(self.figures.sails))):
            return self._held(key, part_name(rest), self.figures.sails[int(first)], rig=rest)
        raise StationError(NO_SUCH_ITEM)

    def wanted(self, key: str) -> Wanted:
        key = asked_for(key)
        if key.startswith(ANY_SAIL):
            return Wanted(name=key.removeprefix(ANY_SAIL))
        item = self.at(key.removeprefix(f"{RIG}/"))
        is_a_place = item.key == key and item.title
        return Wanted(item if is_a_place else None, item.certified)

    def next_free(self, parent: Part, name: str = "") -> Item:
        """The first rig that has none of these yet. A sail may have a `name` in place of one."""
        if name and isinstance(parent, Sail):
            return self.at(sail_wanted(self.figures, parent.name, name))
        group = SAILS if isinstance(parent, Sail) else SPARS
        places = (self.at(f"{RIG}{rig}/{group.key}/{parent.name}") for rig in self._rig_names())
        return next(place for place in places if place.last is None)

    @cached_property
    def _listed(self) -> dict[str, Item]:
        sails = {sail.name.casefold(): sail for sail in self.figures.sails}
        items = {}
        for group, part in all_parts(self.figures):
            parent = (
                sails.get(part.parent.casefold()) if isinstance(part, AlternativeSail) else None
            )
            key = f"{group.key}/{part.name}"
            items[key] = self._held(key, group.title(part.name), parent or part, part, group.rig)
        return items

    def _rig_names(self) -> Iterator[str]:
        taken = {word for rig in self.figures.alternative_rigs for word in rig.name.upper().split()}
        names = chain(ascii_uppercase[1:], map(str, count(len(ascii_uppercase) + 1)))
        return (name for name in names if name not in taken)

    def _held(
        self,
        key: str,
        title: str,
        certified: Part | None,
        listed: Part | None = None,
        rig: str = "",
    ) -> Item:
        if isinstance(certified, Sail):
            kind, clause = ItemKind.SAIL, "C.8.1"
        else:
            kind, clause = ItemKind.SPAR, "C.4.4 b" if listed else "C.7.1"
        return Item(key, kind, title, clause, self._attempts_at(key), certified, listed, rig)

    def _attempts_at(self, key: str) -> list[Attempt]:
        return [each for each in self._attempts if each.item == key]

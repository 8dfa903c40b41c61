"""One boat at an event: what is to be inspected, and how far it has come."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from rules.ten_rater.boat import AlternativeSail, Sail
from rules.ten_rater.fit import Verdict
from rules.ten_rater.limits import QUESTIONS
from rules.ten_rater.names import part_name
from station.certification import SAILS, Certificate, Part, all_parts
from station.errors import StationError
from station.languages import Text, _

AFLOAT = {key: question for key, question in QUESTIONS.items() if question.when == "afloat"}
WEIGHT, EXTRA = "weight", "extra/"  # An item's key, and how that of an uncertified sail begins.
_WORST_FIRST = (Verdict.FAIL, Verdict.CHECK_BY_HAND, Verdict.NOT_CHECKED, Verdict.PASS)


@dataclass(frozen=True)
class Event:
    id: int
    name: str
    at: str
    by: str


@dataclass(frozen=True)
class Attempt:
    id: int
    entry_id: int
    item: str
    verdict: Verdict
    found: Text
    measurement_id: int | None
    weighing_id: int | None
    at: str
    by: str


class ItemKind(StrEnum):
    SAIL = "sail"
    SPAR = "spar"
    WEIGHT = "weight"
    AFLOAT = "afloat"


@dataclass(frozen=True)
class Item:
    """One thing to inspect. The last attempt decides.

    `certified` is the part that it is held against: for an alternative sail, its parent.
    """

    key: str
    kind: ItemKind
    title: str
    clause: str
    certified: Part | None
    attempts: list[Attempt]

    @property
    def verdict(self) -> Verdict:
        return self.attempts[-1].verdict if self.attempts else Verdict.NOT_CHECKED


@dataclass(frozen=True)
class Entry:
    id: int
    event: Event
    certificate: Certificate
    withdrawn: tuple[str, str] | None  # When, and by whom.
    attempts: list[Attempt]

    @cached_property
    def items(self) -> list[Item]:
        boat, items = self.certificate.boat, []
        for group, part in all_parts(boat.figures):
            parent = boat.part(SAILS, part.parent) if isinstance(part, AlternativeSail) else None
            key, title = f"{group.key}/{part.name}", group.title(part.name)
            items.append(self._for_part(key, title, parent or part))
        extras = dict.fromkeys(each.item for each in self.attempts if each.item.startswith(EXTRA))
        items += map(self.extra_sail, extras)
        items.append(self._item(WEIGHT, ItemKind.WEIGHT, _("weight"), "C.4.3"))
        return items + [
            self._item(key, ItemKind.AFLOAT, question.requirement, question.clause)
            for key, question in AFLOAT.items()
        ]

    @property
    def remaining(self) -> list[str]:
        left = (item for item in self.items if item.verdict is not Verdict.PASS)
        return list(
            dict.fromkeys(_("flotation") if i.kind is ItemKind.AFLOAT else i.title for i in left)
        )

    @property
    def trouble(self) -> str:
        """What is wrong with the certificate itself."""
        if not self.certificate.valid:
            return _("The certificate is not valid (B.1.1). {0}.", self.certificate.state.words)
        if not self.certificate.boat.rating.complies:
            return _("The certificate's own figures fail a check.")
        return ""

    @property
    def verdict(self) -> Verdict:
        if self.trouble:
            return Verdict.FAIL
        return min((item.verdict for item in self.items), key=_WORST_FIRST.index)

    def item(self, key: str) -> Item:
        if (found := next((item for item in self.items if item.key == key), None)) is None:
            raise StationError(_("That item is not on this boat's certificate. Reload the page."))
        return found

    def extra_key(self, parent: str, name: str) -> str:
        """Such as `extra/0/B main`, for a sail that stands in for the certified one named `parent`."""
        sails = [sail.name for sail in self.certificate.boat.figures.sails]
        if parent not in sails or not name:
            raise StationError(
                _("Name the sail, and choose the certified sail that it stands in for.")
            )
        return f"{EXTRA}{sails.index(parent)}/{name[:100]}"

    def extra_sail(self, key: str) -> Item:
        """One that came to the event without being on the certificate."""
        parent, name = key.removeprefix(EXTRA).split("/", 1)
        return self._for_part(
            key, part_name(name), self.certificate.boat.figures.sails[int(parent)]
        )

    def _for_part(self, key: str, title: str, certified: Part) -> Item:
        if isinstance(certified, Sail):
            return self._item(key, ItemKind.SAIL, title, "C.8.1", certified)
        return self._item(key, ItemKind.SPAR, title, "C.4.4 b", certified)

    def _item(
        self, key: str, kind: ItemKind, title: str, clause: str, certified: Part | None = None
    ) -> Item:
        attempts = [each for each in self.attempts if each.item == key]
        return Item(key, kind, title, clause, certified, attempts)

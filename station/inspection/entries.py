"""One boat at an event: what is to be inspected, and how far it has come."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from rules.ten_rater.fit import Verdict
from rules.ten_rater.limits import DIMENSIONS_RULE_FROM
from rules.ten_rater.screen import Decision
from station.certification import Certificate, clauses_of, failed, failed_for_racing
from station.errors import StationError
from station.inspection.checks import OTHER_LUFFS, PUT_RIGHT, RIGHT_HULL, Check
from station.inspection.items import Attempt, Item, ItemKind
from station.inspection.luffs import short_luffs
from station.inspection.places import NO_SUCH_ITEM, Places
from station.languages import _, joined
from station.measuring import PhotoSet

WEIGHT = "weight"
PROMISED = _("The certificate is promised (RRS 78.2), and has not been shown yet.")
_WORST_FIRST = (Verdict.FAIL, Verdict.CHECK_BY_HAND, Verdict.NOT_CHECKED, Verdict.PASS)
_OF_A_PART = {ItemKind.SAIL: Check.SAILS, ItemKind.SPAR: Check.SPARS}


@dataclass(frozen=True)
class Event:
    id: int
    name: str
    decision: Decision
    checks: list[Check]
    archived_at: str | None
    at: str
    by: str


@dataclass(frozen=True)
class Listing:
    """What the organiser's list says of a boat, beside its hull's number.

    The hull is in doubt where a number that may be another's led to it.
    """

    sail_number: str = ""
    skipper: str = ""
    hull_in_doubt: bool = False


@dataclass(frozen=True)
class Entry:
    """Without a `certificate`, one is promised for the hull numbered `registration`."""

    id: int
    event: Event
    certificate: Certificate | None
    registration: str
    listing: Listing
    withdrawn: tuple[str, str] | None  # When, and by whom.
    attempts: list[Attempt]
    unjudged: list[PhotoSet]  # Photos that came in, and have led to no attempt.

    @property
    def title(self) -> str:
        return self.certificate.boat.title if self.certificate else self.registration

    @property
    def known_as(self) -> str:
        number, label = self.listing.sail_number, self.certificate and self.certificate.label
        mark = self.certificate and self.certificate.provenance.mark
        names = (number and _("sail {0}", number), self.listing.skipper, label, mark)
        return joined(filter(None, names), " · ")

    @property
    def shown_certificate(self) -> Certificate:
        if self.certificate is None:
            raise StationError(
                _("This needs the certificate's figures. Enter its certificate first.")
            )
        return self.certificate

    @property
    def goes_by_profile(self) -> bool:
        return self.shown_certificate.boat.figures.dates_from_before(DIMENSIONS_RULE_FROM)

    @cached_property
    def places(self) -> Places:
        return Places(self.shown_certificate.boat.figures, self.attempts)

    @cached_property
    def items(self) -> list[Item]:
        """What the event checks, and whatever else has had an attempt."""
        parts = self.places.all if self.certificate else []
        checked = [
            (i, check) for kind, check in _OF_A_PART.items() for i in parts if i.kind is kind
        ]
        if self.certificate:
            checked.append(
                (self._item(WEIGHT, ItemKind.WEIGHT, _("weight"), "C.4.3"), Check.WEIGHT)
            )
        checked += [(item, check) for check in Check for item in self._questions(check)]
        items = [item for item, check in checked if check in self.event.checks or item.attempts]
        return [*self._about_the_hull(), *items]

    @property
    def due(self) -> list[Item]:
        """A part that is not on the certificate drops out once its attempts are void."""
        racing = (item for item in self.items if not item.stays_ashore)
        return [item for item in racing if item.last or self._is_asked_for(item)]

    @property
    def passed_sails(self) -> list[Item]:
        """Not those of a rig whose luff is short, or still in doubt."""
        luffs = next((item for item in self.items if item.key == OTHER_LUFFS), None)
        in_doubt = luffs and luffs.doubt and luffs.in_trouble
        short = {item.rig for item, _sail in short_luffs(self.places)} if in_doubt else set()
        sails = (
            item for item in self.items if item.kind is ItemKind.SAIL and item.rig not in short
        )
        return [item for item in sails if item.verdict is Verdict.PASS]

    @property
    def next_spar(self) -> Item | None:
        return next((i for i in self.due if i.kind is ItemKind.SPAR and i.last is None), None)

    def waits_for(self, kind: ItemKind) -> bool:
        return any(i.kind == kind and i.verdict is Verdict.NOT_CHECKED for i in self.due)

    @property
    def remaining(self) -> list[str]:
        left = [item.topic or item.title for item in self.due if item.verdict is not Verdict.PASS]
        return list(dict.fromkeys([*self._lacking, *left]))

    @property
    def _lacking(self) -> list[str]:
        if self.certificate is None:
            return [_("certificate")]
        lacking = {
            _("a choice between two histories"): self.certificate.disputed,
            _("photos without a verdict"): self.unjudged,
        }
        return [what for what, lacks in lacking.items() if lacks]

    @property
    def trouble(self) -> str:
        """What is wrong with the certificate itself."""
        if self.certificate is None:
            return ""
        if not self.certificate.valid:
            return _("The certificate is not valid (B.1.1). {0}.", self.certificate.state.words)
        if failures := failed(self.certificate.boat.rating):
            return _("The certificate's own figures fail a check: {0}.", clauses_of(failures))
        return ""

    @property
    def verdict(self) -> Verdict:
        if self.trouble:
            return Verdict.FAIL
        besides = Verdict.NOT_CHECKED if self._lacking else Verdict.PASS
        return min([besides, *(item.verdict for item in self.due)], key=_WORST_FIRST.index)

    @property
    def seen(self) -> int:
        """For a form to say which attempts its user could see."""
        return self.attempts[-1].id if self.attempts else 0

    def item(self, key: str) -> Item:
        if (found := next((item for item in self.items if item.key == key), None)) is None:
            raise StationError(NO_SUCH_ITEM)
        return found

    def attempt(self, number: int) -> Attempt:
        return next(each for each in self.attempts if each.id == number)

    def _is_asked_for(self, item: Item) -> bool:
        if item.is_part:
            return item.listed is not None and _OF_A_PART[item.kind] in self.event.checks
        return item.key in (RIGHT_HULL, PUT_RIGHT) or any(
            item.key == check or item.key in check.questions for check in self.event.checks
        )

    def _about_the_hull(self) -> Iterator[Item]:
        if self.listing.hull_in_doubt:
            title = _("The number on this hull is {0}", self.registration)
            doubt = _("The number that it was entered by leaves the hull in doubt.")
            item = self._item(RIGHT_HULL, ItemKind.QUESTION, title, "C.5.2")
            yield replace(item, topic=_("hull number"), doubt=doubt)
        if self.certificate and (failures := failed_for_racing(self.certificate.boat.rating)):
            title = _("What failed section C at its measurement is put right, or stays ashore")
            found = (_("{0} ({1})", c.requirement, c.found or _("no")) for c in failures)
            doubt = _("Its certificate records that it failed: {0}.", joined(found, _("; ")))
            item = self._item(PUT_RIGHT, ItemKind.QUESTION, title, clauses_of(failures))
            yield replace(item, topic=_("section C"), doubt=doubt)

    def _questions(self, check: Check) -> Iterator[Item]:
        for key, question in check.questions.items():
            item = self._item(key, ItemKind.QUESTION, question.requirement, question.clause)
            item = replace(item, topic=check.word)
            yield self._against_the_photos(item) if key == OTHER_LUFFS else item

    def _against_the_photos(self, question: Item) -> Item:
        """C.8.1 d is not passed by "all yes" where the camera finds a rig short."""
        if not (self.certificate and (short := short_luffs(self.places))):
            return question
        found = joined(
            item.title if "luff" in sail.by_hand else _("{0}, {1} mm", item.title, sail.luff_mm)
            for item, sail in short
        )
        doubt = _(
            "By the camera, a rig's longest luff may be too short: {0}. Check it with a tape.",
            found,
        )
        return replace(question, doubt=doubt, since=max(i.attempts[-1].id for i, _sail in short))

    def _item(self, key: str, kind: ItemKind, title: str, clause: str) -> Item:
        return Item(key, kind, title, clause, [each for each in self.attempts if each.item == key])

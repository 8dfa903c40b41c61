"""The inspection table's record of one entry: weight, questions, verdicts by hand, and voiding."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from rules.core.rounding import rounded
from rules.ten_rater.fit import Verdict
from rules.ten_rater.limits import WEIGHT_TOLERANCE_KG
from station.certification import Weighings
from station.errors import StationError
from station.inspection.entries import WEIGHT, Entry
from station.inspection.events import Events
from station.inspection.findings import held_against_words
from station.inspection.items import Attempt, Item, ItemKind
from station.languages import _, joined
from station.store import Database

NOT_THE_LAST = _("That is no longer the last attempt. Reload the page.")
# A Ten Rater without its rig is lighter by more than this.
_FAR_UNDER = Decimal("0.95")


class Attempts:
    def __init__(self, database: Database, events: Events, weighings: Weighings) -> None:
        self._database, self._events, self._weighings = database, events, weighings

    def with_entry(self, number: int) -> tuple[Entry, Attempt]:
        entry = self._events.entry(self._database.row("attempts", number)["entry_id"])
        return entry, entry.attempt(number)

    def last_of(self, measurement_id: int) -> Attempt | None:
        query = "SELECT max(id) FROM attempts WHERE measurement_id = ?"
        number = self._database.value(query, measurement_id)
        return self.with_entry(number)[1] if number else None

    def add(
        self, entry: Entry, key: str, verdict: Verdict, found: str, by: str, **more: object
    ) -> int:
        self._events.require_open(entry.event.id)
        columns = {"entry_id": entry.id, "item": key, "verdict": verdict, "found": found, **more}
        return self._database.record("attempts", by, **columns)

    def void(self, number: int, reason: str, by: str) -> None:
        """It stays in the record and no longer counts. Nor does a later ruler's check of its photo."""
        if not reason:
            raise StationError(_("An attempt is voided with a reason. Give it."))
        with self._database.transaction():
            entry, first = self.with_entry(number)
            self._events.require_open(entry.event.id)
            for each in entry.item(first.item).attempts:
                follows = first.measurement_id and each.measurement_id == first.measurement_id
                if not each.void and (each is first or (follows and each.id > first.id)):
                    cut = reason if len(reason) <= 500 else reason[:500]
                    self._database.record("voidings", by, attempt_id=each.id, reason=cut)

    def by_hand(
        self, entry_id: int, key: str, passed: bool, note: str, by: str, seen: int | None = None
    ) -> None:
        entry = self._events.entry(entry_id)
        item = entry.item(key)
        item.require_seen(seen)
        if item.is_part and item.certified is None:
            raise StationError(_("Say first which sail or spar this is."))
        if not note and item.kind is not ItemKind.QUESTION:
            raise StationError(_("A verdict by hand needs a note of what was measured. Write it."))
        found = _("By hand. {0}", note[:500].rstrip()) if note else _("By hand.")
        found = joined([held_against_words(item), found], " ") if item.is_part else found
        self.add(entry, key, _verdict(passed), found, by)

    def leave_ashore(self, entry_id: int, rig: str, by: str) -> None:
        """The parts of an alternative rig on the certificate that have not been presented."""
        with self._database.transaction():
            entry, found = self._events.entry(entry_id), _("It stays ashore, and may not race.")
            for item in entry.due:
                if item.rig == rig != "" and item.last is None:
                    self.add(entry, item.key, Verdict.NOT_CHECKED, found, by)

    def answer(
        self,
        entry_id: int,
        answers: Mapping[str, str],
        by: str,
        *,
        all_yes: bool = False,
        seen: int | None = None,
    ) -> None:
        """`all_yes` is for those that have no answer and no doubt. It never overwrites a no."""
        with self._database.transaction():
            entry = self._events.entry(entry_id)
            for item in (each for each in entry.items if each.kind is ItemKind.QUESTION):
                if answers.get(item.key) in (Verdict.PASS, Verdict.FAIL):
                    given = Verdict(answers[item.key])
                    if given not in (item.verdict, _as_it_was_shown(item, seen)):
                        item.require_seen(seen)
                        self.add(entry, item.key, given, _("By hand."), by)
                elif all_yes and item.verdict is Verdict.NOT_CHECKED:
                    self.add(entry, item.key, Verdict.PASS, _("By hand, with all the others."), by)

    def weigh(self, entry_id: int, typed: str | None, by: str) -> None:
        """C.4.3. Without a `typed` weight, the scale's is taken."""
        entry = self._events.entry(entry_id)
        boat = entry.shown_certificate.boat
        if boat.figures.weight_kg is None:
            raise StationError(
                _("The certificate has no weight to hold this against. Judge it by hand.")
            )
        load, certified_kg = self._weighings.read(typed), rounded(boat.figures.weight_kg, 2)
        limit_kg = certified_kg + Decimal(WEIGHT_TOLERANCE_KG)
        found = _("{0} kg ({1}); the most allowed is {2} kg.", load.kg, load.source.word, limit_kg)
        verdict = _verdict(load.kg <= limit_kg)
        if load.kg < _FAR_UNDER * certified_kg:
            doubt = _(
                "That is far under the certificate's {0} kg. Check the figure, the unit and the "
                "tare, and that the heaviest rig is on.",
                certified_kg,
            )
            verdict, found = Verdict.CHECK_BY_HAND, joined([found, doubt], " ")
        with self._database.transaction():
            weighing = self._weighings.record(boat.id, load, by)
            self.add(entry, WEIGHT, verdict, found, by, weighing_id=weighing.id)

    def confirm_weight(self, number: int, by: str) -> None:
        """The one of this attempt, which was questioned for being far under."""
        with self._database.transaction():
            entry, attempt = self.with_entry(number)
            questioned = attempt.verdict is Verdict.CHECK_BY_HAND and attempt.weighing_id
            if not questioned or entry.item(WEIGHT).last is not attempt:
                raise StationError(NOT_THE_LAST)
            assert attempt.weighing_id is not None
            kg = self._weighings.get(attempt.weighing_id).kg
            found = _("{0} kg was checked, and is right.", kg)
            self.add(entry, WEIGHT, Verdict.PASS, found, by, weighing_id=attempt.weighing_id)


def _as_it_was_shown(item: Item, seen: int | None) -> Verdict | None:
    """An answer that an old page merely sends back is no new answer."""
    if seen is None:
        return None
    since = item.since if item.since <= seen else 0
    return replace(item, attempts=[a for a in item.attempts if a.id <= seen], since=since).verdict


def _verdict(passed: bool) -> Verdict:
    return Verdict.PASS if passed else Verdict.FAIL

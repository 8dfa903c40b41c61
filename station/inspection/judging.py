"""From a photographed sail or spar to its verdict: what it is, how it compares, what a ruler says."""

from collections.abc import Mapping, Sequence
from functools import partial

from rules.ten_rater.fit import Verdict
from rules.ten_rater.screen import Decision
from station.certification import Group, spar_of
from station.errors import StationError
from station.inputs import Upload
from station.inspection.attempts import NOT_THE_LAST, Attempts
from station.inspection.entries import Entry
from station.inspection.events import Events
from station.inspection.findings import finding
from station.inspection.items import Attempt, Item, ItemKind
from station.inspection.limits import comparison_for, limits_of
from station.inspection.places import NO_SUCH_ITEM, RIG, UNPLACED, asked_for, kind_of
from station.inspection.readings import ruler_readings
from station.inspection.recognition import (
    is_same_part,
    other_places,
    places_of,
    size_of,
    without_asking,
)
from station.inspection.reuse import Reuses
from station.languages import _, joined
from station.measuring import (
    Comparison,
    Intake,
    Kind,
    Label,
    Measurement,
    Options,
    RefusedPhotosError,
    RigPart,
    Subject,
    with_ruler,
)
from station.store import Database


class Judging:
    def __init__(
        self, database: Database, events: Events, attempts: Attempts, intake: Intake, reuses: Reuses
    ) -> None:
        self._database, self._events, self._attempts = database, events, attempts
        self._intake, self._reuses = intake, reuses

    def subject(self, entry_id: int, wanted: str, options: Options) -> Subject:
        """`wanted` is an item's key, or one with a gap for the station to fill."""
        entry = self._events.entry(entry_id)
        self._events.require_open(entry.event.id)
        kind, asked = Kind(kind_of(wanted)), entry.places.wanted(wanted)
        if asked.parent:
            limits_of(asked.parent)  # It refuses a sail that goes by girths.
        of_spar = asked.parent.kind if asked.parent and kind is Kind.SPAR else None
        label = Label(asked.place.title if asked.place else kind.word, of_spar)
        boat_id = entry.shown_certificate.boat.id
        return Subject(boat_id, kind, label, options, entry.event.name)

    def photograph(
        self, entry_id: int, wanted: str, photos: Sequence[Upload], options: Options, by: str
    ) -> Attempt:
        """One photo, or a whole set at once."""
        taken = self._intake.take(self.subject(entry_id, wanted, options), photos, by)
        return self.judge(entry_id, wanted, taken, by)

    def spars_with(self, entry: Entry, attempt: Attempt) -> dict[RigPart, Item]:
        """The certified spars to hold against those that a sail was photographed on."""
        item, taken = entry.item(attempt.item), attempt.measurement
        if taken is None or attempt.void or item.certified is None:
            return {}
        rig, sail = (item.rig, item.listed) if item.listed else ("", item.certified)
        spars = {part: spar_of(entry.places.figures, rig, sail.name, part) for part in taken.spars}
        group = Group(Kind.SPAR, rig).key
        return {part: entry.places.at(f"{group}/{s.name}") for part, s in spars.items() if s}

    def spar_from(self, number: int, options: Options, by: str) -> Attempt:
        """Judges the mast or the boom, as `options` say, in the photos of that attempt's sail."""
        entry, attempt = self._attempts.with_entry(number)
        spar = options.part and self.spars_with(entry, attempt).get(options.part)
        if not spar or attempt.measurement_id is None:
            raise StationError(NO_SUCH_ITEM)
        # The spar of a sail that is not on the certificate belongs to another rig too.
        wanted = spar.key if entry.item(attempt.item).listed else f"{RIG}/{spar.key}"
        label = self.subject(entry.id, wanted, options).part
        taken = self._intake.spar_from(attempt.measurement_id, label, options, by)
        return self.judge(entry.id, wanted, taken, by)

    def judge(self, entry_id: int, wanted: str, taken: Measurement, by: str) -> Attempt:
        """Refused photos are kept, but are no attempt. One that cannot be placed waits for an answer."""
        if taken.figures is None:
            raise RefusedPhotosError(taken)
        wanted = asked_for(wanted)
        with self._database.transaction():
            entry = self._without_questions_about(taken, entry_id, by)
            offered = places_of(taken, entry.places, wanted)
            item = without_asking(taken.figures, offered, partial(_comparison, entry, taken))
            reuse = self._reuses.of(taken, item or offered[0], entry.id)
            if item and not (reuse and reuse.mistaken):
                return self._record(entry, item, taken, by)
            found = (
                reuse.words
                if reuse and reuse.mistaken
                else _("Its size does not tell which one it is.")
            )
            key = f"{UNPLACED}{taken.id}/{wanted}"
            number = self._attempts.add(
                entry, key, Verdict.CHECK_BY_HAND, found, by, measurement_id=taken.id
            )
        return self._attempts.with_entry(number)[1]

    def choices(self, entry: Entry, attempt: Attempt) -> list[Item]:
        """The answers to its question, or else the places that it may be moved to."""
        item, taken = entry.item(attempt.item), attempt.measurement
        if taken is None or attempt.void or item.photographed is not taken:
            return []
        if item.certified is None:
            return places_of(taken, entry.places, item.key)
        is_old = item.kind is ItemKind.SAIL and not (taken.marking and taken.marking.profile)
        return [] if is_old else other_places(size_of(taken), entry.places, item)

    def place(self, number: int, key: str, by: str) -> Attempt:
        """Says what its photo shows. What was found under the earlier name is voided."""
        with self._database.transaction():
            entry, attempt = self._attempts.with_entry(number)
            item = next((each for each in self.choices(entry, attempt) if each.key == key), None)
            if item is None or (taken := attempt.measurement) is None:
                raise StationError(NOT_THE_LAST)
            earlier = entry.item(attempt.item)
            own = (each for each in earlier.attempts if each.measurement is taken and not each.void)
            self._attempts.void(next(own).id, _("It is the {0}", item.title), by)
            entry = self._events.entry(entry.id)
            return self._record(entry, entry.places.at(key), taken, by, earlier)

    def by_ruler(
        self,
        number: int,
        typed: Mapping[str, str],
        by: str,
        *,
        sure: bool = False,
        seen: int | None = None,
    ) -> Attempt:
        """Each line's text is a figure, "within" or empty. It adds to what the ruler has said."""
        with self._database.transaction():
            entry, attempt = self._attempts.with_entry(number)
            item = entry.item(attempt.item)
            if attempt.measurement is None or attempt.comparison is None:
                raise StationError(
                    _("This attempt has no photo to check against. Record a verdict by hand.")
                )
            if not (last := item.last) or last.measurement is not attempt.measurement:
                raise StationError(NOT_THE_LAST)
            item.require_seen(seen)
            assert last.comparison is not None
            by_hand = attempt.measurement.by_hand
            readings = ruler_readings(
                last.comparison,
                typed,
                by_hand,
                sure=sure,
                settled=last.verdict is not Verdict.CHECK_BY_HAND,
            )
            result = with_ruler(last.comparison, readings)
            found = finding(item, result, attempt.measurement)
            return self._add(entry, item, attempt.measurement, result, found, by)

    def _record(
        self, entry: Entry, item: Item, taken: Measurement, by: str, earlier: Item | None = None
    ) -> Attempt:
        """What a ruler found against the same figures follows the part from its `earlier` place."""
        result, reuse = _comparison(entry, taken, item), self._reuses.of(taken, item, entry.id)
        if earlier and (earlier.certified, earlier.clause) == (item.certified, item.clause):
            was = earlier.last and earlier.last.comparison
            result = (
                was if was and any(e.ruler is not None or e.was_over for e in was.lines) else result
            )
        found = finding(item, result, taken)
        found = joined([found, reuse.words], " ") if reuse else found
        return self._add(entry, item, taken, result, found, by)

    def _add(
        self, entry: Entry, item: Item, taken: Measurement, result: Comparison, found: str, by: str
    ) -> Attempt:
        """Under the screen, the camera alone fails nobody."""
        verdict = result.verdict
        if result.decision is Decision.SCREEN and verdict is Verdict.FAIL and not result.by_ruler:
            verdict = Verdict.CHECK_BY_HAND
        links = {"measurement_id": taken.id, "comparison": result}
        number = self._attempts.add(entry, item.key, verdict, found, by, **links)
        return self._attempts.with_entry(number)[1]

    def _without_questions_about(self, taken: Measurement, entry_id: int, by: str) -> Entry:
        """A part that is photographed again is asked about once."""
        for item in self._events.entry(entry_id).places.all:
            earlier = item.photographed if item.certified is None else None
            if item.last and earlier and is_same_part(size_of(earlier), size_of(taken)):
                self._attempts.void(item.last.id, _("It was photographed again"), by)
        return self._events.entry(entry_id)


def _comparison(entry: Entry, taken: Measurement, item: Item) -> Comparison:
    return comparison_for(taken, item, entry.places, entry.event.decision)

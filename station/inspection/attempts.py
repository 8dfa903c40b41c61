"""The inspection table's work on one entry. Every attempt stays; the last one counts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from rules.core.rounding import rounded, whole
from rules.ten_rater.fit import Verdict
from rules.ten_rater.limits import WEIGHT_TOLERANCE_KG
from station.certification import Weighings
from station.errors import StationError
from station.inputs import Upload, typed_number
from station.inspection.entries import AFLOAT, EXTRA, WEIGHT, Attempt, ItemKind
from station.inspection.events import Events
from station.inspection.limits import limits_of
from station.languages import _, joined
from station.measuring import (
    Comparison,
    Intake,
    Kind,
    Label,
    Measurement,
    Measurements,
    Options,
    Subject,
    symbol_title,
)
from station.store import Database


class Attempts:
    def __init__(
        self,
        database: Database,
        events: Events,
        measurements: Measurements,
        intake: Intake,
        weighings: Weighings,
    ) -> None:
        self._database, self._events = database, events
        self._measurements, self._intake, self._weighings = measurements, intake, weighings

    def get(self, number: int) -> Attempt:
        return self._database.load(Attempt, "attempts", number)

    def subject(self, entry_id: int, key: str, options: Options) -> Subject:
        """For a measurement that holds this item against the certificate."""
        entry = self._events.entry(entry_id)
        item = entry.extra_sail(key) if key.startswith(EXTRA) else entry.item(key)
        if item.certified is None:
            raise StationError(_("Only a sail or a spar is inspected by photo."))
        options = replace(options, certified=limits_of(item.certified))
        boat_id = entry.certificate.boat.id
        return Subject(boat_id, Kind(item.kind), Label(item.title), options, entry.event.name)

    def photograph(
        self, entry_id: int, key: str, photos: Sequence[Upload], options: Options, by: str
    ) -> Attempt:
        """One photo, or a whole set at once."""
        taken = self._intake.take(self.subject(entry_id, key, options), photos, by)
        return self.judge(entry_id, key, taken, by)

    def judge(self, entry_id: int, key: str, taken: Measurement, by: str) -> Attempt:
        """Refused photos are kept, but are no attempt."""
        if taken.figures is None or (result := taken.figures.inspection) is None:
            raise StationError(taken.refusal or "")
        found = _found(result, guessed=bool(taken.by_hand))
        return self._add(entry_id, key, result.verdict, found, by, measurement_id=taken.id)

    def by_ruler(self, number: int, typed: Mapping[str, str], by: str) -> Attempt:
        """Every line in doubt needs a figure. A ruler's figure wins on any line."""
        attempt = self.get(number)
        photo = attempt.measurement_id
        if not photo or (result := self._measurements.get(photo).found.inspection) is None:
            raise StationError(
                _("This attempt has no photo to check against. Record a verdict by hand.")
            )
        over, taken = [], []
        for line in result.lines:
            title, text = symbol_title(line.symbol), typed.get(line.symbol, "").strip()
            if text or line.verdict is Verdict.CHECK_BY_HAND:
                value = whole(typed_number(text, title, -4000, 4000))
                taken.append(_("{0} {1} of {2}", title, value, line.limit_mm))
                over += [title] if value > line.limit_mm else []
            elif line.verdict is Verdict.FAIL:
                over.append(title)
        if not taken:
            raise StationError(_("No ruler figure was given. Type at least one."))
        found = _("By ruler: {0}.", joined(taken))
        if over:
            found = _("By ruler: {0}. Over at {1}.", joined(taken), joined(over))
        verdict = _verdict(not over)
        return self._add(attempt.entry_id, attempt.item, verdict, found, by, measurement_id=photo)

    def by_hand(self, entry_id: int, key: str, passed: bool, note: str, by: str) -> None:
        item = self._events.entry(entry_id).item(key)
        if not note and item.kind is not ItemKind.AFLOAT:
            raise StationError(_("A verdict by hand needs a note of what was measured. Write it."))
        found = _("By hand. {0}", note[:500].rstrip()) if note else _("By hand.")
        self._add(entry_id, key, _verdict(passed), found, by)

    def afloat(self, entry_id: int, answers: Mapping[str, str], by: str) -> None:
        with self._database.transaction():
            entry = self._events.entry(entry_id)
            for key in AFLOAT:
                if answers.get(key) in {Verdict.PASS, Verdict.FAIL} - {entry.item(key).verdict}:
                    self.by_hand(entry_id, key, answers[key] == Verdict.PASS, "", by)

    def weigh(self, entry_id: int, typed: str | None, by: str) -> None:
        """C.4.3. Without a `typed` weight, the scale's is taken."""
        boat = self._events.entry(entry_id).certificate.boat
        if boat.figures.weight_kg is None:
            raise StationError(
                _("The certificate has no weight to hold this against. Judge it by hand.")
            )
        load = self._weighings.read(typed)
        limit_kg = rounded(boat.figures.weight_kg, 2) + Decimal(WEIGHT_TOLERANCE_KG)
        found = _("{0} kg ({1}); the most allowed is {2} kg.", load.kg, load.source.word, limit_kg)
        with self._database.transaction():
            weighing = self._weighings.record(boat.id, load, by)
            verdict = _verdict(load.kg <= limit_kg)
            self._add(entry_id, WEIGHT, verdict, found, by, weighing_id=weighing.id)

    def _add(
        self, entry_id: int, key: str, verdict: Verdict, found: str, by: str, **links: int
    ) -> Attempt:
        columns = {"entry_id": entry_id, "item": key, "verdict": verdict, "found": found, **links}
        return self.get(self._database.record("attempts", by, **columns))


def _verdict(passed: bool) -> Verdict:
    return Verdict.PASS if passed else Verdict.FAIL


def _found(result: Comparison, *, guessed: bool) -> str:
    """With `guessed`, any line in doubt may rest on a guess, so its excess is not quoted."""
    named = [line.symbol for line in result.lines if line.verdict is result.verdict]
    listed = joined(
        joined([symbol_title(symbol), f"{result.excess_mm[symbol]:+.1f}"], " ") for symbol in named
    )
    words = {
        Verdict.PASS: _("Within the certificate"),
        Verdict.FAIL: _("Over, in mm: {0}", listed),
        Verdict.CHECK_BY_HAND: _("Left to a ruler: {0}", joined(map(symbol_title, named)))
        if guessed
        else _("Too close to call: {0}", listed),
    }[result.verdict]
    if result.shift_mm:
        words = _("{0}, with the sail moved {1} mm", words, f"{result.shift_mm:+.1f}")
    return joined([words, "."], "")

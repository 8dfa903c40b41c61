"""The inspection table's work on one entry. Every attempt stays; the last one counts."""

from collections.abc import Mapping
from dataclasses import asdict
from decimal import Decimal

from rules.core.rounding import rounded, whole
from rules.ten_rater.boat import Sail
from rules.ten_rater.limits import WEIGHT_TOLERANCE_KG
from station.errors import StationError
from station.events import AFLOAT, Events
from station.measurements import Measurement, Measurements
from station.photos import Upload
from station.store.database import Database, Row
from station.typed import typed_number
from station.weighings import Weighings, typed_weight


def limits_of(sail: Mapping[str, object]) -> Row:
    """A certified sail, as the `certified` option of a measurement."""
    parsed = Sail.parse(sail)
    if parsed.kind != "soft":
        raise StationError(
            f"A {parsed.kind} sail goes by girths, which a photo cannot show. Use a tape."
        )
    return asdict(parsed.figures)


class Inspections:
    def __init__(
        self, database: Database, events: Events, measurements: Measurements, weighings: Weighings
    ) -> None:
        self._database, self._events = database, events
        self._measurements, self._weighings = measurements, weighings

    def photograph(
        self, entry_id: int, key: str, photos: Upload | list[Upload], options: Row, by: str
    ) -> int:
        """One photo, or a whole set at once. Returns the attempt."""
        subject = self.subject(entry_id, key, options)
        return self.judge(
            entry_id, key, self._measurements.take(**subject, photos=photos, by=by), by
        )

    def subject(self, entry_id: int, key: str, options: Row) -> Row:
        """For a measurement that holds this item against the certificate."""
        entry = self._events.entry(entry_id)
        if key.startswith("extra/"):
            kind, (title, certified) = "sail", entry.extra_sail(key)
        else:
            item = entry.item(key)
            kind, title, certified = item.kind, item.title, item.certified
        if kind not in ("sail", "spar"):
            raise StationError("Only a sail or a spar is inspected by photo.")
        options = options | {"certified": limits_of(certified) if kind == "sail" else certified}
        return self._measurements.subject(
            entry.certificate.boat.id, kind, {"name": title}, options, entry.event["name"]
        )

    def judge(self, entry_id: int, key: str, taken: Measurement, by: str) -> int:
        """Returns the attempt. Refused photos are kept, but are no attempt."""
        if taken.figures is None:
            raise StationError(taken.refusal or "")
        result = taken.figures["inspection"]
        found = _found(result, guessed=bool(taken.by_hand))
        return self._add(entry_id, key, result["verdict"], found, by, measurement_id=taken.id)

    def extra_key(self, entry_id: int, parent: str, name: str) -> str:
        """For a sail that is not on the certificate, held against the certified one at `parent`."""
        sails = [
            sail["name"] for sail in self._events.entry(entry_id).certificate.boat.figures["sails"]
        ]
        if parent not in sails or not name:
            raise StationError(
                "Name the sail, and choose the certified sail that it stands in for."
            )
        return f"extra/{sails.index(parent)}/{name[:100]}"

    def by_ruler(self, attempt_id: int, typed: Mapping[str, str], by: str) -> int:
        """Every line in doubt needs a figure. A ruler's figure wins on any line."""
        attempt = self._database.get("attempts", attempt_id)
        figures = (
            attempt["measurement_id"] and self._measurements.get(attempt["measurement_id"]).figures
        )
        if not figures:
            raise StationError(
                "This attempt has no photo to check against. Record a verdict by hand."
            )
        over, taken = [], []
        for line in figures["inspection"]["lines"]:
            symbol, text = line["symbol"], typed.get(line["symbol"], "").strip()
            if text or line["verdict"] == "check-by-hand":
                value = whole(typed_number(text, symbol, -4000, 4000))
                taken.append(f"{symbol} {value} of {line['limit_mm']}")
                over += [symbol] if value > line["limit_mm"] else []
            elif line["verdict"] == "fail":
                over.append(symbol)
        if not taken:
            raise StationError("No ruler figure was given. Type at least one.")
        found = f"By ruler: {', '.join(taken)}." + (f" Over at {', '.join(over)}." if over else "")
        verdict = "fail" if over else "pass"
        return self._add(
            attempt["entry_id"],
            attempt["item"],
            verdict,
            found,
            by,
            measurement_id=attempt["measurement_id"],
        )

    def by_hand(self, entry_id: int, key: str, passed: bool, note: str, by: str) -> None:
        item = self._events.entry(entry_id).item(key)
        if not note and item.kind != "afloat":
            raise StationError("A verdict by hand needs a note of what was measured. Write it.")
        self._add(entry_id, key, "pass" if passed else "fail", f"By hand. {note[:500]}".strip(), by)

    def afloat(self, entry_id: int, answers: Mapping[str, str], by: str) -> None:
        with self._database.transaction():
            entry = self._events.entry(entry_id)
            for key in AFLOAT:
                if answers.get(key) in {"pass", "fail"} - {entry.item(key).verdict}:
                    self.by_hand(entry_id, key, answers[key] == "pass", "", by)

    def weigh(self, entry_id: int, typed: str | None, by: str) -> None:
        """C.4.3. Without a `typed` weight, the scale's is taken."""
        boat = self._events.entry(entry_id).certificate.boat
        if "weight_kg" not in boat.figures:
            raise StationError(
                "The certificate has no weight to hold this against. Judge it by hand."
            )
        kg, source, details = (
            self._weighings.read() if typed is None else (typed_weight(typed), "typed", {})
        )
        limit_kg = rounded(Decimal(boat.figures["weight_kg"]), 2) + Decimal(WEIGHT_TOLERANCE_KG)
        with self._database.transaction():
            weighing = self._weighings.record(boat.id, by, kg, source, details)
            found = f"{kg} kg ({source}); the most allowed is {limit_kg} kg."
            self._add(
                entry_id,
                "weight",
                "pass" if kg <= limit_kg else "fail",
                found,
                by,
                weighing_id=weighing,
            )

    def attempt(self, number: int) -> Row:
        return self._database.get("attempts", number)

    def _add(self, entry_id: int, key: str, verdict: str, found: str, by: str, **links: int) -> int:
        return self._database.record(
            "attempts", by, entry_id=entry_id, item=key, verdict=verdict, found=found, **links
        )


def _found(result: Row, *, guessed: bool) -> str:
    """With `guessed`, any line in doubt may rest on a guess, so its excess is not quoted."""
    named = [line["symbol"] for line in result["lines"] if line["verdict"] == result["verdict"]]
    listed = ", ".join(f"{symbol} {result['excess_mm'][symbol]:+.1f}" for symbol in named)
    words = {
        "pass": "Within the certificate",
        "fail": f"Over, in mm: {listed}",
        "check-by-hand": f"Left to a ruler: {', '.join(named)}"
        if guessed
        else f"Too close to call: {listed}",
    }
    moved = f", with the sail moved {result['shift_mm']:+.1f} mm" if result["shift_mm"] else ""
    return f"{words[result['verdict']]}{moved}."

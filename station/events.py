"""An event, its entries, and how far each has come through inspection."""

from dataclasses import dataclass
from functools import cached_property

from rules.ten_rater.limits import QUESTIONS
from station.certificates import STATE_WORDS, Certificate, Certificates, is_number_of
from station.errors import StationError
from station.groups import Part, all_parts, part_title
from station.store.database import Database, Row

AFLOAT = {key: question for key, question in QUESTIONS.items() if question.when == "afloat"}


@dataclass(frozen=True)
class Item:
    """One thing to inspect. `kind` is sail, spar, weight or afloat; the last attempt decides.

    `certified` is the part that it is held against: for an alternative sail, its parent.
    """

    key: str
    kind: str
    title: str
    clause: str
    certified: Part
    attempts: list[Row]

    @property
    def verdict(self) -> str:
        return self.attempts[-1]["verdict"] if self.attempts else "not-checked"


@dataclass(frozen=True)
class Entry:
    id: int
    event: Row
    certificate: Certificate
    withdrawn: tuple[str, str] | None  # When, and by whom.
    attempts: list[Row]

    @cached_property
    def items(self) -> list[Item]:
        boat, listed = self.certificate.boat, []
        for group, part in all_parts(boat.figures):
            kind, certified = group[:4], boat.part("sails", part.get("parent", "")) or part
            clause = "C.8.1" if kind == "sail" else "C.4.4 b"
            listed.append(
                (
                    f"{group}/{part['name']}",
                    kind,
                    part_title(group, part["name"]),
                    clause,
                    certified,
                )
            )
        # Sails that came to the event without being on the certificate.
        for key in dict.fromkeys(
            a["item"] for a in self.attempts if a["item"].startswith("extra/")
        ):
            title, parent = self.extra_sail(key)
            listed.append((key, "sail", title, "C.8.1", parent))
        listed.append(("weight", "weight", "weight", "C.4.3", boat.figures))
        listed += [(key, "afloat", q.requirement, q.clause, {}) for key, q in AFLOAT.items()]
        return [Item(*each, [a for a in self.attempts if a["item"] == each[0]]) for each in listed]

    @property
    def remaining(self) -> list[str]:
        return list(
            dict.fromkeys(
                "flotation" if i.kind == "afloat" else i.title
                for i in self.items
                if i.verdict != "pass"
            )
        )

    @property
    def trouble(self) -> str:
        """What is wrong with the certificate itself."""
        if not self.certificate.valid:
            return f"The certificate is not valid (B.1.1). {STATE_WORDS[self.certificate.state]}."
        return (
            ""
            if self.certificate.boat.rating.complies
            else "The certificate's own figures fail a check."
        )

    @property
    def verdict(self) -> str:
        verdicts = {item.verdict for item in self.items} | ({"fail"} if self.trouble else set())
        return next(
            each for each in ("fail", "check-by-hand", "not-checked", "pass") if each in verdicts
        )

    def item(self, key: str) -> Item:
        if (found := next((item for item in self.items if item.key == key), None)) is None:
            raise StationError("That item is not on this boat's certificate. Reload the page.")
        return found

    def extra_sail(self, key: str) -> tuple[str, Part]:
        """The name in a key such as `extra/0/B main`, and the certified sail that it stands in for."""
        _, parent, name = key.split("/", 2)
        return name, self.certificate.boat.figures["sails"][int(parent)]


class Events:
    def __init__(self, database: Database, certificates: Certificates) -> None:
        self._database, self._certificates = database, certificates

    def add(self, name: str, by: str) -> int:
        if not 0 < len(name) <= 200:
            raise StationError("The event needs a name of up to 200 letters. Give one.")
        return self._database.record("events", by, name=name)

    def get(self, number: int) -> Row:
        return self._database.get("events", number)

    def all(self) -> list[Row]:
        return self._database.rows("SELECT * FROM events ORDER BY id DESC")

    def entry(self, number: int) -> Entry:
        row = self._database.get("entries", number)
        attempts = self._database.rows(
            "SELECT * FROM attempts WHERE entry_id = ? ORDER BY id", number
        )
        certificate = self._certificates.get(row["certificate_id"])
        withdrawn = row["withdrawn_at"] and (row["withdrawn_at"], row["withdrawn_by"])
        return Entry(number, self.get(row["event_id"]), certificate, withdrawn, attempts)

    def entries(self, event_id: int, *, withdrawn: bool = False) -> list[Entry]:
        """With `withdrawn`, also those that were taken off the list."""
        query = (
            "SELECT id FROM entries WHERE event_id = ? AND (withdrawn_at IS NULL OR ?) ORDER BY id"
        )
        return [self.entry(row["id"]) for row in self._database.rows(query, event_id, withdrawn)]

    def enter(self, event_id: int, certificate_id: int, by: str) -> int:
        """A boat sails an event on one certificate (C.4.4). Entering it twice is entering it once."""
        with self._database.transaction():
            self.get(event_id)
            certificate = self._certificates.get(certificate_id)
            query = (
                "SELECT e.id, certificate_id FROM entries e JOIN certificates c ON c.id = certificate_id "
                "WHERE event_id = ? AND boat_id = ? AND withdrawn_at IS NULL"
            )
            if entered := self._database.first(query, event_id, certificate.boat.id):
                if entered["certificate_id"] == certificate_id:
                    return entered["id"]
                other = self._certificates.get(entered["certificate_id"])
                raise StationError(f"{other.title} is already entered. Take it off the list first.")
            if not certificate.valid:
                raise StationError(
                    f"{certificate.title} is not valid, so it cannot be entered (B.1.1)."
                )
            return self._database.record(
                "entries", by, event_id=event_id, certificate_id=certificate_id
            )

    def enter_numbers(self, event_id: int, numbers: list[str], by: str) -> list[str]:
        """Returns the numbers that have no valid certificate here, or more than one."""
        left = []
        with self._database.transaction():
            for number in numbers:
                found = self._certificates.valid_for(number)
                if len(found) == 1:
                    self.enter(event_id, found[0].id, by)
                else:
                    left.append(number)
        return left

    def find(self, event_id: int, words: str) -> list[Entry]:
        return [
            entry for entry in self.entries(event_id) if is_number_of(words, entry.certificate.boat)
        ]

    def take_off(self, entry_id: int, by: str) -> None:
        """Its attempts stay, and go on showing in the report."""
        self._database.rows(
            "UPDATE entries SET withdrawn_at = ?, withdrawn_by = ? WHERE id = ? AND withdrawn_at IS NULL",
            self._database.now(),
            by,
            self.entry(entry_id).id,
        )

"""A certificate's life (A.8 to A.13). The boat's record is the draft; a certificate freezes it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from rules import RuleError
from station.boats import LATEST_STATE, Boat, Boats, folded
from station.errors import StationError
from station.progress import remaining
from station.store.archive import Archive
from station.store.database import Database, Row

FOUR_WEEKS = timedelta(weeks=4)  # A.9.2
VALID = ("issued", "paper")
STATE_WORDS = {
    "completed": "Completed by the measurer",
    "renewal": "Renewal applied for",
    "issued": "Issued",
    "paper": "Typed in from a paper certificate",
    "replaced": "Replaced",
    "withdrawn": "Withdrawn",
    "owner-changed": "Ended by a change of owner",
}


@dataclass(frozen=True)
class Certificate:
    """`boat` is the revision that it froze. `steps` are its states, the oldest first."""

    id: int
    serial: int
    boat: Boat
    measured_on: date
    replaces: int | None
    steps: list[Row]

    @property
    def state(self) -> str:
        return self.steps[-1]["state"]

    @property
    def valid(self) -> bool:
        return self.state in VALID

    @property
    def title(self) -> str:
        return f"{self.boat.figures['registration']}, certificate {self.serial}"

    @property
    def awaiting_issue(self) -> bool:
        return self.state in ("completed", "renewal")

    @property
    def due(self) -> date | None:
        """When the form must have reached the authority. A new owner's renewal has no limit."""
        return self.measured_on + FOUR_WEEKS if self.state == "completed" else None


class Certificates:
    def __init__(self, database: Database, archive: Archive, boats: Boats) -> None:
        self._database, self._archive, self._boats = database, archive, boats

    def get(self, number: int) -> Certificate:
        row = self._database.get("certificates", number)
        steps = self._database.rows(
            "SELECT * FROM certificate_steps WHERE certificate_id = ? ORDER BY id", number
        )
        boat = self._boats.get(row["boat_id"], row["revision"])
        return Certificate(
            number,
            row["serial"],
            boat,
            date.fromisoformat(row["measured_on"]),
            row["replaces"],
            steps,
        )

    def of_boat(self, boat_id: int) -> list[Certificate]:
        return self._where("boat_id = ?", boat_id)

    def valid_for(self, words: str) -> list[Certificate]:
        """Whose registration is these words, or ends in this number."""
        wanted = folded(words)
        found = self._where(f"instr(registration, ?) AND {LATEST_STATE} IN {VALID}", wanted)
        return [each for each in found if is_number_of(words, each.boat)]

    def next_registration(self, letters: str) -> str:
        """A.8.2: one more than the highest that this station knows for the country."""
        letters = letters.strip().upper()
        if not re.fullmatch(r"[A-Z]{3}", letters):
            raise StationError("National letters are three, such as GBR. Give them.")
        query = "SELECT registration AS number FROM certificates UNION SELECT search FROM boats"
        used = (
            re.match(rf"{letters.lower()}(\d+)$", row["number"], re.M)
            for row in self._database.rows(query)
        )
        return f"{letters} {max((int(found[1]) for found in used if found), default=0) + 1}"

    def register(self, boat_id: int, letters: str, by: str) -> None:
        with self._boats.revising(boat_id, "Given the next registration number", by) as boat:
            boat.figures["registration"] = self.next_registration(letters)

    def complete(
        self,
        boat_id: int,
        measured_on: date,
        replaces: int | None,
        by: str,
        seen_revision: int | None = None,
    ) -> Certificate:
        """`replaces` is the serial of the certificate that this corrects; others stay valid."""
        with self._database.transaction():
            boat = self._boats.get(boat_id)
            if seen_revision not in (None, boat.revision):
                raise StationError(
                    f"{boat.by or '?'} changed this boat since the page was opened. Look through "
                    "its figures, then complete it."
                )
            lacking = [task.name for task in remaining(boat)] or list(boat.rating.missing)
            lacking += [key for key in ("registration", "owner") if not boat.figures[key]]
            lacking += [] if by else ["the measurer's name"]
            if lacking:
                raise StationError(
                    f"The form cannot be completed. Still missing: {', '.join(lacking)}."
                )
            if not boat.rating.complies:
                raise StationError(
                    "The boat fails a check, so it cannot be certified. Mend that first."
                )
            if replaces is not None and all(
                each.serial != replaces for each in self.of_boat(boat_id)
            ):
                raise StationError(
                    f"This hull has no certificate {replaces}. Choose one of its own."
                )
            return self._open(boat, measured_on, replaces, "completed", by)

    def issue(
        self, number: int, received: date, by: str, form: Callable[[Certificate], bytes]
    ) -> None:
        """The PDF is made now and kept: an issued certificate never changes."""
        with self._database.transaction():
            certificate, today = self.get(number), self._database.today()
            _require_issuable(certificate, received, today, by)
            boat_id = certificate.boat.id
            if "first_certified" not in self._boats.get(boat_id).figures:
                with self._boats.revising(boat_id, "First certified", by) as boat:
                    boat.figures["first_certified"] = today.isoformat()
            for old in self.of_boat(boat_id):
                if old.serial == certificate.replaces and (old.valid or old.awaiting_issue):
                    self._step(old.id, "replaced", f"By certificate {certificate.serial}", by)
            first = self._boats.get(boat_id).figures["first_certified"]
            note = f"Form received {received}. First certified {first}"
            certificate.steps.append(
                {"state": "issued", "day": today.isoformat(), "note": note, "by": by}
            )
            self._step(number, "issued", note, by, self._archive.put(form(certificate)))

    def issued_pdf(self, certificate: Certificate) -> bytes | None:
        return next(
            (self._archive.get(step["pdf"]) for step in certificate.steps if step["pdf"]), None
        )

    def withdraw(self, number: int, reason: str, by: str) -> None:
        with self._database.transaction():
            certificate = self.get(number)
            if not (certificate.valid or certificate.awaiting_issue):
                raise StationError("This certificate has already ended.")
            if not reason:
                raise StationError("A withdrawal needs its reason. Give it.")
            self._step(number, "withdrawn", reason[:500], by)

    def change_owner(self, boat_id: int, owner: str, registration: str, by: str) -> None:
        """Ends every certificate of the hull (A.10.2 a), and opens a renewal of each valid one.

        An imported hull takes a new `registration` (A.12.1 a).
        """
        if not owner:
            raise StationError("The new owner needs a name. Give it.")
        identity = {"owner": owner} | ({"registration": registration} if registration else {})
        with self._database.transaction():
            draft, before = self._boats.get(boat_id), self.of_boat(boat_id)
            for old in (each for each in before if each.valid or each.awaiting_issue):
                self._step(old.id, "owner-changed", f"Sold to {owner}", by)
            with self._boats.revising(boat_id, f"Sold to {owner}", by) as boat:
                boat.figures.update(identity)
            for old in (each for each in before if each.valid or each.state == "renewal"):
                self._boats.restore(boat_id, old.boat.revision, by)
                self._open(self._boats.get(boat_id), old.measured_on, old.serial, "renewal", by)
            self._boats.restore(boat_id, draft.revision, by)

    def from_paper(self, figures: Mapping[str, Any], dated: date, by: str) -> Certificate:
        """For a boat that another office certified. A hull that is known gets one more."""
        if not str(figures.get("registration", "")).strip():
            raise StationError("A certificate has a registration number. Give it.")
        with self._database.transaction():
            change, known = (
                "Typed in from its paper certificate",
                self._holder(figures["registration"]),
            )
            if known is None:
                boat = self._boats.add(figures, by, change)
            else:
                with self._boats.revising(known, change, by) as draft:
                    kept = {
                        key: draft.figures[key]
                        for key in ("registration", "owner", "first_certified")
                        if key in draft.figures
                    }
                    draft.figures.clear()
                    draft.sources.clear()
                    draft.figures.update(figures, **kept)
                boat = self._boats.get(known)
            if not boat.figures["sails"]:
                raise RuleError("A certificate has at least one sail. Type its figures.")
            return self._open(boat, dated, None, "paper", by)

    def require_free(self, registration: str, boat_id: int | None) -> None:
        if (holder := self._holder(registration)) not in (None, boat_id):
            raise StationError(
                f"{registration} belongs to the hull of record {holder}, and a number is never used "
                "on another (A.8.3). Correct it."
            )

    def _holder(self, registration: str) -> int | None:
        row = self._database.first(
            "SELECT boat_id FROM certificates WHERE registration = ?", folded(registration)
        )
        return None if row is None else row["boat_id"]

    def _open(
        self, boat: Boat, measured_on: date, replaces: int | None, state: str, by: str
    ) -> Certificate:
        if measured_on > self._database.today():
            raise StationError(f"{measured_on} is in the future. Give the day of the measurement.")
        self.require_free(boat.figures["registration"], boat.id)
        number = self._database.record(
            "certificates",
            by,
            boat_id=boat.id,
            serial=len(self.of_boat(boat.id)) + 1,
            revision=boat.revision,
            registration=folded(boat.figures["registration"]),
            measured_on=measured_on.isoformat(),
            replaces=replaces,
        )
        self._step(number, state, f"Measured {measured_on}", by)
        return self.get(number)

    def _step(self, number: int, state: str, note: str, by: str, pdf: str | None = None) -> None:
        today = self._database.today().isoformat()
        self._database.record(
            "certificate_steps",
            by,
            certificate_id=number,
            state=state,
            day=today,
            note=note,
            pdf=pdf,
        )

    def _where(self, condition: str, value: object) -> list[Certificate]:
        rows = self._database.rows(
            f"SELECT id FROM certificates WHERE {condition} ORDER BY id", value
        )
        return [self.get(row["id"]) for row in rows]


def is_number_of(words: str, boat: Boat) -> bool:
    """`GBR 1038`, `gbr1038` and `1038` all are; `38` is not."""
    registration = folded(boat.figures["registration"])
    return bool(words.strip()) and folded(words) in (
        registration,
        re.sub(r"^\D+", "", registration),
    )


def _require_issuable(certificate: Certificate, received: date, today: date, by: str) -> None:
    if not certificate.awaiting_issue:
        raise StationError(f"This certificate cannot be issued. {STATE_WORDS[certificate.state]}.")
    if not by:
        raise StationError("Say who issues it: give your name.")
    if not certificate.measured_on <= received <= today:
        raise StationError(
            f"The form was received between {certificate.measured_on} and today. Check the date."
        )
    if certificate.due is not None and received > certificate.due:
        raise StationError(
            f"The form had to arrive by {certificate.due}, four weeks after the measurement (A.9.2). "
            "The boat must be measured again."
        )

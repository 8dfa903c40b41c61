"""The stored certificates. A boat's record is the draft; a certificate freezes one revision of it."""

from dataclasses import dataclass
from datetime import date, timedelta

from station.certification.boats import Boats
from station.certification.revision import Boat
from station.certification.states import AWAITING_ISSUE, IS_VALID, VALID, State
from station.errors import StationError
from station.inputs import folded
from station.languages import Text, _
from station.store import Database

_FOUR_WEEKS = timedelta(weeks=4)  # A.9.2
_LABEL = "SELECT label FROM certificate_labels WHERE certificate_id = ? ORDER BY id DESC LIMIT 1"
_LONGEST_LABEL = 60


@dataclass(frozen=True)
class Step:
    """`pdf` is in the archive: the certificate as it was issued."""

    state: State
    day: str
    note: Text
    by: str
    pdf: str | None = None


@dataclass(frozen=True)
class Certificate:
    """`boat` is the revision that it froze. `steps` are its states, the oldest first.

    Its `label`, such as "short fin", tells it from the hull's others and is no part of it.
    """

    id: int
    serial: int
    boat: Boat
    measured_on: date
    replaces: int | None
    steps: list[Step]
    label: str = ""

    @property
    def state(self) -> State:
        return self.steps[-1].state

    @property
    def valid(self) -> bool:
        return self.state in VALID

    @property
    def awaiting_issue(self) -> bool:
        return self.state in AWAITING_ISSUE

    @property
    def ended(self) -> bool:
        return not (self.valid or self.awaiting_issue)

    @property
    def title(self) -> str:
        return _("{0}, certificate {1}", self.boat.figures.registration, self.serial)

    @property
    def labelled(self) -> str:
        return _("{0} ({1})", self.title, self.label) if self.label else self.title

    @property
    def due(self) -> date | None:
        """When the form must have reached the authority. A new owner's renewal has no limit."""
        return self.measured_on + _FOUR_WEEKS if self.state is State.COMPLETED else None


@dataclass(frozen=True)
class Hull:
    """As one valid certificate has it."""

    certificate_id: int
    boat_id: int
    registration: str
    owner: str


class Certificates:
    def __init__(self, database: Database, boats: Boats) -> None:
        self._database, self._boats = database, boats

    def get(self, number: int) -> Certificate:
        row = self._database.row("certificates", number)
        query = "SELECT * FROM certificate_steps WHERE certificate_id = ? ORDER BY id"
        return Certificate(
            number,
            row["serial"],
            self._boats.get(row["boat_id"], row["revision"]),
            date.fromisoformat(row["measured_on"]),
            row["replaces"],
            self._database.select(Step, query, number),
            self._database.value(_LABEL, number) or "",
        )

    def set_label(self, number: int, label: str, by: str) -> None:
        if len(label) > _LONGEST_LABEL:
            raise StationError(_("A label has at most {0} letters. Shorten it.", _LONGEST_LABEL))
        if label != self.get(number).label:
            self._database.record("certificate_labels", by, certificate_id=number, label=label)

    def of_boat(self, boat_id: int) -> list[Certificate]:
        return self._where("boat_id = ?", boat_id)

    def valid_hulls(self, digits: str = "") -> list[Hull]:
        """Those whose number has these digits, in this order. Their figures are not read."""
        query = (
            "SELECT id AS certificate_id, boat_id, json_extract(figures, '$.registration') AS "
            "registration, json_extract(figures, '$.owner') AS owner FROM certificates "
            "JOIN boat_revisions USING (boat_id, revision) "
            f"WHERE certificates.registration GLOB ? AND {IS_VALID} ORDER BY id"
        )
        return self._database.select(Hull, query, f"*{'*'.join(digits)}*")

    def hull_of(self, registration: str) -> int | None:
        query = "SELECT boat_id FROM certificates WHERE registration = ?"
        return self._database.value(query, folded(registration))

    def require_free(self, registration: str, boat_id: int | None) -> None:
        if (holder := self.hull_of(registration)) not in (None, boat_id):
            raise StationError(
                _(
                    "{0} belongs to the hull of record {1}, and a number is never used on another "
                    "(A.8.3). Correct it.",
                    registration,
                    holder,
                )
            )

    def open(
        self, boat: Boat, measured_on: date, replaces: int | None, state: State, by: str
    ) -> Certificate:
        if measured_on > self._database.today():
            raise StationError(
                _("{0} is in the future. Give the day of the measurement.", measured_on)
            )
        self.require_free(boat.figures.registration, boat.id)
        number = self._database.record(
            "certificates",
            by,
            boat_id=boat.id,
            serial=len(self.of_boat(boat.id)) + 1,
            revision=boat.revision,
            registration=folded(boat.figures.registration),
            measured_on=measured_on,
            replaces=replaces,
        )
        self.move(number, state, _("Measured {0}", measured_on), by)
        for replaced in (each for each in self.of_boat(boat.id) if each.serial == replaces):
            self.set_label(number, replaced.label, by)
        return self.get(number)

    def move(self, number: int, state: State, note: str, by: str, pdf: str | None = None) -> None:
        """Records its next state."""
        step = {"state": state, "day": self._database.today(), "note": note, "pdf": pdf}
        self._database.record("certificate_steps", by, certificate_id=number, **step)

    def _where(self, condition: str, value: object) -> list[Certificate]:
        query = f"SELECT id FROM certificates WHERE {condition} ORDER BY id"
        return list(map(self.get, self._database.column(query, value)))

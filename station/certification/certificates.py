"""The stored certificates. A boat's record is the draft; a certificate freezes one revision of it."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from station.certification.boats import Boats
from station.certification.provenance import Arrival, Provenance, provenance
from station.certification.revision import Boat
from station.certification.seals import signer_of
from station.certification.states import AWAITING_ISSUE, IS_VALID, VALID, Role, State
from station.equipment import Keys
from station.errors import StationError
from station.inputs import digits_glob, folded, number_key
from station.languages import Text, _
from station.store import OF_A_HULL, Database

_FOUR_WEEKS = timedelta(weeks=4)  # A.9.2
_LABEL = "SELECT label FROM certificate_labels WHERE certificate_id = ? ORDER BY id DESC LIMIT 1"
_ROLES = "SELECT id, role FROM boats WHERE id = ?1 OR belongs_to = ?1"
# A serial that another history of the hull has used is not used again.
_LAST_SERIAL = f"SELECT max(serial) FROM certificates WHERE boat_id IN (SELECT id FROM ({_ROLES}))"
_LONGEST_LABEL = 60


@dataclass(frozen=True)
class Step:
    """`pdf` is in the archive: the certificate as it was issued. `seal` is its signed code."""

    state: State
    day: str
    note: Text
    by: str
    pdf: str | None = None
    seal: str | None = None
    arrival_id: int | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Certificate:
    """`boat` is the revision that it froze. `steps` are its states, the oldest first.

    Its `label`, such as "short fin", tells it from the hull's others and is no part of it. It is
    `disputed` while a choice waits between two histories of its hull.
    """

    id: int
    serial: int
    boat: Boat
    measured_on: date
    replaces: int | None
    steps: list[Step]
    label: str = ""
    provenance: Provenance = field(default_factory=Provenance)
    set_aside: bool = False
    disputed: bool = False

    @property
    def state(self) -> State:
        state = self.steps[-1].state
        return State.SET_ASIDE if self.set_aside and state in (*VALID, *AWAITING_ISSUE) else state

    @property
    def issue(self) -> Step | None:
        """The step that made it valid, if it ever was."""
        return next((step for step in self.steps if step.state in VALID), None)

    @property
    def was_completed(self) -> bool:
        """At a station, and not on paper or as a scanned code."""
        return self.steps[0].state in AWAITING_ISSUE

    def differs_from(self, draft: Boat) -> bool:
        """Issuing gives the draft its first date, which is no difference."""
        first = self.boat.figures.first_certified
        same_date = (
            draft.figures if first else draft.figures.model_copy(update={"first_certified": None})
        )
        return same_date != self.boat.figures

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
    def __init__(self, database: Database, boats: Boats, keys: Keys) -> None:
        self._database, self._boats, self._keys = database, boats, keys

    def get(self, number: int) -> Certificate:
        row = self._database.row("certificates", number)
        query = "SELECT * FROM certificate_steps WHERE certificate_id = ? ORDER BY id"
        steps = self._database.select(Step, query, number)
        roles = {each["id"]: each["role"] for each in self._database.rows(_ROLES, row["boat_id"])}
        return Certificate(
            number,
            row["serial"],
            self._boats.get(row["boat_id"], row["revision"]),
            date.fromisoformat(row["measured_on"]),
            row["replaces"],
            steps,
            self._database.value(_LABEL, number) or "",
            self._provenance(steps),
            set_aside=roles[row["boat_id"]] is not None,
            disputed=Role.RIVAL in roles.values(),
        )

    def _provenance(self, steps: list[Step]) -> Provenance:
        if (issue := next((step for step in steps if step.state in VALID), None)) is None:
            return Provenance()
        arrival = self._database.load(Arrival, "arrivals", n) if (n := issue.arrival_id) else None
        signed_by = signer_of(issue.seal) if issue.seal else None
        return provenance(signed_by, issue.state is State.PAPER, arrival, self._keys)

    def arrivals(self, boat_id: int) -> list[Arrival]:
        query = "SELECT * FROM arrivals WHERE boat_id = ? ORDER BY id"
        return self._database.select(Arrival, query, boat_id)

    def leading(self, boat_id: int) -> Certificate | None:
        """To show for a boat: its last valid one, else the last that awaits issue, else its last."""
        newest_first = self.of_boat(boat_id)[::-1]
        return min(newest_first, key=lambda each: (not each.valid, each.ended), default=None)

    def earliest_day(self, boat_id: int) -> date | None:
        """On which a certificate of the hull was issued. A paper one has its own date."""
        query = (
            "SELECT min(iif(state = 'paper', measured_on, day)) FROM certificates c JOIN "
            f"certificate_steps ON certificate_id = c.id WHERE {OF_A_HULL} "
            "AND state IN (SELECT value FROM json_each(?2))"
        )
        day = self._database.value(query, boat_id, VALID)
        return date.fromisoformat(day) if day else None

    def origin_of(self, certificate: Certificate) -> Certificate:
        """Itself, or the one whose figures a renewal carries on."""
        others = {each.serial: each for each in self.of_boat(certificate.boat.id)}
        while certificate.steps[0].state is State.RENEWAL and certificate.replaces in others:
            certificate = others.pop(certificate.replaces)
        return certificate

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
        return self._database.select(Hull, query, digits_glob(digits))

    def hulls_of(self, registration: str) -> set[int]:
        """The records that have been certified under this number, however it is spelt."""
        key = number_key(registration)
        query = (
            "SELECT coalesce(belongs_to, b.id) AS id, registration FROM certificates JOIN boats b "
            "ON b.id = boat_id WHERE registration GLOB ? AND coalesce(role, 'joined') = 'joined'"
        )
        rows = self._database.rows(query, digits_glob(key)) if key else []
        return {row["id"] for row in rows if number_key(row["registration"]) == key}

    def hull_of(self, registration: str) -> int | None:
        return min(self.hulls_of(registration), default=None)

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
        self._boats.record(boat.id).require_current()
        self.require_free(boat.figures.registration, boat.id)
        number = self._database.record(
            "certificates",
            by,
            boat_id=boat.id,
            serial=(self._database.value(_LAST_SERIAL, boat.id) or 0) + 1,
            revision=boat.revision,
            registration=folded(boat.figures.registration),
            measured_on=measured_on,
            replaces=replaces,
        )
        self.move(number, state, _("Measured {0}", measured_on), by)
        for replaced in (each for each in self.of_boat(boat.id) if each.serial == replaces):
            self.set_label(number, replaced.label, by)
        return self.get(number)

    def move(
        self,
        number: int,
        state: State,
        note: str,
        by: str,
        pdf: str | None = None,
        seal: str | None = None,
    ) -> None:
        """Records its next state."""
        step = {
            "state": state,
            "day": self._database.today(),
            "note": note,
            "pdf": pdf,
            "seal": seal,
        }
        self._database.record("certificate_steps", by, certificate_id=number, **step)

    def _where(self, condition: str, value: object) -> list[Certificate]:
        query = f"SELECT id FROM certificates WHERE {condition} ORDER BY id"
        return list(map(self.get, self._database.column(query, value)))

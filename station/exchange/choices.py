"""Where two histories of a hull have diverged, both are kept, and someone chooses which counts."""

from dataclasses import dataclass
from itertools import product

from station.certification import (
    VALID,
    Boat,
    Boats,
    Certificate,
    Certificates,
    Change,
    Record,
    Role,
)
from station.equipment import Keys
from station.errors import StationError
from station.inspection import Events
from station.languages import _
from station.store import Database


@dataclass(frozen=True)
class Line:
    """One history of a hull. `changes` are those that not all the others share, the newest first."""

    record: Record
    boat: Boat
    changes: list[Change]
    certificates: list[Certificate]


class Choices:
    def __init__(
        self,
        database: Database,
        keys: Keys,
        boats: Boats,
        certificates: Certificates,
        events: Events,
    ) -> None:
        self._database, self._keys, self._boats = database, keys, boats
        self._certificates, self._events = certificates, events

    def records_of(self, uid: str) -> list[Record]:
        """Every record that travels under it, the one that counts first."""
        query = "SELECT * FROM boats WHERE coalesce(shared_uid, uid) = ? ORDER BY role NOTNULL, id"
        return self._database.select(Record, query, uid)

    def waiting(self) -> list[Boat]:
        query = "SELECT DISTINCT belongs_to FROM boats WHERE role = ? ORDER BY 1"
        return list(map(self._boats.get, self._database.column(query, Role.RIVAL)))

    def lines(self, boat_id: int) -> list[Line]:
        """The one that counts comes first."""
        current = self._boats.record(self._boats.record(boat_id).belongs_to or boat_id)
        others = (r for r in self._boats.belonging_to(current.id) if r.role is not Role.JOINED)
        histories = {record: self._boats.history(record.id) for record in (current, *others)}
        shared = set.intersection(*map(set, histories.values()))
        return [
            Line(
                record,
                self._boats.get(record.id),
                [each for each in history if each not in shared],
                self._certificates.of_boat(record.id),
            )
            for record, history in histories.items()
        ]

    def choose(self, boat_id: int, by: str) -> None:
        """The others are set aside, and can be chosen later. Their certificates are not in force."""
        with self._database.transaction():
            lines = [line.record.id for line in self.lines(boat_id)]
            if boat_id not in lines or len(lines) < 2:
                raise StationError(_("There is nothing to choose between. Reload the page."))
            for number in (each for each in lines if each != boat_id):
                self.supersede(number, boat_id)
            self.reconcile(boat_id)
            self._database.record("choices", by, boat_id=boat_id)

    def supersede(self, old: int, new: int) -> None:
        self._boats.make_belong(old, new, Role.SET_ASIDE)
        self.follow(old, new)

    def follow(self, old: int, new: int) -> None:
        """An event's entry follows its certificate, where the new record has the same one."""
        for one, other in self._twins(old, new):
            self._events.move_entries(one.id, other.id)

    def reconcile(self, boat_id: int) -> None:
        """After a hull has gained a history, or changed the one that counts.

        Another record that was certified under one of its numbers becomes a rival (A.8.3). An end that
        this station or a trusted one has recorded holds in every history.
        """
        current = self._boats.record(boat_id).belongs_to or boat_id
        for certificate in self._certificates.of_boat(current):
            for holder in self._certificates.hulls_of(certificate.boat.figures.registration) - {
                current
            }:
                self._boats.make_belong(holder, current, Role.RIVAL)
        for line in self._boats.belonging_to(current):
            self.carry_ends(line.id, current)

    def carry_ends(self, old: int, new: int, *, whoever_sent_them: bool = False) -> None:
        for one, other in self._twins(old, new):
            end = one.steps[-1]
            believed = whoever_sent_them or self._is_believed(end.arrival_id)
            if end.state not in VALID and other.valid and believed:
                self._database.record("certificate_steps", certificate_id=other.id, **vars(end))

    def _is_believed(self, arrival_id: int | None) -> bool:
        if arrival_id is None:
            return True
        signed_by = self._database.row("arrivals", arrival_id)["signed_by"]
        return bool(signed_by and self._keys.name_of(signed_by))

    def _twins(self, one: int, other: int) -> list[tuple[Certificate, Certificate]]:
        pairs = product(self._certificates.of_boat(one), self._certificates.of_boat(other))
        return [pair for pair in pairs if _is_the_same(*pair)]

    def last_choice(self, boat_id: int) -> tuple[str, str] | None:
        """When this record was chosen, and by whom."""
        query = "SELECT at, by FROM choices WHERE boat_id = ? ORDER BY id DESC LIMIT 1"
        return next(((row["at"], row["by"]) for row in self._database.rows(query, boat_id)), None)


def _is_the_same(one: Certificate, other: Certificate) -> bool:
    if one.issue is None or other.issue is None:
        return False
    if one.issue.seal:
        return one.issue.seal == other.issue.seal
    return (one.serial, one.issue, one.boat.figures) == (
        other.serial,
        other.issue,
        other.boat.figures,
    )

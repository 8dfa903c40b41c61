"""Hulls' numbers and their owners (A.8, A.10.2, A.12)."""

import re

from station.certification.boats import Boats
from station.certification.certificates import Certificates
from station.certification.details import Details
from station.certification.states import State
from station.errors import StationError
from station.inputs import folded
from station.languages import _
from station.store import Database


class Registry:
    def __init__(
        self, database: Database, boats: Boats, details: Details, certificates: Certificates
    ) -> None:
        self._database, self._boats = database, boats
        self._details, self._certificates = details, certificates

    def next_number(self, letters: str) -> str:
        """A.8.2: one more than the highest that this station knows for the country."""
        letters = letters.strip().upper()
        if not re.fullmatch(r"[A-Z]{3}", letters):
            raise StationError(_("National letters are three, such as GBR. Give them."))
        query = "SELECT registration FROM certificates UNION SELECT search FROM boats"
        numbered = re.compile(rf"{letters.lower()}(\d+)$", re.M)
        used = (
            int(found[1]) for found in map(numbered.match, self._database.column(query)) if found
        )
        return f"{letters} {max(used, default=0) + 1}"

    def register(self, boat_id: int, letters: str, by: str) -> None:
        with self._boats.revising(boat_id, _("Given the next registration number"), by) as draft:
            draft.change(registration=self.next_number(letters))

    def change_owner(self, boat_id: int, owner: str, registration: str, by: str) -> None:
        """Ends every certificate of the hull (A.10.2 a), and opens a renewal of each valid one.

        An imported hull takes a new `registration` (A.12.1 a).
        """
        if not owner:
            raise StationError(_("The new owner needs a name. Give it."))
        if folded(owner) == folded(self._boats.get(boat_id).figures.owner) and not registration:
            raise StationError(_("{0} owns it already. Give the new owner's name.", owner))
        sold = _("Sold to {0}", owner)
        with self._database.transaction():
            latest, before = self._boats.get(boat_id), self._certificates.of_boat(boat_id)
            for old in (each for each in before if not each.ended):
                self._certificates.move(old.id, State.OWNER_CHANGED, sold, by)
            with self._boats.revising(boat_id, sold, by) as draft:
                draft.change(owner=owner, registration=registration or draft.figures.registration)
            for old in (each for each in before if each.valid or each.state is State.RENEWAL):
                self._details.restore(boat_id, old.boat.revision, by)
                boat = self._boats.get(boat_id)
                self._certificates.open(boat, old.measured_on, old.serial, State.RENEWAL, by)
            self._details.restore(boat_id, latest.revision, by)

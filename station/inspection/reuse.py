"""Whether a photo has served before, for another part or another boat."""

from dataclasses import dataclass

from station.certification import Boats
from station.inspection.events import Events
from station.inspection.items import Item
from station.languages import _
from station.measuring import Measurement, Measurements
from station.store import Database


@dataclass(frozen=True)
class Reuse:
    """It is `mistaken` where the photo was of something else, and not merely taken earlier."""

    words: str
    mistaken: bool


class Reuses:
    def __init__(
        self, database: Database, events: Events, measurements: Measurements, boats: Boats
    ) -> None:
        self._database, self._events = database, events
        self._measurements, self._boats = measurements, boats

    def of(self, taken: Measurement, item: Item | None = None, entry_id: int = 0) -> Reuse | None:
        """The gravest. Without an `item`, it is a photo for the certificate."""
        found = (
            self._at_an_event(taken, each, item, entry_id)
            if each.event
            else self._for_a_certificate(taken, each, item)
            for each in self._measurements.sharing_photos(taken.id)
            if not taken.is_of_one_rig_with(each)
        )
        return max(filter(None, found), key=lambda each: each.mistaken, default=None)

    def _for_a_certificate(
        self, taken: Measurement, earlier: Measurement, item: Item | None
    ) -> Reuse | None:
        part = taken.part if item is None else item.listed
        same_name = part is not None and part.name.casefold() == earlier.part.name.casefold()
        same = same_name and earlier.boat_id == taken.boat_id
        if same and item is None:  # It is being measured again.
            return None
        names = earlier.part.title, self._boats.get(earlier.boat_id).title
        return Reuse(_("This photo was already used to measure the {0} of {1}.", *names), not same)

    def _at_an_event(
        self, taken: Measurement, earlier: Measurement, item: Item | None, entry_id: int
    ) -> Reuse | None:
        query = (
            "SELECT entry_id, item FROM attempts a WHERE measurement_id = ? "
            "AND NOT EXISTS (SELECT 1 FROM voidings WHERE attempt_id = a.id)"
        )
        if not (rows := self._database.rows(query, earlier.id)):
            return None
        entry = self._events.entry(rows[0]["entry_id"])
        there = entry.item(rows[0]["item"])
        same_place = item is None or there.key == item.key or there.certified is None
        same = same_place and earlier.boat_id == taken.boat_id
        if same and entry.id == entry_id:  # It is being given another view.
            return None
        names = there.title, entry.title, entry.event.name
        return Reuse(_("This photo was already used for the {0} of {1}, at {2}.", *names), not same)

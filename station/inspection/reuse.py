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
        found = [
            reuse
            for earlier in self._measurements.sharing_photos(taken.id)
            if (reuse := self._reuse(taken, earlier, item, entry_id))
        ]
        return max(found, key=lambda each: each.mistaken, default=None)

    def _reuse(
        self, taken: Measurement, earlier: Measurement, item: Item | None, entry_id: int
    ) -> Reuse | None:
        boat, same_boat = self._boats.get(earlier.boat_id).title, earlier.boat_id == taken.boat_id
        if earlier.event is None:
            name = item.listed.name if item and item.listed else None if item else taken.part.name
            same = same_boat and earlier.part.name.casefold() == (name or "").casefold()
            words = _(
                "This photo was already used to measure the {0} of {1}.", earlier.part.title, boat
            )
            return None if same and item is None else Reuse(words, not same)
        query = (
            "SELECT entry_id, item FROM attempts a WHERE measurement_id = ? "
            "AND NOT EXISTS (SELECT 1 FROM voidings WHERE attempt_id = a.id)"
        )
        for row in self._database.rows(query, earlier.id)[:1]:
            entry = self._events.entry(row["entry_id"])
            there = entry.item(row["item"])
            same = same_boat and (item is None or there.key == item.key or not there.certified)
            if not (same and entry.id == entry_id):
                said = _(
                    "This photo was already used for the {0} of {1}, at {2}.",
                    there.title,
                    boat,
                    entry.event.name,
                )
                return Reuse(said, not same)
        return None

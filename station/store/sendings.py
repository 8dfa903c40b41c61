"""The forms that were acted on. A form's mark is stored in the transaction of its change."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

from station.store.database import SENDING, Database

_KEPT = timedelta(days=30)


@dataclass(frozen=True)
class Sending:
    """`location` is where it led. It has none if the station stopped before it could answer."""

    location: str | None


class Sendings:
    def __init__(self, database: Database) -> None:
        self._database = database

    def earlier(self, digest: str) -> Sending | None:
        query = "SELECT location FROM sendings WHERE digest = ?"
        return next(iter(self._database.select(Sending, query, digest)), None)

    @contextmanager
    def acting_on(self, digest: str) -> Iterator[None]:
        token = SENDING.set(digest)
        try:
            yield
        finally:
            SENDING.reset(token)

    def answered(self, digest: str, location: str) -> None:
        today = self._database.today()
        with self._database.transaction():
            self._database.rows("DELETE FROM sendings WHERE day < ?", today - _KEPT)
            self._database.rows("REPLACE INTO sendings VALUES (?, ?, ?)", digest, location, today)

    def refused(self, digest: str) -> None:
        """It may be tried again."""
        if self.earlier(digest):
            self._database.rows("DELETE FROM sendings WHERE digest = ?", digest)

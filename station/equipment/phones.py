"""Who may use the station from the network: whoever joined with its code, until they are removed."""

import hashlib
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from station.errors import StationError
from station.languages import _
from station.store import Database

_TRIES, _WINDOW_S, _REMEMBERED = 5, 60, 1000


class NoRightError(StationError):
    def __init__(self) -> None:
        super().__init__(
            _(
                "This would issue or end a certificate, which needs the station's own computer, or "
                "a phone that it has given that right under Status → Phones."
            )
        )


@dataclass(frozen=True)
class Phone:
    """`by` is the name that it joined with."""

    id: int
    may_issue: bool
    at: str
    by: str


class Phones:
    """The code lasts until it is renewed or the station stops. Phones that joined stay joined."""

    def __init__(self, database: Database, clock: Callable[[], float] = time.monotonic) -> None:
        self._database, self._clock = database, clock
        self._misses: deque[tuple[str, float]] = deque(maxlen=_REMEMBERED)
        self._lock = threading.Lock()
        self.renew_code()

    def renew_code(self) -> None:
        self.code = secrets.token_urlsafe(16)

    def join(self, code: str, name: str, address: str) -> str:
        """Returns the phone's own token, of which only a digest is stored."""
        with self._lock:
            now = self._clock()
            if sum(who == address and now - at < _WINDOW_S for who, at in self._misses) >= _TRIES:
                raise StationError(
                    _("Too many wrong codes. Wait a minute, then scan the QR code again.")
                )
            if not secrets.compare_digest(_digest(code), _digest(self.code)):
                self._misses.append((address, now))
                raise StationError(
                    _(
                        "This code is wrong or out of date. Scan the QR code on the station's "
                        "screen."
                    )
                )
        if not name.strip():
            raise StationError(_("Your name is recorded with what you do. Give it."))
        token = secrets.token_urlsafe(32)
        self._database.record("phones", name.strip()[:100], digest=_digest(token))
        return token

    def holder_of(self, token: str) -> Phone | None:
        query = "SELECT * FROM phones WHERE digest = ? AND NOT removed"
        return next(iter(self._database.select(Phone, query, _digest(token))), None)

    def set_right_to_issue(self, number: int, *, given: bool) -> None:
        self._database.update("phones", number, may_issue=given)

    def joined(self) -> list[Phone]:
        return self._database.select(Phone, "SELECT * FROM phones WHERE NOT removed ORDER BY id")

    def remove(self, number: int) -> None:
        """The code changes too, or the phone could join again with it."""
        self._database.update("phones", number, removed=True)
        self.renew_code()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()

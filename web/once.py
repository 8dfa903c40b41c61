"""A form that is sent twice, by a double tap or a retry, is acted on once, even across a restart."""

import hashlib
import threading
from collections import OrderedDict
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from typing import Any

from flask import Flask, Response, g, redirect, request, session

from station.errors import StationError
from station.languages import _
from web.requests import Page, station, tell

_REMEMBERED = 2000


@dataclass
class _Sending:
    """`session` is what the first answer gave. It may hold a phone's token, so it is not stored."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    address: str | None = None
    session: dict[str, Any] = field(default_factory=dict)


class Once:
    """Each form is drawn with its own `once` token, so only a true repeat has the same content."""

    def __init__(self, app: Flask) -> None:
        self._sendings: OrderedDict[str, _Sending] = OrderedDict()
        self._lock = threading.Lock()
        app.before_request(self._begin)
        app.after_request(self._note)
        app.teardown_request(self._end)

    def _begin(self) -> Page | None:
        if request.method != "POST" or "once" not in request.form:
            return None
        digest, sendings = _content(), station().sendings
        with self._lock:
            sending = self._sendings.setdefault(digest, _Sending())
            if len(self._sendings) > _REMEMBERED:
                self._sendings.popitem(last=False)
        g.held = held = ExitStack()
        held.enter_context(sending.lock)
        if (earlier := sendings.earlier(digest)) is None:
            held.enter_context(sendings.acting_on(digest))
            g.sending = digest, sending
            return None
        if sending.address == request.remote_addr:  # Its cookie may never have arrived.
            session.update(sending.session)
        if earlier.location is None:
            tell(_("That was recorded just before the station stopped, and is not recorded twice."))
        return redirect(earlier.location or request.full_path.removesuffix("?"), 303)

    def _note(self, response: Response) -> Response:
        """After a fault of the station's own, whatever mark was stored with a change stays."""
        if "sending" in g:
            digest, sending = g.sending
            with suppress(StationError):  # The change and its mark are stored, or neither is.
                if response.status_code == 303:
                    sending.address, sending.session = request.remote_addr, dict(session)
                    station().sendings.answered(digest, response.location or "/")
                elif response.status_code < 500:
                    station().sendings.refused(digest)
        return response

    def _end(self, _error: BaseException | None) -> None:
        if "held" in g:
            g.pop("held").close()


def _content() -> str:
    digest = hashlib.sha256(ascii((request.full_path, list(request.form.lists()))).encode())
    for _name, file in request.files.items(multi=True):
        while block := file.stream.read(1 << 20):
            digest.update(block)
        file.stream.seek(0)
    return digest.hexdigest()

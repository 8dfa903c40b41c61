"""A form that is sent twice, by a double tap or a retry, is acted on once."""

import hashlib
import threading
from collections import OrderedDict
from dataclasses import dataclass, field
from typing import Any

from flask import Flask, Response, g, redirect, request, session

from web.requests import Page

_REMEMBERED = 2000


@dataclass
class _Sending:
    """`location` is where the first sending that succeeded led; a refused one may be tried again."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    location: str | None = None
    session: dict[str, Any] = field(default_factory=dict)


class Once:
    """Each form is drawn with its own `once` token, so only a true repeat has the same content."""

    def __init__(self, app: Flask) -> None:
        self._sendings: OrderedDict[bytes, _Sending] = OrderedDict()
        self._lock = threading.Lock()
        app.before_request(self._begin)
        app.after_request(self._note)
        app.teardown_request(self._end)

    def _begin(self) -> Page | None:
        if request.method != "POST" or "once" not in request.form:
            return None
        content = _content()
        with self._lock:
            sending = self._sendings.setdefault(content, _Sending())
            if len(self._sendings) > _REMEMBERED:
                self._sendings.popitem(last=False)
        sending.lock.acquire()
        g.sending = sending
        if sending.location is None:
            return None
        # The first answer, with its cookie, may never have arrived.
        session.update(sending.session)
        return redirect(sending.location, 303)

    def _note(self, response: Response) -> Response:
        if "sending" in g and response.status_code == 303:
            g.sending.location, g.sending.session = response.location, dict(session)
        return response

    def _end(self, _: BaseException | None) -> None:
        if "sending" in g:
            g.pop("sending").lock.release()


def _content() -> bytes:
    fields = (request.remote_addr, request.full_path, list(request.form.lists()))
    digest = hashlib.sha256(ascii(fields).encode())
    for _, file in request.files.items(multi=True):
        while block := file.stream.read(1 << 20):
            digest.update(block)
        file.stream.seek(0)
    return digest.digest()

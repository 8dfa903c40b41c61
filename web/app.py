"""Builds the Flask application round one station."""

import errno
import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, render_template, request, send_from_directory
from flask_wtf import CSRFProtect
from jinja2 import pass_context
from werkzeug.exceptions import HTTPException

from rules.core.rounding import shown
from rules.core.words import word
from rules.ten_rater.limits import MATERIALS
from rules.ten_rater.names import part_name
from station import documents
from station.certification import (
    SPAR_KINDS,
    Group,
    all_parts,
    certifying_verdict,
    differences_between,
    failed,
    letters_warning,
    remaining,
    signer_words,
    spars_in_hand,
    unanswered,
)
from station.equipment import Network, print_status
from station.errors import NotFoundError
from station.inputs import MAX_PHOTO_BYTES, REFUSALS
from station.languages import LANGUAGE, LANGUAGES, _, joined, say
from station.measuring import Kind, figures_of, symbol_title
from station.station import Station
from station.store import ConflictError, as_json
from web import charts, plan, requests
from web.content_types import content_type
from web.once import Once
from web.views import BLUEPRINTS

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_HTTP_REMEDIES = {
    400: _(
        "The page was out of date, or was not opened at the station's own address. Go back, "
        "reload it and try again."
    ),
    403: _("This is only for the station's own computer. Open it there."),
    404: _("There is no such page. Check the link."),
    413: _("The upload is over {0} MB. Send fewer or smaller photos.", MAX_PHOTO_BYTES // 10**6),
    500: _("The station met a fault of its own. What was saved is safe; the terminal has details."),
}
# Each of these gives text in the reader's language.
_FILTERS: dict[str, Callable[[str], str]] = {
    "say": say,
    "part": lambda name: say(part_name(name)),
    "word": lambda key: say(word(key)),
    "symbol": lambda symbol: say(symbol_title(symbol)),
}
_HELPERS: dict[str, Any] = {
    "_": lambda template, *values: say(_(template, *values)),
    "stamp": lambda at, by: say(documents.stamp(at, by)),
    "joined": joined,
    "shown": shown,
    "language": LANGUAGE.get,
    "languages": LANGUAGES,
    "zip": zip,
    "as_json": as_json,
    "once": secrets.token_urlsafe,
    "typed": requests.typed,
    "measurer": requests.measurer,
    "on_the_station": requests.on_the_station,
    "sample_begun": requests.sample_begun,
    "documents": documents,
    "print_status": print_status,
    "drift_chart": charts.drift_chart,
    "plan_frame": plan.plan_frame,
    "figures_of": figures_of,
    "all_parts": all_parts,
    "letters_warning": letters_warning,
    "remaining": remaining,
    "spars_in_hand": spars_in_hand,
    "failed": failed,
    "unanswered": unanswered,
    "certifying_verdict": certifying_verdict,
    "differences_between": differences_between,
    "signer_words": signer_words,
    "may_issue": requests.may_issue,
    "MATERIALS": MATERIALS,
    "Group": Group,
    "Kind": Kind,
    "spar_kinds": SPAR_KINDS,
}


class _App(Flask):
    def send_static_file(self, filename: str) -> Response:
        folder = str(self.static_folder)
        return send_from_directory(folder, filename, mimetype=content_type(filename))


def create_app(
    station: Station,
    *,
    lan_origins: Sequence[str] = (),
    networks: Mapping[str, Network] | None = None,
) -> Flask:
    """`lan_origins`, such as `http://192.168.1.5:8010`, are where phones reach it.

    `networks` says which network each of them is on.
    """
    app = _App(__name__)
    app.config.update(
        SECRET_KEY=station.secret_key,
        MAX_CONTENT_LENGTH=MAX_PHOTO_BYTES,
        # Another site's name that resolves to this machine must not reach the records.
        TRUSTED_HOSTS=[
            "127.0.0.1",
            "localhost",
            *(urlsplit(each).hostname for each in lan_origins),
        ],
        LAN_ORIGINS=list(lan_origins),
        NETWORKS=networks or {},
        PERMANENT_SESSION_LIFETIME=timedelta(days=7),
        SESSION_COOKIE_NAME="tenrater",
        SESSION_COOKIE_SAMESITE="Lax",
        WTF_CSRF_TIME_LIMIT=None,  # A form may lie open all through a measurement.
    )
    app.extensions["station"] = station
    app.wsgi_app = _with_one_connection(app.wsgi_app, station)  # type: ignore[method-assign,assignment]
    for blueprint in BLUEPRINTS:
        app.register_blueprint(blueprint)
    CSRFProtect(app)  # After the gate, so that a stranger's upload is never parsed.
    Once(app)
    app.jinja_env.filters.update({name: _never_folded(each) for name, each in _FILTERS.items()})
    app.jinja_env.globals.update(_HELPERS, station=station)
    for refusal in REFUSALS:
        app.register_error_handler(refusal, _refused)
    app.register_error_handler(ConflictError, _conflict)
    app.register_error_handler(HTTPException, _http_error)
    app.after_request(_finish)
    return app


def _never_folded(translate: Callable[[str], str]) -> Callable[..., str]:
    """Jinja would run a plain filter on a constant once, in the language of the first reader."""
    return pass_context(lambda _context, text: translate(text))


def _with_one_connection(serve: WSGIApplication, station: Station) -> WSGIApplication:
    def served(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with station.database.held_open():
            return serve(environ, start_response)

    return served


def _refused(error: Exception) -> tuple[str, int]:
    status = 404 if isinstance(error, NotFoundError) else 422
    return render_template("error.html", message=str(error)), status


def _conflict(error: ConflictError) -> tuple[str, int]:
    return render_template("conflict.html", message=str(error), conflict=error), 409


def _http_error(error: HTTPException) -> tuple[str, int]:
    if getattr(getattr(error, "original_exception", None), "errno", None) == errno.ENOSPC:
        message = _(
            "The station's disk is full, so this was not saved. Free some space and send it again."
        )
        return render_template("error.html", message=message), 507
    message = _HTTP_REMEDIES.get(error.code or 500, _("{0}. Go back and try again.", error.name))
    if request.routing_exception is error and error.code == 400:
        return say(message), 400  # With an untrusted host, no link can be built.
    return render_template("error.html", message=message), error.code or 500


def _finish(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    return response

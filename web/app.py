"""Builds the Flask application round one station."""

import errno
import secrets
from collections.abc import Sequence
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Response, render_template, request
from flask_wtf import CSRFProtect
from werkzeug.exceptions import HTTPException

from station import evidence, figures, groups, working
from station.certificates import STATE_WORDS
from station.conflicts import ConflictError
from station.errors import NotFoundError, refusals
from station.files import MAX_PHOTO_BYTES
from station.languages import LANGUAGE, LANGUAGES, part_name, phrase, say
from station.station import Station
from station.typed_parts import SPAR_KINDS
from web import charts, plan, requests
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
    400: "The page was out of date, or was not opened at the station's own address. Go back, "
    "reload it and try again.",
    403: "This is only for the station's own computer. Open it there.",
    404: "There is no such page. Check the link.",
    413: f"The upload is over {MAX_PHOTO_BYTES // 10**6} MB. Send fewer or smaller photos.",
    500: "The station met a fault of its own. What was saved is safe; the terminal has details.",
}


def create_app(station: Station, *, lan_origins: Sequence[str] = ()) -> Flask:
    """`lan_origins`, such as `http://192.168.1.5:8010`, are where phones reach it."""
    app = Flask(__name__)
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
        PERMANENT_SESSION_LIFETIME=timedelta(days=7),
        SESSION_COOKIE_NAME="tenrater",
        SESSION_COOKIE_SAMESITE="Lax",
        WTF_CSRF_TIME_LIMIT=None,  # A form may lie open all through a measurement.
    )
    app.extensions["station"] = station
    for blueprint in BLUEPRINTS:
        app.register_blueprint(blueprint)
    CSRFProtect(app)  # After the gate, so that a stranger's upload is never parsed.
    Once(app)
    helpers: dict[str, Any] = {"typed": requests.typed, "measurer": requests.measurer}
    helpers |= {"working": working, "flattened": figures.flattened, "stamp": _stamp}
    helpers |= {"print_status": evidence.print_status, "drift_chart": charts.drift_chart}
    helpers |= {"all_parts": groups.all_parts, "part_title": groups.part_title}
    helpers |= {"on_the_station": requests.on_the_station, "once": secrets.token_urlsafe}
    helpers |= {"plan_frame": plan.plan_frame, "sample_begun": requests.sample_begun}
    helpers |= {"lift_line": evidence.lift_line}
    helpers |= {"state_words": STATE_WORDS, "spar_kinds": SPAR_KINDS}
    helpers |= {"_": phrase, "language": LANGUAGE.get, "languages": LANGUAGES, "zip": zip}
    app.jinja_env.filters.update(say=say, part=part_name)
    app.jinja_env.globals.update(helpers, station=station)
    for refusal in refusals():
        app.register_error_handler(refusal, _refused)
    app.register_error_handler(ConflictError, _conflict)
    app.register_error_handler(HTTPException, _http_error)
    app.after_request(_finish)
    return app


def _stamp(at: str, by: str) -> str:
    return say(evidence.stamp(at, by))


def _refused(error: Exception) -> tuple[str, int]:
    status = 404 if isinstance(error, NotFoundError) else 422
    return render_template("error.html", message=str(error)), status


def _conflict(error: ConflictError) -> tuple[str, int]:
    return render_template("conflict.html", message=str(error), conflict=error), 409


def _http_error(error: HTTPException) -> tuple[str, int]:
    if getattr(getattr(error, "original_exception", None), "errno", None) == errno.ENOSPC:
        message = (
            "The station's disk is full, so this was not saved. Free some space and send it again."
        )
        return render_template("error.html", message=message), 507
    message = _HTTP_REMEDIES.get(error.code or 500, f"{error.name}. Go back and try again.")
    if request.routing_exception is error and error.code == 400:
        return say(message), 400  # With an untrusted host, no link can be built.
    return render_template("error.html", message=message), error.code or 500


def _finish(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    return response

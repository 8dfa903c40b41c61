"""Each browser reads the pages in its own language."""

from urllib.parse import urlencode

from flask import Blueprint, redirect, request, session

from station.languages import LANGUAGE, LANGUAGES
from web.requests import Page

bp = Blueprint("language", __name__)


@bp.before_app_request
def choose() -> Page | None:
    """`?lang=fr` on any page overrules what the browser asks for, from then on."""
    if request.args.get("lang") in LANGUAGES:
        session["language"] = request.args["lang"]
    # Werkzeug's best_match would put a less wanted "en" before "it-CH".
    asked = (tag[:2].lower() for tag, weight in request.accept_languages if weight)
    LANGUAGE.set(session.get("language") or next((tag for tag in asked if tag in LANGUAGES), "en"))
    if request.method == "GET" and "lang" in request.args and request.routing_exception is None:
        others = [(key, value) for key, value in request.args.items(multi=True) if key != "lang"]
        return redirect(f"{request.base_url}?{urlencode(others)}".rstrip("?"))
    return None

"""What is ready, and whether the records are sound."""

from flask import Blueprint

from station.readiness import readiness
from station.store.integrity import problems
from web.requests import Page, page, station

bp = Blueprint("status", __name__, url_prefix="/status")


@bp.get("")
def show() -> Page:
    return page("status.html", items=readiness(station()), problems=None)


@bp.get("/records")
def check_store() -> Page:
    here = station()
    return page(
        "status.html", items=readiness(here), problems=problems(here.database, here.archive)
    )

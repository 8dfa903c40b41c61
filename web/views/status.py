"""What is ready, and whether the records are sound."""

from flask import Blueprint

from station.store import problems
from web.requests import Page, page, station

bp = Blueprint("status", __name__, url_prefix="/status")


@bp.get("")
def show() -> Page:
    return page("status.html", items=station().readiness.needs(), problems=None)


@bp.get("/records")
def check_store() -> Page:
    here = station()
    return page(
        "status.html", items=here.readiness.needs(), problems=problems(here.database, here.archive)
    )

"""Weighing a boat, and setting up and checking the scale."""

from decimal import Decimal

from flask import Blueprint, request, session

from rules.core.rounding import shown
from scale import PROTOCOL_NAMES
from station.equipment import UNITS
from station.errors import StationError
from station.languages import say
from web.requests import Page, download, field, go, measurer, page, posted, refusal_shown, station

bp = Blueprint("scale", __name__)
_MOST_CELL_POINTS = 20


@bp.route("/boats/<int:boat_id>/weight", methods=["GET", "POST"])
def weigh(boat_id: int) -> Page:
    if posted():
        with refusal_shown():
            if _levelled():
                return go(".weigh", boat_id=boat_id)
            typed = None if field("action") == "take" else field("weight_kg")
            station().details.weigh(boat_id, typed, measurer())
            return go("boats.sheet", boat_id=boat_id)
    return page("weigh.html", boat=station().boats.get(boat_id))


@bp.route("/scale", methods=["GET", "POST"])
def setup() -> Page:
    here = station()
    if posted():
        with refusal_shown():
            if not _levelled():
                _act(field("action"))
            return go(".setup", _anchor="cell" if field("action").startswith("cell") else None)
    return page(
        "scale.html",
        protocols=PROTOCOL_NAMES,
        units=UNITS,
        checks=here.checks.of_masses(),
        cell=here.load_cells.current(),
        points=session.get("cell_points", []),
    )


@bp.get("/scale/live")
def live() -> dict[str, object]:
    try:
        now = station().scale.watcher.snapshot()
    except StationError as refusal:
        return {"kg": None, "count": None, "settled": False, "message": say(refusal), "history": []}
    kg = now.weighing.kg if now.weighing else now.kg
    return {
        "kg": None if kg is None else shown(kg, 2),
        "count": None if now.figure is None else str(now.figure),
        "settled": now.weighing is not None,
        "message": " ".join(
            map(say, [now.message, *(now.weighing.warnings if now.weighing else ())])
        ),
        "history": now.history,
        "raw": repr(station().scale.watcher.raw[-300:])[2:-1] if "raw" in request.args else "",
    }


@bp.get("/scale/capture.bin")
def capture() -> Page:
    return download(station().scale.watcher.raw, "scale-capture.bin")


def _levelled() -> bool:
    if field("action") not in ("zero", "tare"):
        return False
    station().scale.watcher.level("zero" if field("action") == "zero" else "tare")
    return True


def _act(action: str) -> None:
    here, points = station(), session.get("cell_points", [])
    if action == "choose":
        here.scale.choose(field("port"), field("protocol") or None)
    elif action == "forget":
        here.scale.forget()
    elif action == "check":
        here.mass_checks.make(field("known_kg"), measurer())
    elif action == "cell-unit":
        here.load_cells.set_unit(field("unit"), measurer())
    elif action == "cell-point":
        point = list(map(str, here.load_cells.point(field("mass_kg"))))
        session["cell_points"] = [*points, point][-_MOST_CELL_POINTS:]
    elif action in ("cell-finish", "cell-restart"):
        if action == "cell-finish":
            here.load_cells.calibrate([(Decimal(kg), Decimal(n)) for kg, n in points], measurer())
        session.pop("cell_points", None)

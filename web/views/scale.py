"""Weighing a boat, and setting up and checking the scale."""

from typing import Any

from flask import Blueprint, request, session

from scale import PROTOCOL_NAMES
from station.errors import StationError
from station.languages import say
from station.weighings import UNITS
from web.requests import Page, download, field, go, measurer, page, posted, refusal_shown, station

bp = Blueprint("scale", __name__)
_MOST_CELL_POINTS = 20


@bp.route("/boats/<int:boat_id>/weight", methods=["GET", "POST"])
def weigh(boat_id: int) -> Page:
    weighings = station().weighings
    if posted():
        with refusal_shown():
            if _levelled():
                return go(".weigh", boat_id=boat_id)
            if field("action") == "take":
                weighings.weigh(boat_id, measurer())
            else:
                weighings.type_weight(boat_id, field("weight_kg"), measurer())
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
        checks=here.checks.log("mass"),
        cell=here.calibrations.current("cell"),
        points=session.get("cell_points", []),
    )


@bp.get("/scale/live")
def live() -> dict[str, Any]:
    try:
        now = station().weighings.watcher.snapshot()
    except StationError as refusal:
        return {"kg": None, "count": None, "settled": False, "message": say(refusal), "history": []}
    kg = now.weighing.kg if now.weighing else now.kg
    return {
        "kg": None if kg is None else f"{kg + 0:.2f}",
        "count": None if now.figure is None else str(now.figure),
        "settled": now.weighing is not None,
        "message": " ".join(
            map(say, [now.message, *(now.weighing.warnings if now.weighing else ())])
        ),
        "history": now.history,
        "raw": repr(station().weighings.watcher.raw[-300:])[2:-1] if "raw" in request.args else "",
    }


@bp.get("/scale/capture.bin")
def capture() -> Page:
    return download(station().weighings.watcher.raw, "scale-capture.bin")


def _levelled() -> bool:
    if field("action") not in ("zero", "tare"):
        return False
    station().weighings.watcher.level("zero" if field("action") == "zero" else "tare")
    return True


def _act(action: str) -> None:
    weighings, points = station().weighings, session.get("cell_points", [])
    if action == "choose":
        weighings.choose(field("port"), field("protocol") or None)
    elif action == "forget":
        weighings.forget()
    elif action == "check":
        weighings.check_mass(field("known_kg"), measurer())
    elif action == "cell-unit":
        weighings.set_unit(field("unit"), measurer())
    elif action == "cell-point":
        session["cell_points"] = [*points, weighings.cell_point(field("mass_kg"))][
            -_MOST_CELL_POINTS:
        ]
    elif action in ("cell-finish", "cell-restart"):
        if action == "cell-finish":
            weighings.calibrate_cell(points, measurer())
        session.pop("cell_points", None)

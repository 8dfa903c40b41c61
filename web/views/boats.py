"""The list of boats, and one boat's sheet."""

from flask import Blueprint, request

from rules.core.registry import parse_boat
from station.boats import PAGE_SIZE, TEN_RATER
from station.evidence import evidence_for
from station.exchange.transfer import import_boat
from station.files import MAX_PHOTO_BYTES, json_bytes, parse_document
from station.forms.rating_form import rating_form
from station.progress import remaining
from station.readiness import readiness
from station.yachts.fleet import rated
from web.requests import (
    Page,
    download,
    field,
    go,
    measurer,
    page,
    page_number,
    posted,
    refusal_shown,
    station,
    uploaded_file,
)

bp = Blueprint("boats", __name__)
_DETAILS = ("registration", "name", "owner", "waterline_mm", "draught_mm", "first_certified")


@bp.route("/", methods=["GET", "POST"])
def home() -> Page:
    boats = station().boats
    if posted():
        with refusal_shown():
            if field("action") == "import":
                name, data = uploaded_file(MAX_PHOTO_BYTES)
                if data.startswith(b"PK"):
                    boat = import_boat(station(), data)
                elif parse_boat(figures := parse_document(data, name)).rule == TEN_RATER:
                    boat = boats.add(figures, measurer(), f"Read from {name}")
                else:
                    return go(
                        "yachts.sheet", number=station().yachts.keep(rated(figures), measurer())
                    )
            else:
                boat = boats.add(
                    {"rule": TEN_RATER} | {key: field(key) for key in _DETAILS[:3]}, measurer()
                )
            return go(".sheet", boat_id=boat.id)
    words, number = request.args.get("q", ""), page_number()
    found = boats.find(words, number)
    return page(
        "home.html",
        boats=found,
        words=words,
        older=len(found) == PAGE_SIZE and number + 1,
        remaining=remaining,
        to_do=[] if found or words else [item for item in readiness(station()) if not item.ready],
    )


@bp.route("/measurer", methods=["GET", "POST"])
def name_measurer() -> Page:
    return go(".home") if posted() else page("measurer.html")


@bp.route("/boats/<int:boat_id>", methods=["GET", "POST"])
def sheet(boat_id: int) -> Page:
    here = station()
    if posted():
        with refusal_shown():
            if field("remove") and field("group").partition(":")[0] in ("sails", "spars"):
                here.boats.remove_part(boat_id, field("group"), field("remove"), measurer())
            else:
                typed = {key: field(key) for key in _DETAILS if key in request.form}
                here.boats.set_details(
                    boat_id, typed, request.form.get("revision", 1, int), measurer()
                )
            return go(".sheet", boat_id=boat_id)
    boat = here.boats.get(boat_id)
    return page(
        "boat.html",
        boat=boat,
        tasks=remaining(boat),
        evidence=evidence_for(here, boat),
        photos=here.measurements.of_boat(boat_id),
        certificates=here.certificates.of_boat(boat_id),
        history=here.boats.history(boat_id),
    )


@bp.get("/boats/<int:boat_id>/form.pdf")
def form(boat_id: int) -> Page:
    boat = station().boats.get(boat_id)
    pdf = rating_form(boat.figures, boat.rating, evidence_for(station(), boat))
    return download(pdf, f"form {boat.title}.pdf")


@bp.get("/boats/<int:boat_id>/boat.json")
def boat_file(boat_id: int) -> Page:
    boat = station().boats.get(boat_id)
    return download(json_bytes(boat.figures), f"boat {boat.title}.json")

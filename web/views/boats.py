"""The list of boats, and one boat's sheet."""

from flask import Blueprint, request

from rules.core.registry import parse_boat
from station.certification import TEN_RATER, Group, remaining
from station.inputs import MAX_PHOTO_BYTES, json_bytes, parse_document
from station.languages import _
from station.store import PAGE_SIZE, as_json
from station.yachts import rated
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
                    boat = station().transfer.import_boat(data)
                elif (
                    parsed := parse_boat(figures := parse_document(data, name))
                ).rule == TEN_RATER:
                    boat = boats.add(figures, measurer(), _("Read from {0}", name))
                else:
                    return go(
                        "yachts.sheet", number=station().yachts.keep(rated(parsed), measurer())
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
        to_do=[]
        if found or words
        else [need for need in station().readiness.needs() if not need.ready],
    )


@bp.route("/measurer", methods=["GET", "POST"])
def name_measurer() -> Page:
    return go(".home") if posted() else page("measurer.html")


@bp.route("/boats/<int:boat_id>", methods=["GET", "POST"])
def sheet(boat_id: int) -> Page:
    here = station()
    if posted():
        with refusal_shown():
            if field("remove") and (group := Group.from_key(field("group"))):
                here.parts.remove(boat_id, group, field("remove"), measurer())
            else:
                typed = {key: field(key) for key in _DETAILS if key in request.form}
                here.details.set(boat_id, typed, request.form.get("revision", 1, int), measurer())
            return go(".sheet", boat_id=boat_id)
    boat = here.boats.get(boat_id)
    return page(
        "boat.html",
        boat=boat,
        tasks=remaining(boat),
        evidence=here.papers.evidence(boat),
        photos=here.measurements.of_boat(boat_id),
        certificates=here.certificates.of_boat(boat_id),
        history=here.boats.history(boat_id),
    )


@bp.get("/boats/<int:boat_id>/form.pdf")
def form(boat_id: int) -> Page:
    boat = station().boats.get(boat_id)
    pdf = station().papers.draft_form(boat)
    return download(pdf, f"form {boat.title}.pdf")


@bp.get("/boats/<int:boat_id>/boat.json")
def boat_file(boat_id: int) -> Page:
    boat = station().boats.get(boat_id)
    return download(json_bytes(as_json(boat.figures)), f"boat {boat.title}.json")

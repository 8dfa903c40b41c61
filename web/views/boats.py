"""The list of boats, and one boat's sheet."""

from flask import Blueprint, request

from rules.core.registry import parse_boat
from rules.ten_rater.limits import MATERIAL_KEYS
from station.certification import TEN_RATER, Group, remaining
from station.errors import StationError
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
    seen,
    station,
    uploaded_file,
)
from web.views import exchange

bp = Blueprint("boats", __name__)
_DETAILS = ("registration", "name", "owner", "waterline_mm", "draught_mm", "first_certified")


@bp.route("/", methods=["GET", "POST"])
def home() -> Page:
    here, twins = station(), []
    if posted():
        with refusal_shown():
            if field("action") == "import":
                return _imported()
            if field("another") or not (twins := here.hulls.numbered(field("registration"))):
                figures = {"rule": TEN_RATER} | {key: field(key) for key in _DETAILS[:3]}
                return go(".sheet", boat_id=here.boats.add(figures, measurer()).id)
            raise StationError(_("A boat with this number is here already. Open it below."))
    words, number = request.args.get("q", ""), page_number()
    found = here.boats.find(words, number, archived="archived" in request.args)
    return page(
        "home.html",
        boats=found,
        twins=twins,
        words=words,
        older=len(found) == PAGE_SIZE and number + 1,
        to_do=[] if found or request.args else [n for n in here.readiness.needs() if not n.ready],
    )


def _imported() -> Page:
    here, (name, data) = station(), uploaded_file(MAX_PHOTO_BYTES)
    if data.startswith(b"PK"):
        return exchange.take_in(data)
    if (parsed := parse_boat(figures := parse_document(data, name))).rule != TEN_RATER:
        return go("yachts.sheet", number=here.yachts.keep(rated(parsed), measurer()))
    return go(".sheet", boat_id=here.boats.add(figures, measurer(), _("Read from {0}", name)).id)


@bp.route("/measurer", methods=["GET", "POST"])
def name_measurer() -> Page:
    return go(".home") if posted() else page("measurer.html")


@bp.route("/boats/<int:boat_id>", methods=["GET", "POST"])
def sheet(boat_id: int) -> Page:
    here = station()
    if posted():
        with refusal_shown(), here.database.transaction():
            _change(boat_id)
            return go(".sheet", boat_id=boat_id)
    boat = here.boats.get(boat_id)
    return page(
        "boat.html",
        boat=boat,
        record=here.boats.record(boat_id),
        tasks=remaining(boat),
        doubts=here.doubts.open(boat),
        evidence=here.papers.evidence(boat),
        photos=here.measurements.of_boat(boat_id),
        certificates=here.certificates.of_boat(boat_id),
        leading=here.certificates.leading(boat_id),
        history=here.boats.history(boat_id),
    )


def _change(boat_id: int) -> None:
    here, action, by = station(), field("action"), measurer()
    if field("remove") and (group := Group.from_key(field("group"))):
        # For a part that the page did not show, this field has always meant that there is none.
        if here.boats.get(boat_id, seen("revision")).part(group, field("remove")):
            here.parts.remove(boat_id, group, field("remove"), by)
        else:
            here.parts.has_none(boat_id, field("remove"), by)
    elif field("none"):
        here.parts.has_none(boat_id, field("none"), by)
    elif field("confirm"):
        here.doubts.confirm(boat_id, [field("confirm")], by)
    elif action == "undo":
        here.details.undo(boat_id, request.form.get("last", 0, int), by)
    elif action in ("archive", "reopen"):
        here.hulls.archive(boat_id, archived=action == "archive")
    else:
        typed = {
            key: field(key) for key in (*_DETAILS, *MATERIAL_KEYS.values()) if key in request.form
        }
        here.details.set(boat_id, typed, request.form.get("revision", 1, int), by)
        if action == "all-yes":
            here.details.all_yes(boat_id, by)


@bp.route("/boats/<int:boat_id>/join", methods=["GET", "POST"])
def join(boat_id: int) -> Page:
    here, words = station(), request.args.get("q", "")
    boat, other = here.boats.get(boat_id), request.args.get("with", 0, int)
    pair = [boat, here.boats.get(other)] if other > 0 else []
    if posted() and pair:
        with refusal_shown():
            chosen, second = pair if field("keep") == str(boat_id) else pair[::-1]
            return go(".sheet", boat_id=here.hulls.join(chosen.id, second.id, measurer()))
    found = [each for each in here.boats.find(words) if each.id != boat_id]
    return page("boats/join.html", boat=boat, pair=pair, found=found, words=words)


@bp.get("/boats/<int:boat_id>/form.pdf")
def form(boat_id: int) -> Page:
    boat = station().boats.get(boat_id)
    pdf = station().papers.draft_form(boat)
    return download(pdf, f"form {boat.title}.pdf")


@bp.get("/boats/<int:boat_id>/boat.json")
def boat_file(boat_id: int) -> Page:
    boat = station().boats.get(boat_id)
    return download(json_bytes(as_json(boat.figures)), f"boat {boat.title}.json")

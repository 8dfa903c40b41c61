"""Sails and spars: photographing one, checking what was read, and typing one in."""

import json

from flask import Blueprint, request

from station.errors import StationError
from station.groups import group_of
from station.languages import part_name
from station.review import differences
from station.typed_parts import identity_from, part_from, texts_of
from web.requests import (
    Page,
    chosen_photos,
    download,
    field,
    go,
    measurer,
    page,
    photo_options,
    posted,
    refusal_shown,
    station,
)
from web.views import sets

bp = Blueprint("parts", __name__)


@bp.route("/boats/<int:boat_id>/<any(sail, spar):what>/photo", methods=["GET", "POST"])
def photograph(boat_id: int, what: str) -> Page:
    here = station()
    if posted():
        with refusal_shown():
            part, options = identity_from(what, _part_form()), photo_options(what)
            if field("guided"):
                return sets.begin(here.measurements.subject(boat_id, what, part, options))
            taken = here.measurements.take(
                boat_id, what, part, chosen_photos(), options, measurer()
            )
            return go(".review", number=taken.id)
    return page("photograph.html", boat=here.boats.get(boat_id), kind=what, part=request.args)


@bp.route("/boats/<int:boat_id>/<any(sail, spar):what>/figures", methods=["GET", "POST"])
def type_in(boat_id: int, what: str) -> Page:
    boats, group = (
        station().boats,
        group_of(what, {"rig": request.form.get("rig", request.args.get("rig", "")).strip()[:40]}),
    )
    if posted():
        with refusal_shown():
            boats.type_part(boat_id, group, part_from(what, _part_form()), measurer())
            return go("boats.sheet", boat_id=boat_id)
    boat = boats.get(boat_id)
    stored = boat.part(group, request.args.get("name", ""))
    return page(
        "type_in.html",
        boat=boat,
        kind=what,
        part=dict(request.args) | texts_of(stored) if stored else request.args,
    )


@bp.route("/measurements/<int:number>", methods=["GET", "POST"])
def review(number: int) -> Page:
    measurements = station().measurements
    measurement = measurements.get(number)
    by_taper = request.args.get("method") != "J.4"
    if posted():
        with refusal_shown():
            if field("action") == "accept":
                confirmed = request.form.getlist("confirmed")
                measurements.accept(
                    number, request.form, measurer(), by_taper=by_taper, confirmed=confirmed
                )
                return go("boats.sheet", boat_id=measurement.boat_id)
            if field("action") == "views":
                return sets.reopen(number)
            if field("action") == "lift":
                again = measurements.add_views(number, chosen_photos(), measurer())
            else:
                options = photo_options(measurement.kind) | (
                    {"marking": None} if measurement.kind == "sail" else {}
                )
                again = measurements.again(
                    number, measurer(), options=options, newest_calibration=bool(field("newest"))
                )
            return go(".review", number=again.id)
    boat = station().boats.get(measurement.boat_id)
    others = [
        m
        for m in measurements.of_boat(boat.id)
        if m.kind == measurement.kind and m.figures and m.id != number
    ]
    parent = next((other for other in others if other.id == measurement.parent_id), None)
    changes = differences(parent, measurement) if parent and measurement.figures else []
    return page(
        "review.html",
        boat=boat,
        measurement=measurement,
        by_taper=by_taper,
        others=others,
        changes=changes,
    )


@bp.route("/measurements/<int:number>/outline", methods=["GET", "POST"])
def mark(number: int) -> Page:
    measurements = station().measurements
    measurement = measurements.get(number)
    if measurement.kind != "sail":
        raise StationError("Only a sail has an outline to mark. Type a spar's figures instead.")
    if posted():
        with refusal_shown():
            try:
                marking = json.loads(field("marking"))
            except (ValueError, RecursionError):
                marking = None
            again = measurements.mark(number, marking, measurer())
            return go(".review", number=again.id)
    boat = station().boats.get(measurement.boat_id)
    return page(
        "mark.html", boat=boat, measurement=measurement, backdrop=measurements.backdrop(number)
    )


@bp.get("/measurements/<int:number>/overlay.jpg")
def overlay(number: int) -> Page:
    return download(station().measurements.overlay(number), "overlay.jpg", attach=False)


@bp.get("/measurements/<int:number>/backdrop.jpg")
def backdrop(number: int) -> Page:
    return download(station().measurements.backdrop(number).jpeg, "backdrop.jpg", attach=False)


def _part_form() -> dict[str, str]:
    """A name that was shown translated and left as it was is stored as it was offered."""
    untouched = field("name") == part_name(field("offered"))
    return request.form.to_dict() | ({"name": field("offered")} if untouched else {})

"""Sails and spars: photographing one, checking what was read, and typing one in."""

import json

from flask import Blueprint, request

from rules.ten_rater.names import part_name
from station.certification import Group, label_from, part_from, sketch_of, spar_label, texts_of
from station.errors import StationError
from station.languages import _, say
from station.measuring import Kind, Measurement, Options, RigPart, Subject
from station.review import differences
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
    rig_options,
    station,
)
from web.views import sets

bp = Blueprint("parts", __name__)


@bp.route("/boats/<int:boat_id>/<any(sail, spar):what>/photo", methods=["GET", "POST"])
def photograph(boat_id: int, what: str) -> Page:
    here, kind = station(), Kind(what)
    if posted():
        with refusal_shown():
            label = label_from(kind, _part_form(boat_id, kind))
            subject = Subject(boat_id, kind, label, photo_options(kind))
            if field("guided"):
                return sets.begin(subject)
            return go(".review", number=here.intake.take(subject, chosen_photos(), measurer()).id)
    return page("photograph.html", boat=here.boats.get(boat_id), kind=kind, part=request.args)


@bp.route("/boats/<int:boat_id>/<any(sail, spar):what>/figures", methods=["GET", "POST"])
def type_in(boat_id: int, what: str) -> Page:
    here, kind = station(), Kind(what)
    group = _group(kind)
    if posted():
        with refusal_shown():
            figures = part_from(kind, _part_form(boat_id, kind))
            here.parts.type_in(boat_id, group, figures, measurer(), _opened_for(group))
            return go("boats.sheet", boat_id=boat_id)
    boat = here.boats.get(boat_id)
    stored = boat.part(group, request.args.get("name", ""))
    if stored and "girths" in request.args and stored.girths is None:
        stored = None  # Its widths give way to girths.
    return page(
        "type_in.html",
        boat=boat,
        kind=kind,
        part=dict(request.args) | texts_of(stored) if stored else request.args,
    )


@bp.get("/sketch")
def sketch() -> Page:
    return page("boats/sketch.html", sketch=sketch_of(request.args))


@bp.route("/measurements/<int:number>", methods=["GET", "POST"])
def review(number: int) -> Page:
    measurements = station().measurements
    measurement = measurements.get(number)
    by_taper = request.args.get("method") != "J.4"
    if posted():
        with refusal_shown():
            return _act_on(measurement, by_taper)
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


def _act_on(measurement: Measurement, by_taper: bool) -> Page:
    number, intake, action = measurement.id, station().intake, field("action")
    if action == "accept":
        _accept(number, by_taper)
        return go("boats.sheet", boat_id=station().boats.record(measurement.boat_id).goes_on_as)
    if action == "views":
        return sets.reopen(number)
    if action == "lift":
        made = intake.add_views(number, chosen_photos(), measurer())
    elif not action and measurement.kind is Kind.SAIL and (rigged := rig_options()).part:
        made = _spar_from(measurement, rigged, rigged.part)
    else:
        options, newest = photo_options(measurement.kind), bool(field("newest"))
        made = intake.again(number, measurer(), options=options, newest_calibration=newest)
    return go(".review", number=made.id)


def _accept(number: int, by_taper: bool = True) -> None:
    confirmed = request.form.getlist("confirmed")
    station().parts.accept(number, request.form, measurer(), by_taper=by_taper, confirmed=confirmed)


def _spar_from(sail: Measurement, options: Options, part: RigPart) -> Measurement:
    """The sail is accepted first if its page offered that, so that it is not left behind."""
    here = station()
    if field("accepting"):
        _accept(sail.id)
    boat = here.boats.get(here.boats.record(sail.boat_id).goes_on_as)
    return here.intake.spar_from(sail.id, spar_label(boat, sail.part, part), options, measurer())


@bp.route("/measurements/<int:number>/outline", methods=["GET", "POST"])
def mark(number: int) -> Page:
    measurement = station().measurements.get(number)
    if measurement.kind is not Kind.SAIL:
        raise StationError(_("Only a sail has an outline to mark. Type a spar's figures instead."))
    if posted():
        with refusal_shown():
            try:
                marking = json.loads(field("marking"))
            except (ValueError, RecursionError):
                marking = None
            again = station().intake.mark(number, marking, measurer())
            return go(".review", number=again.id)
    boat = station().boats.get(measurement.boat_id)
    return page(
        "mark.html", boat=boat, measurement=measurement, backdrop=station().viewer.backdrop(number)
    )


@bp.get("/measurements/<int:number>/overlay.jpg")
def overlay(number: int) -> Page:
    return download(station().overlays.get(number), "overlay.jpg", attach=False)


@bp.get("/measurements/<int:number>/backdrop.jpg")
def backdrop(number: int) -> Page:
    return download(station().viewer.backdrop(number).jpeg, "backdrop.jpg", attach=False)


def _group(kind: Kind) -> Group:
    return Group(kind, request.form.get("rig", request.args.get("rig", "")).strip()[:40])


def _opened_for(group: Group) -> str:
    """The name of the part whose figures the page showed, unless it is now meant for another rig."""
    return field("offered") if request.args.get("rig", "") == group.rig else ""


def _part_form(boat_id: int, kind: Kind) -> dict[str, str]:
    """A name that was shown translated and left as it was is stored as it was offered.

    A page may replace only the part that it was opened for.
    """
    form, offered, group = request.form.to_dict(), field("offered"), _group(kind)
    form["name"] = offered if field("name") == say(part_name(offered)) else field("name")
    opened_for = request.args.get("rig", group.rig), offered.casefold()
    if "offered" in form and (group.rig, form["name"].casefold()) != opened_for:
        station().parts.require_unused(boat_id, group, form["name"])
    return form

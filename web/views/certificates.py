"""From a measured boat to its certificates."""

from collections.abc import Iterable

from flask import Blueprint, request

from rules.ten_rater.limits import CHECKLIST, LIMITS, MATERIAL_KEYS, QUESTIONS, certifies
from station.certification import label_sheet, life_of, what_if
from station.inputs import typed_day
from station.languages import _
from web.requests import (
    Page,
    download,
    field,
    go,
    measurer,
    page,
    posted,
    refusal_shown,
    require_right_to_issue,
    station,
)

bp = Blueprint("certificates", __name__)


@bp.route("/boats/<int:boat_id>/checks", methods=["GET", "POST"])
def checks(boat_id: int) -> Page:
    here = station()
    if posted():
        with refusal_shown(), here.database.transaction():
            seen = request.form.get("revision", 1, int)
            answers = {key: field(key) for key in QUESTIONS} | _given(CHECKLIST)
            here.details.set(boat_id, _given(MATERIAL_KEYS.values()), seen, measurer())
            here.details.set(
                boat_id, {key: field(key) for key in LIMITS}, seen, measurer(), "limits"
            )
            here.details.set(boat_id, answers, seen, measurer(), "checklist")
            if field("action").startswith("all-yes"):
                here.details.all_yes(boat_id, measurer(), section_c=field("action") == "all-yes-c")
            return go("boats.sheet", boat_id=boat_id)
    return page(
        "checks.html",
        boat=here.boats.get(boat_id),
        limits=LIMITS,
        checklist=CHECKLIST,
        certifies=certifies,
    )


def _given(keys: Iterable[str]) -> dict[str, str]:
    return {key: field(key) for key in keys if key in request.form}


@bp.route("/boats/<int:boat_id>/more", methods=["GET", "POST"])
def more(boat_id: int) -> Page:
    here, trial = station(), None
    if posted():
        with refusal_shown():
            if field("action") == "what-if":
                trial = what_if(here.boats.get(boat_id), field("waterline_mm"))
            elif field("action") == "virtual":
                numbers = request.form.getlist("measurement", int)
                here.parts.make_virtual_sail(boat_id, field("sail"), numbers, measurer())
                return go("boats.sheet", boat_id=boat_id)
            else:
                here.details.set_other_area(boat_id, request.form, measurer())
                return go(".more", boat_id=boat_id)
    return page(
        "more.html",
        boat=here.boats.get(boat_id),
        trial=trial,
        photos=here.measurements.of_boat(boat_id),
    )


@bp.route("/boats/<int:boat_id>/certificates", methods=["GET", "POST"])
def of_boat(boat_id: int) -> Page:
    here = station()
    if posted():
        with refusal_shown(), here.database.transaction():
            if field("action") == "complete":
                measured_on = typed_day(field("measured_on"), _("Day of the measurement"))
                made = here.issuing.complete(
                    boat_id,
                    measured_on,
                    request.form.get("replaces", type=int),
                    measurer(),
                    seen_revision=request.form.get("seen", type=int),
                )
                here.certificates.set_label(made.id, field("label") or made.label, measurer())
                return go(".show", number=made.id)
            if field("action") == "register":
                here.registry.register(boat_id, field("letters"), measurer())
            else:
                require_right_to_issue()
                here.registry.change_owner(
                    boat_id, field("owner"), field("registration"), measurer()
                )
            return go(".of_boat", boat_id=boat_id)
    return page(
        "certificates.html",
        boat=here.boats.get(boat_id),
        certificates=here.certificates.of_boat(boat_id),
    )


@bp.route("/certificates/<int:number>", methods=["GET", "POST"])
def show(number: int) -> Page:
    here = station()
    certificate = here.certificates.get(number)
    if posted():
        with refusal_shown():
            if field("action") in ("issue", "withdraw"):
                require_right_to_issue()
            if field("action") == "issue":
                received = typed_day(field("received"), _("Day received"))
                here.issuing.issue(
                    number, received, measurer(), all_the_same=bool(field("all_the_same"))
                )
            elif field("action") == "label":
                here.certificates.set_label(number, field("label"), measurer())
            elif field("action") == "withdraw":
                here.issuing.withdraw(number, field("reason"), measurer())
            else:
                here.details.restore(certificate.boat.id, certificate.boat.revision, measurer())
                return go("boats.sheet", boat_id=certificate.boat.id)
            return go(".show", number=number)
    evidence = here.papers.evidence(certificate.boat)
    return page(
        "certificate.html",
        certificate=certificate,
        life=life_of(certificate),
        evidence=evidence,
        faults=here.issuing.faults(certificate) if certificate.awaiting_issue else [],
        cautions=here.issuing.cautions(certificate, measurer())
        if certificate.awaiting_issue
        else [],
    )


@bp.get("/certificates/<int:number>.pdf")
def form(number: int) -> Page:
    certificate = station().certificates.get(number)
    pdf = station().papers.certificate_form(certificate)
    return download(pdf, f"{certificate.title}.pdf")


@bp.get("/certificates/<int:number>/labels.pdf")
def labels(number: int) -> Page:
    certificate = station().certificates.get(number)
    return download(
        label_sheet(certificate.boat, certificate.measured_on),
        f"tack marks {certificate.title}.pdf",
    )


@bp.get("/boats/<int:boat_id>/labels.pdf")
def draft_labels(boat_id: int) -> Page:
    boat = station().boats.get(boat_id)
    return download(label_sheet(boat, station().database.today()), f"tack marks {boat.title}.pdf")

"""From a measured boat to its certificates."""

from functools import partial

from flask import Blueprint, request

from rules.ten_rater.limits import LIMITS, QUESTIONS
from station import reshaping
from station.certificate_forms import certificate_form, label_sheet, standing
from station.evidence import evidence_for
from station.typed import typed_day
from web.requests import Page, download, field, go, measurer, page, posted, refusal_shown, station

bp = Blueprint("certificates", __name__)


@bp.route("/boats/<int:boat_id>/checks", methods=["GET", "POST"])
def checks(boat_id: int) -> Page:
    here = station()
    if posted():
        with refusal_shown(), here.database.transaction():
            seen = request.form.get("revision", 1, int)
            for table, keys in (("limits", LIMITS), ("checklist", QUESTIONS)):
                here.boats.set_details(
                    boat_id, {key: field(key) for key in keys}, seen, measurer(), table
                )
            return go("boats.sheet", boat_id=boat_id)
    return page("checks.html", boat=here.boats.get(boat_id), limits=LIMITS, questions=QUESTIONS)


@bp.route("/boats/<int:boat_id>/more", methods=["GET", "POST"])
def more(boat_id: int) -> Page:
    here, trial = station(), None
    if posted():
        with refusal_shown():
            if field("action") == "what-if":
                trial = reshaping.what_if(here.boats.get(boat_id), field("waterline_mm"))
            elif field("action") == "virtual":
                numbers = request.form.getlist("measurement", int)
                reshaping.make_virtual_sail(here, boat_id, field("sail"), numbers, measurer())
                return go("boats.sheet", boat_id=boat_id)
            else:
                reshaping.set_other_area(here, boat_id, request.form, measurer())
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
        with refusal_shown():
            if field("action") == "complete":
                measured_on = typed_day(field("measured_on"), "Day of the measurement")
                made = here.certificates.complete(
                    boat_id,
                    measured_on,
                    request.form.get("replaces", type=int),
                    measurer(),
                    seen_revision=request.form.get("seen", type=int),
                )
                return go(".show", number=made.id)
            if field("action") == "register":
                here.certificates.register(boat_id, field("letters"), measurer())
            else:
                here.certificates.change_owner(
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
            if field("action") == "issue":
                received = typed_day(field("received"), "Day received")
                here.certificates.issue(
                    number, received, measurer(), partial(certificate_form, here)
                )
            elif field("action") == "withdraw":
                here.certificates.withdraw(number, field("reason"), measurer())
            else:
                here.boats.restore(certificate.boat.id, certificate.boat.revision, measurer())
                return go("boats.sheet", boat_id=certificate.boat.id)
            return go(".show", number=number)
    evidence = evidence_for(here, certificate.boat)
    return page(
        "certificate.html",
        certificate=certificate,
        standing=standing(certificate),
        evidence=evidence,
    )


@bp.get("/certificates/<int:number>.pdf")
def form(number: int) -> Page:
    certificate = station().certificates.get(number)
    pdf = station().certificates.issued_pdf(certificate) or certificate_form(station(), certificate)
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

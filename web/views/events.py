"""Inspection at an event: the board, and one boat at the table."""

from flask import Blueprint, request

from station.certification import paper_certificate
from station.documents import read_qr
from station.errors import StationError
from station.inputs import typed_day
from station.inspection import entry_numbers, pasted_numbers
from station.languages import _
from station.measuring import Kind
from web.requests import (
    Page,
    chosen_photo,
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
    uploaded_file,
)
from web.views import sets

bp = Blueprint("events", __name__)
_PAPER_SAILS, _PAPER_SPARS = 3, 4


@bp.route("/events", methods=["GET", "POST"])
def index() -> Page:
    if posted():
        with refusal_shown():
            return go(".board", event_id=station().events.add(field("name"), measurer()))
    return page("events/index.html", events=station().events.all())


@bp.route("/events/<int:event_id>", methods=["GET", "POST"])
def board(event_id: int) -> Page:
    events, words = station().events, request.args.get("number", "")
    event = events.get(event_id)
    if posted():
        with refusal_shown():
            if certificate := request.form.get("enter", type=int):
                return go(".entry", entry_id=events.enter(event_id, certificate, measurer()))
            if field("action") in ("list", "file"):
                name, data = uploaded_file() if field("action") == "file" else ("", b"")
                numbers = entry_numbers(data, name) if name else pasted_numbers(field("numbers"))
                if not (left := events.enter_numbers(event_id, numbers, measurer())):
                    return go(".board", event_id=event_id)
                raise StationError(
                    _("Not entered, for want of one valid certificate: {0}.", ", ".join(left))
                )
            words = read_qr(chosen_photo()[1]) if field("action") == "qr" else field("number")
            if len(found := events.find(event_id, words)) == 1:
                return go(".entry", entry_id=found[0].id)
            return go(".board", event_id=event_id, number=words)
    return page(
        "events/board.html",
        event=event,
        entries=events.entries(event_id),
        words=words,
        offered=station().certificates.valid_for(words) if words else [],
    )


@bp.get("/events/<int:event_id>/rows")
def rows(event_id: int) -> Page:
    return page("events/rows.html", entries=station().events.entries(event_id))


@bp.route("/events/<int:event_id>/paper", methods=["GET", "POST"])
def paper(event_id: int) -> Page:
    here = station()
    event = here.events.get(event_id)
    if posted():
        with refusal_shown(), here.database.transaction():
            figures = paper_certificate(request.form, _PAPER_SAILS, _PAPER_SPARS)
            made = here.issuing.from_paper(
                figures, typed_day(field("dated"), _("Date")), measurer()
            )
            return go(".entry", entry_id=here.events.enter(event_id, made.id, measurer()))
    return page("events/paper.html", event=event)


@bp.route("/entries/<int:entry_id>", methods=["GET", "POST"])
def entry(entry_id: int) -> Page:
    attempts, action = station().attempts, field("action")
    if posted():
        with refusal_shown():
            if action == "photo":
                return _photograph(entry_id)
            if action in ("take", "type"):
                attempts.weigh(
                    entry_id, field("weight_kg") if action == "type" else None, measurer()
                )
            elif action in ("zero", "tare"):
                station().scale.watcher.level("zero" if action == "zero" else "tare")
            elif action == "afloat":
                attempts.afloat(entry_id, request.form, measurer())
            elif action in ("pass", "fail"):
                attempts.by_hand(
                    entry_id, field("item"), action == "pass", field("note"), measurer()
                )
            elif action == "off":
                station().events.take_off(entry_id, measurer())
            return go(".entry", entry_id=entry_id)
    return page("events/entry.html", entry=station().events.entry(entry_id))


def _photograph(entry_id: int) -> Page:
    attempts = station().attempts
    key = field("item") or station().events.entry(entry_id).extra_key(
        field("parent"), field("name")
    )
    options = photo_options(Kind.SPAR if key.startswith("spars") else Kind.SAIL)
    if field("guided"):
        return sets.begin(attempts.subject(entry_id, key, options), entry_id, key)
    made = attempts.photograph(entry_id, key, chosen_photos(), options, measurer())
    return go(".attempt", number=made.id)


@bp.route("/attempts/<int:number>", methods=["GET", "POST"])
def attempt(number: int) -> Page:
    here = station()
    tried = here.attempts.get(number)
    if posted():
        with refusal_shown():
            if field("action") == "views" and tried.measurement_id:
                return sets.reopen(tried.measurement_id, tried.entry_id, tried.item)
            return go(
                ".attempt", number=here.attempts.by_ruler(number, request.form, measurer()).id
            )
    shown = here.events.entry(tried.entry_id)
    measurement = tried.measurement_id and here.measurements.get(tried.measurement_id)
    return page(
        "events/attempt.html",
        attempt=tried,
        entry=shown,
        item=shown.item(tried.item),
        measurement=measurement,
    )


@bp.get("/events/<int:event_id>/report.<any(pdf, csv):kind>")
def report(event_id: int, kind: str) -> Page:
    name = f"inspection {station().events.get(event_id).name}.{kind}"
    if kind == "csv":
        return download(station().reports.as_csv(event_id), name)
    return download(station().reports.as_pdf(event_id, request.args.get("entry", type=int)), name)

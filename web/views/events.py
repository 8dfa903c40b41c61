"""An event: its settings, its board, its entry lists and its reports."""

from functools import partial

from flask import Blueprint, request

from rules.ten_rater.screen import Decision
from station.certification import Certificate, GateError, is_signed_code, paper_certificate
from station.documents import read_qr
from station.errors import StationError
from station.exchange import Standing
from station.inputs import typed_day
from station.inspection import PRESETS, Check, Listing, read_list
from station.languages import _
from web.requests import (
    Page,
    chosen_photo,
    download,
    field,
    go,
    may_issue,
    measurer,
    page,
    page_number,
    posted,
    refusal_shown,
    station,
    tell,
    uploaded_file,
)
from web.views.exchange import tell_of

bp = Blueprint("events", __name__)
_PAPER_SAILS, _PAPER_SPARS = 3, 4


@bp.route("/events", methods=["GET", "POST"])
def index() -> Page:
    if posted():
        with refusal_shown():
            checks = PRESETS.get(field("preset"), tuple(Check))
            number = station().events.add(field("name"), measurer(), checks=checks)
            return go(".board", event_id=number)
    return page("events/index.html", events=station().events.all(), presets=PRESETS)


@bp.route("/events/<int:event_id>/settings", methods=["GET", "POST"])
def settings(event_id: int) -> Page:
    events = station().events
    event = events.get(event_id)
    if posted():
        with refusal_shown():
            if field("action") in ("archive", "reopen"):
                events.archive(event_id, archived=field("action") == "archive")
            else:
                ticked = [check for check in Check if check in request.form.getlist("checks")]
                rule = next(
                    (each for each in Decision if each == field("decision")), event.decision
                )
                events.change(event_id, field("name"), rule, PRESETS.get(field("preset"), ticked))
            return go(".board", event_id=event_id)
    return page("events/settings.html", event=event, checks=Check, decisions=Decision)


@bp.route("/events/<int:event_id>", methods=["GET", "POST"])
def board(event_id: int) -> Page:
    here, words = station(), request.args.get("number", "")
    event = here.events.get(event_id)
    if posted():
        with refusal_shown():
            return _enter_or_find(event_id)
    found = here.board.find(event_id, words) if words else []
    read = here.entering.get(number) if (number := request.args.get("list", 0, int)) > 0 else None
    return page(
        "events/board.html",
        event=event,
        board=here.board.page(event_id, page_number()),
        words=words,
        found=found,
        offered=_not_entered(event_id, words),
        read=read if read and read.event_id == event_id else None,
        settled=partial(here.board.entry_for, event_id),
    )


def _not_entered(event_id: int, words: str) -> list[Certificate]:
    find = partial(station().board.find, event_id, by_hull=True)
    valid = station().entering.certificates_for(words) if words else []
    return [each for each in valid if not find(each.boat.figures.registration)]


def _enter_or_find(event_id: int) -> Page:
    here, action = station(), field("action")
    listing, certificate = Listing(field("sail_number"), field("skipper")), field("enter")
    if certificate.isdecimal() or action == "promise":
        if action == "promise":
            number = here.events.promise(event_id, field("registration"), measurer(), listing)
        else:
            number = here.events.enter(event_id, int(certificate), measurer(), listing)
        if "list" in request.args:  # There may be more rows to settle.
            return go(".board", event_id=event_id, list=request.args["list"])
        return go("entries.show", entry_id=number)
    if action in ("list", "file"):
        pasted = _("The list"), request.form.get("numbers", "").encode()
        name, data = uploaded_file() if action == "file" else pasted
        read = here.entering.enter_list(event_id, read_list(data, name), measurer())
        return go(".board", event_id=event_id, list=read.id)
    words = read_qr(chosen_photo()[1]) if action == "qr" else field("number")
    if is_signed_code(words):  # A hand scanner types it.
        return _enter_by_code(event_id, words)
    if action == "qr":
        tell_of(here.scanning.look_up(words))
        words = words[:200]
    # An unsigned code is a hull's number. What is typed may also be that of a hull not yet entered.
    found = here.board.find(event_id, words, by_hull=action == "qr")
    if len(found) == 1 and (action == "qr" or not _not_entered(event_id, words)):
        return go("entries.show", entry_id=found[0].id)
    return go(".board", event_id=event_id, number=words)


def _enter_by_code(event_id: int, code: str) -> Page:
    here = station()
    here.events.require_open(event_id)
    tell_of(scan := here.scanning.take_in(code, measurer()))
    if scan.certificate and scan.standing is Standing.DISPUTED:
        return go("exchange.histories", boat_id=scan.certificate.boat.id)
    if scan.certificate and scan.standing in (Standing.GENUINE, Standing.UNTRUSTED):
        try:
            return go(
                "entries.show",
                entry_id=here.events.enter(event_id, scan.certificate.id, measurer()),
            )
        except StationError as refusal:
            tell(str(refusal), "refused")
    number = scan.seal.statement.boat.registration if scan.seal else None
    return go(".board", event_id=event_id, number=number)


@bp.get("/events/<int:event_id>/rows")
def rows(event_id: int) -> Page:
    shown = station().board.page(event_id, page_number())
    return page("events/rows.html", board=shown, event=station().events.get(event_id))


@bp.route("/events/<int:event_id>/paper", methods=["GET", "POST"])
def paper(event_id: int) -> Page:
    here = station()
    event, doubts = here.events.get(event_id), {}
    if posted():
        with refusal_shown(), here.database.transaction():
            figures = paper_certificate(request.form, _PAPER_SAILS, _PAPER_SPARS)
            dated, confirmed = typed_day(field("dated"), _("Date")), request.form.getlist("confirm")
            try:
                made = here.transcribing.from_paper(
                    figures, dated, measurer(), confirmed, may_issue=may_issue()
                )
            except GateError as refusal:
                doubts = refusal.doubts
                raise
            here.certificates.set_label(made.id, field("label"), measurer())
            if promised := request.args.get("entry", type=int):
                here.events.present(promised, made.id)
            number = promised or here.events.enter(event_id, made.id, measurer())
            return go("entries.show", entry_id=number)
    return page("events/paper.html", event=event, doubts=doubts)


@bp.get("/events/<int:event_id>/report.<any(pdf, csv):kind>")
def report(event_id: int, kind: str) -> Page:
    name = f"inspection {station().events.get(event_id).name}.{kind}"
    if kind == "csv":
        return download(station().reports.as_csv(event_id), name)
    return download(station().reports.as_pdf(event_id, request.args.get("entry", type=int)), name)

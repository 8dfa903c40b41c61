"""One boat at the inspection table, and each attempt there."""

from flask import Blueprint, request

from station import inspection
from station.inspection import Attempt, UnlikelyReadingError, kind_of, sail_labels, sail_wanted
from station.measuring import WITHIN, Kind, Options, open_lines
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

bp = Blueprint("entries", __name__)


@bp.context_processor
def _helpers() -> dict[str, object]:
    names = ("line_title", "line_place", "diagram_of", "PROMISED")
    return {name: getattr(inspection, name) for name in names} | {"open_lines": open_lines}


@bp.route("/entries/<int:entry_id>", methods=["GET", "POST"])
def show(entry_id: int) -> Page:
    if posted():
        with refusal_shown():
            if field("action") == "photo":
                return _photograph(entry_id)
            _record(entry_id, field("action"))
            return go(".show", entry_id=entry_id, _anchor=field("at") or None)
    entry = station().events.entry(entry_id)
    offered = [] if entry.certificate else station().entering.certificates_for(entry.registration)
    return page("events/entry.html", entry=entry, offered=offered)


def _record(entry_id: int, action: str) -> None:
    here, by = station(), measurer()
    if action in ("take", "type"):
        here.attempts.weigh(entry_id, field("weight_kg") if action == "type" else None, by)
    elif action == "weight-is-right":
        here.attempts.confirm_weight(request.form.get("attempt", 0, int), by)
    elif action in ("zero", "tare"):
        here.scale.watcher.level("zero" if action == "zero" else "tare")
    elif action in ("afloat", "all-yes"):  # `afloat` saves the answers to every question.
        here.attempts.answer(entry_id, request.form, by, all_yes=action == "all-yes", seen=_seen())
    elif action in ("pass", "fail"):
        here.attempts.by_hand(entry_id, field("item"), action == "pass", field("note"), by, _seen())
    elif action == "present":
        here.events.present(entry_id, request.form.get("certificate", 0, int))
    elif action == "relist":
        here.events.relist(entry_id, field("sail_number"), field("skipper"))
    elif action == "ashore":
        here.attempts.leave_ashore(entry_id, field("rig"), by)
    elif action == "discard":
        for each in here.events.entry(entry_id).unjudged:
            if str(each.id) == field("set"):
                here.photo_sets.clear(each.id)
    elif action == "off":
        here.events.take_off(entry_id, by)


def _seen() -> int | None:
    return request.form.get("seen", type=int)


def _photograph(entry_id: int) -> Page:
    judging, figures = station().judging, station().events.entry(entry_id).places.figures
    wanted = field("item") or sail_wanted(figures, field("parent"), field("name"))
    if field("guided"):
        return sets.begin_with_options(
            judging.subject(entry_id, wanted, Options()), entry_id, wanted
        )
    options = photo_options(Kind(kind_of(wanted)))
    made = judging.photograph(entry_id, wanted, chosen_photos(), options, measurer())
    return go(".attempt", number=made.id)


@bp.route("/attempts/<int:number>", methods=["GET", "POST"])
def attempt(number: int) -> Page:
    here, unlikely = station(), False
    entry, tried = here.attempts.with_entry(number)
    if posted():
        with refusal_shown():
            try:
                return _settle(tried, field("action"))
            except UnlikelyReadingError:
                unlikely = True
                raise
    return page(
        "events/attempt.html",
        attempt=tried,
        entry=entry,
        item=entry.item(tried.item),
        choices=here.judging.choices(entry, tried),
        spars=here.judging.spars_with(entry, tried),
        unlikely=unlikely,
    )


def _settle(tried: Attempt, action: str) -> Page:
    here, by = station(), measurer()
    if action == "views" and tried.measurement_id:
        return sets.reopen(tried.measurement_id, tried.entry_id, tried.item)
    if action == "void":
        here.attempts.void(tried.id, field("reason"), by)
        return go(".show", entry_id=tried.entry_id)
    if field("place"):
        made = here.judging.place(tried.id, field("place"), by)
    elif field("part"):
        made = here.judging.spar_from(tried.id, rig_options(), by)
    else:  # A typed figure wins over a tick.
        typed = {key: text for key, text in request.form.items() if text.strip()}
        readings = dict.fromkeys(request.form.getlist("within"), WITHIN) | typed
        made = here.judging.by_ruler(tried.id, readings, by, sure=bool(field("sure")), seen=_seen())
    return go(".attempt", number=made.id)


@bp.get("/entries/<int:entry_id>/labels.pdf")
def labels(entry_id: int) -> Page:
    entry = station().events.entry(entry_id)
    return download(sail_labels(entry), f"sail labels {entry.registration}.pdf")

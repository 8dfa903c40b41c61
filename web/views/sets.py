"""A set of photos while it is being taken, for a certificate or at an inspection."""

from collections.abc import Sequence
from dataclasses import replace

from flask import Blueprint, abort, request

from rules.ten_rater.screen import Decision
from station.errors import StationError
from station.languages import _
from station.measuring import Measurement, Photo, PhotoSet, Subject
from web.requests import (
    Page,
    download,
    field,
    go,
    measurer,
    next_photos,
    page,
    photo_options,
    posted,
    refusal_shown,
    sample_views,
    station,
    tell,
)

bp = Blueprint("sets", __name__)


def begin(subject: Subject, entry_id: int | None = None, item: str = "") -> Page:
    """Opens a set with the photos of this request. Nothing is opened if it brought none."""
    return _onward(_opened(subject, entry_id, item))


def _opened(subject: Subject, entry_id: int | None, item: str, kept: Sequence[Photo] = ()) -> int:
    sets, photos = station().photo_sets, next_photos(kept)
    number = sets.open(subject, measurer(), entry_id, item)
    sets.add(number, photos)
    return number


def begin_with_options(subject: Subject, entry_id: int, item: str) -> Page:
    """As `begin`, for a form that also has options. A slip in one of them costs no photo."""
    try:
        options = photo_options(subject.kind)
    except StationError as refusal:
        number = _opened(subject, entry_id, item)
        tell(_("{0} Your photo is kept. Mend that under Options.", refusal), "refused")
        return go("sets.take", number=number, arriving=field("more") or None)
    return begin(replace(subject, options=options), entry_id, item)


def reopen(measurement_id: int, entry_id: int | None = None, item: str = "") -> Page:
    """Opens a set with the photos of a stored measurement, to give it more."""
    subject = station().intake.with_more_views(measurement_id)
    if field("guided"):  # The next photo came with the request.
        kept = station().measurements.get(measurement_id).photos
        return _onward(_opened(subject, entry_id, item, kept))
    return go("sets.take", number=station().photo_sets.open(subject, measurer(), entry_id, item))


@bp.route("/sets/<int:number>", methods=["GET", "POST"])
def take(number: int) -> Page:
    here = station()
    taken = here.photo_sets.get(number)
    if posted():
        with refusal_shown():
            _change(taken)
            return _onward(number)
    if "arriving" in request.args:
        return "", 204
    return page(
        "photo_set.html",
        taken=here.photo_sets.get(number),
        standing=here.photo_sets.standing(number),
        boat=here.boats.get(taken.boat_id),
    )


@bp.get("/sets/<int:number>/photo.jpg")
def photo(number: int) -> Page:
    """One that could not be used, to show what the camera saw."""
    file = request.args.get("file", "")
    if file not in [each.file for each in station().photo_sets.get(number).kept]:
        abort(404)
    return download(station().viewer.reduced_photo(file), "photo.jpg", attach=False)


def _change(taken: PhotoSet) -> None:
    sets = station().photo_sets
    if field("drop"):
        sets.drop(taken.id, request.form["drop"])
    if field("action") == "clear":
        sets.clear(taken.id)
    if any(request.files.getlist("photo")) or not (field("drop") or field("action")):
        sets.add(taken.id, next_photos(taken.kept))
    if ("luff" in request.form or "heel" in request.form) and not field("more"):
        sets.set_options(taken.id, photo_options(taken.subject.kind))


def _onward(number: int) -> Page:
    """Measures the set once it needs no more photos, or when asked to."""
    if field("more"):  # The next file is on its way, and need not wait for the work on this one.
        return go("sets.take", number=number, arriving=1)
    sets, action = station().photo_sets, field("action")
    if action == "mark":
        made = sets.measure(number, measurer(), every_photo=True)
        station().viewer.backdrop(made.id)  # Its refusal belongs on the set's page.
        return go("parts.mark", number=made.id)
    standing, taken = sets.standing(number), sets.get(number)
    last_sample = field("sample") and not sample_views(but=taken.kept)
    early = last_sample or (len(standing.used) == 1 and _is_screened(taken))
    enough = standing.complete or (early and standing.coverage.measurable)
    # Whoever has just sent a file that cannot be used should hear of it.
    if action == "measure" or (enough and not standing.last_unused):
        made = sets.measure(number, measurer())
        if made.figures:
            return _result(taken, made)
    return go("sets.take", number=number)


def _is_screened(taken: PhotoSet) -> bool:
    """One photo of the whole mat is often enough for a screen, which asks for another if not."""
    entry = station().events.entry(taken.entry_id) if taken.entry_id else None
    return entry is not None and entry.event.decision is Decision.SCREEN


def _result(taken: PhotoSet, made: Measurement) -> Page:
    if taken.entry_id is None or taken.item is None:
        return go("parts.review", number=made.id)
    attempt = station().judging.judge(taken.entry_id, taken.item, made, measurer())
    return go("entries.attempt", number=attempt.id)

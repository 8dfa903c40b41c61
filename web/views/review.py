"""For someone who doubts a measurement."""

from flask import Blueprint, request

from station import review
from station.boats import PAGE_SIZE
from station.exchange.transfer import export_boat
from station.typed import typed_day
from web.requests import Page, download, page, page_number, refusal_shown, station

bp = Blueprint("review", __name__)


@bp.get("/photos")
def photos() -> Page:
    here, given, found = station(), request.args, []
    with refusal_shown():
        days = (
            typed_day(given[key], key.capitalize()) if given.get(key) else None
            for key in ("from", "to")
        )
        search = review.Search(
            given.get("boat", ""),
            given.get("event", ""),
            given.get("by", ""),
            next(days),
            next(days),
        )
        found = review.find_photos(here, search, page_number())
    lists = {column: review.choices(here, column) for column in ("event", "by")}
    return page(
        "review/photos.html",
        photos=found,
        choices=lists,
        older=len(found) == PAGE_SIZE and page_number() + 1,
    )


@bp.get("/measurements/<int:number>/zoom")
def zoom(number: int) -> Page:
    measurements = station().measurements
    return page(
        "review/zoom.html",
        measurement=measurements.get(number),
        backdrop=measurements.backdrop(number),
    )


@bp.get("/measurements/<int:number>/photo.jpg")
def whole_photo(number: int) -> Page:
    view = request.args.get("view", 1, int)
    name = f"measurement-{number}{f'-{view}' if view > 1 else ''}.jpg"
    return download(station().measurements.bare_photo(number, view), name)


@bp.get("/measurements/<int:number>/compare")
def compare(number: int) -> Page:
    first, second = (
        station().measurements.get(n) for n in (request.args.get("with", 0, int), number)
    )
    return page(
        "review/compare.html",
        first=first,
        second=second,
        differences=review.differences(first, second),
    )


@bp.get("/calibration/<int:number>/used")
def used(number: int) -> Page:
    here = station()
    calibration = here.calibrations.get(number)
    measurements, certificates, entries = review.users_of(here, number)
    return page(
        "review/used.html",
        calibration=calibration,
        photos=measurements,
        certificates=[here.certificates.get(each) for each in certificates],
        entries=[here.events.entry(each) for each in entries],
    )


@bp.get("/boats/<int:boat_id>/export.zip")
def export(boat_id: int) -> Page:
    return download(
        export_boat(station(), boat_id), f"boat {station().boats.get(boat_id).title}.zip"
    )

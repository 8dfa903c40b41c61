"""For someone who doubts a measurement."""

from flask import Blueprint, request

from station.inputs import typed_day
from station.languages import _
from station.review import Query, differences
from station.store import PAGE_SIZE
from web.requests import Page, download, page, page_number, refusal_shown, station

bp = Blueprint("review", __name__)


@bp.get("/photos")
def photos() -> Page:
    here, given, found = station(), request.args, []
    with refusal_shown():
        days = (
            typed_day(given[key], title) if given.get(key) else None
            for key, title in (("from", _("From")), ("to", _("To")))
        )
        search = Query(
            given.get("boat", ""),
            given.get("event", ""),
            given.get("by", ""),
            next(days),
            next(days),
        )
        found = here.search.photos(search, page_number())
    lists = {"event": here.search.choices("event"), "by": here.search.choices("by")}
    return page(
        "review/photos.html",
        photos=found,
        choices=lists,
        older=len(found) == PAGE_SIZE and page_number() + 1,
    )


@bp.get("/measurements/<int:number>/zoom")
def zoom(number: int) -> Page:
    return page(
        "review/zoom.html",
        measurement=station().measurements.get(number),
        backdrop=station().viewer.backdrop(number),
    )


@bp.get("/measurements/<int:number>/photo.jpg")
def whole_photo(number: int) -> Page:
    view = request.args.get("view", 1, int)
    name = f"measurement-{number}{f'-{view}' if view > 1 else ''}.jpg"
    return download(station().viewer.bare_photo(number, view), name)


@bp.get("/measurements/<int:number>/case.zip")
def case(number: int) -> Page:
    return download(station().cases.saved(number), f"case-{number}.zip")


@bp.get("/measurements/<int:number>/compare")
def compare(number: int) -> Page:
    first, second = (
        station().measurements.get(n) for n in (request.args.get("with", 0, int), number)
    )
    return page(
        "review/compare.html",
        first=first,
        second=second,
        differences=differences(first, second),
    )


@bp.get("/calibration/<int:number>/used")
def used(number: int) -> Page:
    calibration, found = (
        station().calibrations.describe(number),
        station().search.dependants(number),
    )
    return page("review/used.html", calibration=calibration, found=found)


@bp.get("/boats/<int:boat_id>/export.zip")
def export(boat_id: int) -> Page:
    return download(
        station().transfer.export_boat(boat_id).data,
        f"boat {station().boats.get(boat_id).title}.zip",
    )

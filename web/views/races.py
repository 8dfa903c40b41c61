"""One race: its times, and its results."""

from collections.abc import Mapping

from flask import Blueprint

from rules.core.model import Boat
from station import yachts
from station.store import as_json
from web.requests import (
    Page,
    download,
    field,
    go,
    measurer,
    page,
    posted,
    refusal_shown,
    seen,
    station,
)
from web.views.yachts import known

bp = Blueprint("races", __name__, url_prefix="/races")


@bp.route("/under/<rule>/new", methods=["GET", "POST"])
@bp.route("/<int:number>", methods=["GET", "POST"])
def sheet(rule: str = "", number: int | None = None) -> Page:
    saved = None if number is None else station().races.get(number)
    rule, race = (
        known(saved.rule if saved else rule),
        saved.document if saved else yachts.RaceSheet(),
    )
    boats = {str(each.number): each.document for each in station().yachts.under(rule)}
    if posted():
        typed = _typed(boats if field("rerate") else {**boats, **race.boats})
        with refusal_shown():
            typed.scored()
            over = yachts.Seen(saved.number, seen("seen")) if saved else None
            return go(
                ".sheet", number=station().races.save(rule, typed.label, typed, measurer(), over)
            )
    return page(
        "yachts/race.html",
        rule=rule,
        saved=saved,
        document=race,
        boats=boats,
        outdated=[key for key, boat in race.boats.items() if as_json(boats[key]) != as_json(boat)],
        results=race.scored() if saved else [],
        methods=yachts.racing_of(rule).methods,
        codes=yachts.codes_of(rule),
        titles=yachts.COLUMN_TITLES,
        duration_text=yachts.duration_text,
        handicap=yachts.handicap,
    )


@bp.get("/<int:number>/results.csv")
def results(number: int) -> Page:
    saved = station().races.get(number)
    race = saved.document
    return download(yachts.results_csv(race.scored(), race.course), f"{saved.label}.csv")


def _typed(boats: Mapping[str, Boat]) -> yachts.RaceSheet:
    lines = {key: {name: field(f"{key}.{name}") for name in yachts.COLUMN_TITLES} for key in boats}
    lines = {key: line for key, line in lines.items() if any(line.values())}
    course = {key: field(key) for key in ("title", "number", "start", "distance", "method")}
    return yachts.RaceSheet(**course, lines=lines, boats={key: boats[key] for key in lines})

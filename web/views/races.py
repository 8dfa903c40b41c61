"""One race: its times, and its results."""

from collections.abc import Mapping

from flask import Blueprint

from station.store.database import Row
from station.typed import typed_number
from station.yachts import fleet, race
from station.yachts.times import duration_text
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
_COURSE = ("title", "number", "start", "distance", "method")


@bp.route("/under/<rule>/new", methods=["GET", "POST"])
@bp.route("/<int:number>", methods=["GET", "POST"])
def sheet(rule: str = "", number: int | None = None) -> Page:
    saved = None if number is None else station().races.get(number)
    rule = known(saved["rule"] if saved else rule)
    document: Row = saved["document"] if saved else {"boats": {}, "lines": {}, "number": "1"}
    # A race keeps the figures that it was scored with, until the committee asks for today's.
    boats = {str(row["number"]): row["document"] for row in station().yachts.under(rule)}
    outdated = [key for key, figures in document["boats"].items() if boats[key] != figures]
    if posted():
        lines = {key: {name: field(f"{key}.{name}") for name in race.COLUMNS[1:]} for key in boats}
        lines = {key: line for key, line in lines.items() if any(line.values())}
        used = boats if field("rerate") else boats | document["boats"]
        typed: Row = {key: field(key) for key in _COURSE}
        typed |= {"lines": lines, "boats": {key: used[key] for key in lines}}
        with refusal_shown():
            _scored(typed)
            over = saved and {"number": number, "id": seen("seen")}
            label = f"Race {typed['number']}" + f" {typed['title'][:100]}".rstrip()
            return go(".sheet", number=station().races.save(rule, label, typed, measurer(), over))
    return page(
        "yachts/race.html",
        rule=rule,
        saved=saved,
        document=document,
        boats=boats,
        outdated=outdated,
        results=_scored(document)[0] if saved else [],
        methods=fleet.racing_of(rule).methods,
        codes=race.codes_of(rule),
        duration_text=duration_text,
        handicap=fleet.handicap,
    )


@bp.get("/<int:number>/results.csv")
def results(number: int) -> Page:
    saved = station().races.get(number)
    return download(race.results_csv(*_scored(saved["document"])), f"{saved['label']}.csv")


def _scored(document: Row) -> tuple[list[race.Result], race.Course]:
    yachts = {key: fleet.rated(figures) for key, figures in document["boats"].items()}
    lines: Mapping[str, race.Line] = {
        yachts[key].label: line | {"SailNo": yachts[key].label}
        for key, line in document["lines"].items()
    }
    distance = (
        typed_number(document["distance"], "Distance", 0.1, 30_000)
        if document["distance"]
        else None
    )
    number = int(typed_number(document["number"], "Race number", 1, 999))
    course = race.Course(document["start"], distance, document["method"] or None, number)
    return race.score(list(yachts.values()), lines, course), course

"""Big boats: a rule's fleet, and one boat's form and working."""

from flask import Blueprint, abort, request

from rules import RuleError
from rules.cim.comparison import EDITIONS, under_both
from rules.core.sensitivity import effects
from station import yachts
from station.inputs import json_bytes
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
    uploaded_file,
)

bp = Blueprint("yachts", __name__, url_prefix="/yachts")


def known(rule: str) -> str:
    return rule if rule in yachts.handicap_rules() else abort(404)


def saved_fleet(rule: str) -> dict[int, yachts.Yacht]:
    return {row.number: yachts.rated(row.document) for row in station().yachts.under(known(rule))}


@bp.route("/", methods=["GET", "POST"], defaults={"rule": "cim-2026"})
@bp.route("/under/<rule>", methods=["GET", "POST"])
def index(rule: str) -> Page:
    if posted():
        with refusal_shown():
            name, data = uploaded_file()
            read = yachts.read_fleet(data, name, known(rule))
            station().yachts.keep_fleet(read, measurer())
            return go(".index", rule=read[0].boat.rule)
    return page(
        "yachts/index.html",
        rule=rule,
        rules=yachts.handicap_rules(),
        yachts=saved_fleet(rule),
        races=station().races.under(rule),
    )


@bp.get("/under/<rule>/template.csv")
def template(rule: str) -> Page:
    return download(yachts.template(known(rule)), f"{rule}-fleet.csv")


@bp.get("/under/<rule>/ratings.csv")
def ratings(rule: str) -> Page:
    table = yachts.ratings_csv(list(saved_fleet(rule).values()), request.args.get("method"))
    return download(table, f"{rule}-ratings.csv")


@bp.route("/under/<rule>/new", methods=["GET", "POST"])
@bp.route("/<int:number>/figures", methods=["GET", "POST"])
def enter(rule: str = "", number: int | None = None) -> Page:
    saved = None if number is None else station().yachts.get(number)
    rule = known(saved.rule if saved else rule)
    asked = yachts.questions_of(rule)
    given = yachts.to_cells(saved.document) if saved else {}
    if posted():
        roots = {question.path.partition(".")[0] for question in asked}
        given = {
            key: " ".join(texts)
            for key, texts in request.form.lists()
            if key.partition(".")[0] in roots
        }
        if not field("more"):
            given = yachts.without_gaps(rule, given)
            with refusal_shown():
                over = yachts.Seen(saved.number, seen("seen")) if saved else None
                kept = station().yachts.keep(yachts.rated_cells(rule, given), measurer(), over)
                return go(".sheet", number=kept)
    return page(
        "yachts/enter.html",
        rule=rule,
        title=yachts.handicap_rules()[rule].title,
        saved=saved,
        asked=asked,
        given=given,
        row_numbers=yachts.row_numbers,
    )


@bp.get("/<int:number>")
def sheet(number: int) -> Page:
    saved = station().yachts.get(number)
    both, needed = [], ""
    if saved.rule in EDITIONS:
        try:
            both = under_both(as_json(saved.document))
        except RuleError as error:
            needed = str(error)
    yacht, moves = yachts.rated(saved.document), effects(as_json(saved.document))
    return page(
        "yachts/sheet.html",
        saved=saved,
        yacht=yacht,
        effects=moves,
        cell_title=yachts.cell_title,
        both=both,
        needed=needed,
        symbol=yachts.handicap_rules()[saved.rule].rating_symbol,
    )


@bp.get("/<int:number>/calculation.pdf")
def pdf(number: int) -> Page:
    yacht = yachts.rated(station().yachts.get(number).document)
    return download(
        yachts.calculation_form(yacht.boat, yacht.rating), f"rating-{yacht.label}.pdf", attach=False
    )


@bp.get("/<int:number>/boat.json")
def boat_file(number: int) -> Page:
    saved = station().yachts.get(number)
    return download(json_bytes(as_json(saved.document)), f"boat-{saved.label}.json")

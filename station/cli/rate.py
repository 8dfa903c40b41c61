"""`rate`."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import click

from rules import Rating
from rules.cim.comparison import under_both
from rules.core.registry import parse_boat, rate_parsed
from rules.core.sensitivity import effects
from rules.ten_rater.boat import TenRater
from station import certification, documents, yachts
from station.cli.common import PATH, columns, json_option, report, told
from station.errors import StationError
from station.inputs import keep_inputs, read_document, write_file
from station.languages import _


@click.command("rate")
@click.argument("boat", type=PATH, metavar="BOAT.toml")
@click.option("--pdf", type=PATH, metavar="OUT.pdf", help="Write the form.")
@click.option("--sensitivity", is_flag=True, help="Big boats: which measures move the rating most.")
@click.option("--compare", is_flag=True, help="CIM: the 2018 and 2026 editions side by side.")
@json_option
def rate_boat(
    boat: Path, pdf: Path | None, sensitivity: bool, compare: bool, as_json: bool
) -> None:
    """Rate a boat file (TOML or JSON) and show the working."""
    keep_inputs(pdf, boat)
    figures = read_document(boat)
    rating = rate_parsed(parsed := parse_boat(figures))
    result, lines = rating.as_json(), list(_lines(rating))
    for asked, key, study in (
        (sensitivity, "sensitivity", _sensitivity),
        (compare, "editions", _editions),
    ):
        if asked:
            result[key], more = study(figures)
            lines += ["", *more]
    if pdf is not None:
        result["warnings"] += filter(None, [certification.letters_warning(parsed)])
        write_file(
            pdf,
            certification.rating_form(parsed, rating)
            if isinstance(parsed, TenRater)
            else yachts.calculation_form(parsed, rating),
        )
    report(as_json, result, lambda: lines)
    click.get_current_context().exit(0 if rating.complies else 1)


def _sensitivity(figures: Mapping[str, object]) -> tuple[object, list[str]]:

    if not (found := effects(figures)):
        raise StationError(
            _("--sensitivity is for big boats. Leave it out: the notes say what area is left.")
        )
    rows = [
        (e.measure, e.title, f"{e.step_m:+} m", f"{e.change:+}", f"{e.percent:+} %") for e in found
    ]
    numbers = ("step_m", "change", "percent")
    listed = [
        {"measure": e.measure} | {key: float(getattr(e, key)) for key in numbers} for e in found
    ]
    return listed, columns([("Measure", "", "Step", "Rating", "For 1 % more"), *rows], "<<>>>")


def _editions(figures: Mapping[str, object]) -> tuple[object, list[str]]:

    both = under_both(figures)
    said = [
        f"{each.title}: {words}"
        for each in both
        for words in (documents.verdict_text(each), *each.warnings)
    ]
    return [each.as_json() for each in both], [*columns(documents.side_by_side(both), "<>>"), *said]


def _lines(rating: Rating) -> Iterator[str]:
    yield rating.title
    rows = []
    for part, steps in documents.by_part(rating):
        rows += [
            ("" if n else part, s.clause, s.symbol, documents.value_text(s), s.formula)
            for n, s in enumerate(steps)
        ]
    yield from ("", *columns(rows, "<<<><"), "")
    checks = [
        (c.clause, documents.STATUS_WORDS[c.status], c.requirement, c.found) for c in rating.checks
    ]
    yield from (*columns(checks, "<<<<"), "")
    yield f"Rating {rating.headline}. {documents.verdict_text(rating)}."
    yield from rating.notes
    for doubt in rating.doubts:
        yield told(_("Doubt: {0}", doubt.words))

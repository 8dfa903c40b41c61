"""`rate`."""

from collections.abc import Iterator
from pathlib import Path

import click

from rules import Rating, rate
from station import working
from station.cli.common import PATH, columns, json_option, keep_inputs, report
from station.files import read_document, write_file


@click.command("rate")
@click.argument("boat", type=PATH, metavar="BOAT.toml")
@click.option("--pdf", type=PATH, metavar="OUT.pdf", help="Write the form.")
@json_option
def rate_boat(boat: Path, pdf: Path | None, as_json: bool) -> None:
    """Rate a boat file (TOML or JSON) and show the working."""
    keep_inputs(pdf, boat)
    figures = read_document(boat)
    rating = rate(figures)
    if pdf is not None:
        from station.forms.rating_form import rating_form

        write_file(pdf, rating_form(figures, rating))
    report(as_json, rating.as_json(), lambda: _lines(rating))
    click.get_current_context().exit(0 if rating.complies else 1)


def _lines(rating: Rating) -> Iterator[str]:
    yield rating.title
    rows = []
    for part, steps in working.by_part(rating):
        rows += [
            ("" if n else part, s.clause, s.symbol, working.value_text(s), s.formula)
            for n, s in enumerate(steps)
        ]
    yield from ("", *columns(rows, "<<<><"), "")
    checks = [
        (c.clause, working.STATUS_WORDS[c.status], c.requirement, c.found) for c in rating.checks
    ]
    yield from (*columns(checks, "<<<<"), "")
    yield f"Rating {rating.headline}. {working.verdict_text(rating)}."
    yield from rating.notes


COMMANDS = (rate_boat,)

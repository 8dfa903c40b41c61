"""`inspect`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from rules.core.rounding import shown
from rules.ten_rater.boat import Sail, TenRater
from rules.ten_rater.fit import Verdict
from rules.ten_rater.screen import Decision
from station import certification, equipment, inspection, measuring
from station.cli.common import PATH, columns, report
from station.cli.measure import (
    groove_option,
    luff_option,
    measured,
    photo_options,
    photos_argument,
    second_option,
)
from station.errors import StationError
from station.inputs import read_document
from station.languages import _
from station.measuring import Kind, Options
from station.store import merged_json


@click.command("inspect")
@click.argument("boat", type=PATH, metavar="BOAT.toml")
@photos_argument
@photo_options
@second_option
@click.option(
    "--sail",
    "name",
    metavar="NAME",
    help="The certified sail to hold it against. Without it, the one that it is.",
)
@click.option(
    "--decision",
    type=click.Choice([each.value for each in Decision], case_sensitive=False),
    default=Decision.STRICT.value,
    show_default=True,
    help="strict passes what is shown to be within; screen, what is not shown to be over.",
)
@luff_option
@groove_option
def inspect_sail(
    boat: Path,
    name: str | None,
    decision: str,
    photos: tuple[Path, ...],
    second: Path | None,
    mat: Path | None,
    lens: Path | None,
    overlay: Path | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Hold the sail in 1 to 12 photos against a certified one (C.8.1 b)."""
    photos, rule = (*photos, second) if second else photos, Decision(decision)
    pictures = measuring.Pictures(overlay)
    pictures.spare(boat, *photos, mat, lens)
    figures = certification.ten_rater(read_document(boat))
    certified = None if name is None else _named(figures, name, boat)
    setup = equipment.Setup.from_files(mat, lens)
    found = measured(Kind.SAIL, setup, photos, Options(**given), pictures)
    assert isinstance(found.figures, measuring.MeasuredSail)
    certified = certified or inspection.certified_sail(found.figures.as_limits, figures)
    found = measuring.inspected(found, inspection.limits_of(certified), rule)
    # A screen asks for a ruler where the edge was hidden. It passes no guess.
    sail = pictures.finished(found, with_guesses=rule is Decision.SCREEN)
    assert isinstance(sail, measuring.MeasuredSail)
    result = sail.inspection
    assert result is not None
    more = {"matched": certified.name, "views": sail.views, "lift_mm": sail.lift_mm}
    more |= {"could_miss_mm": result.could_miss_mm}
    rest = {"warnings": sail.warnings, "sail": replace(sail, inspection=None)}
    report(as_json, merged_json(result, more, rest), lambda: _lines(result, sail, certified))
    click.get_current_context().exit(1 if result.verdict is Verdict.FAIL else 0)


def _named(figures: TenRater, name: str, boat: Path) -> Sail:
    sails = {sail.name.casefold(): sail for sail in figures.sails}
    if (certified := sails.get(name.strip().casefold())) is None:
        known = ", ".join(sails) or _("none")
        raise StationError(_("{0} has no sail {1}. Its sails are: {2}.", boat, repr(name), known))
    inspection.limits_of(certified)  # It refuses a sail that goes by girths, before any work.
    return certified


def _lines(
    result: measuring.Comparison, sail: measuring.MeasuredSail, certified: Sail
) -> Iterator[str]:
    def read(line: measuring.ComparedLine) -> tuple[str, str]:
        if inspection.is_guessed(line, sail.by_hand):
            return "?", "?"
        found = f"{shown(line.found_mm)} ± {shown(line.uncertainty_mm)}"
        return found, shown(line.excess_mm, signed=True)

    rows = [(line.symbol, line.limit_mm, *read(line), line.verdict) for line in result.lines]
    yield from columns([("", "certified", "found", "excess", ""), *rows], "<>>><")
    shift = shown(result.shift_mm, signed=True)
    yield f"{result.verdict}, with the sail moved {shift} mm up the grid."
    yield f"It was held against {certified.name!r}, by the {result.decision} rule."
    if result.could_miss_mm is not None:
        yield f"It could have missed {shown(result.could_miss_mm)} mm at most."
    if result.another_view:
        yield "A photo from the other long side may settle it."
    if result.decision is Decision.SCREEN and result.check_by_hand:
        yield f"Check by ruler, worst first: {', '.join(result.check_by_hand)}."

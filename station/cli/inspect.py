"""`inspect`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from rules.ten_rater.fit import Verdict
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
from station.inputs import keep_inputs, read_document
from station.languages import _
from station.measuring import Kind, Options
from station.store import merged_json


@click.command("inspect")
@click.argument("boat", type=PATH, metavar="BOAT.toml")
@photos_argument
@photo_options
@second_option
@click.option(
    "--sail", "name", required=True, metavar="NAME", help="The certified sail to hold it against."
)
@luff_option
@groove_option
def inspect_sail(
    boat: Path,
    name: str,
    photos: tuple[Path, ...],
    second: Path | None,
    mat: Path | None,
    lens: Path | None,
    overlay: Path | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Hold the sail in 1 to 12 photos against a certified one (C.8.1 b)."""
    photos = (*photos, second) if second else photos
    keep_inputs(overlay, boat, *photos, mat, lens)
    sails = {s.name.casefold(): s for s in certification.ten_rater(read_document(boat)).sails}
    if (certified := sails.get(name.strip().casefold())) is None:
        known = ", ".join(sails) or _("none")
        raise StationError(_("{0} has no sail {1}. Its sails are: {2}.", boat, repr(name), known))
    options = Options(**given, certified=inspection.limits_of(certified))
    sail = measured(Kind.SAIL, equipment.Setup.from_files(mat, lens), photos, options, overlay)
    assert isinstance(sail, measuring.MeasuredSail)
    result = sail.inspection
    assert result is not None
    more: dict[str, object] = {
        "views": sail.views,
        "lift_mm": sail.lift_mm,
        "warnings": sail.warnings,
    }
    more["sail"] = replace(sail, inspection=None)
    report(as_json, merged_json(result, more), lambda: _lines(result))
    click.get_current_context().exit(1 if result.verdict is Verdict.FAIL else 0)


def _lines(result: measuring.Comparison) -> Iterator[str]:
    rows = [
        (
            line.symbol,
            line.limit_mm,
            f"{line.found_mm:.1f} ± {line.uncertainty_mm:.1f}",
            f"{result.excess_mm[line.symbol]:+.1f}",
            line.verdict,
        )
        for line in result.lines
    ]
    yield from columns([("", "certified", "found", "excess", ""), *rows], "<>>><")
    yield f"{result.verdict}, with the sail moved {result.shift_mm:+.1f} mm up the grid."

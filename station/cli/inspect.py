"""`inspect`, and the boat package's `export` and `import`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from station.cli.common import PATH, columns, data_option, json_option, keep_inputs, report
from station.cli.measure import (
    groove_option,
    luff_option,
    measured,
    photo_options,
    photos_argument,
    second_option,
    setup_from,
    write_overlay,
)
from station.errors import StationError
from station.files import read_bytes, read_document, write_file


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
    **options: Any,
) -> None:
    """Hold the sail in 1 to 12 photos against a certified one (C.8.1 b)."""
    from station.boats import checked_figures
    from station.inspections import limits_of

    photos = (*photos, second) if second else photos
    keep_inputs(overlay, boat, *photos, mat, lens)
    sails = {
        sail["name"].casefold(): sail
        for sail in checked_figures(read_document(boat)).get("sails", [])
    }
    if name.strip().casefold() not in sails:
        raise StationError(
            f"{boat} has no sail {name!r}. Its sails are: {', '.join(sails) or 'none'}."
        )
    options["certified"] = limits_of(sails[name.strip().casefold()])
    found = measured("sail", setup_from(mat, lens), photos, options)
    write_overlay(found, overlay)
    found.require_all_figures()
    result = found.figures.pop("inspection")
    result |= {key: found.figures[key] for key in ("views", "lift_mm", "warnings")}
    result["sail"] = found.figures
    report(as_json, result, lambda: _inspection_lines(result))
    click.get_current_context().exit(1 if result["verdict"] == "fail" else 0)


def _inspection_lines(result: dict[str, Any]) -> Iterator[str]:
    rows = [
        (
            line["symbol"],
            line["limit_mm"],
            f"{line['found_mm']:.1f} ± {line['uncertainty_mm']:.1f}",
            f"{result['excess_mm'][line['symbol']]:+.1f}",
            line["verdict"],
        )
        for line in result["lines"]
    ]
    yield from columns([("", "certified", "found", "excess", ""), *rows], "<>>><")
    yield f"{result['verdict']}, with the sail moved {result['shift_mm']:+.1f} mm up the grid."


@click.command("export")
@click.argument("boat", metavar="NUMBER-OR-NAME")
@click.option("-o", "output", type=PATH, required=True, metavar="OUT.zip")
@data_option
@json_option
def export_package(boat: str, output: Path, data: Path | None, as_json: bool) -> None:
    """Write a boat, its photos and its history as one file."""
    from station.boats import folded
    from station.exchange.package import unpacked
    from station.exchange.transfer import export_boat
    from station.station import Station, default_folder

    station = Station(data or default_folder())
    found = station.boats.find(boat)
    found = [
        each for each in found if folded(each.figures["registration"]) == folded(boat)
    ] or found
    if len(found) != 1:
        raise StationError(
            f"{len(found)} boats match {boat!r}. Give one boat's registration or name."
        )
    write_file(output, package := export_boat(station, found[0].id))
    result = {"boat": found[0].title, "fingerprint": unpacked(package).fingerprint}
    report(as_json, result, lambda: [f"Wrote {output}. Fingerprint: {result['fingerprint']}"])


@click.command("import")
@click.argument("file", type=PATH)
@data_option
@json_option
def import_package(file: Path, data: Path | None, as_json: bool) -> None:
    """Take in a boat that another station exported."""
    from station.exchange.package import MAX_UNPACKED_BYTES
    from station.exchange.transfer import import_boat
    from station.station import Station, default_folder

    package = read_bytes(file, MAX_UNPACKED_BYTES)
    boat = import_boat(Station(data or default_folder()), package)
    report(
        as_json,
        {"boat": boat.title, "record": boat.id},
        lambda: [f"Imported {boat.title} as record {boat.id}."],
    )


COMMANDS = (inspect_sail, export_package, import_package)

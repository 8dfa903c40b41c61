"""`export`, `import` and `verify`."""

from pathlib import Path

import click

from station import exchange
from station.cli.common import PATH, data_option, json_option, report
from station.cli.opening import open_station
from station.errors import StationError
from station.inputs import folded, read_bytes, write_file
from station.languages import _


@click.command("export")
@click.argument("boat", metavar="NUMBER-OR-NAME")
@click.option("-o", "output", type=PATH, required=True, metavar="OUT.zip")
@data_option
@json_option
def export_package(boat: str, output: Path, data: Path | None, as_json: bool) -> None:
    """Write a boat, its photos and its history as one file."""
    station = open_station(data)
    found = station.boats.find(boat)
    found = [each for each in found if folded(each.figures.registration) == folded(boat)] or found
    if len(found) != 1:
        raise StationError(
            _("{0} boats match {1}. Give one boat's registration or name.", len(found), repr(boat))
        )
    package = station.transfer.export_boat(found[0].id)
    write_file(output, package.data)
    report(
        as_json,
        {"boat": found[0].title, "fingerprint": package.fingerprint},
        lambda: [f"Wrote {output}. Fingerprint: {package.fingerprint}"],
    )


@click.command("import")
@click.argument("file", type=PATH)
@data_option
@json_option
def import_package(file: Path, data: Path | None, as_json: bool) -> None:
    """Take in a boat that another station exported."""
    package = read_bytes(file, exchange.MAX_UNPACKED_BYTES)
    boat = open_station(data).transfer.import_boat(package)
    report(
        as_json,
        {"boat": boat.title, "record": boat.id},
        lambda: [f"Imported {boat.title} as record {boat.id}."],
    )


@click.command()
@click.argument("file", type=PATH)
@json_option
def verify(file: Path, as_json: bool) -> None:
    """Check an exported boat: its hashes, and every width and rating worked again.

    The exit status is 1 where something was altered. What another version measured and this one
    does not repeat is listed as unconfirmed.
    """

    package = exchange.unpacked(read_bytes(file, exchange.MAX_UNPACKED_BYTES))
    found, records = exchange.examined(package, remeasure=True), package.records
    count = sum(bool(measurement["figures"]) for measurement in records["measurements"])
    result = {"verified": not found.problems, "fingerprint": package.fingerprint, **vars(found)}
    result |= {"measurements": count, "rating": records["ratings"][-1]}
    rating = records["ratings"][-1] or "none yet"
    summary = (
        f"No alteration found, but {len(found.unconfirmed)} of {count} measurements are "
        f"unconfirmed. Rating {rating}."
        if found.unconfirmed
        else f"Verified: {count} measurements made again, rating {rating}."
    )
    lines = [*(found.problems or [summary]), *found.unconfirmed]
    report(as_json, result, lambda: [*lines, f"Fingerprint: {package.fingerprint}"])
    click.get_current_context().exit(1 if found.problems else 0)

"""`entries`."""

from collections.abc import Iterator
from pathlib import Path

import click

from station import inspection
from station.cli.common import PATH, by_option, data_option, json_option, report, told
from station.cli.opening import open_station
from station.inputs import MAX_WORKBOOK_BYTES, read_bytes


@click.command("entries")
@click.argument("file", type=PATH, metavar="LIST")
@click.option("--event", "name", required=True, metavar="NAME", help="It is made if it is new.")
@data_option
@by_option
@json_option
def enter_list(file: Path, name: str, data: Path | None, by: str, as_json: bool) -> None:
    """Enter the boats of a CSV or XLSX list in an event, and name the rows that could not be."""
    listed = inspection.read_list(read_bytes(file, MAX_WORKBOOK_BYTES), str(file))
    station = open_station(data)
    with station.database.transaction():
        event_id = station.events.named(name) or station.events.add(name.strip(), by)
        outcome = station.entering.enter_list(event_id, listed, by).outcome
    station.board.bring_up_to_date(event_id)
    report(as_json, outcome, lambda: _lines(outcome))


def _lines(outcome: inspection.Outcome) -> Iterator[str]:
    used = (f"{heading} ({key.replace('_', ' ')})" for key, heading in outcome.columns.items())
    yield f"Columns used: {', '.join(used) or 'the only one, as hull numbers'}."
    yield f"Entered {len(outcome.entered)}: {', '.join(outcome.entered) or 'none'}."
    if outcome.to_confirm:
        yield f"To confirm on the hull, at the table: {', '.join(outcome.to_confirm)}."
    yield from (f"Row {each.row} was not entered. {told(each.cause)}" for each in outcome.skipped)

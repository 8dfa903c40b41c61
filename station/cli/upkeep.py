"""`doctor`, `backup` and `restore`."""

from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from station.cli.common import PATH, columns, data_option, json_option, report
from station.errors import StationError
from station.store import RECORDS

if TYPE_CHECKING:
    from station.station import Station


@click.command()
@data_option
@json_option
def doctor(data: Path | None, as_json: bool) -> None:
    """Say what is ready for measuring, and check every record and photo."""
    from station.readiness import readiness
    from station.store.integrity import problems

    with closing(_existing(data)) as station:
        items, found = readiness(station), problems(station.database, station.archive)
    ready = all(item.ready for item in items) and not found
    rows = [("ready" if item.ready else "TO DO", item.title, item.found) for item in items]
    result = {"ready": ready, "items": [asdict(item) for item in items], "problems": found}
    report(
        as_json,
        result,
        lambda: [*columns(rows, "<<<"), *(found or ["The records and photos are sound."])],
    )
    click.get_current_context().exit(0 if ready else 1)


@click.command()
@click.argument("file", type=PATH, metavar="OUT.zip")
@data_option
@json_option
def backup(file: Path, data: Path | None, as_json: bool) -> None:
    """Copy all records and photos to one file. The station may be running."""
    from station.store.backup import back_up

    if file.exists():
        raise StationError(f"{file} exists, and may be the only good backup. Choose another name.")
    with closing(_existing(data)) as station:
        _finish(as_json, "backup", file, back_up(station.database, station.archive, file))


@click.command()
@click.argument("file", type=PATH, metavar="BACKUP.zip")
@data_option
@json_option
def restore(file: Path, data: Path | None, as_json: bool) -> None:
    """Unpack a backup into a new data folder, and check it."""
    from station.station import default_folder
    from station.store import backup

    folder = data or default_folder()
    _finish(as_json, "data", folder, backup.restore(file, folder))


def _existing(data: Path | None) -> "Station":
    """A mistyped folder must not pass for a sound, empty station."""
    from station.station import Station, default_folder

    if not ((folder := data or default_folder()) / RECORDS).is_file():
        raise StationError(
            f"There are no records in {folder}. Check --data, or run tenrater serve first."
        )
    return Station(folder)


def _finish(as_json: bool, key: str, path: Path, problems: list[str]) -> None:
    lines = [f"Wrote {path}.", *(problems or ["The records and photos are sound."])]
    report(as_json, {key: str(path), "problems": problems}, lambda: lines)
    click.get_current_context().exit(1 if problems else 0)


COMMANDS = (doctor, backup, restore)

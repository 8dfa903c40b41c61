"""`doctor`, `backup` and `restore`."""

from contextlib import closing
from pathlib import Path

import click

from station import store
from station.cli.common import PATH, columns, data_option, json_option, report
from station.cli.opening import open_station
from station.errors import StationError
from station.languages import _

_SOUND = "The records and photos are sound."


@click.command()
@data_option
@json_option
def doctor(data: Path | None, as_json: bool) -> None:
    """Say what is ready for measuring, and check every record and photo."""
    with closing(open_station(_existing(data))) as station:
        needs, found = station.readiness.needs(), store.problems(station.database, station.archive)
    ready = all(need.ready for need in needs) and not found
    rows = [("ready" if need.ready else "TO DO", need.title, need.found) for need in needs]
    result = {"ready": ready, "items": needs, "problems": found}
    report(as_json, result, lambda: [*columns(rows, "<<<"), *(found or [_SOUND])])
    click.get_current_context().exit(0 if ready else 1)


@click.command()
@click.argument("file", type=PATH, metavar="OUT.zip")
@data_option
@json_option
def backup(file: Path, data: Path | None, as_json: bool) -> None:
    """Copy all records and photos to one file. The station may be running."""
    if file.exists():
        raise StationError(
            _("{0} exists, and may be the only good backup. Choose another name.", file)
        )
    with closing(open_station(_existing(data))) as station:
        _finish(as_json, "backup", file, store.back_up(station.database, station.archive, file))


@click.command()
@click.argument("file", type=PATH, metavar="BACKUP.zip")
@data_option
@json_option
def restore(file: Path, data: Path | None, as_json: bool) -> None:
    """Unpack a backup into a new data folder, and check it."""
    folder = data or store.default_folder()
    _finish(as_json, "data", folder, store.restore(file, folder))


def _existing(data: Path | None) -> Path:
    """A mistyped folder must not pass for a sound, empty station."""
    if not ((folder := data or store.default_folder()) / store.RECORDS).is_file():
        raise StationError(
            _("There are no records in {0}. Check --data, or run tenrater serve first.", folder)
        )
    return folder


def _finish(as_json: bool, key: str, path: Path, problems: list[str]) -> None:
    lines = [f"Wrote {path}.", *(problems or [_SOUND])]
    report(as_json, {key: str(path), "problems": problems}, lambda: lines)
    click.get_current_context().exit(1 if problems else 0)

"""`doctor`, `backup` and `restore`."""

from pathlib import Path

import click

from station import store
from station.cli.common import PATH, columns, data_option, json_option, report, told
from station.cli.opening import station_to_read
from station.errors import StationError
from station.languages import _

_SOUND = "The records and photos are sound."
_FORGOTTEN = (
    "What was done after this backup is not in it. Import any later export or register again."
)


@click.command()
@data_option
@json_option
def doctor(data: Path | None, as_json: bool) -> None:
    """Say what is ready for measuring, and check every record and photo."""
    with station_to_read(data) as station:
        needs, found = station.readiness.needs(), store.problems(station.database, station.archive)
        fingerprint = station.keys.fingerprint if station.keys.has_own else None
    ready = all(need.ready for need in needs) and not found
    rows = [("ready" if need.ready else "TO DO", need.title, need.found) for need in needs]
    result = {"ready": ready, "items": needs, "problems": found, "station": fingerprint}
    lines = [*columns(rows, "<<<"), *map(told, found or [_SOUND])]
    report(
        as_json, result, lambda: [*lines, f"This station's fingerprint: {fingerprint or 'none'}"]
    )
    click.get_current_context().exit(0 if ready else 1)


@click.command()
@click.argument("file", type=PATH, metavar="OUT.zip")
@data_option
@json_option
def backup(file: Path, data: Path | None, as_json: bool) -> None:
    """Copy all records and photos to one file, with the station's key. The station may be running."""
    if file.exists():
        raise StationError(
            _("{0} exists, and may be the only good backup. Choose another name.", file)
        )
    with station_to_read(data) as station:
        _finish(as_json, "backup", file, store.back_up(station.database, station.archive, file))


@click.command()
@click.argument("file", type=PATH, metavar="BACKUP")
@data_option
@json_option
def restore(file: Path, data: Path | None, as_json: bool) -> None:
    """Put a backup into a new data folder, or into one whose database is lost, and check it.

    BACKUP is a ZIP file from `backup`, or a rolling copy from the data folder's `backups`.
    """
    folder = data or store.default_folder()
    _finish(as_json, "data", folder, store.restore(file, folder), _FORGOTTEN)


def _finish(as_json: bool, key: str, path: Path, problems: list[str], *more: str) -> None:
    lines = [f"Wrote {path}.", *map(told, problems or [_SOUND]), *more]
    report(as_json, {key: str(path), "problems": problems}, lambda: lines)
    click.get_current_context().exit(1 if problems else 0)

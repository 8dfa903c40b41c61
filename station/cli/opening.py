"""Opens the station for a command. Only those that use its records wait for it to load."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from station import equipment, store
from station.errors import StationError
from station.languages import _

if TYPE_CHECKING:
    from station.station import Station


def open_station(data: Path | None, camera: "equipment.Camera | None" = None) -> "Station":
    from station.station import Station  # It loads every room, and OpenCV with them.

    return Station(data or store.default_folder(), camera=camera)


@contextmanager
def station_to_read(data: Path | None) -> Iterator["Station"]:
    """Its folder may be read-only. A mistyped one must not pass for a sound, empty station."""
    from station.station import Station

    folder = data or store.default_folder()
    try:
        in_use = (folder / store.RECORDS).exists() or store.was_in_use(folder)
    except OSError:
        in_use = False
    if not in_use:
        raise StationError(
            _("There are no records in {0}. Check --data, or run tenrater serve first.", folder)
        )
    with ExitStack() as stack:
        copy = (
            None if store.is_writable(folder) else stack.enter_context(store.readable_copy(folder))
        )
        yield stack.enter_context(closing(Station(folder, records=copy)))

"""Opens the station for a command. Only those that use its records wait for it to load."""

from pathlib import Path
from typing import TYPE_CHECKING

from station import equipment, store

if TYPE_CHECKING:
    from station.station import Station


def open_station(data: Path | None, camera: "equipment.Camera | None" = None) -> "Station":
    from station.station import Station  # It loads every room, and OpenCV with them.

    return Station(data or store.default_folder(), camera=camera)

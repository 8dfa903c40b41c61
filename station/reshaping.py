"""Changes to a boat's draft that go beyond one figure."""

from collections.abc import Mapping, Sequence

from rules import Rating, rate
from rules.ten_rater.marks import virtual_sail
from station.boats import Boat
from station.errors import StationError
from station.station import Station


def make_virtual_sail(
    station: Station, boat_id: int, name: str, numbers: Sequence[int], by: str
) -> None:
    """From measurements of this boat's sails, and the sail of that name as it stands."""
    boat, sails = station.boats.get(boat_id), []
    measurements = [station.measurements.get(number) for number in numbers]
    for measurement in measurements:
        if (measurement.boat_id, measurement.kind) != (boat_id, "sail"):
            raise StationError("Choose measurements of this boat's sails.")
        sails.append(measurement.offered() | {"name": name})
    sails += filter(None, [boat.part("sails", name)])
    photos = ", ".join(each.photo_names for each in measurements)
    source = {"virtual": [photo.file for each in measurements for photo in each.photos]}
    change = f"Made {name} a virtual sail, the largest of itself and {photos}"
    station.boats.set_part(boat_id, "sails", virtual_sail(name, sails), source, change, by)


def set_other_area(station: Station, boat_id: int, typed: Mapping[str, str], by: str) -> None:
    """With no area, the one of that name is taken off."""
    area = {key: typed.get(key, "").strip() for key in ("name", "area_mm2", "note", "part_of")}
    change = (
        f"{area['name']}: {area['area_mm2']} mm²"
        if area["area_mm2"]
        else f"Took off {area['name']}"
    )
    with station.boats.revising(boat_id, change, by) as boat:
        others = [each for each in boat.figures["other_areas"] if each["name"] != area["name"]]
        boat.figures["other_areas"] = others + ([area] if area["area_mm2"] else [])


def what_if(boat: Boat, waterline_mm: str) -> Rating:
    """The rating with another waterline. Nothing is stored."""
    return rate(boat.figures | {"waterline_mm": waterline_mm}, partial=True)

import pytest

from tests.boats import boat
from tests.station.sets import leave_c3_to_a_ruler, one_photo, photographed


@pytest.fixture
def boat_id(station):
    return station.boats.add(boat(name="Plank", draught_mm=600), "Jo").id


@pytest.fixture
def measured(station):
    number = station.boats.add(boat(name="A"), "").id
    return photographed(station, number, one_photo(), by="")


@pytest.fixture
def doubted(station, monkeypatch):
    """Its evidence disagrees at c3, so that number is a guess. Nothing may take it for a reading."""
    leave_c3_to_a_ruler(monkeypatch)
    number = station.boats.add(boat(name="A"), "Jo").id
    return photographed(station, number, one_photo())

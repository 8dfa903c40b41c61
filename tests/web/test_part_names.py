"""A part takes the place of the one of its name, so a name that is in use could hide some area."""

import io

import pytest

from station.certification import SPARS
from tests.boats import MAST, PLANK, boat
from tests.scenes import photo_of

BOOM = {"name": "main boom", "kind": "boom", "length_mm": 400, "ends": [30, 30]}
TYPED = {"kind": "boom", "length_mm": "120", "ends": "6 6"}


@pytest.fixture
def before(station):
    return station.boats.add(boat(name="A", sails=[PLANK], spars=[MAST, BOOM]), "Jo")


@pytest.mark.parametrize(
    ("language", "offered", "name"),
    [("en", "", "Main Boom"), ("en", "mast", "main boom"), ("fr", "", "mât"), ("it", "", "mast")],
)
def test_a_name_in_use_is_refused(client, station, before, language, offered, name):
    client.get(f"/?lang={language}")
    named = {"offered": offered, "name": name}
    assert client.post("/boats/1/spar/figures", data=TYPED | named).status_code == 422
    photo = {"kind": "boom", "photo": (io.BytesIO(photo_of("mast")), "a.jpg")}
    assert client.post("/boats/1/spar/photo", data=photo | named).status_code == 422
    assert (station.boats.get(1), station.measurements.of_boat(1)) == (before, [])


@pytest.mark.parametrize("offered", [{"offered": "main boom"}, {}])
def test_its_own_page_or_a_program_replaces_a_part(client, station, before, offered):
    client.post("/boats/1/spar/figures", data=TYPED | {"name": "main boom"} | offered)
    spars = SPARS.parts(station.boats.get(1).figures)
    assert [(spar.name, spar.length_mm) for spar in spars] == [("mast", 2000), ("main boom", 120)]


def test_a_page_for_one_rig_does_not_replace_a_part_of_another(client, station, before):
    typed = TYPED | {"name": "boom", "rig": "C"}
    assert client.post("/boats/1/spar/figures?rig=C", data=typed).status_code == 303
    response = client.post("/boats/1/spar/figures?rig=B", data=typed | {"offered": "boom"})
    assert "already has “boom (rig C)”" in response.text

"""The pages for a rig's spars, a double luff, a refusal's picture and a saved case."""

import html
import io
import re

import pytest

from station.certification import SAILS, SPARS
from tests.boats import boat, on_paper
from tests.released.using import members
from tests.scenes import MAINSAIL_FIGURES, photo_of
from tests.station.sets import (
    blank_photo,
    find_every_sail_on_a_rig,
    one_photo,
    photographed,
    red_places,
    refuse_every_sail,
)


@pytest.fixture
def boat_id(station):
    return station.boats.add(boat(registration="GBR 7", sails=[], spars=[]), "Jo").id


@pytest.fixture
def entry_id(station):
    roomy = {key: [each + 3 for each in MAINSAIL_FIGURES[key]] for key in "ch"} | {"E": 91}
    mast = {"name": "mast", "kind": "mast", "length_mm": 2270, "ends": [18, 12]}
    figures = boat(
        registration="GBR 7", sails=[{"name": "main"} | MAINSAIL_FIGURES | roomy], spars=[mast]
    )
    return station.events.enter(
        station.events.add("Open", "Jo"), on_paper(station, figures).id, "Jo"
    )


def sent(client, path, photo, **fields):
    data = {"photo": (io.BytesIO(photo), "a.jpg"), **fields}
    return client.post(path, data=data, follow_redirects=True)


def refusal_picture(client, page):
    found = re.search(r'<figure class="refusal">.*?src="(.*?)"', page.text, re.S)
    return found and client.get(html.unescape(found[1])).data


def link(page, words):
    return html.unescape(re.search(f'<a href="([^"]*)"[^>]*>{words}', page.text)[1])


def test_a_rigs_mast_and_boom_take_one_tap_each(client, station, boat_id, monkeypatch):
    asked = find_every_sail_on_a_rig(monkeypatch)
    sail = photographed(station, boat_id, one_photo(), "mainsail")
    page = f"/measurements/{sail.id}"
    assert "Accept and measure its mast" in client.get(page).text
    form = {"part": "mast", "accepting": 1, "deck_mm": 60, "c1": 340}
    mast = client.post(page, data=form).location
    assert "already used" not in client.get(mast).text
    offers = client.post(mast, data={"action": "accept"}, follow_redirects=True).text
    assert ("Measure its boom" in offers, "Measure its mast" in offers) == (True, False)
    boom = client.post(page, data={"part": "boom", "deck_mm": 60}).location
    assert "already used" not in client.get(boom).text
    client.post(boom, data={"action": "accept"})
    made = station.boats.get(boat_id)
    assert (asked, made.part(SAILS, "mainsail").c[1]) == (["mast", "boom"], 340)
    assert made.part(SPARS, "main boom").extends == "mainsail"
    taken = [(each.options.deck_mm, each.photos) for each in station.measurements.of_boat(boat_id)]
    assert taken[:2] == [(None, sail.photos), (60, sail.photos)]


def test_a_loose_sail_offers_no_spar(client, station, boat_id):
    page = f"/measurements/{photographed(station, boat_id, one_photo()).id}"
    assert "its mast" not in client.get(page).text
    assert "do not show that spar" in client.post(page, data={"part": "mast"}).text


def test_an_inspection_judges_the_mast_in_the_photos_of_its_sail(
    client, station, entry_id, monkeypatch
):
    find_every_sail_on_a_rig(monkeypatch)
    page = sent(
        client, f"/entries/{entry_id}", photo_of("mainsail"), action="photo", item="sails/main"
    )
    # The certificate has no boom.
    assert ("Measure its mast" in page.text, "Measure its boom" in page.text) == (True, False)
    client.post(page.request.path, data={"part": "mast"})
    assert station.events.entry(entry_id).item("spars/mast").verdict == "pass"


def test_a_sleeved_luff_leads_to_girths_even_once_the_sail_is_accepted(client, station, boat_id):
    sail = photographed(station, boat_id, one_photo())
    station.parts.accept(sail.id, {}, "Jo")
    address = link(client.get(f"/measurements/{sail.id}"), "Yes: type its girths")
    form = dict(re.findall(r'<input [^>]*?name="(\w+)" value="(.*?)"', client.get(address).text))
    girths = {
        "girths_g": "760 700 620 560 480 420 340 280 200 140 70",
        "girths_h": "0",
        "girths_E": 88,
    }
    assert client.post(address, data=form | girths).status_code == 303
    typed = station.boats.get(boat_id).part(SAILS, "main")
    assert (typed.kind, typed.c, typed.luff_mm) == ("double-luff", None, sail.figures.luff_mm)


def test_a_refused_set_shows_the_place_and_can_be_saved(client, station, boat_id, monkeypatch):
    refuse_every_sail(monkeypatch, at_mm=[(1980, 420)])
    begun = sent(
        client, f"/boats/{boat_id}/sail/photo", photo_of("mainsail"), name="main", guided=1
    )
    page = client.post(begun.request.path, data={"action": "measure"}, follow_redirects=True)
    picture = refusal_picture(client, page)
    assert red_places(picture).mean(axis=0) == pytest.approx((0.75, 0.5), abs=0.02)
    (station.archive.folder / station.measurements.get(1).overlay).unlink()
    assert refusal_picture(client, own := client.get("/measurements/1")) == picture
    assert link(own, "Save this case") == link(page, "Save this case")
    assert "case.json" in members(io.BytesIO(client.get(link(own, "Save this case")).data))


def test_a_photo_that_cannot_be_placed_is_shown_and_a_damaged_one_is_not(client, boat_id):
    page = sent(client, f"/boats/{boat_id}/sail/photo", blank_photo(), name="main", guided=1)
    assert refusal_picture(client, page).startswith(b"\xff\xd8")
    assert refusal_picture(client, sent(client, page.request.path, blank_photo()[:900])) is None
    assert client.get(f"{page.request.path}/photo.jpg?file=other.jpg").status_code == 404


def test_a_refused_inspection_photo_is_shown(client, entry_id):
    page = sent(client, f"/entries/{entry_id}", blank_photo(), action="photo", item="sails/main")
    assert page.status_code == 422
    assert refusal_picture(client, page).startswith(b"\xff\xd8")

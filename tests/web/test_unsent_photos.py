"""A photo that the station has not taken stays in the browser until it is sent or discarded."""

import pytest
from playwright.sync_api import expect

from tests.boats import boat
from tests.station.sets import pair
from tests.web.steps import choose, fill, press

NEW_SAIL = "/boats/1/sail/photo"


@pytest.fixture(autouse=True)
def _boat(station):
    station.boats.add(boat(name="A"), "Kim")


def in_the_set(page, station):
    expect(page.get_by_role("button", name="Measure now")).to_be_visible()
    return [photo.name for photo in station.photo_sets.get(1).kept]


def expect_none_waiting(page, path):
    page.goto(path, wait_until="networkidle")
    expect(page.locator(".unsent")).to_have_count(0)


def test_a_photo_outlives_an_empty_field_and_a_reload(page, station):
    page.set_viewport_size({"width": 360, "height": 640})
    page.goto(NEW_SAIL)
    choose(page, pair()[:1])
    expect(page.locator(".unsent")).to_contain_text("kept on this device: near.jpg")
    expect(page.get_by_role("button", name="Send now")).to_be_in_viewport(ratio=1)
    expect_none_waiting(page, "/boats/1/spar/photo")
    page.goto(NEW_SAIL)
    fill(page, Name="storm")
    press(page, "Send now")
    assert in_the_set(page, station) == ["near.jpg"]
    expect_none_waiting(page, NEW_SAIL)


def test_a_photo_outlives_a_cancelled_name_with_no_store_in_the_browser(page, station):
    page.add_init_script("indexedDB.open = () => { throw new DOMException('barred') }")
    page.goto(f"{NEW_SAIL}?name=jib")
    page.evaluate("const answers = [null, 'Lee']; window.prompt = () => answers.shift(); 0")
    choose(page, pair()[:1])
    press(page, "Send now")
    assert in_the_set(page, station) == ["near.jpg"]
    assert station.photo_sets.get(1).by == "Lee"


def test_a_photo_outlives_a_refused_field_and_joins_the_next_one(page):
    page.goto(NEW_SAIL)
    fill(page, Name="main")
    choose(page, pair()[:1])
    expect(page.get_by_role("alert")).to_contain_text("already has")
    expect(page.locator(".unsent")).to_contain_text("near.jpg")
    fill(page, Name="storm")
    choose(page, pair()[1:])
    expect(page.get_by_text("From 2 photos.")).to_be_visible()


def test_the_rest_of_a_set_outlives_a_lost_network_and_a_reload(page):
    page.goto(f"{NEW_SAIL}?name=jib")
    page.route("**/sets/1", lambda route: route.abort(), times=1)
    choose(page, pair())
    expect(page.get_by_role("dialog")).to_contain_text("could not be reached")
    page.reload()
    expect(page.locator(".unsent span")).to_have_text("far.jpg")
    press(page, "Send now")
    expect(page.get_by_text("From 2 photos.")).to_be_visible()
    expect_none_waiting(page, f"{NEW_SAIL}?name=jib")


def test_a_form_for_one_photo_keeps_the_latest_until_it_is_discarded(page):
    page.goto("/calibration/check")
    for photo in pair():
        choose(page, [photo])
    expect(page.locator(".unsent span")).to_have_text("far.jpg")
    press(page, "Discard")
    expect(page.locator(".unsent")).to_have_count(0)
    expect_none_waiting(page, "/calibration/check")

"""Taking a set of photos: with script and without, for a certificate and at an inspection."""

import io
import json
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from rules.ten_rater.screen import Decision
from station.certification import SAILS
from station.inspection import Check
from tests.boats import boat, on_paper
from tests.scenes import MAINSAIL_FIGURES, photo_of
from tests.station.sets import GUESS_MM, leave_c3_to_a_ruler, pair, photographed
from tests.web.steps import choose, press
from vision import VisionError

PHOTO_PAGE = "/boats/1/sail/photo?name=main"


@pytest.fixture(autouse=True)
def _certified_boat(station):
    roomy = {key: [each + 3 for each in MAINSAIL_FIGURES[key]] for key in "ch"} | {"E": 91}
    figures = boat(registration="GBR 7", sails=[{"name": "main"} | MAINSAIL_FIGURES | roomy])
    certificate = on_paper(station, figures)
    station.events.enter(station.events.add("Nationals", "Jo"), certificate.id, "Jo")


def files(photos):
    return [(io.BytesIO(data), name) for name, data in photos]


def views_of(measurement):
    return [photo.name for photo in measurement.photos]


def place_of(page, spot):
    return [
        float(each)
        for each in re.findall(r"[-\d.]+", page.locator(spot).first.get_attribute("transform"))
    ]


def test_the_page_asks_for_the_other_side_and_a_reload_loses_nothing(page, station):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(PHOTO_PAGE)
    expect(page.locator("g.stand")).to_have_text("1")
    choose(page, pair()[:1])
    expect(page.get_by_role("button", name="Measure now")).to_be_visible()
    page.reload()
    assert place_of(page, "g.eye") == pytest.approx([1304, 870], abs=30)
    assert place_of(page, "g.stand")[1] < 100
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert [fault["id"] for fault in Axe().run(page).response["violations"]] == []

    page.goto(PHOTO_PAGE)
    press(page, "Carry on with the photos of the main")
    choose(page, pair()[1:])
    expect(page.get_by_text("From 2 photos.")).to_be_visible()
    assert views_of(station.measurements.get(1)) == ["near.jpg", "far.jpg"]


def test_photos_from_the_gallery_go_one_by_one_and_a_stray_file_stops_nothing(page, station):
    posts = []
    page.on("request", lambda request: request.method == "POST" and posts.append(request.url))
    page.goto(PHOTO_PAGE)
    choose(page, [pair()[0], ("notes.txt", b"text"), pair()[1]])
    expect(page.get_by_text("From 2 photos.")).to_be_visible()
    assert [url.endswith("/sets/1") for url in posts] == [False, True, True]
    assert [views_of(each) for each in station.measurements.of_boat(1)] == [["near.jpg", "far.jpg"]]


def test_a_refused_set_keeps_its_photos_and_one_can_be_dropped(page, station, monkeypatch):
    def moved(*_):
        raise VisionError("Photo 2 shows it elsewhere. Drop it.")

    page.goto(PHOTO_PAGE)
    with monkeypatch.context() as patch:
        patch.setattr("station.measuring.jobs.measured", moved)
        choose(page, pair())
        expect(page.get_by_role("alert")).to_contain_text("Photo 2 shows it elsewhere")
    expect(page.locator(".views li")).to_contain_text(["Photo 1 near.jpg", "Photo 2 far.jpg"])
    press(page, "Drop photo 2")
    expect(page.get_by_role("alert")).to_have_count(0)
    press(page, "Measure now")
    expect(page.get_by_text("From one photo.")).to_be_visible()
    assert views_of(station.measurements.of_boat(1)[0]) == ["near.jpg"]


def test_a_last_file_that_is_no_photo_is_named_before_the_set_is_measured(client, station):
    video = ("clip.mov", b"\0\0\0\x14ftypqt  \0\0\0\0qt  ")
    data = {"name": "main", "guided": 1, "photo": files([*pair(), video])}
    shown = client.post(PHOTO_PAGE, data=data, follow_redirects=True).text
    assert ("clip.mov: This is a video" in shown, station.measurements.of_boat(1)) == (True, [])
    assert client.post("/sets/1", data={"action": "measure"}).location == "/measurements/1"


def test_it_works_without_script(page, browser, station):
    with browser.new_context(java_script_enabled=False, base_url=page.url) as context:
        (plain := context.new_page()).goto("/measurer")
        plain.get_by_label("Your name").fill("Jo")
        plain.keyboard.press("Enter")
        plain.wait_for_url(page.url)
        plain.goto(PHOTO_PAGE)
        for photos in ([("notes.txt", b"text"), pair()[0]], pair()[1:]):
            choose(plain, photos)
            press(plain, "Send the photos")
            plain.wait_for_load_state()
        press(plain, "Accept")
        expect(plain.locator("#rating")).to_be_visible()
    assert station.boats.get(1).sources.of(SAILS, "main").measurement == 1
    assert views_of(station.measurements.get(1)) == ["near.jpg", "far.jpg"]


def test_a_strict_inspection_takes_a_set_as_one_attempt(page, station):
    station.events.change(1, "Nationals", Decision.STRICT, list(Check))
    page.goto("/entries/1")
    page.get_by_text("Where to stand").click()
    expect(page.locator("g.stand")).to_be_visible()
    choose(page, pair()[:1])
    expect(page.get_by_role("button", name="Measure now")).to_be_visible()
    assert station.events.entry(1).attempts == []
    choose(page, pair()[1:])
    expect(page.get_by_role("heading", level=1)).to_contain_text("pass")
    (attempt,) = station.events.entry(1).attempts
    assert views_of(station.measurements.get(attempt.measurement_id)) == ["near.jpg", "far.jpg"]


def test_an_attempt_can_be_given_another_view(client, station):
    data = {"action": "photo", "item": "sails/main", "photo": files(pair()[:1])}
    assert client.post("/entries/1", data=data).location == "/attempts/1"
    assert client.post("/attempts/1", data={"action": "views"}).location == "/sets/1"
    assert client.post("/sets/1", data={"photo": files(pair()[1:])}).location == "/attempts/2"
    assert station.measurements.get(2).figures.views == 2


def test_a_plain_post_is_measured_at_once_and_lift_adds_a_view(client, station):
    data = {"name": "main", "photo": files(pair()[:1])}
    assert client.post(PHOTO_PAGE, data=data).location == "/measurements/1"
    data = {"action": "lift", "photo": files(pair()[1:])}
    assert client.post("/measurements/1", data=data).location == "/measurements/2"
    assert views_of(station.measurements.get(2)) == ["near.jpg", "far.jpg"]
    assert "2 photos" in client.get("/photos").text
    assert "photo.jpg?view=2" in client.get("/measurements/2/zoom").text
    first, second, third = (client.get(f"/measurements/2/photo.jpg?view={n}") for n in (1, 2, 3))
    assert (first.data != second.data, second.status_code, third.status_code) == (True, 200, 404)


def test_a_stored_photo_is_given_another_view_with_its_own_calibration(page, station):
    first = photographed(station, 1, [pair()[0]])
    station.mats.verify_print(2412, 750, None, "Kim")
    page.goto("/measurements/1")
    press(page, "Add or drop photos")
    expect(page.locator("g.stand")).to_have_text("2")
    choose(page, pair()[1:])
    expect(page.get_by_role("heading", name="Changes from measurement 1")).to_be_visible()
    second = station.measurements.get(2)
    assert (views_of(second), second.mat_id) == (["near.jpg", "far.jpg"], None)
    assert station.measurements.get(1) == first


def test_a_figure_in_doubt_is_asked_for_and_its_guess_is_never_shown(
    page, client, station, monkeypatch
):
    leave_c3_to_a_ruler(monkeypatch)
    photographed(station, 1, [("a", photo_of("mainsail"))])
    station.intake.again(1, "Jo")
    for path in ("/measurements/2", "/measurements/2/compare?with=1", "/boats/1/more"):
        shown = re.sub(r'name="(once|csrf_token)" value=".*?"', "", client.get(path).text)
        assert (str(GUESS_MM) in shown, "Refused" in shown) == (False, False), path
    assert "only a guess at c3" in client.get("/measurements/2/outline").text
    page.goto("/measurements/2")
    expect(page.get_by_label("c2", exact=True)).to_have_value("311")
    press(page, "Accept")
    expect(page.get_by_label("c3", exact=True)).to_be_focused()
    page.keyboard.type("278")
    press(page, "Accept")
    expect(page.locator(".figures div", has_text="c3")).to_contain_text("278*")


@pytest.mark.parametrize(
    ("scene", "c_mm", "lift_mm"), [("walk-shaped-white", 0.5, 6), ("pair-shaped-frosted", 0.8, 5)]
)
def test_traced_photos_from_beside_the_table_give_the_true_sail(
    page, station, shared, scene, c_mm, lift_mm
):
    case = json.loads((shared / "renders/truth.json").read_text())[scene]
    station.workers.start()
    page.goto(PHOTO_PAGE)
    for taken, name in enumerate(case["photos"]):
        expect(page.locator("g.stand")).to_have_text(str(taken + 1))
        choose(page, [(name, (shared / "renders" / name).read_bytes())])
    expect(page.get_by_text(f"From {len(case['photos'])} photos.")).to_be_visible(timeout=120_000)
    press(page, "Accept")
    expect(page.locator("#rating")).to_be_visible()
    figures, sail = station.measurements.get(1).figures, station.boats.get(1).part(SAILS, "main")
    assert figures.unrounded.c == pytest.approx(case["truth"]["c"], abs=c_mm)
    assert figures.lift_mm == pytest.approx(lift_mm, abs=2)
    assert sail.c == pytest.approx(case["truth"]["c"], abs=c_mm + 0.5)

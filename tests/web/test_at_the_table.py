"""Several people, a poor network and hasty fingers."""

import errno
import io
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from PIL import ExifTags, Image
from playwright.sync_api import expect

from rules.core.registry import parse_boat
from station.certification import SAILS
from station.yachts import rated, to_cells
from tests.boats import boat, on_paper
from tests.scenes import photo_of
from tests.station.sets import photographed
from tests.web.steps import fill, measure, press, settle_for_it, upload
from tests.yachts import yacht
from web import create_app


@pytest.fixture
def number(station):
    return station.boats.add(boat(name="A", owner="Kim"), "Kim").id


def test_an_upload_whose_answer_was_lost_is_retried_and_recorded_once(page, station, number):
    def lose_the_answer(route):
        route.fetch(post_data=body(route), max_redirects=0)
        route.abort()

    def body(route):
        # The browser does not hand a file's bytes to whoever intercepts it.
        sent, blank = route.request.post_data_buffer, b"image/jpeg\r\n\r\n"
        return sent if len(sent) > 10_000 else sent.replace(blank, blank + photo_of("mainsail"))

    page.goto("/boats/1/sail/photo?name=main")
    page.route("**/sail/photo*", lose_the_answer, times=1)
    upload(page, "mainsail")
    expect(page.get_by_role("dialog")).to_contain_text("could not be reached")
    assert len(station.photo_sets.get(1).photos) == 1
    press(page, "Try again")
    settle_for_it(page)
    expect(page.get_by_label("c2", exact=True)).to_have_value("311")
    assert [each.by for each in station.measurements.of_boat(number)] == ["Jo"]
    assert len(station.database.rows("SELECT * FROM photo_sets")) == 1


def test_a_refused_upload_leaves_the_form_ready_for_another(page, number):
    page.goto("/boats/1/sail/photo")
    fill(page, Name="storm")
    upload(page, b"text")
    expect(page.get_by_role("alert")).to_contain_text("not a photo")
    measure(page, "mainsail")
    expect(page.get_by_role("heading", level=1)).to_contain_text("storm: check the lines")


def test_a_touch_screen_is_offered_its_camera(page, browser, number):
    page.goto("/boats/1/sail/photo")
    expect(page.get_by_text("Open the camera")).to_be_hidden()
    with browser.new_context(is_mobile=True, has_touch=True) as context:
        (phone := context.new_page()).goto(page.url)
        expect(phone.get_by_text("Open the camera")).to_be_visible()
        expect(phone.get_by_label("Open the camera")).to_have_attribute("capture", "environment")


def test_a_double_tap_records_once(client, station):
    def tap(once):
        data = {"name": "A", "once": once, "measurer": "Jo"}
        return client.application.test_client().post("/", data=data).location

    with ThreadPoolExecutor(4) as fingers:
        assert set(fingers.map(tap, "aaaa")) == {"/boats/1"}
    assert tap("b") == "/boats/2"


def test_no_change_is_made_without_a_name(station):
    app = create_app(station)
    app.config["WTF_CSRF_ENABLED"] = False
    refused = app.test_client().post("/", data={"name": "Typed"})
    assert (refused.status_code, 'value="Typed"' in refused.text) == (422, True)
    assert station.boats.find() == []


@pytest.mark.parametrize(("choice", "waterline"), [("Keep theirs", 1240), ("Use mine", 1230)])
def test_two_people_changing_one_figure_resolve_it(page, station, number, choice, waterline):
    page.goto("/boats/1")
    station.details.set(number, {"waterline_mm": "1240", "owner": "Lee"}, 1, "Sam")
    page.get_by_text("Boat and hull details").click()
    fill(page, Waterline_length="1,23")  # A refusal between must not hide the conflict.
    press(page, "Save details")
    expect(page.get_by_role("alert")).to_contain_text("looks like metres")
    fill(page, Waterline_length=1230)
    press(page, "Save details")
    expect(page.get_by_role("alert")).to_contain_text("Sam changed this")
    expect(page.get_by_role("cell")).to_have_text(["1240", "1230"])
    press(page, choice)
    expect(page.locator("#rating")).to_be_visible()
    figures = station.boats.get(number).figures
    assert (figures.waterline_mm, figures.owner) == (waterline, "Lee")


@pytest.mark.parametrize(
    ("path", "data"),
    [
        ("/boats/1/sail/figures", {"name": "main", "c": "400 " * 11, "E": 0, "luff_mm": 2000}),
        ("/boats/1", {"group": "sails", "remove": "main"}),
        ("/boats/1/weight", {"weight_kg": "5.1"}),
    ],
)
def test_a_part_or_a_weight_is_not_overwritten_unseen(client, station, number, path, data):
    station.parts.type_in(number, SAILS, boat()["sails"][0] | {"c": [480] * 11}, "Sam")
    station.details.weigh(number, "5.2", "Sam")
    assert client.post(path, data=data | {"revision": 1}).status_code == 409
    assert station.boats.get(number).revision == 3
    assert len(station.database.rows("SELECT * FROM weighings")) == 1
    assert client.post(path, data=data | {"revision": 1, "overrule": 3}).status_code == 303
    assert station.boats.get(number).revision == 4


def test_figures_that_the_measurer_has_not_seen_are_not_frozen(client, station, number):
    station.details.weigh(number, "5.2", "Sam")
    data = {"action": "complete", "measured_on": date.today(), "seen": 1}
    assert "Sam changed this boat" in client.post("/boats/1/certificates", data=data).text


def test_a_big_boats_conflict_shows_both_figures(client, station):
    figures = yacht("jch-2023", registration="A")
    for owner in ("Kim", "Lee"):
        station.yachts.keep_fleet([rated(parse_boat(figures | {"owner": owner}))], "Sam")
    data = to_cells(figures | {"owner": "Max"}) | {"seen": 1}
    shown = client.post("/yachts/1/figures", data=data).text
    assert re.findall("<td>(.*?)</td>", shown) == ["Lee", "Max"]
    client.post("/yachts/1/figures", data=data | {"overrule": 2})
    assert station.yachts.get(1).document.owner == "Max"


def test_no_picture_that_is_served_says_where_it_was_taken(client, station, number):
    exif, photo = Image.Exif(), io.BytesIO()
    exif.get_ifd(ExifTags.IFD.GPSInfo)[ExifTags.GPS.GPSAreaInformation] = b"SHED"
    Image.open(io.BytesIO(photo_of("mainsail"))).save(photo, "JPEG", exif=exif, quality=95)
    photographed(station, number, [("a", photo.getvalue())], name="a", by="")
    assert b"SHED" in station.measurements.original(1)[:2000]
    for name in ("photo", "overlay", "backdrop"):
        served = Image.open(io.BytesIO(client.get(f"/measurements/1/{name}.jpg").data))
        assert [marker for marker, _ in served.applist] == ["APP0"]


def test_an_entry_list_is_read_and_a_boat_is_taken_off_by_name(client, station):
    for registration in ("GBR 7", "FRA 7"):
        on_paper(station, boat(registration=registration, owner="Zoé"))
    station.events.add("Nationals", "")
    table = io.BytesIO(b"Entries\r\nNat;SailNo;Helm\r\nFRA;7;Zo\xe9\r\nITA;3;Ugo\r\n")
    form = {"action": "file", "file": (table, "a.csv")}
    shown = client.post("/events/1", data=form, follow_redirects=True).text
    assert "Row 4, Ugo.</strong> No valid certificate here has the number ITA 3." in shown
    assert "<strong>SailNo</strong> (sail number)" in shown
    assert [entry.certificate.boat.title for entry in station.events.entries(1)] == ["FRA 7"]
    client.post("/entries/1", data={"action": "off"})
    assert (station.events.entries(1), station.events.entry(1).withdrawn[1]) == ([], "Jo")


def test_a_file_past_its_limit_is_refused(client):
    large = {"action": "import", "file": (io.BytesIO(b" " * 2_000_001), "boat.toml")}
    assert "boat.toml is over 2 MB" in client.post("/", data=large).text


def test_no_room_for_an_upload_is_said_plainly(client, number, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    client.application.testing = False
    monkeypatch.setattr("flask.Request._get_file_stream", full)
    refused = client.post("/boats/1/sail/photo", data={"photo": (io.BytesIO(b"a"), "a.jpg")})
    assert (refused.status_code, "disk is full" in refused.text) == (507, True)

"""From nothing to a signed certificate, and on to another station's table."""

import io
from contextlib import closing
from urllib.parse import unquote

import pytest
from playwright.sync_api import expect

from scale.simulator import Simulator, settling_to
from station.certification import SAILS, remaining
from station.exchange import checked
from station.station import Station
from station.store.sendings import Sendings
from tests import three_rigs
from tests.boats import added, certified
from tests.printouts import photo_of_its_code
from tests.web.steps import choose, fill, measure, press
from web import create_app

PARTS = {
    "mainsail": "A main",
    "jib": "A jib",
    "mast": "mast",
    "main boom": "main boom",
    "jib boom": "jib boom",
}
COUNTING = """
const count = (key) => (sessionStorage[key] = Number(sessionStorage[key] ?? 0) + 1);
addEventListener("pointerdown", () => count("clicks"), true);
addEventListener("input", ({ target }) => target.type === "text" && count("typed " + target.name), true);
"""


def client_of(station, **options):
    app = create_app(station, **options)
    app.config.update(TESTING=True, WTF_CSRF_ENABLED=False)
    return app.test_client()


def test_from_nothing_to_issued_in_few_clicks(page, station):
    page.add_init_script(COUNTING)
    page.reload()
    with Simulator("generic-st-gs", settling_to(5.425, 0)) as scale:
        station.scale.start(scale.port)
        fill(page, Registration="JPN 3", Boat_name="さくら", Your_name="Jo")
        page.get_by_label("Owner", exact=True).fill("山田 太郎")
        press(page, "Add boat")
        for part, shape in PARTS.items():
            press(page, f"Photograph the {part}")
            measure(page, three_rigs.photo(shape))
            press(page, "Accept")
        fill(page, Waterline_length=1250)
        page.get_by_role("button", name="Save", exact=True).click()
        press(page, "Weigh the boat")
        press(page, "Take this weight")
    page.get_by_role("group", name="hull material").get_by_label("steel").check()
    page.get_by_role("group", name="appendage material").get_by_label("lead").check()
    press(page, "All yes")
    press(page, "Complete as measurer")
    page.get_by_role("button", name="Issue").click()
    expect(page.locator(".notice.good")).to_contain_text("Issued")
    counted = page.evaluate("({...sessionStorage})")
    assert int(counted["clicks"]) <= 25
    assert sum(key.startswith("typed") for key in counted) <= 8
    with page.expect_download() as download:
        press(page, "Download (PDF)")
    assert checked(download.value.path().read_bytes()).signed_by == station.keys.fingerprint


def test_a_slip_is_drawn_as_it_is_typed_then_doubted_undone_or_confirmed(page, station):
    page.goto(f"/boats/{added(station)}/sail/figures?name=main")
    expect(page.get_by_role("img", name="as these figures draw it")).to_contain_text("c3 490")
    fill(page, Cross_widths="490 490 490 390 " + "490 " * 7)
    expect(page.locator(".sketch .doubted")).to_have_text("c3 390")
    expect(page.locator(".sketch")).to_contain_text("hollow of 100 mm")
    press(page, "Save figures")
    expect(page.get_by_role("button", name="Complete as measurer")).to_have_count(0)
    press(page, "Undo")
    expect(page.locator("#rating")).to_have_text("10.00")
    press(page, "Undo")
    press(page, "I checked: it is right")
    press(page, "Complete as measurer")
    expect(page.get_by_text("Doubt, confirmed as right")).to_contain_text("by Jo. main: c3 = 390")


def test_a_scan_enters_the_boat_and_its_station_is_trusted_once(page, station, other):
    pdf = other.papers.certificate_form(certified(other))
    page.goto(f"/events/{station.events.add('Open', 'Jo')}")
    choose(page, [("code.jpg", photo_of_its_code(pdf))])
    expect(page.get_by_role("heading", level=1)).to_have_text("GBR 7")
    expect(page.get_by_text("From a station not yet trusted")).to_contain_text(
        other.keys.fingerprint
    )
    press(page, "Trust that station")
    fill(page, Whose_station="Registrar")
    press(page, "Trust this station")
    expect(page.get_by_role("row", name="Registrar")).to_be_visible()
    page.goto("/verify")
    file = {"name": "a.pdf", "mimeType": "application/pdf", "buffer": pdf}
    page.get_by_label("An issued PDF").set_input_files(file)
    expect(page.get_by_role("region", name="The code")).to_contain_text("Genuine")
    page.wait_for_load_state()  # Its script sends the next file.
    page.get_by_label("An issued PDF").set_input_files(file | {"buffer": pdf + b" "})
    expect(page.get_by_role("alert")).to_contain_text("Altered")


def test_an_altered_or_replaced_code_enters_nothing(client, station):
    first = certified(station)
    certified(station, first.boat.id, replaces=1)
    event = station.events.add("Open", "Jo")
    for code, words in ((first.issue.seal, "Replaced"), (first.issue.seal[:-9], "Altered")):
        assert (
            words
            in client.post(f"/events/{event}", data={"number": code}, follow_redirects=True).text
        )
    assert station.events.entries(event) == []


def test_a_second_boat_with_the_number_is_offered_the_first(client, station):
    added(station)
    offer = client.post("/", data={"registration": "gbr-07", "name": "B"})
    assert (offer.status_code, "Open GBR 7, Kim" in offer.text, len(station.boats.find())) == (
        422,
        True,
        1,
    )
    made = client.post("/", data={"registration": "gbr-07", "another": 1}, follow_redirects=True)
    assert "/boats/2/join?with=1" in made.text
    assert client.post("/boats/2/join?with=1", data={"keep": 2}).location == "/boats/1"
    assert [each.rating.headline for each in station.boats.find()] == ["10.00"]


def test_removing_twice_from_one_page_is_not_saying_that_there_is_none(client, station):
    number = added(station, sails=three_rigs.figures()["sails"])
    station.parts.type_in(number, SAILS, three_rigs.figures()["sails"][1], "Jo")
    shown = station.boats.get(number).revision
    for _ in range(2):
        client.post(f"/boats/{number}", data={"group": "sails", "remove": "jib", "revision": shown})
    assert remaining(station.boats.get(number))[0].title == "jib"


def test_lists_show_the_certificate_first_and_the_draft_only_where_it_differs(client, station):
    certified(station, name="さくら")
    assert not any(
        "Draft:" in client.get(path).text or "of the draft" in client.get(path).text
        for path in ("/", "/boats/1")
    )
    station.details.set(1, {"waterline_mm": "1200"}, 99, "Jo")
    for path in ("/", "/boats/1"):
        text = client.get(path).text
        assert text.index(">10.00<") < text.rindex("9.60")
    assert "さくら" in unquote(client.get("/boats/1/export.zip").headers["Content-Disposition"])


def test_a_phone_issues_and_withdraws_only_with_the_right(station):
    station.issuing.complete(added(station), station.database.today(), None, "Jo")
    laptop = client_of(station, lan_origins=["http://localhost:8010"])
    phone = laptop.application.test_client()
    phone.environ_base["REMOTE_ADDR"] = "192.0.2.7"
    phone.post("/join", data={"code": station.phones.code, "name": "Kim"})
    issue = {"action": "issue", "received": str(station.database.today())}
    for path, form in (
        ("/certificates/1", issue),
        ("/boats/1/certificates", {"action": "owner", "owner": "Lee"}),
    ):
        assert "needs the station" in phone.post(path, data=form).text
    assert {
        phone.get(path).status_code
        for path in ("/stations", "/status/backup.zip", "/boats/register.zip")
    } == {403}
    assert phone.post("/phones", data={"allow": 1}).status_code == 403
    laptop.post("/phones", data={"allow": 1})
    phone.post("/certificates/1", data=issue)
    laptop.post("/phones", data={"forbid": 1})
    phone.post("/certificates/1", data={"action": "withdraw", "reason": "A slip"})
    assert station.certificates.get(1).state == "issued"


@pytest.mark.parametrize("stops_before_it_answers", [False, True])
def test_a_repeated_form_is_recorded_once_across_a_restart(
    station, monkeypatch, stops_before_it_answers
):
    form = {"name": "A", "measurer": "Jo", "once": "first"}
    with monkeypatch.context() as patch:
        if stops_before_it_answers:
            patch.setattr(Sendings, "answered", lambda *_given: None)
        client_of(station).post("/", data=form)
    with closing(Station(station.folder)) as restarted:
        again = client_of(restarted).post("/", data=form)
        assert (again.location, len(restarted.boats.find())) == (
            "/" if stops_before_it_answers else "/boats/1",
            1,
        )
        client_of(restarted).post("/", data=form | {"once": "second"})
        assert len(restarted.boats.find()) == 2


def test_a_diverged_package_leads_to_the_choice(client, station, other):
    other.transfer.import_boat(station.transfer.export_boat(certified(station).boat.id).data)
    for each, kg in ((station, "5.6"), (other, "5.8")):
        each.details.weigh(1, kg, "Jo")
    file = io.BytesIO(other.transfer.export_boat(1).data), "boat.zip"
    shown = client.post("/", data={"action": "import", "file": file}, follow_redirects=True).text
    assert all(
        words in shown for words in (other.keys.fingerprint, "Weight 5.60 kg", "Weight 5.80 kg")
    )
    assert client.post("/boats/1/histories", data={"keep": 2}).location == "/boats/2"

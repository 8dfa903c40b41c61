"""A measurer, an inspection table and a reviewer, each in real Chromium."""

import io
from datetime import date

import pypdfium2
import pytest
from playwright.sync_api import expect

from rules.ten_rater.fit import Verdict
from station.certification import rating_form
from tests.boats import PLANK, boat, on_paper, pdf_text
from tests.scenes import BORDERLINE, MAINSAIL_FIGURES, photo_of
from tests.station.sets import photographed
from tests.web.steps import downloaded, fill, measure, press
from vision.photo import read_photo


def test_measurer_certifies_a_boat_that_is_then_sold(page, station):
    number = station.boats.add(
        boat(name="A", owner="Kim", draught_mm=600, weight_kg=5.5, waterline_mm=1260), ""
    ).id
    page.goto(f"/boats/{number}")
    for name in ("jib", "main boom"):
        expect(page.get_by_role("heading", name=f"Next: the {name}")).to_be_visible()
        press(page, "This boat has none")
    press(page, "what if")
    fill(page, Try_a_waterline=1250)
    press(page, "Try it")
    expect(page.get_by_role("status")).to_contain_text("Rating 10.00")
    press(page, "Add a sail")
    fill(page, Alternative_rig="B", Name="storm")
    measure(page, "mainsail")
    press(page, "Accept")
    expect(page.get_by_role("row", name="storm within the figures of main")).to_contain_text("fail")
    page.get_by_role("button", name="Remove").last.click()
    expect(page.get_by_role("heading", name="storm")).to_have_count(0)
    page.get_by_text("Boat and hull details").click()
    fill(page, Waterline_length=1250, Why="Ballast moved")
    press(page, "Save details")
    press(page, "Go through the checklist")
    page.get_by_label("Height of the hull's number").fill("20")
    page.get_by_role("button", name="Yes to the rest", exact=True).click()
    press(page, "Give the next number")
    fill(page, National_letters="gbr")
    press(page, "Give the next number")
    expect(page.get_by_role("link", name="GBR 1")).to_be_visible()
    press(page, "Complete as measurer")
    page.get_by_role("button", name="Issue").click()
    expect(page.locator(".notice.good")).to_contain_text("Issued")
    text = pdf_text(downloaded(page, "Download (PDF)"))
    assert all(
        words in text for words in ("GBR 1, certificate 1", "monohull pass", "on board not checked")
    )
    assert "0.980 m²" in pdf_text(downloaded(page, "Tack marks"))
    page.goto(f"/boats/{number}/certificates")
    fill(page, New_owner="Lee")
    press(page, "Record the change")
    expect(page.get_by_role("row", name="certificate 1")).to_contain_text("change of owner")
    assert any("Ballast moved" in entry.change for entry in station.boats.history(number))


@pytest.fixture
def board(page, browser):
    """A second table's screen, in a window of its own: a tab behind another is slowed down."""
    with browser.new_context(base_url=page.url) as context:
        yield context.new_page()


def test_inspection_table_clears_a_paper_boat(page, board, station):
    press(page, "Inspection")
    fill(page, Event_name="Nationals", Your_name="Jo")
    press(page, "Add event")
    board.goto("/events/1")
    press(page, "Type in a paper certificate")
    fill(page, Registration="GBR 7", Date="2024-05-31", Weight="5,43", Owner="Kim")
    fill(page, Hull_first_certified="2024-05-31", Waterline=1250, Sections_m0="12 " * 12)
    page.locator("[name=spar0_E]").fill("40")
    page.get_by_label("The paper is signed").check()
    page.get_by_label("The paper states no rating").check()
    page.get_by_label("Widths c0").first.fill("\n".join(map(str, BORDERLINE["c"])))
    for keys in ("88", " ".join(map(str, MAINSAIL_FIGURES["h"]))):
        page.keyboard.press("Tab")
        page.keyboard.type(keys)
    press(page, "Enter this boat")
    expect(page.get_by_role("alert")).to_contain_text("The rating is only 4.")
    for doubt in page.get_by_label("the paper does say so").all():
        doubt.check()
    press(page, "Enter this boat")
    expect(page.locator(".provenance")).to_contain_text("typed in from paper")
    press(page, "Nationals")

    press(page, "Event settings")
    page.get_by_label("Strict").check()
    page.get_by_label("spars", exact=True).uncheck()
    page.get_by_role("button", name="Save", exact=True).click()

    press(page, "GBR 7")  # The one tap before the photo.
    measure(page, "mainsail")
    expect(page.get_by_role("heading", level=1)).to_contain_text("check by hand")
    for line in station.attempts.last_of(1).comparison.lines:
        if line.verdict is not Verdict.PASS:
            page.get_by_label(f"{line.symbol}: at most").fill(str(line.limit_mm))
    press(page, "Record the ruler's figures")
    press(page, "No more sails")
    for kg, verdict in (("5.49", "fail"), ("5.48", "pass")):
        fill(page, Typed_weight=kg)
        page.get_by_role("button", name="Record", exact=True).click()
        weight = page.get_by_role("region", name="Weight")
        expect(weight.get_by_role("link").first).to_contain_text(f"{kg} kg (typed)")
        expect(weight.locator(".heading")).to_contain_text(verdict)
    for yes in page.get_by_label("Yes").all():
        yes.check()
    press(page, "Save these answers")
    expect(page.get_by_text("Cleared")).to_be_visible()
    expect(board.get_by_text("1 of 1 cleared")).to_be_visible()
    assert all(
        words in pdf_text(downloaded(board, "Report (PDF)")) for words in ("5.49 kg", "5.48 kg")
    )


def test_boat_is_found_by_the_qr_code_on_its_form(client, station):
    certificate = on_paper(station, boat(registration="GBR 7", sails=[PLANK]))
    event = station.events.add("Nationals", "")
    pasted = {"action": "list", "numbers": "7\nFRA 1"}
    assert "FRA 1" in client.post(f"/events/{event}", data=pasted, follow_redirects=True).text
    sheet = pypdfium2.PdfDocument(rating_form(certificate.boat.figures, certificate.boat.rating))[0]
    sheet.render(scale=3).to_pil().rotate(7, fillcolor="white").convert("RGB").save(
        photo := io.BytesIO(), "JPEG"
    )
    photo.seek(0)
    found = client.post(f"/events/{event}", data={"action": "qr", "photo": (photo, "a.jpg")})
    assert found.location == "/entries/1"
    assert "proves nothing" in client.get(found.location).text


def test_reviewer_follows_a_figure_back_and_measures_it_again(page, station):
    number = station.boats.add(boat(registration="GBR 7"), "").id
    station.mats.verify_print(2412, 750, None, "Kim")  # Misread: the print is true.
    first = photographed(station, number, [("a.jpg", photo_of("mainsail"))])
    station.mats.verify_print(2400, 750, None, "Lee")
    press(page, "Photos")
    fill(page, Boat="fra")
    press(page, "Search")
    expect(page.get_by_text("None.")).to_be_visible()
    page.goto(f"/photos?boat=gbr7&by=Jo&from={date.today()}&to={date.today()}")
    press(page, "main, measurement 1")
    assert read_photo(downloaded(page, "a.jpg")).rgb.shape == (3000, 4000, 3)

    press(page, "Zoom and measure")
    expect(page.get_by_label("Distance")).not_to_be_empty()
    before = float(page.get_by_label("Distance").inner_text())
    page.get_by_role("button", name="B", exact=True).press("Shift+ArrowRight")
    assert float(page.get_by_label("Distance").inner_text()) == pytest.approx(before + 2, abs=0.11)
    press(page, "Measurement 1")

    page.get_by_text("Measure this photo again").click()
    page.get_by_label("Calibration").select_option(label="the one in use now")
    press(page, "Measure again")
    expect(page.locator(".figures div", has_text="luff")).to_contain_text("-10.")  # 0.5 % of 2108
    page.get_by_text("Compare with another").click()
    press(page, "main, measurement 1")
    expect(page.get_by_role("heading", name="From measurement 1 to 2")).to_be_visible()
    page.goto("/calibration/1/used")
    expect(page.get_by_role("link", name="measurement")).to_have_count(1)
    assert station.measurements.get(first.id) == first


def test_virtual_sail_and_end_plate(client, station):
    narrow = {"name": "main"} | MAINSAIL_FIGURES | {"c": [390, *[20] * 10]}
    number = station.boats.add(boat(name="A", sails=[narrow]), "").id
    photographed(station, number, [("a.jpg", photo_of("mainsail"))], name="other", by="")
    client.post("/boats/1/more", data={"action": "virtual", "sail": "main", "measurement": 1})
    client.post(
        "/boats/1/more",
        data={"name": "plate", "area_mm2": "300", "note": "30 x 10", "part_of": "rig"},
    )
    assert station.boats.get(number).figures.sails[0].c[:3:2] == [390, 311]
    assert all(
        words in pdf_text(client.get("/boats/1/form.pdf").data)
        for words in ("A virtual sail", "30 x 10")
    )

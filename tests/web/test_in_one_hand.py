"""What a small phone shows without scrolling, and how large."""

import io
import re
from dataclasses import replace

import cv2
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from station.measuring import Kind, Label, Measurement, Subject
from station.trials.render.shapes import SparShape
from tests.boats import pdf_text
from tests.scenes import MAST, scene
from tests.web.steps import PAGES

SCREEN = {"width": 360, "height": 640}
LANGUAGES = pytest.mark.parametrize("language", ["en", "fr", "it"])
FIRST_SCREEN = {
    "/boats/1": ["#rating", ".rating .verdict", ".next .primary"],
    "/measurements/1": [".verdict", ".overlay", "[value=accept]"],
    "/certificates/1": [".verdict", "main .primary"],
    "/yachts/2": [".readout", ".verdict", "main .primary"],
    "/boats/1/sail/photo": [".advice", ".shutter"],
    "/boats/1/spar/photo?name=mast&kind=mast": [".shutter"],
    "/calibration/check": ["main .notice", ".shutter"],
    "/boats/1/weight": ["[name=weight_kg]"],
    "/boats/1/checks": ["main .primary"],
    "/boats/1/certificates": ["main .primary"],
    "/boats/1/sail/figures": ["main .primary"],
    "/measurements/1/outline": ["main .primary"],
    "/yachts/2/figures": ["main .primary"],
    "/entries/1": ["h1", ".shutter"],
    "/races/1": [".results", "main .primary"],
}
_BROKEN_WORDS = """() => {
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), broken = [];
  while (texts.nextNode()) {
    for (const word of texts.currentNode.data.matchAll(/(?<!\\S)\\p{L}{2,}/gu)) {
      const range = new Range();
      range.setStart(texts.currentNode, word.index);
      range.setEnd(texts.currentNode, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1) broken.push(word[0]);
    }
  }
  return broken;
}"""
# A link within a sentence is exempt, as in WCAG 2.5.5.
_SMALL_TARGETS = """() => [...document.querySelectorAll("a[href], button, summary, select, input")]
  .filter((each) => each.checkVisibility())
  .filter((each) => !each.matches("a") || getComputedStyle(each).display !== "inline"
    || each.parentElement.textContent.trim() === each.textContent.trim() && !each.children.length)
  .map((each) => each.closest("label") ?? each)
  .filter((each) => Math.min(each.offsetWidth, each.offsetHeight) < 44)
  .map((each) => each.outerHTML.slice(0, 100))"""


@pytest.fixture
def station(station_with_sets):
    return station_with_sets


@pytest.fixture
def phone(page, browser):
    touch = {"is_mobile": True, "has_touch": True}
    with browser.new_context(base_url=page.url, viewport=SCREEN, **touch) as context:
        yield context.new_page()


def bottom(found):
    box = found.first.bounding_box()
    return box["y"] + box["height"]


@LANGUAGES
def test_the_result_and_the_next_action_are_in_the_first_screen(phone, language):
    phone.goto(f"/?lang={language}")
    for path, wanted in FIRST_SCREEN.items():
        phone.goto(path)
        phone.evaluate("document.fonts.ready.then(() => {})")
        assert bottom(phone.locator("header")) <= 48, path
        assert [each for each in wanted if bottom(phone.locator(each)) > 640] == [], path


@LANGUAGES
def test_pages_fit_no_word_is_broken_and_a_finger_hits_every_control(phone, language):
    phone.goto(f"/?lang={language}")
    faults = []
    for path in (*PAGES, "/boats/2", "/boats/2/certificates", "/yachts/3", "/yachts/4"):
        assert phone.goto(path).ok == (path != "/nowhere"), path
        if (width := phone.evaluate("document.documentElement.scrollWidth")) > SCREEN["width"]:
            faults.append((path, width))
        faults += [(path, each) for each in phone.evaluate(_BROKEN_WORDS)]
        faults += [(path, each) for each in phone.evaluate(_SMALL_TARGETS)]
    assert faults == [], "\n".join(map(str, faults))


def test_the_menu_opens_by_keyboard_with_no_script_and_is_open_on_a_wide_screen(page, browser):
    with browser.new_context(viewport=SCREEN, java_script_enabled=False) as context:
        (plain := context.new_page()).goto(page.url)
        link = plain.get_by_role("link", name="Big boats")
        expect(link).to_be_hidden()
        for key in ("Tab", "Tab", "Enter", "Tab", "Tab", "Tab", "Tab"):
            plain.keyboard.press(key)
        expect(link).to_be_focused()
        assert link.bounding_box()["height"] >= 44
    expect(page.get_by_role("link", name="Big boats")).to_be_visible()
    expect(page.get_by_text("Menu", exact=True)).to_be_hidden()


def lettering_share(jpeg):
    """The font's size over the picture's width, from the dark plates that the labels stand on."""
    rgb = np.asarray(Image.open(io.BytesIO(jpeg))).astype(int)
    plates = (np.abs(rgb - (16, 22, 28)).max(axis=2) < 12).astype(np.uint8)
    boxes = cv2.connectedComponentsWithStats(plates)[2][1:, 2:4]
    heights = [high for wide, high in boxes if high > 15 and wide > 1.3 * high]
    return np.median(heights) / 1.24 / rgb.shape[1]


def test_an_overlays_lettering_is_12_px_and_a_tap_shows_that_place(phone, station):
    phone.goto("/measurements/1")
    whole, large = phone.locator(".lines .overlay"), phone.locator(".zoomed img")
    assert lettering_share(station.overlays.get(1)) * large.bounding_box()["width"] >= 12
    assert whole.bounding_box()["width"] <= 360
    whole.tap(position={"x": 0.75 * whole.bounding_box()["width"], "y": 30})
    box = large.bounding_box()
    assert box["x"] + 0.75 * box["width"] == pytest.approx(180, abs=10)


@pytest.mark.parametrize(("kind", "length_mm"), [("mast", 2000), ("boom", 380)])
def test_a_spars_lettering_is_12_px_and_only_a_mast_has_a_deck(phone, station, kind, length_mm):
    photo = scene(replace(MAST, shape=SparShape(((0, 16), (length_mm, 10)))))
    made = station.intake.take(Subject(1, Kind.SPAR, Label("spare", kind)), [("a", photo)], "Jo")
    phone.goto(f"/measurements/{made.id}")
    width = phone.locator(".zoomed img").bounding_box()["width"]
    assert 12 <= lettering_share(station.overlays.get(made.id)) * width <= 24
    assert phone.locator("[name=deck_mm]").count() == (kind == "mast")


@pytest.mark.parametrize(
    ("reading_mm", "words"),
    [(345.25, "345.3"), (345.46, "345.46"), (345.497, "345.497"), (345.5, "345.5")],
)
def test_a_reading_shows_a_half_only_where_its_figure_went_up(
    client, monkeypatch, reading_mm, words
):
    monkeypatch.setattr(Measurement, "interval", lambda *_: (reading_mm, 0.25))
    assert f">{words} ± 0.3<" in client.get("/measurements/1").text


def test_scripts_round_halves_away_from_zero(page):
    script = """async () => {
      const { shown } = await import("/static/shown.js");
      return [1.005, -1.005, -0.004, 5.434].map((value) => shown(value, 2));
    }"""
    assert page.evaluate(script) == ["1.01", "-1.01", "0.00", "5.43"]


def test_the_form_does_not_call_a_mast_a_mast_twice(client):
    text = pdf_text(client.get("/boats/1/form.pdf").data)
    assert "main (soft sail), in mm" in text
    assert re.findall(r"(?:mast\W+)+in mm", text) == ["mast, in mm"]

"""Every kind of page, filled from the stored fixture, at a small phone's width."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from rules.core.registry import parse_boat
from station.certification import rating_form
from station.certification.boat_file import changed
from station.yachts import calculation_form, rated
from tests.boats import pdf_text
from tests.web.steps import PAGES
from tests.yachts import yacht


@pytest.fixture
def station(station_with_sets):
    return station_with_sets


@pytest.mark.parametrize("language", ["en", "fr", "it"])
def test_pages_fit_360_px_and_pass_axe(page, language):
    page.goto(f"/?lang={language}")
    page.set_viewport_size({"width": 360, "height": 740})
    faults = []
    for path in PAGES:
        assert page.goto(path).ok == (path != "/nowhere"), path
        if (width := page.evaluate("document.documentElement.scrollWidth")) > 360:
            faults.append((path, width))
        # Only the words differ in another language, and they bear on the width alone.
        for fault in Axe().run(page).response["violations"] if language == "en" else ():
            faults.append((path, fault["id"], fault["nodes"][0]["html"][:100]))
    assert faults == [], "\n".join(map(str, faults))


def test_forms_keep_names_in_three_scripts(station):
    name = "Żółć Ελπίδα Надежда"
    small, large = station.boats.get(1), rated(parse_boat(yacht("jch-2023", name=name)))
    assert name in pdf_text(rating_form(changed(small.figures, name=name), small.rating))
    assert name in pdf_text(calculation_form(large.boat, large.rating))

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


def test_pages_pass_axe(page):
    page.set_viewport_size({"width": 360, "height": 740})
    faults = []
    for path in PAGES:
        page.goto(path)
        for fault in Axe().run(page).response["violations"]:
            faults.append((path, fault["id"], fault["nodes"][0]["html"][:100]))
    assert faults == [], "\n".join(map(str, faults))


def test_forms_keep_names_in_three_scripts(station):
    name = "Żółć Ελπίδα Надежда"
    small, large = station.boats.get(1), rated(parse_boat(yacht("jch-2023", name=name)))
    assert name in pdf_text(rating_form(changed(small.figures, name=name), small.rating))
    assert name in pdf_text(calculation_form(large.boat, large.rating))

"""Every kind of page, filled from the stored fixture, at a small phone's width."""

from contextlib import closing
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

from station.forms.calculation import calculation
from station.forms.rating_form import rating_form
from station.station import Station
from station.store.backup import restore
from station.yachts.fleet import rated
from tests.boats import pdf_text
from tests.yachts import yacht

PAGES = """/ /measurer /status /phones /join?code=a /nowhere /scale /photos /calibration/mat
/calibration/table /calibration/lens /calibration/check /calibration/ruler?measurement=1 /calibration/1/used
/boats/1 /boats/1/more /boats/1/checks /boats/1/certificates /boats/1/sail/photo /boats/1/weight
/boats/1/sail/figures /measurements/1 /measurements/1/zoom /measurements/1/outline /certificates/1
/events /events/1 /events/1/paper /entries/1
/yachts/ /yachts/2 /yachts/2/figures /yachts/3/figures /races/1"""


@pytest.fixture
def station(tmp_path):
    restore(Path(__file__).parents[1] / "station/stores/format-1.zip", tmp_path / "data")
    with closing(Station(tmp_path / "data")) as opened:
        yield opened


def test_pages_fit_360_px_and_pass_axe(page):
    page.set_viewport_size({"width": 360, "height": 740})
    faults = []
    for path in PAGES.split():
        assert page.goto(path).ok == (path != "/nowhere"), path
        if (width := page.evaluate("document.documentElement.scrollWidth")) > 360:
            faults.append((path, width))
        for fault in Axe().run(page).response["violations"]:
            faults.append((path, fault["id"], fault["nodes"][0]["html"][:100]))
    assert faults == [], "\n".join(map(str, faults))


def test_forms_keep_names_in_three_scripts(station):
    name = "Żółć Ελπίδα Надежда"
    small, large = station.boats.get(1), rated(yacht("jch-2023", name=name))
    assert name in pdf_text(rating_form(small.figures | {"name": name}, small.rating))
    assert name in pdf_text(calculation(large.figures, large.rating))

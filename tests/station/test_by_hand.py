"""Where the evidence disagrees, the stored number is a guess. Nothing may take it for a reading."""

from dataclasses import replace
from datetime import date

import pytest

from station.errors import StationError
from station.evidence import evidence_for
from station.exchange import package
from station.exchange.transfer import export_boat
from station.exchange.verification import problems
from station.forms.rating_form import rating_form
from station.reshaping import make_virtual_sail
from station.review import differences
from tests.boats import boat, pdf_text
from tests.scenes import MAINSAIL_FIGURES, photo_of
from tests.station.sets import GUESS_MM, leave_c3_to_a_ruler


@pytest.fixture
def doubted(station, monkeypatch):
    leave_c3_to_a_ruler(monkeypatch)
    number = station.boats.add(boat(name="A"), "Jo").id
    photo = ("a.jpg", photo_of("mainsail"))
    return station.measurements.take(number, "sail", {"name": "main"}, photo, {}, "Jo")


def test_it_is_accepted_only_with_a_rulers_figure_and_the_form_says_so(station, doubted):
    for typed in ({}, {"c3": " "}):
        with pytest.raises(StationError, match="no reading for c3"):
            station.measurements.accept(doubted.id, typed, "Jo", confirmed=["c3"])
    station.measurements.accept(doubted.id, {"c3": "278"}, "Jo", confirmed=["c3"])
    stored = station.boats.get(1)
    assert stored.part("sails", "main")["c"][2:4] == [311, 278]
    source = {"measurement": 1, "corrected": {}, "confirmed": [], "by_hand": ["c3"]}
    assert stored.source("sails", "main") == source
    text = pdf_text(rating_form(stored.figures, stored.rating, evidence_for(station, stored)))
    assert all(words in text for words in ("278*", "with no camera reading: c3."))
    assert "had read" not in text

    retyped = stored.part("sails", "main")
    retyped["c"][3] = 279
    station.boats.type_part(1, "sails", retyped, "Jo")
    assert station.boats.get(1).source("sails", "main") == source


def test_no_comparison_or_virtual_sail_uses_the_guess(station, doubted):
    sound = replace(doubted, figures=doubted.figures | {"by_hand": []})
    assert [each.symbol for each in differences(sound, doubted)][2:4] == ["c2", "c4"]
    check = station.checks.compare_with_ruler(doubted, {"c2": "311", "c3": "277"}, "Jo")
    assert list(check["details"]["pairs"]) == ["c2"]
    with pytest.raises(StationError, match="no reading for c3"):
        make_virtual_sail(station, 1, "main", [doubted.id], "Jo")


def test_a_spar_with_a_guessed_section_is_no_even_taper(doubted):
    figures = {"m": [12, 11, 10], "E": 5, "even_taper": {"length_mm": 405, "ends": [12, 10]}}
    spar = replace(doubted, kind="spar", figures=figures | {"by_hand": ["m1"]})
    assert spar.offered({"m1": 14}) == {"m": [12, 14, 10], "E": 5}


def test_verify_wants_it_recorded_as_a_rulers(station, doubted):
    station.measurements.accept(doubted.id, {"c3": "278"}, "Jo")
    opened = package.unpacked(export_boat(station, 1))
    assert problems(opened, remeasure=True) == []
    opened.records["revisions"][-1]["sources"]["sails"]["main"]["by_hand"] = []
    assert "c3 had no reading" in problems(opened, remeasure=True)[0]
    del opened.records["revisions"][-1], opened.records["ratings"][-1]
    opened.records["measurements"][0]["figures"]["by_hand"] = []
    assert "c3 is stored as a reading" in problems(opened, remeasure=True)[0]


def test_an_inspection_does_not_quote_it(station, monkeypatch):
    leave_c3_to_a_ruler(monkeypatch)
    figures = boat(registration="GBR 7", sails=[{"name": "main"} | MAINSAIL_FIGURES])
    certificate = station.certificates.from_paper(figures, date(2020, 1, 1), "Jo")
    entry = station.events.enter(station.events.add("Nationals", "Jo"), certificate.id, "Jo")
    inspections = station.inspections
    first = inspections.photograph(entry, "sails/main", ("a", photo_of("mainsail")), {}, "Jo")
    found = inspections.attempt(first)["found"]
    assert (found.startswith("Left to a ruler: c3"), str(GUESS_MM) in found) == (True, False)
    assert (
        inspections.attempt(inspections.by_ruler(first, {"c3": "277"}, "Jo"))["verdict"] == "pass"
    )

import pytest

from rules import RuleError
from station.certification import SAILS, SPARS, PartSource
from station.errors import StationError
from station.store import Clash, ConflictError, as_json
from tests.boats import boat, pdf_text
from tests.station.sets import one_photo, photographed


def test_refused_photo_and_bad_figures_change_nothing(station, boat_id):
    before = station.boats.get(boat_id)
    refused = photographed(station, boat_id, one_photo("nothing"))
    assert (refused.figures, "No sail" in refused.refusal) == (None, True)
    with pytest.raises(StationError, match="refused"):
        station.parts.accept(refused.id, {}, "Jo")
    with pytest.raises(RuleError, match="metres"):
        station.details.set(boat_id, {"name": "New", "waterline_mm": "1,25"}, 1, "Jo")
    assert station.boats.get(boat_id) == before


def test_stale_page_undoes_nothing_and_a_clash_is_named(station, boat_id):
    station.details.set(boat_id, {"waterline_mm": "1240"}, 1, "Kim")
    station.details.set(boat_id, {"waterline_mm": "1250", "owner": "Lee"}, 1, "Jo")
    assert station.boats.get(boat_id).figures.waterline_mm == 1240
    with pytest.raises(ConflictError, match="Kim") as conflict:
        station.details.set(boat_id, {"waterline_mm": "1230"}, 1, "Jo")
    assert conflict.value.clashes == [Clash("Waterline length", "1240", "1230")]


def test_it_is_accepted_only_with_a_rulers_figure_and_the_form_says_so(station, doubted):
    for typed in ({}, {"c3": " "}):
        with pytest.raises(StationError, match="no reading for c3"):
            station.parts.accept(doubted.id, typed, "Jo", confirmed=["c3"])
    station.parts.accept(doubted.id, {"c3": "278"}, "Jo", confirmed=["c3"])
    stored = station.boats.get(1)
    assert stored.part(SAILS, "main").c[2:4] == [311, 278]
    source = PartSource(measurement=1, corrected={}, confirmed=[], by_hand=["c3"])
    assert stored.sources.of(SAILS, "main") == source
    text = pdf_text(station.papers.draft_form(stored))
    assert all(words in text for words in ("278*", "with no camera reading: c3."))
    assert "had read" not in text

    retyped = as_json(stored.part(SAILS, "main"))
    retyped["c"][3] = 279
    station.parts.type_in(1, SAILS, retyped, "Jo")
    assert station.boats.get(1).sources.of(SAILS, "main") == source


def test_a_hull_was_not_first_certified_in_the_future(station, boat_id):
    with pytest.raises(StationError, match="2090-05-25 is in the future"):
        station.details.set(boat_id, {"first_certified": "2090-05-25"}, 1, "Jo")
    with pytest.raises(StationError, match="in the future"):
        station.boats.add(boat(name="A", first_certified="2090-05-25"), "Jo")
    today = station.database.today()
    station.details.set(boat_id, {"first_certified": str(today)}, 1, "Jo")
    assert station.boats.get(boat_id).figures.first_certified == today


def test_a_list_of_the_wrong_length_is_quoted_as_it_was_typed(station, boat_id):
    boom = {"name": "boom", "kind": "boom", "length_mm": "400", "ends": ["23", "20", "5"]}
    with pytest.raises(RuleError, match="found '23 20 5'"):
        station.parts.type_in(boat_id, SPARS, boom, "Jo")

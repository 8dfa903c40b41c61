"""Path-traced renders made elsewhere, against the accuracy that the manual promises."""

import json

import numpy as np
import pytest

from station.trials.benchmark.scoring import score_folder
from tests.scenes import measured_sail


@pytest.fixture(scope="module")
def renders(shared):
    return shared / "renders"


def scored(renders, *starts):
    names = [n for n in json.loads((renders / "truth.json").read_bytes()) if n.startswith(starts)]
    return score_folder(renders, names)


def worst(scores, *keys):
    return max(scores[key]["worst_mm"] for key in keys)


def test_four_photos(renders):
    scores = scored(renders, "walk")
    sails, spars = scores["sail-four"], scores["spar-four"]
    assert (sails["refused"], spars["refused"]) == ({}, {})
    assert sails["c"]["rms_mm"] <= 0.2
    assert worst(sails, "c") <= 0.5
    assert sails["c"]["median_half_width_mm"] <= 0.5
    assert max(worst(sails, "h", "E", "luff_mm"), worst(spars, "length_mm")) <= 1
    assert worst(spars, "m") <= 0.4
    assert min(each["all"]["inside_interval"] for each in (sails, spars)) >= 0.9


def test_pairs_of_ultra_wide_photos(renders):
    scores = scored(renders, "pair", "rigged-pair")
    loose, rigged = scores["sail-pair"], scores["sail-rigged-pair"]
    assert (loose["refused"], rigged["refused"]) == ({}, {})
    assert worst(loose, "c") <= 0.8
    assert worst(rigged, "all") <= 1.5
    assert min(each["all"]["inside_interval"] for each in (loose, rigged)) >= 0.9


def test_one_photo_of_a_sail(renders):
    scores = scored(renders, "flat", "shaped", "rigged-white")
    sails = scores["sail-single"]
    assert len(sails["refused"]) <= sails["cases"] / 6
    assert sails["all"]["inside_interval"] >= 0.93
    assert sails["all"]["worst_excess_mm"] <= 0.7
    assert scores["sail-single-overhead"]["c"]["median_half_width_mm"] <= 1.2


def test_one_photo_of_a_spar(renders):
    spars = scored(renders, "mast", "boom")["spar-single"]
    assert spars["refused"] == {}
    assert worst(spars, "m") <= 1
    assert worst(spars, "length_mm") <= 2.5
    assert spars["all"]["inside_interval"] >= 0.9


@pytest.mark.parametrize("name", ["shaped-black-window", "shaped-scrim-hall", "flat-clear-window"])
def test_no_attachments_are_reported_where_there_are_none(renders, name):
    assert measured_sail((renders / f"{name}.jpg").read_bytes()).attachments is None


def test_a_set_from_the_command_line(renders, tenrater):
    truth = json.loads((renders / "truth.json").read_bytes())["walk-shaped-white"]
    *first, last = (renders / name for name in truth["photos"])
    found = tenrater("sail", *first, "--second", last, "--overlay", "set.png", "--json")
    assert np.abs(np.subtract(found["unrounded"]["c"], truth["truth"]["c"])).max() <= 0.5
    assert (found["views"], found["luff_mm"]) == (4, truth["truth"]["luff"])
    assert found["lift_mm"] == pytest.approx(truth["scene"]["leech_lift_mm"], abs=1)
    refusal = tenrater("sail", *first[:2], renders / "walk-shaped-scrim-3.jpg", status=2)
    assert "Photo 3 disagrees" in refusal or "Photos 2 and 3 disagree" in refusal
    assert "3: " + str(renders / "walk-shaped-scrim-3.jpg") in refusal

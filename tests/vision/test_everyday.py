"""Parts as owners bring them, path-traced elsewhere, and the few real photos that there are."""

import json
from functools import cache

import numpy as np
import pytest

from station import measure_sail, measure_spar
from station.trials.benchmark.accuracy import errors_of
from tests.scenes import measured_spar

LOOSE = (
    *("control", "only-gear", "only-print", "only-light", "only-hand", "jib-clear-marquee"),
    *("main-white-clubhouse", "main-frosted-sun", "main-frosted-low"),
)
RIGS = ("rigged-white-marquee", "whole-rig-frosted-clubhouse")
SPARS = ("mast-fitted-hall", "boom-sheeted-clubhouse")


def scene(shared, name):
    entry = json.loads((shared / "everyday/truth.json").read_bytes())[name]
    keys = {"luff": "luff_mm", "length": "length_mm"}
    truth = {
        keys.get(key, key): np.atleast_1d(each).tolist() for key, each in entry["truth"].items()
    }
    return [shared / "everyday" / photo for photo in entry["photos"]], truth


def worst(figures, truth):
    return {key: np.abs(errors).max() for key, errors in errors_of(figures, truth).items()}


def test_every_scene_is_tried(shared):
    assert set(json.loads((shared / "everyday/truth.json").read_bytes())) == {*LOOSE, *RIGS, *SPARS}


@pytest.mark.parametrize("name", [*LOOSE, *RIGS])
def test_sail_with_its_gear(shared, name):
    photos, truth = scene(shared, name)
    errors = worst(measure_sail(photos), truth)
    assert errors["c"] <= (1.0 if name in RIGS else 0.8)
    assert max(errors.values()) <= (1.5 if name in RIGS else 1.2), errors


@cache
def spar_errors(shared, name):
    photos, truth = scene(shared, name)
    spar = measure_spar(photos)
    return worst(spar, truth), max(spar.uncertainty.m)


@pytest.mark.parametrize("name", SPARS)
def test_spar_with_its_gear(shared, name):
    errors, claimed_mm = spar_errors(shared, name)
    assert errors["m"] <= claimed_mm
    assert errors["length_mm"] <= 1.5


HIDDEN_SIDE = pytest.mark.xfail(reason="A sheet hides one side: 0.75 mm wide.", strict=True)


@pytest.mark.parametrize("name", [SPARS[0], pytest.param(SPARS[1], marks=HIDDEN_SIDE)])
def test_sections_are_within_the_target(shared, name):
    assert spar_errors(shared, name)[0]["m"] <= 0.6


@pytest.mark.parametrize(("part", "section_mm"), [("mast", 13), ("boom", 10)])
def test_spars_of_a_whole_rig(shared, part, section_mm):
    photos = [photo.read_bytes() for photo in scene(shared, RIGS[1])[0]]
    spar = measured_spar(*photos, part=part)
    given = [n for n in range(len(spar.m)) if f"m{n}" not in spar.by_hand]
    errors = np.abs(np.subtract(spar.unrounded.m, section_mm))
    assert len(given) >= 2 / 3 * len(spar.m)
    assert (errors <= np.minimum(spar.uncertainty.m, 1))[given].all()


def test_grey_boom_that_the_first_release_measured(shared):
    boom = measure_spar(shared / "cases/grey-boom.jpg").unrounded
    assert boom.m == pytest.approx([18.4, 15.1, 11.9], abs=0.5)
    assert boom.length_mm == pytest.approx(440, abs=1.5)


def test_display_p3_gives_the_figures_of_srgb(shared):
    plain = measure_spar(shared / "renders/mast-gloss-window.jpg").unrounded
    wide = measure_spar(shared / "photos/other-formats/mast-gloss-window-p3.jpg").unrounded
    assert wide.m == pytest.approx(plain.m, abs=0.2)


def painted(shared, name):
    folder = shared / "photos/painted-markers"
    return folder / f"{name}.jpg", "--mat", folder / f"{name}.json", "--json"


@pytest.mark.parametrize(
    ("name", "sides_mm"), [("sheet-on-wood", (297, 210)), ("sheet-on-mdf", (1782, 1260))]
)
def test_real_sheet_of_paper(shared, tenrater, name, sides_mm):
    found = tenrater("gauge", *painted(shared, name))
    assert (found["length_mm"], found["width_mm"]) == pytest.approx(sides_mm, rel=0.004)


def test_black_cloth_on_a_pale_table(shared, tenrater):
    found = tenrater("sail", *painted(shared, "black-on-pale"))["unrounded"]
    assert (found["luff_mm"], found["c"][0]) == pytest.approx((1500, 420), abs=1)


def test_pointed_end_is_not_read_as_the_full_tube(shared, tenrater):
    found = tenrater("spar", *painted(shared, "pointed-rod"), "--heel", "thinner")
    assert found["unrounded"]["m"][0] == pytest.approx(2, abs=min(found["uncertainty"]["m"][0], 1))

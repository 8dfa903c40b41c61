"""Expected values are worked from the rulebook's formulas, in the comments beside them."""

import decimal
import json
import tomllib
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rules import RuleError, Status, rate
from tests.boats import MAST, PLANK, boat


def boom(name, length_mm, ends, extends="main"):
    return {"name": name, "kind": "boom", "extends": extends, "length_mm": length_mm, "ends": ends}


def step(rating, part, symbol):
    return next(s.value for s in rating.steps if (s.part, s.symbol) == (part, symbol))


def status(rating, clause):
    return next(check.status for check in rating.checks if check.clause == clause)


@pytest.mark.parametrize(("name", "complies"), [("complies", True), ("over", False)])
def test_reference_boats_give_their_values_exactly(shared, name, complies):
    file = f"10r-{name}.toml"
    expected = json.loads((shared / "boats/expected.json").read_text(), parse_float=Decimal)[file]
    rating = rate(tomllib.loads((shared / "boats" / file).read_text()))
    assert {key: rating.values[key] for key in expected} == expected
    assert rating.complies is complies


def test_boat_at_the_limit_passes_and_one_more_millimetre_fails():
    at_limit, over = rate(boat()), rate(boat(waterline_mm=1251))
    assert (at_limit.values["rating"], at_limit.complies, at_limit.headline) == (10, True, "10.00")
    assert (over.values["rating"], over.complies) == (Decimal("10.008"), False)


def test_boat_a_hair_over_never_reads_ten():
    rating = rate(boat(spars=[MAST | {"length_mm": 2001}]))  # 10 mm² more
    assert rating.values["rating"] == Decimal("10.0001")
    assert (rating.complies, rating.headline) == (False, "10.01")


def test_sail_areas_follow_k23():
    sail = {"name": "jib", "luff_mm": 510, "c": [300, 200, 100], "E": 100, "h": [10, 30, 20]}
    rating = rate(boat(sails=[sail]))
    assert step(rating, "jib", "A1") == 100 * 400 + 200 * 200
    assert step(rating, "jib", "A2") == 7500  # a trapezium, 100 high, from 100 to 50 wide
    assert step(rating, "jib", "A3") == 25 * 30 + 50 * 30
    assert step(rating, "jib", "As") == 89750


def test_negative_head_width_is_used_as_printed_with_a_warning():
    sail = {"name": "jib", "luff_mm": 300, "c": [300, 50], "E": 100, "h": []}
    rating = rate(boat(sails=[sail]))
    assert step(rating, "jib", "A2") == -1250  # 50 (50 + (50 - 125))
    assert any("negative head width" in warning for warning in rating.warnings)


def test_halves_round_away_from_zero():
    mast = {"name": "mast", "kind": "mast", "m": [16.5, 5], "E": 3}
    rating = rate(boat(spars=[mast, boom("gaff", 101, [24, 1])]))
    assert step(rating, "mast", "At") == 11  # 10.5
    assert step(rating, "mast", "Am") == 100 * (17 + 5) + 11
    assert step(rating, "gaff", "Am") == 1263  # 1262.5


def test_spar_that_cuts_one_line_has_only_its_top_area():
    strut = {"name": "strut", "kind": "other", "m": [10], "E": 100}
    assert step(rate(boat(spars=[strut])), "strut", "Am") == 700


@pytest.mark.parametrize(
    ("spars", "counted_mm2"),
    [
        ([boom("a", 100, [22, 22])], 0),
        ([boom("a", 100, [23, 21])], 2200),
        ([boom("a", 100, [10, 10]), boom("b", 100, [8, 8])], 1000),
        ([boom("a", 100, [10, 10]), boom("b", 10, [30, 30])], 300),
        ([boom("a", 100, [10, 10], extends=None)], 1000),
        ([boom("a", 100, [10, 10]) | {"kind": "mast"}], 1000),
        ([{"name": "a", "kind": "boom", "extends": "main", "m": [9, 23, 9], "E": 0}], 6400),
    ],
)
def test_j1_leaves_out_the_smallest_thin_spar_of_a_sail(spars, counted_mm2):
    assert rate(boat(spars=spars)).values["rig_area"] * 10**6 == counted_mm2


def test_each_sail_has_its_own_exemption():
    spars = [boom("a", 100, [10, 10]), boom("b", 100, [8, 8], extends="jib")]
    rating = rate(boat(sails=[PLANK, PLANK | {"name": "jib"}], spars=spars))
    assert rating.values["rig_area"] == 0


def test_rig_over_ten_percent_needs_girths():
    wing = MAST | {"ends": [50, 50]}  # 100 000 mm², a tenth of 1.25 / 1.25
    assert rate(boat(spars=[wing])).values["rig_area"] == Decimal("0.1")
    with pytest.raises(RuleError, match="girths of 'mast'"):
        rate(boat(spars=[wing | {"length_mm": 2001}]))
    girths = {"g": [109] * 11, "E": 1}  # half girths of 55, over 2001 mm
    rating = rate(boat(spars=[wing | {"length_mm": 2001, "girths": girths}]))
    assert rating.values["rig_area"] == Decimal("0.110055")


@pytest.mark.parametrize(
    ("luff", "expected"), [(1989, "fail"), (1990, "pass"), (2200, "pass"), (2201, "fail")]
)
def test_luff_limits(luff, expected):
    assert status(rate(boat(sails=[PLANK | {"luff_mm": luff, "E": 100}])), "G.1.3") == expected


@pytest.mark.parametrize(
    ("draught", "expected"), [(700, "pass"), (700.4, "pass"), (701, "fail"), (None, "not-checked")]
)
def test_draught_limit(draught, expected):
    assert status(rate(boat(draught_mm=draught)), "C.4.2") == expected


def test_weight_rounds_half_up():
    assert rate(boat(weight_kg=5.425)).values["weight_kg"] == Decimal("5.43")


@given(waterline=st.integers(900, 1500), width=st.integers(300, 600))
def test_waterline_margin_is_the_most_that_passes(waterline, width):
    sails = [PLANK | {"c": [width] * 11}]
    left = rate(boat(waterline_mm=waterline, sails=sails)).values["waterline_left_mm"]
    assert rate(boat(waterline_mm=waterline + left, sails=sails)).complies
    assert not rate(boat(waterline_mm=waterline + left + 1, sails=sails)).complies


def test_area_margin():
    assert rate(boat(waterline_mm=1200)).values["area_left_mm2"] == 41666  # 1 041 666.7 allowed


def test_partial_working_gives_no_rating():
    rating = rate(boat(waterline_mm=None), partial=True)
    assert "rating" not in rating.values
    assert status(rating, "H.2") is Status.NOT_CHECKED
    assert step(rating, "main", "As") == 980_000
    assert rating.missing == ("the waterline length (waterline_mm)",)


def test_callers_decimal_precision_changes_nothing():
    with decimal.localcontext(prec=3):
        assert rate(boat(waterline_mm=1251)).values["rating"] == Decimal("10.008")


def test_keys_in_any_case_and_decimal_commas():
    figures = boat(WEIGHT_KG="5,43", Rule="10R-2018")
    del figures["rule"]
    assert rate(figures).values["weight_kg"] == Decimal("5.43")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"waterlne_mm": 1}, "unknown key 'waterlne_mm'. Did you mean waterline_mm?"),
        ({"waterline_mm": 1.25}, "waterline_mm: 1.25 is outside 300 to 3000 mm. It looks like met"),
        ({"waterline_mm": float("nan")}, "waterline_mm: NaN is not a measurement"),
        ({"waterline_mm": True}, "waterline_mm: 'True' is not a number"),
        ({"waterline_mm": None}, "waterline_mm"),
        ({"WATERLINE_MM": 1200}, "waterline_mm is given twice"),
        ({"weight_kg": 5430}, "It looks like grams"),
        ({"rule": "iom"}, "rule 'iom' is not known"),
        ({"sails": []}, "a sail"),
        ({"sails": [PLANK, PLANK]}, "2 parts are called 'main'"),
        ({"sails": [PLANK | {"c": [490] * 10}]}, "missing or doubled width"),
        ({"sails": [PLANK | {"c": [0.49] * 11}]}, "not metres"),
        ({"sails": [PLANK | {"h": [0, -3]}]}, "sails[0] (main).h[1]: -3 is outside"),
        ({"spars": [MAST | {"m": [10]}]}, "Give either m and E"),
        ({"spars": [boom("a", 100, [9, 9], extends="job")]}, "the sail 'job'"),
    ],
)
def test_bad_figures_are_refused_by_name(changes, message):
    with pytest.raises(RuleError) as refusal:
        rate(boat(**changes))
    assert message in str(refusal.value)

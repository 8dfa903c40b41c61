"""Both sides of each limit of sections C to G, with the figures as the rulebook gives them."""

from decimal import Decimal

import pytest

from rules import RuleError, rate
from rules.ten_rater.boat import Sail, TenRater
from rules.ten_rater.limits import LIMITS
from rules.ten_rater.marks import tack_marks, virtual_sail
from tests.boats import MAST, PLANK, boat

PRINTED = {
    "number_height_mm": (20, None),
    "appendage_offset_mm": (None, 15),
    "insignia_height_mm": (24, 30),
    "insignia_width_mm": (24, 30),
    "insignia_thickness_mm": (5, 8),
    "mark_length_mm": (30, None),
    "mark_width_mm": (2, None),
    "hull_density_kg_m3": (None, 11340),
    "bumper_length_mm": (15, None),
    "bumper_thickness_mm": (5, None),
    "hollow_depth_mm": (None, 1),
    "appendage_density_kg_m3": (None, 11340),
}
SMALL = {"name": "B main", "parent": "main", "luff_mm": 1000, "c": [490] * 6, "E": 0, "h": [0]}


def status(figures, clause):
    (found,) = {check.status for check in rate(figures).checks if check.clause == clause}
    return found


def with_rig(sail=None, spars=(), **changes):
    return boat(
        alternative_rigs=[{"name": "B", "sails": [SMALL | (sail or {})], "spars": list(spars)}],
        **changes,
    )


@pytest.mark.parametrize("key", LIMITS)
def test_numeric_limit(key):
    for bound, past in zip(PRINTED[key], (-1, 1), strict=True):
        if bound is not None:
            assert rate(boat(limits={key: bound})).complies
            assert not rate(boat(limits={key: bound + past})).complies


@pytest.mark.parametrize(
    ("key", "figure", "refusal"),
    [
        ("appendage_density_kg_m3", 19.3, "outside 100 to 25000 kg/m³"),
        ("appendage_offset_mm", 0.02, "looks like metres"),
    ],
)
def test_a_figure_in_a_larger_unit_does_not_pass_an_upper_limit(key, figure, refusal):
    with pytest.raises(RuleError, match=refusal):
        rate(boat(limits={key: figure}))
    assert rate(boat(limits={"appendage_offset_mm": 0, "hollow_depth_mm": 0.4})).complies


def test_what_nobody_checked_is_not_a_pass():
    assert {c.clause for c in rate(boat()).checks if c.status == "pass"} == {
        "J.2.1",
        "H.2",
        "G.1.3",
    }
    for answer in ("pass", "fail"):
        assert status(boat(checklist={"monohull": answer}), "D.2.3 a") == answer
    with pytest.raises(RuleError, match="Did you mean monohull"):
        rate(boat(checklist={"monohul": "pass"}))


@pytest.mark.parametrize(
    ("lengths", "ignored"),
    [([20] * 10, True), ([20] * 9 + [21], False), ([5, 10], True), ([5, 11], False)],
)
def test_luff_attachments_beyond_the_limit_are_measured_in_and_are_legal(lengths, ignored):
    rating = rate(boat(sails=[PLANK | {"attachments_mm": lengths}]))
    assert rating.complies
    assert any(check.clause == "G.1.4 h" for check in rating.checks) == ignored
    assert any("Measure them in" in note for note in rating.notes) != ignored


@pytest.mark.parametrize(("kind", "luff_mm"), [("rigid", 2150), ("double-luff", 2000)])
def test_other_sails_go_by_half_girths(kind, luff_mm):
    sail = {
        "name": "wing",
        "kind": kind,
        "luff_mm": luff_mm,
        "girths": {"g": [799] * 11, "E": 0, "h": [4, 8]},
    }
    # 400 x 2000 + 25 x 6
    assert rate(boat(sails=[sail])).values["sail_area"] == Decimal("0.800150")
    with pytest.raises(RuleError, match="needs girths"):
        rate(boat(sails=[PLANK | {"kind": kind}]))


@pytest.mark.parametrize(
    ("kind", "section", "counted"),
    [
        ("spreader", 5, 0),
        ("fitting", 5, 0),
        ("rigging", 1, 0),
        ("rigging", 2, 200),
        ("other", 5, 500),
    ],
)
def test_j22_exclusions(kind, section, counted):
    part = {"name": "x", "kind": kind, "length_mm": 100, "ends": [section, section]}
    assert rate(boat(spars=[part])).values["rig_area"] * 10**6 == counted


def test_other_areas_count_and_carry_their_note():
    plates = [
        {"name": name, "area_mm2": 300, "note": "triangle 30 x 20", "part_of": name}
        for name in ("rig", "sails")
    ]
    rating = rate(boat(other_areas=plates))
    assert (rating.values["rig_area"], rating.values["sail_area"]) == (
        Decimal("0.0203"),
        Decimal("0.9803"),
    )
    assert [step.formula for step in rating.steps if step.clause == "K.3.1 b"] == [
        "triangle 30 x 20"
    ] * 2


@pytest.mark.parametrize(("luff_mm", "expected"), [(990, "pass"), (989, "fail")])
def test_smallest_rigs_luff(luff_mm, expected):
    assert status(with_rig({"luff_mm": luff_mm}), "C.8.1 d") == expected


@pytest.mark.parametrize(("length_mm", "expected"), [(2000, "pass"), (2001, "fail")])
def test_alternative_rigs_area(length_mm, expected):
    assert status(with_rig(spars=[MAST | {"length_mm": length_mm}]), "C.7.1 a") == expected
    assert status(with_rig(), "C.7.1 a") == "not-checked"


@pytest.mark.parametrize(("section", "expected"), [(60, "pass"), (61, "fail")])
def test_sections_of_a_rig_over_ten_percent(section, expected):
    wing = MAST | {"ends": [60, 60], "girths": {"g": [130] * 11, "E": 0}}
    figures = with_rig(spars=[{"name": "mast", "kind": "mast", "m": [60, section, 50], "E": 9}]) | {
        "spars": [wing]
    }
    assert status(figures, "C.7.1 b") == expected


def test_alternative_sail_before_and_after_july_2016():
    wide = {"c": [491] * 6, "certified": "2016-06-30"}
    assert status(with_rig(), "C.8.1 a") == "pass"
    assert status(with_rig(wide, first_certified="2016-07-01"), "C.8.1 a") == "fail"
    new_sail = wide | {"certified": "2024-04-01", "within_profile": "fail"}
    assert status(with_rig(new_sail, first_certified="2010-01-01"), "C.8.1 c") == "fail"
    assert status(with_rig(wide, first_certified="2016-06-30"), "C.8.1 c") == "not-checked"
    assert (
        status(with_rig(wide | {"within_profile": "pass"}, first_certified="2016-06-30"), "C.8.1 c")
        == "pass"
    )


def test_tack_marks_round_half_up_and_an_alternative_has_its_parents():
    figures = with_rig() | {"sails": [PLANK | {"h": [10, 10]}]}  # 0.9805 m²
    assert tack_marks(TenRater.parse(figures)) == [
        ("main", Decimal("0.981")),
        ("B B main", Decimal("0.981")),
    ]


def test_virtual_sail_has_the_largest_of_each_figure():
    first = {"name": "a", "luff_mm": 470, "c": [300, 200, 90], "E": 60, "h": [10, 25, 5]}
    second = {"name": "b", "luff_mm": 400, "c": [310, 190], "E": 180, "h": [20, 20]}
    virtual = virtual_sail("main", [Sail.parse(first), Sail.parse(second)]).model_dump()
    assert [virtual[key] for key in ("c", "E", "h", "luff_mm")] == [
        [310, 200, 90],
        60,
        [20, 25, 5],
        470,
    ]


def test_what_if():
    values = rate(boat(waterline_mm=1300)).values
    assert (values["longest_waterline_mm"], values["largest_area"]) == (1250, Decimal("0.961538"))


@pytest.mark.parametrize(
    ("first", "expected"), [("2018-10-31", "not-checked"), ("2018-11-01", "fail")]
)
def test_an_earlier_hull_is_spared_sections_d_and_g_alone(first, expected):
    misses = {"bumper_thickness_mm": 3, "appendage_density_kg_m3": 19300}
    figures = boat(first_certified=first, limits=misses, sails=[PLANK | {"luff_mm": 1989}])
    assert [status(figures, clause) for clause in ("D.2.2 c", "G.1.3")] == [expected] * 2
    assert status(figures, "E.2.1") == status(figures | {"waterline_mm": 1251}, "H.2") == "fail"
    (luff,) = (check for check in rate(figures).checks if check.clause == "G.1.3")
    assert ("G.1.1" in luff.found) == (expected == "not-checked")


@pytest.mark.parametrize(
    ("first", "expected"), [("2016-06-30", "fail"), ("2016-07-01", "pass"), (None, "pass")]
)
def test_a_virtual_sail_needs_a_later_hull(first, expected):
    assert status(boat(first_certified=first, sails=[PLANK | {"virtual": True}]), "A.9") == expected


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"appendage_material": "Lead"}, "pass"),
        ({"appendage_material": "tungsten"}, "fail"),
        ({"checklist": {"appendage_density": "pass"}}, "pass"),
        ({"checklist": {"appendage_density": "pass"}, "appendage_material": "tungsten"}, "fail"),
        ({"checklist": {"appendage_density": "fail"}, "appendage_material": "lead"}, "fail"),
    ],
)
def test_a_material_or_an_answer_stands_for_a_density_and_any_no_wins(given, expected):
    assert status(boat(**given), "E.2.1") == expected


def test_one_parent_serves_one_sail_of_a_rig():
    figures = with_rig()
    (rig,) = figures["alternative_rigs"]
    assert rate(figures | {"alternative_rigs": [rig, rig | {"name": "C"}]}).complies
    two = rig | {"sails": [*rig["sails"], rig["sails"][0] | {"name": "fore", "parent": "MAIN"}]}
    assert status(figures | {"alternative_rigs": [two]}, "C.8.1") == "fail"


@pytest.mark.parametrize(
    ("length_mm", "far_end", "expected"),
    [(390, 6, "pass"), (390, 7, "fail"), (195, 8, "pass"), (195, 9, "fail")],
)
def test_a_spars_far_end_is_held_against_the_certified_one(length_mm, far_end, expected):
    girths = {"g": [200, 200], "E": 0}
    wing = {"name": "mast", "kind": "mast", "length_mm": 2000, "ends": [60, 60], "girths": girths}
    strut = {"name": "strut", "kind": "other", "length_mm": 390, "ends": [10, 6]}
    rig = {"name": "B", "spars": [strut | {"length_mm": length_mm, "ends": [9, far_end]}]}
    figures = boat(spars=[wing, strut | {"girths": girths}], alternative_rigs=[rig])
    assert status(figures, "C.7.1 b") == expected

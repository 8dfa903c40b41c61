import json
import tomllib

import numpy as np
import pytest

from rules import rate
from station.trials.samples import traced_subjects
from tests import slips
from tests.three_rigs import certified

MAIN = {"name": "main", "luff_mm": 2086, "E": 66, "h": [20, 28, 32, 34, 32, 28, 20, 10]}
MAIN |= {"c": [389, 378, 358, 333, 302, 268, 230, 188, 144, 96, 46]}
MAST = {
    "name": "mast",
    "kind": "mast",
    "m": [16, 15, 15, 14, 14, 13, 13, 12, 12, 11, 10, 10],
    "E": 52,
}
BOOM = {"name": "boom", "kind": "boom", "extends": "main", "length_mm": 402, "ends": [14, 10]}


def doubted(sail=None, mast=None, boom=None, **hull):
    spars = [MAST | (mast or {}), BOOM | (boom or {})]
    figures = {
        "rule": "10r-2018",
        "waterline_mm": 1250,
        "sails": [MAIN | (sail or {})],
        "spars": spars,
    }
    return [(doubt.part, doubt.symbol) for doubt in rate(figures | hull).doubts]


def typed(key, n, value, part=MAIN):
    return {key: [*part[key][:n], value, *part[key][n + 1 :]]}


@pytest.mark.parametrize(("key", "by_mm"), [("c", -100), ("c", 100), ("c", 20), ("h", 20)])
def test_the_figure_that_slipped_is_the_one_that_is_named(key, by_mm):
    for n in range(1, len(MAIN[key]) - 2):
        assert doubted(typed(key, n, MAIN[key][n] + by_mm)) == [("main", f"{key}{n}")]


@pytest.mark.parametrize(
    ("slip", "named"),
    [
        ({}, []),
        ({"sail": typed("c", 0, 369)}, [("main", "c0")]),
        ({"sail": typed("c", 10, 4)}, [("main", "c10")]),
        ({"sail": {"h": MAIN["h"][:-1]}}, [("main", "h")]),
        ({"sail": {"h": [*MAIN["h"], 4]}}, [("main", "h")]),
        ({"sail": {"E": 6}}, [("main", "luff_mm")]),
        ({"sail": {"luff_perpendicular_mm": 489}}, [("main", "luff_perpendicular_mm")]),
        ({"mast": {"m": MAST["m"][:-1]}}, [("mast", "m")]),
        ({"mast": typed("m", 3, 4, MAST)}, [("mast", "m3")]),
        ({"mast": typed("m", 3, 24, MAST)}, [("mast", "m3")]),
        ({"mast": typed("m", 0, 26, MAST)}, [("mast", "m0")]),
        ({"boom": {"length_mm": 42}}, [("boom", "length_mm")]),
        ({"boom": {"extends": None}}, [("boom", "extends")]),
        ({"boom": {"ends": [24, 10]}}, [("boom", "m0")]),
        ({"boom": {"ends": [24, 20], "extends": None}}, []),
        ({"weight_kg": 45.3}, [("hull", "weight_kg")]),
        ({"waterline_mm": 525}, [("hull", "waterline_mm")]),
    ],
)
def test_each_kind_of_slip(slip, named):
    assert doubted(**slip) == named


def test_another_rigs_sail_is_doubted_under_its_rig():
    rig = {"name": "B", "sails": [MAIN | typed("c", 3, 233) | {"parent": "main"}]}
    assert doubted(alternative_rigs=[rig]) == [("main (rig B)", "c3")]


def test_95_per_cent_of_slips_are_caught_and_no_sound_boat_is_doubted():
    caught = [caught for _kind, _figure, caught in slips.trial(5000, 60, rounds=8)]
    assert (len(caught), sum(caught) / len(caught) >= 0.95) == (1920, True)
    assert [seed for seed in range(5000, 5060) if slips.is_caught(slips.sound_boat(seed))] == []


def test_no_sail_of_the_path_tracer_is_doubted():
    for seed in range(30):
        shape = traced_subjects.sail_shape(np.random.default_rng(seed), jib=seed % 3 == 2)
        figures = {"rule": "10r-2018", "waterline_mm": 1250, "sails": [certified("main", shape)]}
        assert rate(figures).doubts == ()


def test_no_shared_render_or_boat_is_doubted(shared):
    truths = [
        each["truth"] for each in json.loads((shared / "renders/truth.json").read_text()).values()
    ]
    sails = [
        {"name": "a", "luff_mm": t["luff"]} | {k: t[k] for k in "chE"} for t in truths if "c" in t
    ]
    boats = [{"rule": "10r-2018", "waterline_mm": 1250, "sails": [sail]} for sail in sails]
    boats += [tomllib.loads(path.read_text()) for path in shared.glob("boats/10r-*.toml")]
    assert len(boats) > 4
    assert [doubt for boat in boats for doubt in rate(boat).doubts] == []


@pytest.mark.parametrize(
    ("name", "doubt", "not_passed"),
    [
        ("width-slip", ("mainsail", "c3"), {}),
        ("short-h", ("mainsail", "h"), {}),
        ("short-mast", ("mast", "m"), {}),
        ("boom-no-extends", ("jib boom", "extends"), {"H.2": "fail"}),
        ("attachments", None, {}),
        ("c71b-far-end", None, {"C.7.1 b": "fail"}),
        ("two-mains", None, {"C.8.1": "fail"}),
        ("old-hull-new-sail", None, {"C.8.1 c": "fail"}),
        ("old-hull-short-luff", None, {"G.1.3": "not-checked", "D.2.2 c": "not-checked"}),
    ],
)
def test_shared_cases(shared, tenrater, name, doubt, not_passed):
    status = int("fail" in not_passed.values())
    result = tenrater("rate", shared / f"cases/ten-rater/{name}.toml", "--json", status=status)
    assert next(((each["part"], each["symbol"]) for each in result["doubts"]), None) == doubt
    found = (each for each in result["checks"] if each["found"] and each["status"] != "pass")
    assert {each["clause"]: each["status"] for each in found} == not_passed

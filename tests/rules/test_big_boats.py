"""What holds for every handicap rule."""

import json
import random
from decimal import Decimal

import pytest

from rules import RuleError, rate
from rules.core.registry import rule_named
from rules.core.sensitivity import effects
from station.inputs import read_document
from station.yachts import to_cells
from station.yachts.cells import to_figures
from tests.yachts import BOATS, value, yacht

GROWS = {
    "cim-2018": ("sails.I", "sails.J", "sails.P", "sails.E", "Co"),
    "cim-2026": ("sails.I", "sails.J", "sails.P", "sails.E", "Co"),
    "jch-2023": ("sails.1.P", "sails.1.E", "sails.2.HLU", "sails.2.HLP"),
    "vela-latina-2022": ("h1", "b1", "h2", "b2", "LFT"),
}


def test_every_reference_boat(shared):
    expected = json.loads((shared / "boats" / "expected.json").read_text())
    assert len(expected) >= 15
    for name, values in expected.items():
        found = rate(read_document(shared / "boats" / name)).values
        for symbol, figure in values.items():
            exact = name.startswith("cim-2026") or symbol in ("FD", "Ftc")
            near = 0 if exact else 0.0005 if symbol == "APM" else 0.0001
            assert float(found[symbol]) == pytest.approx(figure, abs=near), (name, symbol)


@pytest.mark.parametrize("rule", BOATS)
def test_more_sail_never_rates_lower(rule):
    chance, symbol = random.Random(6), rule_named(rule).rating_symbol
    for _ in range(60):
        cells = to_cells(yacht(rule))
        del cells["rule"]
        cells |= {key: f"{float(cells[key]) * chance.uniform(0.9, 1.2):.2f}" for key in GROWS[rule]}
        key = chance.choice(GROWS[rule])
        larger = cells | {key: f"{float(cells[key]) * chance.uniform(1.03, 1.2):.2f}"}
        before, after = (rate(to_figures(rule, each)).values[symbol] for each in (cells, larger))
        assert after > before, (key, cells)


@pytest.mark.parametrize(
    ("boat", "message"),
    [
        (yacht("cim-2018", hull={"Lt": 14000}), r"hull\.Lt: .*looks like millimetres"),
        (yacht("cim-2018", lanched=1930), "Did you mean launched"),
        (yacht("cim-2018", equipment=["mast-aloy"]), "Did you mean mast-alloy"),
        (yacht("cim-2018", equipment=["mast-alloy", "mast-wood"]), "Keep one mast"),
        (yacht("cim-2026", mainsail="gaff"), r"sails\.Es is missing"),
        (yacht("cim-2026", rig="ketch"), "mP, mE is missing"),
        (yacht("cim-2026", equipment=["winches-powered"], declared=["winches-powered"]), "twice"),
        (yacht("jch-2023", LWL=12.5), "longer than the hull"),
        (yacht("jch-2023", sails=[{"kind": "topsail", "FU": 7, "FE": 4, "FF": 3}]), "no triangle"),
        (yacht("vela-latina-2022", LGL=6.5), "longer than the hull"),
        (yacht("vela-latina-2022", b2=None), "b2 is missing"),
    ],
)
def test_bad_figures_are_named(boat, message):
    with pytest.raises(RuleError, match=message):
        rate(boat)


def test_sensitivity_follows_the_formula():
    """Rc goes as √S, of which the mainsail is 23 in 33.44, and as BH to the power −1.42 / 3."""
    found = {effect.measure: effect.percent for effect in effects(yacht("jch-2023"))}
    assert (found["sails.1.P"], found["BH"]) == (Decimal("0.34"), Decimal("-0.47"))
    assert list(found.values()) == sorted(found.values(), key=abs, reverse=True)


def test_a_measure_that_cannot_grow_is_shrunk():
    rule = "vela-latina-2022"
    effect = next(each for each in effects(yacht(rule, LGL=6)) if each.measure == "LGL")
    assert effect.step_m == Decimal("-0.06")
    assert float(effect.change) == round(value("RC", rule, LGL=5.94) - value("RC", rule, LGL=6), 4)

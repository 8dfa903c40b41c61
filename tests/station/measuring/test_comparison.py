"""Rendered sails and spars against certificates worked from the drawn shapes."""

from dataclasses import replace

import numpy as np
import pytest

from rules.core.rounding import whole
from rules.ten_rater.fit import Verdict
from station.certification import ten_rater
from station.inspection import limits_of
from station.measuring import Kind, Options, SparLimits, measure
from station.trials.render.shapes import SailShape
from station.trials.render.things import Sail
from station.trials.samples import cases
from tests.boats import boat
from tests.scenes import MAINSAIL, NOMINAL, photo_of, scene

FULL = SailShape()


def certified(shape):
    truth = {key: [whole(value) for value in values] for key, values in shape.truth().items()}
    return {"name": "main"} | truth | {"E": truth["E"][0], "luff_mm": truth["luff_mm"][0]}


def inspected(photo, certificate):
    (sail,) = ten_rater(boat(sails=[certificate])).sails
    return measure(Kind.SAIL, NOMINAL, photo, Options(certified=limits_of(sail))).figures.inspection


@pytest.mark.parametrize("seed", [0, 1, 3, 4])
def test_certified_sail_never_fails_its_own_certificate(seed):
    case = cases.real_sail(seed)
    assert inspected(case.photo(), certified(case.subject.shape)).verdict is not Verdict.FAIL


def test_own_certificate_of_a_sail_whose_clew_is_below_its_tack():
    shape = replace(FULL, clew=(389, -45))
    assert inspected(scene(Sail(shape)), certified(shape)).verdict is not Verdict.FAIL


def test_three_millimetres_smaller_passes_and_three_too_much_at_one_width_fails():
    smaller = replace(FULL, luff=2080, clew=(383, 17), head_width=18)
    assert inspected(scene(Sail(smaller)), certified(FULL)).verdict is Verdict.PASS
    tight = certified(FULL)
    tight["c"][5] -= 3
    result = inspected(scene(Sail(FULL)), tight)
    assert [line.symbol for line in result.lines if line.verdict is Verdict.FAIL] == ["c5"]
    assert result.excess_mm["c5"] == pytest.approx(3, abs=0.7)


def test_deep_foot_passes_on_a_small_sail_by_sliding_and_fails_on_a_full_one():
    deep = replace(FULL, foot_round=52)
    small = inspected(
        scene(Sail(replace(deep, luff=1500, clew=(370, 20), roach=35))), certified(FULL)
    )
    assert (small.verdict, small.shift_mm) == (Verdict.PASS, pytest.approx(30, abs=2))
    assert inspected(scene(Sail(deep)), certified(FULL)).verdict is Verdict.FAIL


def test_spar_over_its_certificate_fails():
    for spar, over in (
        (SparLimits(length_mm=2250, ends=[16, 10]), "length"),
        (SparLimits(m=[16, 14, *[16] * 10], E=64), "m1"),
    ):
        found = measure(Kind.SPAR, NOMINAL, photo_of("mast"), Options(certified=spar))
        lines = found.figures.inspection.lines
        assert [line.symbol for line in lines if line.verdict is Verdict.FAIL] == [over]


def test_headroom_holds_the_drawn_sail_and_is_less_than_the_interval_at_its_ends():
    found, true = (
        measure(Kind.SAIL, NOMINAL, photo_of("mainsail"), Options()),
        MAINSAIL.shape.truth(),
    )
    sail, room = found.figures, found.geometry().profile.headroom
    assert (np.add(sail.unrounded.c, room.c) > true["c"]).all()
    height_mm = sail.unrounded.E + sail.unrounded.h[3]
    assert height_mm + np.hypot(room.E, room.h[3]) > true["E"][0] + true["h"][3]
    assert max(room.E, *room.h) < 0.6 * max(sail.uncertainty.E, *sail.uncertainty.h)

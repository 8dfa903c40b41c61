"""The screen, on drawn figures. The certificate was rounded from the sail that is presented."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rules.ten_rater.fit import Doubt, Limits, Shape, fit_sail
from rules.ten_rater.screen import screen_sail

CERTIFIED = Limits([400, 350, 280, 200, 100], 100, [10, 20, 20, 10])
NARROW = Doubt([0.5], [0.5], 0.5)


def shape(changes=(0,) * 10):
    """Each of c0 to c4, E and h0 to h3, this much larger than the certificate."""
    c = [each + more for each, more in zip(CERTIFIED.c, changes, strict=False)]
    h = [each + more for each, more in zip(CERTIFIED.h, changes[6:], strict=True)]
    widths = [(-max(h), 0), *zip(range(0, 900, 200), c, strict=True), (900 + changes[5], 20)]
    return Shape(widths, h, c[0])


def screened(sail, doubt=NARROW, limits=CERTIFIED):
    return screen_sail(sail, limits, doubt, doubt)


as_rounded = st.lists(st.floats(-0.5, 0.499), min_size=10, max_size=10)
errors = st.lists(st.floats(-0.25, 0.25), min_size=10, max_size=10)


@settings(max_examples=100)
@given(as_rounded, errors)
def test_the_certified_sail_passes(rounding, errors):
    assert screened(shape([a + b for a, b in zip(rounding, errors, strict=True)])).verdict == "pass"


@settings(max_examples=200)
@given(as_rounded, errors, st.integers(0, 9))
def test_three_millimetres_more_at_any_one_place_does_not(rounding, errors, place):
    changes = [a + b for a, b in zip(rounding, errors, strict=True)]
    changes[place] += 3
    assert screened(shape(changes)).verdict != "pass"


def test_the_strict_rule_cannot_pass_what_the_screen_does():
    sail = shape([0.3] * 10)
    assert fit_sail(sail, CERTIFIED, NARROW).verdict == "check-by-hand"
    assert max(line.most_over_mm for line in screened(sail).lines) == pytest.approx(0.8)


@pytest.mark.parametrize(("doubt_mm", "verdict"), [(2.4, "pass"), (2.5, "check-by-hand")])
def test_intervals_must_be_narrow_enough(doubt_mm, verdict):
    assert screened(shape(), replace(NARROW, c=[doubt_mm])).verdict == verdict


def test_a_fault_is_not_shared_out_between_head_and_foot():
    """Slid up 1.5 mm, neither end would be shown to be over."""
    wide = Doubt([0.5], [1.1], 1.1)
    assert screened(shape([*[0] * 6, 0, 3, 0, 0]), wide).verdict == "check-by-hand"
    assert screened(shape([*[0] * 5, 3, 0, 0, 0, 0]), wide).verdict == "check-by-hand"


def test_a_datum_line_that_was_laid_high_is_only_a_shift():
    true = shape()
    low = [(height - 2, width) for height, width in true.widths]
    fit = screened(Shape(low, [depth + 2 for depth in true.depths], 400))
    assert (fit.verdict, fit.shift_mm) == ("pass", 2)


def test_a_smaller_sail_with_its_parents_foot_length_and_a_deeper_foot_slides_up():
    smaller = Shape(
        [(-45, 0), (0, 400.6), (200, 300), (400, 180), (650, 20)], [10, 45, 30, 10], 400.6
    )
    fit = screened(smaller)
    assert (fit.verdict, fit.shift_mm) == ("pass", pytest.approx(25, abs=1.5))

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from rules.ten_rater.fit import Doubt, Limits, Shape, fit_sail

CERTIFIED = Limits([400, 350, 280, 200, 100], 100, [10, 20, 20, 10])


def fitted(c, E, h, doubt=Doubt()):
    return fit_sail(Shape.from_figures(Limits(c, E, h)), CERTIFIED, doubt)


def test_equal_passes_and_one_more_millimetre_fails():
    assert (
        fitted(CERTIFIED.c, 100, CERTIFIED.h).verdict,
        fitted(CERTIFIED.c, 100, CERTIFIED.h).shift_mm,
    ) == ("pass", 0)
    over = fitted([400, 350, 281, 200, 100], 100, CERTIFIED.h)
    assert [line.symbol for line in over.lines if line.verdict == "fail"] == ["c2"]
    # Only the perpendicular is over.
    assert fitted([401, 340, 270, 190, 90], 90, [5]).verdict == "fail"


def test_deep_foot_slides_up_by_its_excess():
    fit = fitted([380, 300, 200, 80], 100, [10, 45, 30, 10])
    assert (fit.verdict, fit.shift_mm) == ("pass", 25)
    assert fitted(CERTIFIED.c, 100, [10, 45, 30, 10]).verdict == "fail"


def test_too_much_roach_is_not_blamed_on_a_sound_foot():
    fit = fitted([400, 356, 288, 206, 100], 100, CERTIFIED.h)
    over = {line.symbol: line.excess_mm for line in fit.lines if line.verdict == "fail"}
    assert (fit.shift_mm, over) == (0, {"c1": 6, "c2": 8, "c3": 6})


def test_only_lines_within_their_doubt_of_the_limit_are_checked_by_hand():
    fit = fitted([397, 350, 277, 197, 97], 97, [10, 17, 17, 7], Doubt([0.8], [0.3], 0.8))
    assert fit.verdict == "check-by-hand"
    assert [line.symbol for line in fit.lines if line.verdict != "pass"] == ["c1"]


@settings(max_examples=300)
@given(
    changes=st.lists(st.integers(-30, 4), min_size=5, max_size=5),
    top=st.integers(700, 905),
    depths=st.lists(st.integers(-5, 45), min_size=4, max_size=4),
)
def test_search_agrees_with_brute_force(changes, top, depths):
    heights, widths = (
        np.linspace(0, top, 5),
        np.add(np.interp(np.linspace(0, top, 5), range(0, 900, 200), CERTIFIED.c), changes),
    )
    shape = Shape(list(zip(heights, widths, strict=True)), depths, widths[0])
    shifts = np.arange(-60, 260, 0.01)[:, None]
    excess = np.hstack(
        [
            np.interp(np.arange(0, 900, 200) - shifts, heights, widths, left=0, right=0)
            - CERTIFIED.c,
            np.maximum(depths - shifts, 0) - CERTIFIED.h,
            top + shifts - 900,
            widths[0] - 400 + 0 * shifts,
        ]
    ).max(axis=1)
    fit = fit_sail(shape, CERTIFIED)
    if abs(excess.min() - 0.5) > 0.02:  # Beyond the brute force's own step.
        assert (fit.verdict == "pass") == (excess.min() < 0.5)
    if fit.verdict == "pass":
        assert excess[np.abs(shifts[:, 0] - fit.shift_mm) < 0.02].min() < 0.52

"""What is asked of a ruler under the screen, on lines that are given outright."""

from rules.ten_rater.fit import Fit, Line, overall
from rules.ten_rater.screen import Decision
from station.measuring import compared, with_ruler


def screened(*excesses_mm, doubt_mm=0.4, one_sided=False):
    lines = [Line(f"m{n}", 20, 20 + each, doubt_mm) for n, each in enumerate(excesses_mm)]
    return compared(Fit(overall(lines), 0, lines), Decision.SCREEN, one_sided=one_sided)


def within(result):
    return with_ruler(result, dict.fromkeys(result.check_by_hand, "within"))


def test_a_pass_states_the_most_that_it_could_have_missed_rounded_up():
    assert screened(0.81, -3, 0.2).could_miss_mm == 1.3
    assert screened(0.91, -3, 0.2).could_miss_mm is None  # 0.51 over at the least.


def test_three_lines_within_settle_the_lesser_ones_and_the_verdict_allows_for_them():
    result = screened(1.0, 1.4, 1.1, 1.3, 1.2, 0)
    assert result.check_by_hand == ["m1", "m3", "m4"]
    assert (within(result).verdict, within(result).could_miss_mm) == ("pass", 1.5)
    assert with_ruler(result, {"m1": "within", "m3": 20}).verdict == "check-by-hand"
    assert with_ruler(result, {"m1": 21}).verdict == "fail"


def test_three_lesser_lines_do_not_settle_a_worse_one():
    result = with_ruler(screened(1.0, 1.4, 1.1, 1.2), {"m0": 20, "m2": 20, "m3": 20})
    assert (result.verdict, result.check_by_hand) == ("check-by-hand", ["m1"])


def test_a_hidden_line_is_never_passed_unread():
    result = screened(0, 0, 0, 0, doubt_mm=12, one_sided=True)
    assert (result.another_view, len(result.check_by_hand)) == (True, 3)
    assert (within(result).verdict, within(within(result)).verdict) == ("check-by-hand", "pass")

import pytest

from rules.core.rounding import shown


@pytest.mark.parametrize(
    ("value", "plain", "signed"),
    [
        (0.25, "0.3", "+0.3"),
        (345.45, "345.5", "+345.5"),  # The nearest float lies just under the half.
        (-0.25, "-0.3", "-0.3"),
        (-0.04, "0.0", "0.0"),
        (1e-9, "0.0", "0.0"),
    ],
)
def test_halves_are_shown_away_from_zero_and_a_zero_has_no_sign(value, plain, signed):
    assert (shown(value), shown(value, signed=True)) == (plain, signed)

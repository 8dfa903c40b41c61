from decimal import Decimal

import pytest

from calibration import rounding as of_calibration
from rules.core import rounding as of_rules
from scale import rounding as of_scale


@pytest.fixture(params=[of_rules, of_calibration, of_scale], ids=lambda copy: copy.__name__)
def shown(request):
    return request.param.shown


@pytest.mark.parametrize(
    ("value", "plain", "signed"),
    [
        (0.25, "0.3", "+0.3"),
        (345.45, "345.5", "+345.5"),  # The nearest float lies just under the half.
        (-0.25, "-0.3", "-0.3"),
        (-0.04, "0.0", "0.0"),
        (311.15 - 311, "0.2", "+0.2"),
        (Decimal("2.25"), "2.3", "+2.3"),
        (1e30, f"{10**30}.0", f"+{10**30}.0"),
        (float("inf"), "Infinity", "+Infinity"),
        (1e-9, "0.0", "0.0"),
    ],
)
def test_halves_are_shown_away_from_zero_and_a_zero_has_no_sign(shown, value, plain, signed):
    assert (shown(value), shown(value, signed=True)) == (plain, signed)

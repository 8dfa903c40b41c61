from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rules.core.dates import day
from station.errors import StationError
from station.inputs import typed_list, typed_number


@pytest.mark.parametrize(
    "text", ["389 378 20", "389, 378, 20", "389\r\n378\r\n20\r\n", "[389,378,20]", "389;378\t20"]
)
def test_list_as_typed_or_pasted(text):
    assert typed_list(text) == ["389", "378", "20"]


def test_comma_that_could_be_either_is_refused():
    assert typed_list("38,5 37") == ["38,5", "37"]
    with pytest.raises(StationError, match="one figure or two"):
        typed_list("23,20")


@given(st.text("0123456789.,;-+e ²٣\n", max_size=12) | st.text())
def test_no_typed_figure_crashes(text):
    with suppress(StationError):
        assert all(0 <= typed_number(each, "c", 0, 9) <= 9 for each in typed_list(text))


@pytest.mark.parametrize(
    "text",
    [
        *("2024-08-31", "2024/8/31", "20240831", "2024-08-31T10:00:00Z", "31/08/2024 10:00"),
        *("31.08.2024", "8/31/2024", "31 Aug 2024", "31-Aug-2024", "August 31st, 2024"),
        *("31 août 2024", "31 AGOSTO 2024"),
    ],
)
def test_date_spellings(text):
    assert day(text) == date(2024, 8, 31)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("01/07/2016", "could be 2016-01-07 or 2016-07-01"),
        *((text, "not a date") for text in ("31/08/24", "2024-02-30", "3 jui 2024", "45535", "")),
    ],
)
def test_unclear_dates_are_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        day(text)

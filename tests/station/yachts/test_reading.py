"""Whatever a fleet or a table of times holds, it gives a result or a refusal."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from station.errors import StationError
from station.inputs import REFUSALS
from station.yachts import Course, read_fleet, read_lines, score
from station.yachts.times import between_s, elapsed_s
from tests.station.sets import damaged
from tests.yachts import BOATS, fleet_csv, yacht


@pytest.mark.parametrize("rule", BOATS)
@given(st.data())
def test_no_fleet_crashes(rule, data):
    with suppress(*REFUSALS):
        assert read_fleet(data.draw(damaged(fleet_csv(yacht(rule)))), "a")


@settings(max_examples=300)
@given(damaged(b"SailNo,Finish,Elapsed,Penalty,Code\nA,2026-07-01 14:05:00,,2,\nB,,1d 1:00:00,,\n"))
def test_no_table_of_times_crashes(file):
    fleet = read_fleet(fleet_csv(*(yacht("cim-2018", registration=n) for n in "AB")), "a")
    with suppress(*REFUSALS):
        score(fleet, read_lines(file, "a"), Course("2026-07-01 12:00", 10, None, 1))


@pytest.mark.parametrize(
    "finish",
    [
        "14:05:30",
        "14.05.30",
        "14h05m30s",
        "2:05:30 PM",
        "2:05:30 p.m.",
        "31/08/2024 14:05:30",
        "Aug 31, 2024, 2:05:30 PM",
    ],
)
def test_time_spellings(finish):
    assert between_s("2024-08-31 12:00 pm", finish) == (7530, False)


def test_elapsed_spellings():
    assert {
        elapsed_s(text) for text in ("26:05:30", "1d 2:05:30", "1j 2h05m30s", "26h 05m 30s")
    } == {93_930}


def test_spaced_headings_and_a_column_of_remarks_change_nothing():
    clean = fleet_csv(yacht("vela-latina-2022")).decode("utf-8-sig")
    headings, row = clean.replace("registration", "Sail No.").splitlines()
    (read,) = read_fleet(f"{headings},Remarks\n{row},new jib".encode(), "f")
    assert read.boat == read_fleet(clean.encode(), "f")[0].boat
    with pytest.raises(StationError, match="column registration twice"):
        read_fleet(f"{headings},Registration\n{row},V 2".encode(), "f")

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from station.errors import StationError
from station.inspection import entry_numbers
from tests.station.sets import damaged, workbook


@settings(max_examples=200)
@given(damaged(b"Nat,SailNo\nGBR,7\nFRA,8\n") | damaged(workbook([["SailNo"], [7]])) | st.binary())
def test_no_entry_list_crashes(file):
    with suppress(StationError):
        assert all(entry_numbers(file, "a"))


@pytest.mark.parametrize(
    "table",
    [
        b"GBR 7\r\n\r\nFRA 8\r\n",
        b"Championnat\n\nNom;Pays;N\xb0 de voile\nA;GBR;7\nB;FRA;8\n",
        "SAIL NO.\tREGISTRATION\n1\tGBR 7\n2\tFRA 8\n".encode("utf-16"),
        workbook([["Nationals", "2026"], [], ["Nat", "SailNo"], ["GBR", 7], ["FRA", "FRA 8"]]),
    ],
    ids=["bare", "french", "utf-16", "xlsx"],
)
def test_entry_lists(table):
    assert entry_numbers(table, "a") == ["GBR 7", "FRA 8"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (b"Helm,Boat\nJo,A\n", "no column headed"),
        (b"Helm,SailNo\nJo,\n", "row 2 has no number"),
        (b"SailNo\n", "holds 0 numbers"),
    ],
)
def test_unclear_entry_lists_are_refused(table, cause):
    with pytest.raises(StationError, match=cause):
        entry_numbers(table, "a")

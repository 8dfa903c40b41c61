import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from station.errors import StationError
from station.inputs import read_rows, read_table
from tests.station.sets import (
    workbook,
)


@given(
    st.lists(
        st.text("aé,;\t\"' 1", min_size=1).filter(lambda t: t == t.strip()),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from([[], [["Entries, by club; day 1, 2 and 3", ""]], [["Title"], []]]),
)
def test_a_table_reads_the_same_however_it_was_saved(names, delimiter, encoding, title):
    rows = [*title, ["SailNo", "Boat"], *([n, name] for n, name in enumerate(names)), ["", ""]]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    found = read_table(text.getvalue().encode(encoding), "a")
    assert [row["Boat"] for row in found.values()] == names


@pytest.mark.parametrize(
    "table",
    [b"a\n" * 50_001, b"a," * 1001, workbook([["a"] * 1001])],
    ids=["rows", "columns", "xlsx"],
)
def test_a_table_past_its_limits_is_refused(table):
    with pytest.raises(StationError, match="has over 50000 rows"):
        read_rows(table, "a")

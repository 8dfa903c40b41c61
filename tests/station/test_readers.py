"""Whatever a file holds, our readers give a result or a refusal, and spellings change nothing."""

import csv
import io
import json
from contextlib import suppress
from datetime import date

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calibration import Mat, standard_mat
from rules import rate
from rules.core.dates import day
from station.entry_lists import entry_numbers
from station.errors import StationError, refusals
from station.files import json_bytes, parse_document
from station.spreadsheets import read_rows, read_table
from station.typed import typed_list, typed_number
from station.yachts import race
from station.yachts.fleet import read_fleet
from station.yachts.times import between_s, elapsed_s
from tests.boats import boat
from tests.yachts import fleet_csv, yacht

BIG_RULES = ("cim-2018", "cim-2026", "jch-2023", "vela-latina-2022")
ODD = st.sampled_from(
    [
        0,
        -1,
        1e308,
        10**400,
        float("nan"),
        float("inf"),
        1e-320,
        "",
        "²",
        "٣",
        "1,5",
        "1e999",
        "\ud800",
    ]
)
VALUES = st.recursive(
    st.none() | st.booleans() | ODD | st.integers(0, 3000) | st.floats(0, 30) | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=4,
)


@st.composite
def with_a_value_changed(draw, document):
    document = place = json.loads(json.dumps(document))
    while True:
        key = draw(st.sampled_from(list(place) if isinstance(place, dict) else range(len(place))))
        if not (place[key] and isinstance(place[key], dict | list) and draw(st.integers(0, 4))):
            place[key] = draw(ODD | VALUES)
            return json.dumps(document).encode()
        place = place[key]


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        at, cut = draw(st.integers(0, len(data))), draw(st.integers(0, 6))
        signs = st.lists(st.sampled_from(list(b'09.,;:"\n\r\0 -+e[{')), max_size=3).map(bytes)
        data = data[:at] + draw(signs | st.binary(max_size=3)) + data[at + cut :]
    return data


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "figures", [boat(name="A", weight_kg=5), *map(yacht, BIG_RULES)], ids=lambda f: f["rule"]
)
@given(st.data())
def test_no_boat_file_crashes(figures, data):
    file = data.draw(with_a_value_changed(figures) | damaged(json.dumps(figures).encode()))
    with suppress(*refusals()):
        json.dumps(rate(parse_document(file, "a")).as_json(), allow_nan=False)


@given(with_a_value_changed(standard_mat().as_json()))
def test_no_mat_file_crashes(file):
    with suppress(*refusals()):
        mat = Mat.from_json(parse_document(file, "a")).as_json()
        json.dumps(mat, allow_nan=False)
        json_bytes(mat)


@pytest.mark.parametrize("rule", BIG_RULES)
@given(st.data())
def test_no_fleet_crashes(rule, data):
    with suppress(*refusals()):
        assert read_fleet(data.draw(damaged(fleet_csv(yacht(rule)))), "a")


@settings(max_examples=200)
@given(damaged(b"Nat,SailNo\nGBR,7\nFRA,8\n") | damaged(workbook(["SailNo"], [7])) | st.binary())
def test_no_entry_list_crashes(file):
    with suppress(StationError):
        assert all(entry_numbers(file, "a"))


@settings(max_examples=300)
@given(damaged(b"SailNo,Finish,Elapsed,Penalty,Code\nA,2026-07-01 14:05:00,,2,\nB,,1d 1:00:00,,\n"))
def test_no_table_of_times_crashes(file):
    fleet = read_fleet(fleet_csv(*(yacht("cim-2018", registration=n) for n in "AB")), "a")
    with suppress(*refusals()):
        race.score(fleet, race.read_lines(file, "a"), race.Course("2026-07-01 12:00", 10, None, 1))


@given(st.text("0123456789.,;-+e ²٣\n", max_size=12) | st.text())
def test_no_typed_figure_crashes(text):
    with suppress(StationError):
        assert all(0 <= typed_number(each, "c", 0, 9) <= 9 for each in typed_list(text))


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
    [
        b"GBR 7\r\n\r\nFRA 8\r\n",
        b"Championnat\n\nNom;Pays;N\xb0 de voile\nA;GBR;7\nB;FRA;8\n",
        "SAIL NO.\tREGISTRATION\n1\tGBR 7\n2\tFRA 8\n".encode("utf-16"),
        workbook(["Nationals", "2026"], [], ["Nat", "SailNo"], ["GBR", 7], ["FRA", "FRA 8"]),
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


@pytest.mark.parametrize(
    "table",
    [b"a\n" * 50_001, b"a," * 1001, workbook(["a"] * 1001)],
    ids=["rows", "columns", "xlsx"],
)
def test_a_table_past_its_limits_is_refused(table):
    with pytest.raises(StationError, match="has over 50000 rows"):
        read_rows(table, "a")


@pytest.mark.parametrize(
    "text", ["a = " + "[" * 50_000, '{"a": ' + "[" * 50_000], ids=["toml", "json"]
)
def test_deep_nesting_is_refused(text):
    with pytest.raises(StationError, match="nested too deeply"):
        parse_document(text.encode(), "a")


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
    assert read.figures == read_fleet(clean.encode(), "f")[0].figures
    with pytest.raises(StationError, match="column registration twice"):
        read_fleet(f"{headings},Registration\n{row},V 2".encode(), "f")


@pytest.mark.parametrize("name", ["Надежда".encode("cp1251"), "Zoë".encode() + b"\xe9"])
def test_a_name_is_never_read_in_the_wrong_encoding(name):
    with pytest.raises(StationError, match="Save it as UTF-8"):
        parse_document(b'name = "' + name + b'"', "a.toml")


def test_text_from_a_web_page_or_a_mac_reads_as_typed():
    assert parse_document('name =\xa0"Zoe\u0308"'.encode(), "a.toml") == {"name": "Zoë"}

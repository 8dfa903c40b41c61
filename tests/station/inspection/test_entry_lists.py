import io
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from station.certification import Hull
from station.errors import StationError
from station.inspection import read_list
from station.inspection.hulls import Register
from station.inspection.numbers import is_same_person
from tests.boats import boat, on_paper
from tests.station.sets import damaged, workbook

OWNERS = {
    "GBR 9001": "Tobias Wrenfield",
    "FRA 9002": "Zoë Lefèvre",
    "GBR 38": "Ann Ray",
    "GBR 1038": "Kim Lee",
}
REGISTER = Register([Hull(n, n, *hull) for n, hull in enumerate(OWNERS.items())])


def hulls(table):
    """For each row its hull, with ? where the table must confirm it, or None."""
    rows = read_list(table.encode() if isinstance(table, str) else table, "a").rows
    matches = map(REGISTER.match, rows)
    return [None if m.cause else m.hulls[0].registration + "?" * m.in_doubt for m in matches]


def certify(station, registration, owner):
    return on_paper(station, boat(registration=registration, owner=owner))


@settings(max_examples=200)
@given(damaged(b"Nat,SailNo\nGBR,7\nFRA,8\n") | damaged(workbook([["SailNo"], [7]])) | st.binary())
def test_no_entry_list_crashes(file):
    with suppress(StationError):
        assert {each.rstrip("?") for each in hulls(file) if each} <= set(OWNERS)


@pytest.mark.parametrize(
    "table",
    [
        b"GBR 9001\r\n\r\nFRA 9002\r\n",
        "gbr-9001\n9002 FRA",
        "Championnat\n\nNom;Prénom;Pays;N° de voile\n"
        "WRENFIELD;Tobias;Royaume-Uni;9001\nLEFEVRE;Zoe;France;02\n".encode("cp1252"),
        "Timoniere;Nazione;Nº velico;Matricola scafo\n"
        "T. Wrenfield;Regno Unito;5;9.001\nZoe L;Francia;6;9 002",
        "SAIL NO.\tREGISTRATION\n1\tGBR 9001\n2\tFRA 9002\n".encode("utf-16"),
        "Hull #,Hull design,Country,Region\n9001.0,Diamond,UK,2\n09002,Puma,FR,3",
        "No,Registration,Helm,Sail\n1,2026-05-01,T. Wrenfield,GBR/9001\n2,2026-05-02,Zoe L,FRA_9002",
        "Registration,Skipper,Sail No\n1,Tobias Wrenfield,GBR 1\n2,Zoe L,FRA 2",
        workbook(
            [["Nationals", "2026"], [], ["Nat", "Reg. no"], ["GBR", 9001], ["FRA", "FRA 9002"]]
        ),
    ],
    ids=["bare", "turned", "french", "italian", "utf-16", "codes", "dates", "serials", "xlsx"],
)
def test_lists_as_organisers_export_them(table):
    assert hulls(table) == ["GBR 9001", "FRA 9002"]


@pytest.mark.parametrize(
    ("row", "hull"),
    [
        ("Kim Lee,GBR 38,", "GBR 1038"),  # The last two digits, and another owner's whole number.
        ("Ann Ray,GBR 38,", "GBR 38"),
        ("Pat Day,GBR 38,", None),
        (",GBR 38,", None),
        ("Zoe L,9001,", None),
        ("Zoe L,GBR 9001,", None),
        ("Pat Day,9001,", None),
        ("Pat Day,01,", None),
        ("Kim Lee,GBR 77,", None),
        ("Pat Day,GBR 9001,", "GBR 9001?"),  # Perhaps borrowed.
        (",GBR 9001,", "GBR 9001?"),
        ("Kim Ray,GBR 9001,", "GBR 9001?"),
        ("Pat Day,ITA 9001,", None),
        ("Pat Day,5,GBR 9001", "GBR 9001"),
        (
            "Zoe L,GBR 9001,FRA 9003",
            None,
        ),  # Its hull is not here, and its sail number is no stand-in.
    ],
)
def test_a_sail_number_never_silently_enters_another_owners_hull(row, hull):
    assert hulls(f"Skipper,Sail No,Hull No\n{row}\nZoe L,2,FRA 9002") == [hull, "FRA 9002"]


@pytest.mark.parametrize(
    ("table", "found"),
    [
        (
            "Helm,Country,Hull\nZoe L,United Kingdom,9002\nPat Day,GBR,9001",
            ["FRA 9002", "GBR 9001?"],
        ),
        ("Helm First Name,Helm Last Name,Sail\nKim,Lee,GBR 38", ["GBR 1038"]),
        ("Nom du barreur;Prénom du barreur;N° de jauge\nLee;Kim;1038", ["GBR 1038"]),
        ("Reg No,Name,Nat,Sail No\n38,Tobias Wrenfield,GBR,9001", [None]),
        ("Helm,Sail,Hull\nKim Lee,38,1038/1039\nZoe L,2,9002", [None, "FRA 9002"]),
        ("Helm,Sail,Hull\nKim Lee,38,Mk 3\nZoe L,FRA 02,Puma", ["GBR 1038", "FRA 9002"]),
        (
            "Hull,Status,Class\nGBR 38,Cancelled,10R\nGBR 1038,Paid,IOM\nFRA 9002,,",
            [None, None, "FRA 9002"],
        ),
        (
            "Helm,Hull\nMarblehead,\nA,GBR 38\nTen Rater,\nB,GBR 1038",
            [None, None, None, "GBR 1038"],
        ),
        ("Helm,Hull\nA,GBR 38\nWaiting list,\nB,GBR 1038", ["GBR 38", None, None]),
    ],
)
def test_columns_and_rows_that_mislead(table, found):
    assert hulls(table) == found


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("Hans Mueller", "MÜLLER, H.", True),
        ("Jane Smith", "John Smith", False),
        ("J S", "Jo Smith", False),
    ],
)
def test_names_agree_in_any_spelling(one, other, same):
    assert is_same_person(one, other) == same


@pytest.mark.parametrize(
    ("table", "cause"),
    [(b"Helm,Boat\nJo,A\n", "no column headed"), (b"SailNo\n", "holds 0 numbers")],
)
def test_unclear_entry_lists_are_refused(table, cause):
    with pytest.raises(StationError, match=cause):
        read_list(table, "a")


def test_rows_that_cannot_be_entered_are_named_and_the_rest_are_entered(
    station, tenrater, tmp_path
):
    for registration, owner in (*OWNERS.items(), ("GBR 1038", "Kim Lee")):
        made = certify(station, registration, owner)
    station.certificates.set_label(made.id, "short fin", "Jo")
    rows = [
        "Helm,Sail No,Paid",
        "Pat Day,GBR 9001,Y",
        "Tobias Wrenfield,01,Y",
        "New,,N",
        "Kim Lee,38,Y",
    ]
    (tmp_path / "list.csv").write_text("\n".join([*rows, "Sam,FRA 9002,Y", "Total,5,"]))
    command = "entries", "list.csv", "--event", "Nationals", "--data", station.folder
    read = tenrater(*command, "--json")
    assert (read["entered"], read["to_confirm"]) == (["GBR 9001", "FRA 9002"], ["FRA 9002"])
    assert read["columns"] == {"sail_number": "Sail No", "skipper": "Helm"}
    assert {each["row"]: each["cause"] for each in read["skipped"]} == {
        2: "Row 3 has GBR 9001 already.",
        4: "It has no number.",
        5: "The hull has several valid certificates. Choose one: GBR 1038, certificate 1; "
        "GBR 1038, certificate 2 (short fin).",
        7: "No valid certificate here has the number 5.",
    }
    assert "Row 4 was not entered. It has no number." in tenrater(*command)
    tobias, sam = station.events.entries(1)
    assert (len(station.events.all()), tobias.listing.sail_number) == (1, "01")
    station.attempts.answer(sam.id, {}, "Jo", all_yes=True)
    assert station.events.entry(sam.id).item("right_hull").verdict == "check-by-hand"


def test_the_shared_lists(station, tenrater, shared):
    for registration in ("GBR 9001", "FRA 9002"):
        certify(station, registration, OWNERS[registration])
    lists = sorted((shared / "cases/entry-lists").glob("*.csv"))
    assert lists
    for file in lists:
        read = tenrater("entries", file, "--event", file.stem, "--data", station.folder, "--json")
        both = ["GBR 9001", "FRA 9002"]
        assert (read["entered"], read["to_confirm"]) == (both[file.stem == "personal" :], [])
        passed_over = {"footer": [4], "onemissing": [3]}.get(file.stem, [])
        assert [each["row"] for each in read["skipped"]] == passed_over


def test_a_list_on_a_later_sheet_is_found():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Welcome to the regatta"])
    entries = book.create_sheet("Entries")
    for row in (["Helm", "Hull No"], ["Kim Lee", "GBR 1038"]):
        entries.append(row)
    book.save(file)
    assert hulls(file.getvalue()) == ["GBR 1038"]

"""A message keeps its template in the store and in a package, and older sentences find theirs."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from station.languages import _, former_wording, restore_messages, say, wording_of
from station.station import Station
from station.store import RECORDS, restore
from tests.boats import boat
from tests.scenes import photo_of
from tests.station.languages.reading import reading
from tests.station.sets import photographed

STORES = Path(__file__).parents[1] / "stores"


def in_italian(text):
    with reading("it"):
        return say(text)


def test_records_are_english_and_read_in_any_language_here_and_at_another_station(
    station, tmp_path
):
    number = station.boats.add(boat(name="A"), "Jo").id
    station.parts.has_none(number, "jib", "Jo")
    station.workers.start()
    photographed(station, number, [("a.jpg", photo_of("nothing"))])
    with closing(sqlite3.connect(station.folder / RECORDS)) as plain:
        (change,) = plain.execute("SELECT change FROM boat_revisions WHERE revision = 2").fetchone()
    assert change == "The boat has no jib"
    with closing(Station(tmp_path / "other")) as other:
        other.transfer.import_boat(station.transfer.export_boat(number).data)
        for each in (station, other):
            assert "fiocco" in in_italian(each.boats.history(1)[0].change)
            refusal = each.measurements.get(1).refusal
            assert refusal.startswith("No sail was found on the mat.")
            assert in_italian(refusal).startswith("Non è stata trovata alcuna vela sul tappeto")


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_sentences_of_every_format_are_translated(version, station, tmp_path):
    restore(STORES / f"format-{version}.zip", tmp_path / "old")
    station.transfer.import_boat((STORES / f"package-{version}.zip").read_bytes())
    with closing(Station(tmp_path / "old")) as restored:
        for each in (restored, station):
            first_two = [in_italian(line.change) for line in each.boats.history(1)[-2:]]
            assert first_two == ["Peso 5.43 kg (digitato)", "Aggiunta"]
            warning = each.measurements.get(1).daily_check
            assert warning.startswith("No check piece was measured on")
            assert in_italian(warning).startswith("Nessun")


@pytest.mark.parametrize(
    ("table", "column", "sentence", "italian"),
    [
        ("boat_revisions", "change", "Sold to jib", "Venduta a jib"),
        ("boat_revisions", "change", "Sold to Lee. Why: Added", "Venduta a Lee. Motivo: Added"),
        (
            "attempts",
            "found",
            "By ruler: c0 381. Over at c0.",
            "Col righello: c0 381. Eccede a c0.",
        ),
        # The sail may be "a" or "a from b".
        ("boat_revisions", "change", "Accepted a from b from c.jpg", None),
        ("boat_revisions", "change", "Something that no version wrote", None),
        # What a user wrote is no sentence of ours, whatever it looks like.
        ("certificate_steps", "note", "Issued", None),
        ("measurements", "photo_name", "No check piece was measured on Monday.", None),
    ],
)
def test_a_former_sentence_is_converted_only_if_it_fits_exactly(table, column, sentence, italian):
    row = {column: sentence}
    restore_messages(row, former_wording(table, row))
    assert (row[column], in_italian(row[column])) == (sentence, italian or sentence)


@pytest.mark.parametrize(
    "wording",
    [
        [[["found"], ["Within the certificate."]]],
        [[["found"], ["{0.__class__}", "x"]]],
        [[["found"], ["{7}"]], [["nowhere", 3], ["Over"]], [[], []], 5, None],
    ],
)
def test_a_package_cannot_make_a_record_say_something_else_in_translation(wording):
    row = {"found": "Over, in mm: c3 +2.0."}
    restore_messages(row, wording)
    assert in_italian(row["found"]) == "Over, in mm: c3 +2.0."


def test_wording_is_plain_json():
    row = {"figures": {"warnings": ["typed", _("Sold to {0}", _("jib"))]}}
    stored = json.loads(json.dumps({"row": row, "wording": wording_of(row)}))
    assert stored["wording"] == [[["figures", "warnings", 1], ["Sold to {0}", ["jib"]]]]
    restore_messages(stored["row"], stored["wording"])
    assert list(map(in_italian, stored["row"]["figures"]["warnings"])) == [
        "typed",
        "Venduta a fiocco",
    ]

from contextlib import closing
from dataclasses import replace

import pytest

from station.measuring import Kind, MeasuredSpar, by_key
from station.measuring.results import EvenTaper, SparLengths
from station.station import Station
from tests.station.sets import pair


def test_an_old_second_photo_becomes_a_second_view(station, boat_id, tmp_path):
    first, second = (station.archive.put(photo) for _, photo in pair())
    columns = {"boat_id": boat_id, "kind": "sail", "part": {"name": "main"}, "options": {}}
    columns |= {"photo": first, "photo_name": "a.jpg", "second_photo": second, "software": "0.1.0"}
    station.database.record("measurements", "Jo", refusal="The leech is 5 mm up.", **columns)
    with closing(Station(tmp_path / "other")) as other:
        other.transfer.import_boat(station.transfer.export_boat(boat_id).data)
        again = other.intake.again(1, "Jo")
    assert ([photo.file for photo in again.photos], again.figures.views) == ([first, second], 2)


def test_a_photo_in_a_released_store_is_measured_again(filled_station):
    again = filled_station.intake.again(1, "Jo")
    assert (again.photo_names, again.parent_id) == ("rendered.jpg", 1)
    assert again.figures.luff_mm == pytest.approx(2108, abs=1)


def test_a_spar_with_a_guessed_section_is_no_even_taper(doubted):
    lengths = SparLengths(m=[12, 11, 10], E=5, length_mm=405, ends=[12, 10])
    figures = MeasuredSpar(
        m=[12, 11, 10],
        E=5,
        length_mm=405,
        area_mm2=4450,
        even_taper=EvenTaper(405, [12, 10], 4455),
        unrounded=lengths,
        uncertainty=lengths,
        by_hand=["m1"],
        calibration=doubted.figures.calibration,
        warnings=[],
    )
    spar = replace(doubted, kind=Kind.SPAR, figures=figures)
    assert by_key(spar.offered({"m1": 14}).items()) == {"m": [12, 14, 10], "E": 5}

"""A measurement of several photos, from the first of them to the certificate and the package."""

import hashlib
from contextlib import closing
from pathlib import Path

import pytest

from station import photo_jobs
from station.errors import StationError
from station.evidence import evidence_for
from station.exchange.transfer import export_boat, import_boat
from station.forms.rating_form import rating_form
from station.station import Station
from station.store.integrity import problems
from tests.boats import boat, pdf_text
from tests.scenes import photo_of
from tests.station.sets import pair


@pytest.fixture
def boat_id(station):
    return station.boats.add(boat(name="A", registration="GBR 7"), "Jo").id


@pytest.fixture
def number(station, boat_id):
    subject = station.measurements.subject(boat_id, "sail", {"name": "main"}, {})
    return station.photo_sets.open(subject, "Jo")


def names(photos):
    return [photo.name for photo in photos]


def test_each_photo_is_looked_at_once_and_its_look_is_passed_on(station, number, monkeypatch):
    looks, passed = [], []

    def looked(*arguments, job=photo_jobs.looked):
        looks.append(job(*arguments))
        return looks[-1]

    def measured(*arguments, job=photo_jobs.measured):
        passed.extend(arguments[-1])
        return job(*arguments)

    monkeypatch.setattr(photo_jobs, "looked", looked)
    monkeypatch.setattr(photo_jobs, "measured", measured)
    for photo in (*pair(), pair()[0]):
        station.photo_sets.add(number, [photo])
        station.photo_sets.standing(number)
    assert names(station.photo_sets.measure(number, "Jo").photos) == ["near.jpg", "far.jpg"]
    assert (len(looks), list(map(id, passed))) == (2, list(map(id, looks)))


def test_a_set_outlives_the_station_and_is_offered_until_it_is_measured(station, boat_id, number):
    station.photo_sets.add(number, pair()[:1])
    with closing(Station(station.folder)) as restarted:
        sets = restarted.photo_sets
        assert [each.id for each in sets.unfinished(boat_id)] == [number]
        standing = sets.standing(number)
        assert (names(standing.used), standing.complete) == (["near.jpg"], False)
        sets.add(number, pair()[1:])
        assert sets.standing(number).complete
        sets.measure(number, "Jo")
        assert sets.unfinished(boat_id) == []


def test_a_full_set_names_the_photo_that_it_did_not_take(station, number, monkeypatch):
    monkeypatch.setattr(station.looks, "begin", lambda *_: None)
    photos = [(f"{n}.jpg", photo_of("nothing") + bytes([n])) for n in range(13)]
    sets = station.photo_sets
    sets.add(number, photos)
    assert names(sets.get(number).kept) == [f"{n}.jpg" for n in range(12)]
    assert "at most 12" in sets.get(number).photos[-1]["refusal"]
    sets.drop(number, sets.get(number).kept[0].file)
    sets.add(number, photos[-1:])
    assert [each["name"] for each in sets.get(number).photos] == [f"{n}.jpg" for n in range(1, 13)]
    with pytest.raises(StationError, match="at most 12"):
        station.measurements.take(1, "sail", {"name": "main"}, photos, {}, "Jo")


def test_every_view_is_on_the_form_in_the_backup_and_in_the_package(station, boat_id, tenrater):
    made = station.measurements.take(boat_id, "sail", {"name": "main"}, pair(), {}, "Jo")
    station.measurements.accept(made.id, {}, "Jo")
    stored = station.boats.get(boat_id)
    text = pdf_text(rating_form(stored.figures, stored.rating, evidence_for(station, stored)))
    for name, photo in pair():
        assert f"{name}, has SHA-256 {hashlib.sha256(photo).hexdigest()}" in text

    tenrater("backup", "backup.zip", "--data", station.folder)
    tenrater("restore", "backup.zip", "--data", "restored")
    tenrater("export", "gbr7", "-o", "boat.zip", "--data", station.folder)
    assert tenrater("verify", "boat.zip", "--json")["unconfirmed"] == []
    tenrater("import", "boat.zip", "--data", "imported")
    for folder in ("restored", "imported"):
        with closing(Station(Path(folder))) as other:
            assert names(other.measurements.get(1).photos) == ["near.jpg", "far.jpg"]
            assert other.measurements.original(1, 2) == pair()[1][1]

    (station.archive.folder / made.photos[1].file).write_bytes(b"other")
    (problem,) = problems(station.database, station.archive)
    assert hashlib.sha256(pair()[1][1]).hexdigest() in problem


def test_an_old_second_photo_becomes_a_second_view(station, boat_id, tmp_path):
    first, second = (station.archive.put(photo) for _, photo in pair())
    columns = {"boat_id": boat_id, "kind": "sail", "part": {"name": "main"}, "options": {}}
    columns |= {"photo": first, "photo_name": "a.jpg", "second_photo": second, "software": "0.1.0"}
    station.database.record("measurements", "Jo", refusal="The leech is 5 mm up.", **columns)
    with closing(Station(tmp_path / "other")) as other:
        import_boat(other, export_boat(station, boat_id))
        again = other.measurements.again(1, "Jo")
    assert ([photo.file for photo in again.photos], again.figures["views"]) == ([first, second], 2)


def test_a_photo_in_a_released_store_is_measured_again(filled_station):
    again = filled_station.measurements.again(1, "Jo")
    assert (again.photo_names, again.parent_id) == ("rendered.jpg", 1)
    assert again.figures["luff_mm"] == pytest.approx(2108, abs=1)

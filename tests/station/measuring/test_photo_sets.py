"""A set of photos, from the first of them to its measurement."""

from contextlib import closing

import pytest

from station.errors import StationError
from station.measuring import Kind, Label, Subject, jobs
from station.station import Station
from tests.scenes import photo_of
from tests.station.sets import pair, photographed


@pytest.fixture
def number(station, boat_id):
    subject = Subject(boat_id, Kind.SAIL, Label("main"))
    return station.photo_sets.open(subject, "Jo")


def names(photos):
    return [photo.name for photo in photos]


def test_each_photo_is_looked_at_once_and_its_look_is_passed_on(station, number, monkeypatch):
    looks, passed = [], []

    def looked(*arguments, job=jobs.looked):
        looks.append(job(*arguments))
        return looks[-1]

    def measured(*arguments, job=jobs.measured):
        passed.extend(arguments[-1])
        return job(*arguments)

    monkeypatch.setattr(jobs, "looked", looked)
    monkeypatch.setattr(jobs, "measured", measured)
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
    assert "at most 12" in sets.get(number).photos[-1].refusal
    sets.drop(number, sets.get(number).kept[0].file)
    sets.add(number, photos[-1:])
    assert names(sets.get(number).photos) == [f"{n}.jpg" for n in range(1, 13)]
    with pytest.raises(StationError, match="at most 12"):
        photographed(station, 1, photos)

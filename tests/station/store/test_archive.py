import errno
import hashlib
import os

import pytest

from station.errors import StationError
from tests.boats import boat
from tests.scenes import photo_of
from tests.station.sets import one_photo, photographed


def test_original_is_kept_by_its_hash_and_a_change_to_it_is_noticed(station, boat_id):
    measurement = photographed(station, boat_id, one_photo())
    path = station.folder / "photos" / f"{hashlib.sha256(photo_of('mainsail')).hexdigest()}.jpg"
    assert path.read_bytes() == photo_of("mainsail")
    path.write_bytes(photo_of("nothing"))
    with pytest.raises(StationError, match="altered"):
        station.intake.again(measurement.id, "Jo")


def test_no_room_for_a_photo_harms_nothing(station, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    number = station.boats.add(boat(name="A"), "").id
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StationError, match="free space"):
        photographed(station, number, one_photo(), by="")
    assert (list(station.archive.folder.iterdir()), station.measurements.of_boat(number)) == (
        [],
        [],
    )

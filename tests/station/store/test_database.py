import sqlite3
from contextlib import closing

import pytest

from station.errors import StationError
from station.station import Station
from station.store import schema
from station.trials.benchmark.kills import kills
from tests.boats import boat


def test_history_cannot_be_rewritten(station, boat_id):
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        station.database.rows("DELETE FROM boat_revisions")


def test_newer_or_foreign_store_is_refused_untouched(station, tmp_path):
    station.database.rows("PRAGMA user_version = 99")
    before = station.database.path.read_bytes()
    with pytest.raises(StationError, match="newer tenrater"):
        Station(station.folder)
    assert station.database.path.read_bytes() == before
    with closing(sqlite3.connect(tmp_path / "station.sqlite")) as other:
        other.execute("CREATE TABLE recipes (name)")
    with pytest.raises(StationError, match="not a tenrater store"):
        Station(tmp_path)


def test_migration_keeps_records_and_a_backup(station, boat_id, monkeypatch):
    version = len(schema.MIGRATIONS)
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, "CREATE TABLE later (id);"))
    assert Station(station.folder).boats.get(boat_id).title == "Plank"
    assert station.database.rows("SELECT * FROM later") == []
    assert (station.folder / f"station.format-{version}.bak").exists()


def test_killed_writers_lose_nothing_confirmed():
    found = kills(3)
    assert found["confirmed"] >= 3
    assert (found["lost"], found["half_records"], found["problems"]) == (0, 0, 0)


def test_no_room_for_a_record_harms_nothing(station, monkeypatch):
    """SQLite's own page limit gives the error that a full disk gives."""

    def limited(*arguments, connect=sqlite3.connect, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")
        return connection

    monkeypatch.setattr(sqlite3, "connect", limited)
    large = boat(
        name="A", sails=[boat()["sails"][0] | {"name": f"{n} {'x' * 150}"} for n in range(20)]
    )
    with pytest.raises(StationError, match="disk is full"):
        station.boats.add(large, "")
    assert station.database.rows("SELECT * FROM boats") == []

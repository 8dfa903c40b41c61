import errno
import os
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from station.benchmark.kills import kills
from station.errors import StationError
from station.exchange import package
from station.exchange.transfer import export_boat, import_boat
from station.station import Station
from station.store.integrity import problems
from station.store.schema import MIGRATIONS
from station.workers import Workers
from tests.boats import boat
from tests.scenes import photo_of
from web import create_app

STORES = Path(__file__).parent / "stores"


@pytest.fixture
def measured(station):
    number = station.boats.add(boat(name="A"), "").id
    return station.measurements.take(
        number, "sail", {"name": "main"}, ("a.jpg", photo_of("mainsail")), {}, ""
    )


def test_backup_of_a_running_station_restores_whole(station, measured, tenrater):
    with station.database.transaction():
        station.boats.add(boat(name="Not yet confirmed"), "")
        assert tenrater("backup", "b.zip", "--data", station.folder, "--json")["problems"] == []
    assert "exists" in tenrater("backup", "b.zip", "--data", station.folder, status=2)
    assert "never overwritten" in tenrater("restore", "b.zip", "--data", station.folder, status=2)
    tenrater("restore", "b.zip", "--data", "new")
    with closing(Station(Path("new"))) as restored:
        assert [each.title for each in restored.boats.find()] == ["A"]
        assert restored.measurements.get(1) == measured
        assert restored.measurements.original(1) == photo_of("mainsail")


def test_what_is_no_backup_leaves_nothing_behind(tenrater):
    Path("cut.zip").write_bytes((STORES / "format-1.zip").read_bytes()[:-900])
    with zipfile.ZipFile("other.zip", "w") as packed:
        packed.writestr("station.sqlite", "")
        packed.writestr("photos/../../outside", "")
    for name in ("cut.zip", "other.zip"):
        assert "no backup" in tenrater("restore", name, "--data", "new", status=2)
    assert sorted(path.name for path in Path().iterdir()) == ["cut.zip", "other.zip"]


def test_doctor_says_what_is_left_and_finds_damage(station, measured, tenrater):
    def examined():
        return tenrater("doctor", "--data", station.folder, "--json", status=1)

    assert [item["ready"] for item in examined()["items"][:3]] == [False, False, False]
    station.calibrations.verify_print(2400, 750, None, "")
    station.checks.check_length(photo_of("check piece"), 500, "")
    assert [item["ready"] for item in examined()["items"][:3]] == [True, False, True]
    assert examined()["problems"] == []
    (station.archive.folder / measured.photo).write_bytes(photo_of("mast"))
    (station.archive.folder / measured.overlay).unlink()
    assert len(examined()["problems"]) == 2
    assert "no records" in tenrater("doctor", "--data", "mistyped", status=2)


def test_an_imported_boat_is_sound(station, shared, tmp_path):
    photos = (
        (path.name, path.read_bytes()) for path in sorted(shared.glob("photos/chessboard/*.jpg"))
    )
    station.calibrations.fit_lens(
        photos, station.calibrations.lens_target("chessboard", 9, 6, 25, 0, ""), ""
    )
    number = station.boats.add(boat(name="A"), "").id
    station.measurements.take(
        number, "sail", {"name": "main"}, ("a.jpg", photo_of("mainsail")), {}, ""
    )
    with closing(Station(tmp_path / "other")) as other:
        import_boat(other, export_boat(station, number))
        assert other.calibrations.all("lens")
        assert problems(other.database, other.archive) == []


def test_killed_writers_lose_nothing_confirmed():
    found = kills(3)
    assert found["confirmed"] >= 3
    assert (found["lost"], found["half_records"], found["problems"]) == (0, 0, 0)


def test_no_room_for_a_photo_harms_nothing(station, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    number = station.boats.add(boat(name="A"), "").id
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StationError, match="free space"):
        station.measurements.take(
            number, "sail", {"name": "main"}, ("a.jpg", photo_of("mainsail")), {}, ""
        )
    assert (list(station.archive.folder.iterdir()), station.measurements.of_boat(number)) == (
        [],
        [],
    )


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


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))
def test_a_store_of_every_format_opens_whole(tenrater, version):
    tenrater("restore", STORES / f"format-{version}.zip", "--data", "old")
    with closing(Station(Path("old"))) as station, closing(Station(Path("new"))) as new:
        schema = "SELECT sql FROM sqlite_master ORDER BY name"
        assert station.database.rows(schema) == new.database.rows(schema)
        client = create_app(station).test_client()
        for path, words in {
            "/boats/1": ("GBR 1 Île", "5.43"),
            "/measurements/1": ("2108", "Fixture"),
            "/certificates/1": ("GBR 7", "2024-05-31"),
            "/entries/1": ("Nationals", "5.51"),
            "/yachts/1": ("CIM 2018",),
            "/yachts/4": ("Vela Latina",),
            "/races/1": ("J 1", "1:30:00"),
        }.items():
            shown = client.get(path).text
            assert [each for each in words if each not in shown] == [], path


@pytest.mark.parametrize("version", range(1, package.VERSION + 1))
def test_an_exported_boat_of_every_format_verifies_and_imports(tenrater, version):
    file = STORES / f"package-{version}.zip"
    assert tenrater("verify", file, "--json")["problems"] == []
    tenrater("import", file, "--data", "new")
    with closing(Station(Path("new"))) as station:
        imported = station.boats.get(1)
        assert (imported.title, str(imported.figures["weight_kg"])) == ("GBR 1 Île", "5.43")
        assert station.measurements.get(1).figures["luff_mm"] == 2108


def test_the_second_format_keeps_every_view_and_a_set_in_hand(tenrater):
    tenrater("restore", STORES / "format-2.zip", "--data", "restored")
    tenrater("import", STORES / "package-2.zip", "--data", "imported")
    for folder in ("imported", "restored"):
        with closing(Station(Path(folder))) as station:
            assert station.measurements.get(2).photo_names == "near.jpg, far.jpg"
            assert problems(station.database, station.archive) == []
    with closing(Station(Path("restored"))) as station:
        assert [each.kept[0].name for each in station.photo_sets.unfinished(1)] == ["near.jpg"]


def test_work_goes_on_after_a_worker_dies():
    with closing(Workers()) as workers:
        workers.start()
        assert workers.run(os.getpid) != os.getpid()
        with pytest.raises(StationError, match="cut off"):
            workers.run(os._exit, 1)
        assert workers.run(abs, -2) == 2

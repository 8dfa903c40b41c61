import hashlib
import os
import re
import shutil
import tempfile
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from station.errors import StationError
from station.station import Station
from station.store import problems, restore
from tests.boats import added, certified, pdf_text
from tests.released.using import FULL_STORE, TABLE_PHOTOS, members, pages_of
from tests.scenes import photo_of
from tests.station.sets import STORES

DAMAGE = {
    "emptied": lambda path: path.write_bytes(b""),
    "missing": Path.unlink,
    "halved": lambda path: os.truncate(path, path.stat().st_size // 2),
    "cut by a byte": lambda path: os.truncate(path, path.stat().st_size - 1),
    "overwritten": lambda path: path.write_bytes(bytes(8192)),
}


def contents(folder):
    """SQLite's own scratch files hold nothing here."""
    files = (p for p in folder.rglob("*") if p.is_file() and not p.name.endswith(("-shm", "-wal")))
    return {path: path.read_bytes() for path in files}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_lost_database_is_named_left_alone_and_restored(station, tenrater, damage):
    certified(station)
    station.copies.keep_up()
    DAMAGE[damage](station.database.path)
    before = contents(station.folder)
    for command in (
        ["serve"],
        ["doctor"],
        ["backup", "b.zip"],
        ["import", STORES / "package-1.zip"],
    ):
        refusal = tenrater(*command, "--data", station.folder, status=2)
        assert "lost or damaged" in refusal
        assert f'tenrater restore "{station.copies.latest}"' in refusal
    assert (contents(station.folder), Path("b.zip").exists()) == (before, False)
    assert (
        tenrater("restore", station.copies.latest, "--data", station.folder, "--json")["problems"]
        == []
    )
    with closing(Station(station.folder)) as mended:
        assert mended.certificates.get(1).provenance.words == "Signed by this station."
    kept = [path.read_bytes() for path in station.folder.glob("damaged-*.sqlite")]
    assert kept == ([] if damage == "missing" else [before[station.database.path]])


def test_a_database_lost_while_the_station_runs_is_not_made_anew(station, client):
    station.database.path.unlink()
    assert "lost or damaged" in client.post("/", data={"name": "A", "once": "x"}).text
    assert not station.database.path.exists()


def test_a_whole_backup_mends_a_lost_folder_and_keeps_its_newer_photos(station, client):
    certified(station)
    (backup := station.folder.parent / "b.zip").write_bytes(client.get("/status/backup.zip").data)
    shutil.rmtree(station.archive.folder)
    station.archive.folder.mkdir()
    newer = station.archive.put(b"%PDF newer")
    station.database.path.unlink()
    assert (restore(backup, station.folder), station.archive.has(newer)) == ([], True)


def test_a_users_own_photos_folder_is_no_lost_station(tmp_path):
    (tmp_path / "photos").mkdir()
    (tmp_path / "photos/holiday.jpg").touch()
    assert Station(tmp_path).boats.find() == []


def test_rolling_copies_follow_changes_and_thin_out(tmp_path):
    now = [datetime(2026, 5, 1, 9, tzinfo=UTC)]
    station = Station(tmp_path, clock=lambda: now[0])
    for step in range(40):
        now[0] += timedelta(hours=12)
        station.database.set_setting("step", step)
        station.copies.keep_up()
    copies = sorted((tmp_path / "backups").iterdir())
    assert (len(copies), copies[0].name) == (6 + 14 - 4, "station-2026-05-08T210000Z.sqlite")
    now[0] += timedelta(hours=1)
    os.utime(station.database.path, (0, 0))
    station.copies.keep_up()
    assert sorted((tmp_path / "backups").iterdir()) == copies


def test_a_station_that_stops_has_a_copy_of_its_last_change(station, tmp_path):
    with station.copies.kept_up():
        added(station)
    restore(station.copies.latest, tmp_path / "new")
    assert len(Station(tmp_path / "new").boats.find()) == 1


@contextmanager
def without_the_right_to_write(folder):
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o555 if path.is_dir() else 0o444)
    as_root = os.geteuid() == 0
    os.seteuid(65534 if as_root else os.geteuid())
    try:
        yield
    finally:
        os.seteuid(0 if as_root else os.geteuid())


@pytest.mark.skipif(os.name != "posix", reason="It takes away POSIX permissions.")
@pytest.mark.parametrize("version", [1, 5])
def test_backup_and_export_work_from_a_read_only_folder(tenrater, version):
    with tempfile.TemporaryDirectory() as scratch:
        (out := Path(scratch)).chmod(0o777)
        for name, data in members(STORES / f"format-{version}.zip").items():
            for folder in ("data", "writable"):
                (out / folder / name).parent.mkdir(parents=True, exist_ok=True)
                (out / folder / name).write_bytes(data)

        def copy_out(folder):
            where = ("--data", out / folder, "--json")
            assert tenrater("backup", out / f"{folder}.zip", *where)["problems"] == []
            return tenrater("export", "GBR 1", "-o", out / f"{folder} boat.zip", *where)

        copy_out("writable")  # It loads the modules, which another user may not be able to read.
        before = contents(out / "data")
        with without_the_right_to_write(out / "data"):
            signed_by = copy_out("data")["signed_by"]
        assert (contents(out / "data"), bool(signed_by)) == (before, version == 5)
        assert (
            tenrater("import", out / "data boat.zip", "--data", "new", "--json")["signed_by"]
            == signed_by
        )
        assert tenrater("restore", out / "data.zip", "--data", "back", "--json")["problems"] == []


def test_a_missing_photo_is_named_by_boat_and_part_and_can_be_put_back(station, measured, client):
    station.parts.accept(measured.id, {}, "Jo")
    for name in (measured.photo, measured.overlay):
        (station.archive.folder / name).unlink()
    words = "A photo of the main of A, measurement 1, is missing"
    assert words in client.get("/boats/1").text
    assert words in pdf_text(client.get("/boats/1/form.pdf").data)
    with pytest.raises(StationError, match=f"{words}.*Put files back"):
        station.transfer.export_boat(1)
    assert (
        station.archive.put_back_from(b"other"),
        station.archive.put_back_from(photo_of("mainsail")),
    ) == (0, 1)
    assert client.get("/measurements/1/overlay.jpg").mimetype == "image/jpeg"
    assert problems(station.database, station.archive) == []


def test_an_earlier_versions_overlay_is_drawn_again_and_its_boat_still_travels(
    filled_station, station
):
    old = filled_station.measurements.get(1)
    (filled_station.archive.folder / old.overlay).unlink()
    assert filled_station.overlays.get(1).startswith(b"\xff\xd8")
    assert problems(filled_station.database, filled_station.archive) == []
    station.transfer.import_boat(filled_station.transfer.export_boat(old.boat_id).data)
    assert problems(station.database, station.archive) == []


def test_the_check_covers_a_calibrations_photos(tmp_path):
    restore(FULL_STORE, tmp_path / "data")
    with pages_of(tmp_path / "data") as client:
        station = client.application.extensions["station"]
        photo = hashlib.sha256(TABLE_PHOTOS[0].read_bytes()).hexdigest() + ".jpg"
        (station.archive.folder / photo).write_bytes(b"other")
        assert re.search(
            r"A photo of calibration \d has been altered", client.get("/status/records").text
        )

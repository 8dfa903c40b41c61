import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from station.station import Station
from station.store import problems, schema
from tests.boats import boat
from tests.scenes import photo_of
from tests.station.sets import STORES
from web import create_app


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


@pytest.mark.parametrize("version", range(1, len(schema.MIGRATIONS) + 1))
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


def test_the_second_format_keeps_every_view_and_a_set_in_hand(tenrater):
    tenrater("restore", STORES / "format-2.zip", "--data", "restored")
    tenrater("import", STORES / "package-2.zip", "--data", "imported")
    for folder in ("imported", "restored"):
        with closing(Station(Path(folder))) as station:
            assert station.measurements.get(2).photo_names == "near.jpg, far.jpg"
            assert problems(station.database, station.archive) == []
    with closing(Station(Path("restored"))) as station:
        assert [each.kept[0].name for each in station.photo_sets.unfinished(1)] == ["near.jpg"]


def test_the_fourth_format_keeps_an_events_rule_lists_and_ruler_readings(tenrater):
    tenrater("restore", STORES / "format-4.zip", "--data", "restored")
    with closing(Station(Path("restored"))) as station:
        inspected, promised = station.events.entries(2)
        assert (inspected.event.decision, promised.registration) == ("screen", "ITA 403")
        assert inspected.known_as == "sail 07 · Kim · short fin · paper"
        question, _photo, ruler = inspected.attempts
        assert question.void.by == "Fixture"
        assert [line.symbol for line in ruler.comparison.lines if line.ruler] == ["E"]
        assert [each.row for each in station.entering.get(1).outcome.skipped] == [3]

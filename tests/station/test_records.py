import hashlib
import sqlite3
from contextlib import closing
from datetime import datetime

import pytest

from rules import RuleError
from scale.simulator import Simulator, settling_to
from station.conflicts import Clash, ConflictError
from station.doubts import ruler_checks
from station.errors import StationError
from station.evidence import evidence_for
from station.forms.rating_form import rating_form
from station.station import Station
from station.store import database
from station.typed import typed_list
from tests.boats import boat, pdf_text
from tests.scenes import photo_of
from tests.station.sets import pair
from tests.waiting import eventually


def measured(station, boat_id, photo="mainsail"):
    return station.measurements.take(
        boat_id, "sail", {"name": "main"}, ("a.jpg", photo_of(photo)), {}, "Jo"
    )


def form_text(station, boat_id):
    stored = station.boats.get(boat_id)
    return pdf_text(rating_form(stored.figures, stored.rating, evidence_for(station, stored)))


@pytest.fixture
def boat_id(station):
    return station.boats.add(boat(name="Plank", draught_mm=600), "Jo").id


def test_original_is_kept_by_its_hash_and_a_change_to_it_is_noticed(station, boat_id):
    measurement = measured(station, boat_id)
    path = station.folder / "photos" / f"{hashlib.sha256(photo_of('mainsail')).hexdigest()}.jpg"
    assert path.read_bytes() == photo_of("mainsail")
    path.write_bytes(photo_of("nothing"))
    with pytest.raises(StationError, match="altered"):
        station.measurements.again(measurement.id, "Jo")


def test_refused_photo_and_bad_figures_change_nothing(station, boat_id):
    before = station.boats.get(boat_id)
    refused = measured(station, boat_id, "nothing")
    assert (refused.figures, "No sail" in refused.refusal) == (None, True)
    with pytest.raises(StationError, match="refused"):
        station.measurements.accept(refused.id, {}, "Jo")
    with pytest.raises(RuleError, match="metres"):
        station.boats.set_details(boat_id, {"name": "New", "waterline_mm": "1,25"}, 1, "Jo")
    assert station.boats.get(boat_id) == before


def test_form_shows_corrections_and_the_calibration_that_was_used(station, boat_id):
    station.calibrations.verify_print(2400, 750, None, "Kim")
    measurement = measured(station, boat_id)
    station.calibrations.use("mat", None)
    station.measurements.accept(measurement.id, {"c2": "313", "c0": "380,0"}, "Jo")
    text = form_text(station, boat_id)
    assert "313*" in text
    assert "The camera had read c2 311." in text
    assert f"print verified by tape on {measurement.at[:10]} by Kim" in text
    assert "No check piece was measured" in text
    assert station.measurements.get(measurement.id) == measurement


def test_ruler_is_asked_for_only_where_the_interval_could_change_the_verdict(station, boat_id):
    measurement = station.measurements.take(boat_id, "sail", {"name": "main"}, pair(), {}, "Jo")
    for figure in measurement.readings():  # How wide they are is not the question here.
        figure.put(measurement.figures["uncertainty"], 0.3)

    def checks():
        return ruler_checks(station.boats.get(boat_id), lambda _: measurement)

    station.measurements.accept(measurement.id, {}, "Jo")
    assert checks() == []
    longest = 1_250_000_000 // (measurement.figures["area_mm2"] + 20_000)
    station.boats.set_details(boat_id, {"waterline_mm": str(longest)}, 1, "Jo")
    (advice,) = checks()
    assert all(words in advice for words in ("H.2", "main ", "h4"))  # 9.47 may round up.
    assert "c2" not in advice  # 311.03 rounds to 311 anywhere in its interval.
    everything = [f"{letter}{n}" for letter in "ch" for n in range(11)] + ["E", "luff"]
    station.measurements.accept(measurement.id, {}, "Jo", confirmed=everything)
    assert checks() == []


def test_stale_page_undoes_nothing_and_a_clash_is_named(station, boat_id):
    station.boats.set_details(boat_id, {"waterline_mm": "1240"}, 1, "Kim")
    station.boats.set_details(boat_id, {"waterline_mm": "1250", "owner": "Lee"}, 1, "Jo")
    assert station.boats.get(boat_id).figures["waterline_mm"] == 1240
    with pytest.raises(ConflictError, match="Kim") as conflict:
        station.boats.set_details(boat_id, {"waterline_mm": "1230"}, 1, "Jo")
    assert conflict.value.clashes == [Clash("waterline_mm", "1240", "1230")]


def test_form_says_how_the_weight_was_had(station, boat_id):
    station.weighings.type_weight(boat_id, "5,425", "Jo")
    assert all(words in form_text(station, boat_id) for words in ("5.43 kg", "Typed in"))
    with Simulator("mt-sics", settling_to(5, 0)) as scale:
        station.weighings.start(scale.port, "mt-sics")
        eventually(lambda: station.weighings.watcher.snapshot().weighing)
        station.weighings.weigh(boat_id, "Jo")
        text = form_text(station, boat_id)
        assert all(
            words in text for words in ("Simulated scale", r"S S 5.000 kg\r\n", "has no check")
        )
        assert not station.weighings.check_mass("5.02", "Jo")["passed"]
        station.weighings.weigh(boat_id, "Jo")
    assert all(
        words in form_text(station, boat_id) for words in ("5.02 kg read -20 g", "failed its last")
    )


def test_daily_check_holds_for_its_day(tmp_path):
    now = [datetime.fromisoformat("2026-05-01T09:00+02:00")]
    checks = Station(tmp_path, clock=lambda: now[0]).checks
    checks.check_length(photo_of("check piece"), 500, "Jo")
    assert checks.length_warning() is None
    now[0] = datetime.fromisoformat("2026-05-02T09:00+02:00")
    assert checks.length_warning() == "No check piece was measured on 2026-05-02."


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
    version = len(database.MIGRATIONS)
    monkeypatch.setattr(database, "MIGRATIONS", (*database.MIGRATIONS, "CREATE TABLE later (id);"))
    assert Station(station.folder).boats.get(boat_id).title == "Plank"
    assert station.database.rows("SELECT * FROM later") == []
    assert (station.folder / f"station.format-{version}.bak").exists()


@pytest.mark.parametrize(
    "text", ["389 378 20", "389, 378, 20", "389\r\n378\r\n20\r\n", "[389,378,20]", "389;378\t20"]
)
def test_list_as_typed_or_pasted(text):
    assert typed_list(text) == ["389", "378", "20"]


def test_comma_that_could_be_either_is_refused():
    assert typed_list("38,5 37") == ["38,5", "37"]
    with pytest.raises(StationError, match="one figure or two"):
        typed_list("23,20")

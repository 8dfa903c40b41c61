import hashlib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from scale.simulator import Simulator, settling_to
from station.certification.ruler_checks import ruler_checks
from station.measuring.results import SailLengths
from station.station import Station
from station.store import problems
from tests.boats import boat, pdf_text
from tests.station.sets import one_photo, pair, photographed
from tests.waiting import eventually


def form_text(station, boat_id):
    return pdf_text(station.papers.draft_form(station.boats.get(boat_id)))


def test_form_shows_corrections_and_the_calibration_that_was_used(station, boat_id):
    station.mats.verify_print(2400, 750, None, "Kim")
    measurement = photographed(station, boat_id, one_photo())
    station.mats.use(None)
    station.parts.accept(measurement.id, {"c2": "313", "c0": "380,0"}, "Jo")
    text = form_text(station, boat_id)
    assert "313*" in text
    assert "The camera had read c2 311." in text
    assert f"print verified by tape on {measurement.at[:10]} by Kim" in text
    assert "No check piece was measured" in text
    assert station.measurements.get(measurement.id) == measurement


def test_ruler_is_asked_for_only_where_the_interval_could_change_the_verdict(station, boat_id):
    measurement = photographed(station, boat_id, pair())
    found = measurement.figures
    # How wide the intervals are is not the question here.
    narrow = SailLengths(c=[0.3] * len(found.c), h=[0.3] * len(found.h), E=0.3, luff_mm=0.3)
    measurement = replace(measurement, figures=replace(found, uncertainty=narrow))

    def checks():
        return ruler_checks(station.boats.get(boat_id), lambda _: measurement)

    station.parts.accept(measurement.id, {}, "Jo")
    assert checks() == []
    longest = 1_250_000_000 // (found.area_mm2 + 20_000)
    station.details.set(boat_id, {"waterline_mm": str(longest)}, 1, "Jo")
    (advice,) = checks()
    assert all(words in advice for words in ("H.2", "main ", "h4"))  # 9.47 may round up.
    assert "c2" not in advice  # 311.03 rounds to 311 anywhere in its interval.
    everything = [f"{letter}{n}" for letter in "ch" for n in range(11)] + ["E", "luff"]
    station.parts.accept(measurement.id, {}, "Jo", confirmed=everything)
    assert checks() == []


def test_form_says_how_the_weight_was_had(station, boat_id):
    station.details.weigh(boat_id, "5,425", "Jo")
    assert all(words in form_text(station, boat_id) for words in ("5.43 kg", "Typed in"))
    with Simulator("mt-sics", settling_to(5, 0)) as scale:
        station.scale.start(scale.port, "mt-sics")
        eventually(lambda: station.scale.watcher.snapshot().weighing)
        station.details.weigh(boat_id, None, "Jo")
        text = form_text(station, boat_id)
        assert all(
            words in text for words in ("Simulated scale", r"S S 5.000 kg\r\n", "has no check")
        )
        assert not station.mass_checks.make("5.02", "Jo")
        station.details.weigh(boat_id, None, "Jo")
    assert all(
        words in form_text(station, boat_id) for words in ("5.02 kg read -20 g", "failed its last")
    )


def test_every_view_is_on_the_form_in_the_backup_and_in_the_package(station, tenrater):
    boat_id = station.boats.add(boat(name="A", registration="GBR 7"), "Jo").id
    made = photographed(station, boat_id, pair())
    station.parts.accept(made.id, {}, "Jo")
    stored = station.boats.get(boat_id)
    text = pdf_text(station.papers.draft_form(stored))
    for name, photo in pair():
        assert f"{name}, has SHA-256 {hashlib.sha256(photo).hexdigest()}" in text

    tenrater("backup", "backup.zip", "--data", station.folder)
    tenrater("restore", "backup.zip", "--data", "restored")
    tenrater("export", "gbr7", "-o", "boat.zip", "--data", station.folder)
    assert tenrater("verify", "boat.zip", "--json")["unconfirmed"] == []
    tenrater("import", "boat.zip", "--data", "imported")
    for folder in ("restored", "imported"):
        with closing(Station(Path(folder))) as other:
            assert [each.name for each in other.measurements.get(1).photos] == [
                "near.jpg",
                "far.jpg",
            ]
            assert other.measurements.original(1, 2) == pair()[1][1]

    (station.archive.folder / made.photos[1].file).write_bytes(b"other")
    (problem,) = problems(station.database, station.archive)
    assert hashlib.sha256(pair()[1][1]).hexdigest() in problem

"""Save this case, and the benchmark of saved cases."""

import io
import json
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from calibration import standard_mat
from station.certification import SAILS
from station.equipment.calibrations import CalibrationKind
from station.measuring import Options
from station.review import case_at
from station.station import Station
from tests.boats import boat, on_paper
from tests.released.using import members
from tests.scenes import MAINSAIL_FIGURES, photo_of
from tests.station.sets import photographed

NAME = "Lovelace"
# A comment in the JPEG, and a video behind it.
PHOTO = b"\xff\xd8\xff\xfe\0\x0aLovelace" + photo_of("mainsail")[2:] + b"Lovelace"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """The files of an accepted sail's case, from a station where everything has a person's name."""
    with closing(Station(tmp_path_factory.mktemp("cases"))) as station:
        verified = {"method": "tape", "by": NAME, "date": "2026-01-01", "scale_sigma": [1e-4, 1e-4]}
        mat = standard_mat().as_json() | {"name": NAME, "verified": verified}
        station.calibrations.add(CalibrationKind.MAT, NAME, mat)
        boat_id = station.boats.add(boat(name=NAME, owner=NAME, sails=[], spars=[]), NAME).id
        taken = photographed(station, boat_id, [(f"{NAME}.jpg", PHOTO)], NAME, NAME)
        station.parts.accept(taken.id, {"c2": "316", "c4": "250"}, NAME, confirmed=["c0"])
        station.ruler_trials.add(taken, {"c4": "242,1", "luff": "2108"}, NAME)
        return members(io.BytesIO(station.cases.saved(taken.id)))


def unpack(files, folder, **changes):
    case = json.dumps(json.loads(files["case.json"]) | changes).encode()
    for name, data in (files | {"case.json": case}).items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_bytes(data)
    return Path(folder)


def test_a_case_holds_its_photos_stages_mat_figures_and_readings(saved):
    case = json.loads(saved["case.json"])
    assert case["photos"] == ["photos/photo-1.jpg"]
    assert {"mat.json", "photos/photo-1.jpg", "stages/stage-01-markers-photo-1.jpg"} < set(saved)
    assert max(saved).endswith("-overlay.jpg")
    assert case["figures"]["c"] == pytest.approx(MAINSAIL_FIGURES["c"], abs=1)
    assert case["ruler"] == {"c0": 380, "c2": 316, "c4": 242.1, "luff": 2108}
    assert case["ruler_sources"] == {
        "c0": "confirmed",
        "c2": "typed",
        "c4": "trial",
        "luff": "trial",
    }


def test_a_case_holds_nobodys_name(saved):
    assert [name for name, data in saved.items() if NAME.encode() in name.encode() + data] == []


def test_the_benchmark_scores_packed_and_unpacked_cases_against_the_ruler(saved, tenrater):
    unpack(saved, "cases/blind", photos=[])
    with zipfile.ZipFile("cases/sent.zip", "w") as packed:
        for name, data in saved.items():
            packed.writestr(f"zipped again/{name}", data)
    Path("cases/blind.zip").write_bytes(Path("cases/sent.zip").read_bytes())
    ((part, found),) = tenrater("benchmark", "--cases", "cases", "--json").items()
    assert (part, found["cases"], list(found["refused"])) == ("cases", 2, ["blind"])
    sent, stored = found["each"]["sent.zip"], json.loads(saved["case.json"])["figures"]
    assert sent["errors_mm"]["c0"] == pytest.approx(stored["unrounded"]["c"][0] - 380, abs=0.011)
    assert sent["errors_mm"]["c2"] == pytest.approx(311 - 316, abs=0.6)  # It was drawn 311 wide.
    assert (sent["outside"], found["inside_interval"]) == (["c2"], 0.75)
    assert found["errors_mm"]["c"]["count"] == 3


def test_readings_may_be_added_by_hand(saved, tmp_path):
    typed = {"C0": "380,5", " e ": 88, "Luff_mm": "2108", "h1": "", "h2": None}
    case = case_at(unpack(saved, tmp_path, ruler=typed, ruler_offsets_mm={"E": -2}))
    assert case.ruler_mm == {"c0": 380.5, "E": 90, "luff": 2108}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": "tenrater-boat"}, "not a case that tenrater saved"),
        ({"version": 2}, "newer tenrater"),
        ({"kind": "hull"}, "'hull' is not one of sail, spar"),
        ({"photos": ["../mat.json"]}, "files that are in the case"),
        ({"photos": ["photos/gone.jpg"]}, "It has no photos/gone.jpg"),
        ({"ruler": {"m0": 12}}, "a sail has no figure 'm0'"),
        ({"ruler": {"c0": "38 cm"}}, "ruler.c0: '38 cm' is not a number"),
        ({"ruler": {"c0": 380, "C0": 381}}, "given twice"),
        ({"ruler": [380]}, "ruler holds no keys"),
        ({"options": {"luff": "left"}}, "The option luff is wrong"),
        ({"options": {"grove_mm": 3}}, "'grove_mm' is not one of"),
    ],
)
def test_a_bad_case_is_named_with_its_fault(saved, tenrater, changes, cause):
    said = tenrater("benchmark", "--cases", unpack(saved, "cases/odd", **changes).parent, status=2)
    assert said.startswith(f"{Path('cases/odd')}: ")
    assert cause in said


def test_a_folder_without_cases_and_a_damaged_file_are_refused(tenrater):
    Path("cases").mkdir()
    assert "holds no saved case" in tenrater("benchmark", "--cases", "cases", status=2)
    Path("cases/cut.zip").write_bytes(b"PK\x03\x04")
    assert "cut.zip: That ZIP file is damaged" in tenrater(
        "benchmark", "--cases", "cases", status=2
    )


def test_a_refused_case_has_the_figures_that_were_typed_instead(station):
    boat_id = station.boats.add(boat(registration="GBR 7", sails=[], spars=[]), "Jo").id
    photos = [("a.jpg", photo_of("nothing")), ("cut.jpg", PHOTO[:5000])]
    taken = photographed(station, boat_id, photos)
    station.parts.type_in(boat_id, SAILS, {"name": "main"} | MAINSAIL_FIGURES, "Jo")
    files = members(io.BytesIO(station.cases.saved(taken.id)))
    case = json.loads(files["case.json"])
    assert (case["figures"], case["refusal"]) == (None, taken.refusal)
    assert (len(case["photos"]), case["unreadable_photos"]) == (1, 1)
    assert (case["ruler"]["c1"], case["ruler"]["E"]) == (346, 88)
    assert max(files).endswith("-refusal.jpg")


def test_an_inspections_reading_is_brought_back_to_the_measured_line(station, tmp_path):
    """Against this certificate the sail must slide 20 mm, where it is 3.4 mm narrower or wider."""
    slid = {"c": [380, *(each - 3 for each in MAINSAIL_FIGURES["c"][1:])], "E": 70}
    slid["h"] = [each + 21 for each in MAINSAIL_FIGURES["h"]]
    certificate = on_paper(
        station, boat(registration="GBR 7", sails=[{"name": "main"} | MAINSAIL_FIGURES | slid])
    )
    entry_id = station.events.enter(station.events.add("Open", "Jo"), certificate.id, "Jo")
    tried = station.judging.photograph(entry_id, "sails/main", [("a.jpg", PHOTO)], Options(), "Jo")
    read = {line.symbol: str(round(line.found_mm)) for line in tried.comparison.lines}
    station.judging.by_ruler(tried.id, read | {"c6": "within"}, "Jo")
    (file := tmp_path / "case.zip").write_bytes(station.cases.saved(tried.measurement_id))
    case = json.loads(members(file)["case.json"])
    assert (case["ruler"]["c5"], case["ruler_at_most_mm"]) == (
        pytest.approx(204.5, abs=1),
        {"c6": 170},
    )
    assert case_at(file).ruler_mm["c5"] == pytest.approx(207.6, abs=0.8)  # As it was drawn.

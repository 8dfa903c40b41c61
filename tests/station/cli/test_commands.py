import json
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest

from scale.simulator import Simulator, settling_to
from tests.boats import boat, pdf_text
from tests.scenes import MAINSAIL_FIGURES, photo_of

TOML = """rule = "10r-2018"
name = "Élan"
waterline_mm = 1250
[[sails]]
name = "main"
luff_mm = 2000
c = [490, 490, 490, 490, 490, 490, 490, 490, 490, 490, 490]
E = 0
h = [0, 0]
"""


def written(name, data):
    Path(name).write_bytes(data if isinstance(data, bytes) else json.dumps(data).encode())
    return name


def test_rate_exits_by_the_verdict(tenrater):
    result = tenrater("rate", written("a.json", boat()), "--json")
    assert (result["rule"], result["complies"], result["values"]["rating"]) == (
        "10r-2018",
        True,
        10,
    )
    assert {"clause", "formula", "inputs", "value"} <= result["steps"][0].keys()
    assert "Rating 10.01. Does not comply: H.2" in tenrater(
        "rate", written("b.json", boat(waterline_mm=1251)), status=1
    )
    assert "waterline_mm" in tenrater("rate", written("c.json", boat(waterline_mm=1.25)), status=2)
    assert "Cannot read missing.toml" in tenrater("rate", "missing.toml", status=2)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_boat_file_in_any_usual_encoding(tenrater, encoding):
    written("boat.TOML", TOML.replace("\n", "\r\n").encode(encoding))
    assert tenrater("rate", "boat.TOML", "--pdf", "a.pdf", "--json")["values"]["rating"] == 9.8
    assert "Élan" in pdf_text("a.pdf")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no keys"),
        (b"waterline_mm = 1,25", "line 1"),
        (b'{"rule": 1, "rule": 2}', "given twice"),
        (b'{"a":' + b"[" * 100_000, "nested too deeply"),
        (b" " * 3_000_000, "over 2 MB"),
    ],
    ids=range(5),
)
def test_unreadable_boat_file_names_the_cause(tenrater, data, message):
    assert message in tenrater("rate", written("boat.toml", data), status=2)


def test_no_output_replaces_its_input(tenrater):
    assert "would be overwritten" in tenrater(
        "rate", written("a.json", boat()), "--pdf", "a.json", status=2
    )
    assert "would be overwritten" in tenrater(
        "sail", written("a.jpg", b"x"), "--overlay", "a.jpg", status=2
    )
    tenrater("mat")
    tenrater("calibrate", "mat", "mat.json", "--along", "2409,5", "--across", 748, "-o", "mat.json")
    assert "would be lost" in tenrater("mat", status=2)


def test_sail_and_spar_keys_and_overlay(tenrater):
    sail = tenrater(
        "sail", written("grand-voile été.jpg", photo_of("mainsail")), "--overlay", "é.png", "--json"
    )
    c = sail["c"]
    assert sail["A1"] == 100 * (c[0] + c[-1]) + 200 * sum(c[1:-1])
    assert sail["area_mm2"] == sail["A1"] + sail["A2"] + sail["A3"]
    assert (
        sail["unrounded"].keys()
        == sail["uncertainty"].keys()
        == {"c", "h", "E", "luff_mm", "area_mm2"}
    )
    overlay = cv2.imdecode(np.fromfile("é.png", np.uint8), cv2.IMREAD_COLOR_RGB)
    assert np.all(overlay == (255, 214, 0), axis=2).sum() > sum(c)  # The lines are drawn.
    spar = tenrater("spar", written("mast.jpg", photo_of("mast")), "--deck", 60.5, "--json")
    assert (len(spar["m"]), spar["m"][0]) == (11, 16)
    assert "J.3" in tenrater("spar", "mast.jpg")


def test_folder_is_measured_whole_despite_a_bad_photo(tenrater):
    Path("fleet").mkdir()
    written("fleet/a.JPG", photo_of("mainsail"))
    written("fleet/._a.jpg", b"")
    assert tenrater("sail", "fleet", "--json")["photos"][0]["luff_mm"] == 2108
    written("fleet/0.jpg", photo_of("nothing"))
    assert "0.jpg" in tenrater("sail", "fleet", "--overlay", "seen", status=2)
    assert sorted(path.name for path in Path("seen").iterdir()) == ["0.jpg.png", "a.JPG.png"]


def test_gauge_takes_a_folder_too(tenrater):
    Path("rules").mkdir()
    written("rules/a.jpg", photo_of("check piece"))
    (piece,) = tenrater("gauge", "rules", "--json")["photos"]
    assert (piece["photo"], piece["length_mm"]) == ("a.jpg", pytest.approx(500, abs=0.5))


def test_daily_check_is_logged_and_warns_when_out(tenrater):
    arguments = (
        "gauge",
        written("rule.jpg", photo_of("check piece")),
        "--data",
        "data",
        "--json",
        "--known",
    )
    assert tenrater(*arguments, 500)["passed"]
    assert any(
        "was out by -1." in warning for warning in tenrater(*arguments, 501.5, status=1)["warnings"]
    )
    assert "whole length" in tenrater(*arguments, 50, status=2)


def test_capture_skips_buffered_frames_and_refuses_a_smaller_size(tenrater):
    video = cv2.VideoWriter("camera.avi", cv2.VideoWriter.fourcc(*"MJPG"), 10, (2000, 1496))
    for name in ["nothing"] * 5 + ["mainsail"] * 5:
        frame = cv2.imdecode(np.frombuffer(photo_of(name), np.uint8), cv2.IMREAD_COLOR)
        video.write(cv2.resize(frame[:2992], (2000, 1496), interpolation=cv2.INTER_AREA))
    video.release()
    assert tenrater("capture", "--camera", "camera.avi", "-o", "a.png", "--json")["markers"] >= 60
    assert cv2.imread("a.png")[650, 500].min() > 180  # White cloth, not the green field.
    assert "2000 x 1496" in tenrater(
        "capture", "--camera", "camera.avi", "--size", "3840x2160", "-o", "b.png", status=2
    )
    assert "cannot be opened" in tenrater(
        "capture", "--camera", "none.avi", "-o", "b.png", status=2
    )


def test_weigh_monitor_and_decode(tenrater):
    with Simulator("generic-st-gs", settling_to(5.425, 0.3)) as scale:
        weighed = tenrater("weigh", "--port", scale.port, "--json")
        tenrater("scale", "monitor", "--port", scale.port, "--seconds", 1, "-o", "capture.bin")
    assert (weighed["kg"], weighed["protocol"]) == (5.43, "generic-st-gs")
    readings = tenrater("scale", "decode", "--protocol", "generic-st-gs", "capture.bin", "--json")[
        "readings"
    ]
    assert (readings[1]["kg"], readings[1]["state"]) == ("5.425", "stable")
    assert "not a protocol" in tenrater(
        "scale", "decode", "--protocol", "partial-line", "capture.bin", status=2
    )


def test_load_cell_is_calibrated_step_by_step(tenrater, monkeypatch):
    answers = iter(["0", "2", "6,0", ""])
    with Simulator("tenrater-cell", settling_to(0, 0)) as scale:

        def put_on_and_answer(*_, **__):
            answer = next(answers)
            scale.put_on(settling_to(float(answer.replace(",", ".") or 5.426), 0))
            return answer

        monkeypatch.setattr("click.prompt", put_on_and_answer)
        cell = tenrater("scale", "calibrate", "--port", scale.port, "-o", "cell.json", "--json")
        assert [point["residual_g"] for point in cell["points"]] == [0, 0, 0]
        assert (
            tenrater("weigh", "--port", scale.port, "--cell", "cell.json", "--json")["kg"] == 5.43
        )


def test_commands_without_pictures_do_not_import_opencv(tmp_path):
    (tmp_path / "boat.toml").write_text(TOML, "utf-8")
    program = """
import sys
from station.cli import tenrater
for line in ("rate boat.toml --pdf a.pdf", "weigh --port none", "scale decode --protocol nci boat.toml"):
    tenrater(line.split(), standalone_mode=False)
sys.exit("cv2" in sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, capture_output=True)


def test_inspect_command(tenrater):
    Path("sail.jpg").write_bytes(photo_of("mainsail"))
    for change, status, verdict in ((3, 0, "pass"), (-3, 1, "fail")):
        sail = {"name": "main", "luff_mm": 2108, "E": 91} | {
            k: [v + change * (k == "c" or change > 0) for v in MAINSAIL_FIGURES[k]] for k in "ch"
        }
        Path("boat.json").write_text(json.dumps(boat(sails=[sail])))
        result = tenrater(
            "inspect",
            "boat.json",
            "--sail",
            "Main",
            "sail.jpg",
            "--overlay",
            "a.png",
            "--json",
            status=status,
        )
        assert (result["verdict"], result["excess_mm"]["LP"]) == (
            verdict,
            pytest.approx(-change, abs=0.2),
        )
    assert "Its sails are: main" in tenrater(
        "inspect", "boat.json", "--sail", "jib", "sail.jpg", status=2
    )


def test_doctor_says_what_is_left_and_finds_damage(station, measured, tenrater):
    def examined():
        return tenrater("doctor", "--data", station.folder, "--json", status=1)

    assert [item["ready"] for item in examined()["items"][:3]] == [False, False, False]
    station.mats.verify_print(2400, 750, None, "")
    station.daily_check.make(photo_of("check piece"), 500, "")
    assert [item["ready"] for item in examined()["items"][:3]] == [True, False, True]
    assert examined()["problems"] == []
    (station.archive.folder / measured.photo).write_bytes(photo_of("mast"))
    (station.archive.folder / measured.overlay).unlink()
    assert len(examined()["problems"]) == 2
    assert "no records" in tenrater("doctor", "--data", "mistyped", status=2)

"""The path-traced benchmark: its cloth, truth, lens, phone and scoring. One test needs Mitsuba."""

import io
import json
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import ExifTags, Image

from calibration.layout import FIELD_MM
from station.errors import StationError
from station.trials.benchmark import accuracy
from station.trials.benchmark.scoring import score_folder, sets_of
from station.trials.benchmark.traced import entries_in, trace_missing
from station.trials.render.shapes import SailShape, SparShape
from station.trials.render.things import Print
from station.trials.samples.traced_cases import Staged, TracedCase, cases
from station.trials.samples.traced_rigs import RIGS
from station.trials.traced import phone, picture, room
from station.trials.traced.cloth import CLOTHS, Pattern
from station.trials.traced.drape import Drape
from station.trials.traced.meshes import Finish, tube
from station.trials.traced.rigs import mast_for
from station.trials.traced.scene import Scene
from station.trials.traced.spars import Spar
from station.trials.traced.viewpoint import Lens, Viewpoint
from vision.read.intervals import UNSURE_MM

BENT = Lens(13.2, 0.02, -0.015, 0.005, 0.0004, 2030.0, 1500.0)
# From 1 m, a millimetre is a pixel, and the mat's (0, 0) falls on pixel (19.75, 20).
PLUMB = Viewpoint(
    size_px=(40, 40),
    target_mm=(0.0, 0.0),
    eye_mm=(0.0, 1e-9, 1000.0),
    roll_deg=0.0,
    lens=Lens(1000 * np.hypot(36, 24) / 5040, centre_x_px=19.75, centre_y_px=20.0),
)


def length(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


def small_scene(mesh):
    paper, table = np.array([[0, -9], [9, -9], [9, 9], [0, 9.0]]), room.Table(1320, 420)
    light = room.lighting("lamp", np.random.default_rng(0), table)
    texels = np.zeros((2, 2, 4), np.uint8)
    return Scene(Print("DICT_5X5_250", {}, [paper]), table, (0, 0, 0), light, mesh, texels)


@pytest.mark.parametrize("luff_mm", [(0, 0), (8, 6)])
def test_draped_cloth_keeps_the_lengths_of_its_pattern(luff_mm):
    shape = SailShape(battens=4)
    drape = Drape(shape, 8, 6, curl_mm=50, wave_mm=700, foot_share=0.3, luff_mm=luff_mm)
    for x, y in shape.leech_at(np.linspace(0, 1, 15)):
        assert length(drape.in_space(np.linspace((0, y), (x, y), 200))) == pytest.approx(
            x, abs=0.01
        )
    for edge, within_mm in ((shape.luff_at, 0.1), (shape.foot_at, 0.03), (shape.leech_at, 0.3)):
        flat = edge(np.linspace(0, 1, 301))
        assert length(drape.in_space(flat)) == pytest.approx(length(flat), abs=within_mm)
    assert drape.in_space(shape.leech_at(np.linspace(0, 1, 301)))[:, 2].max() > 5.5


def test_sets_hold_30_sails_20_rigs_and_40_spars_that_differ_by_seed():
    names = [case.name for case in cases(1)]
    assert len(set(names)) == len(names)
    kinds = Counter("rig" if "rigged" in name else name[:4] for name in names)
    assert kinds == {"sail": 30, "rig": 20, "spar": 40}
    first, again, other = (TracedCase("spar-four", seed, 0).staged().entry for seed in (1, 1, 2))
    assert first == again
    assert first["truth"] != other["truth"]


def test_truth_describes_the_sail_that_lies_on_the_table():
    staged = TracedCase("sail-pair", 1, 0).staged()
    mesh, truth = staged.scene.mesh, staged.entry["truth"]
    luff = np.ptp(mesh.points[mesh.texels[:, 0] >= 0, 0])
    assert luff == pytest.approx(truth["luff"], rel=0.03)
    datum = max(staged.entry["scene"]["shape"]["clew"][1], 0)
    assert datum + 200 * (len(truth["c"]) - 1) + truth["E"] == pytest.approx(truth["luff"])
    assert (mesh.points[:, 2] > staged.scene.table.height(*mesh.points[:, :2].T)).all()


@pytest.mark.parametrize("kind", ["main and jib", "jib and main"])
def test_whole_rig_has_the_measured_sail_on_the_field_and_the_other_over_its_edge(kind):
    staged = TracedCase("sail-rigged-pair", 1, RIGS.index(kind)).staged()
    mesh, shape = staged.scene.mesh, SailShape(**staged.entry["scene"]["shape"])
    # The measured sail's pattern is the first in the picture of both.
    split = Pattern(shape, CLOTHS["white"]).texels.shape[1]
    beyond = np.maximum(FIELD_MM[:2] - mesh.points[:, :2], mesh.points[:, :2] - FIELD_MM[2:])
    columns = mesh.texels[:, 0]
    assert beyond[(columns >= 0) & (columns < split)].max() < -10
    assert beyond[columns >= split].max() > 60
    assert staged.entry["parts"]["boom"]["length"] > shape.clew[0]


@pytest.mark.parametrize("seed", range(3))
def test_mast_is_0_to_3_mm_from_the_luff(seed):
    drape = Drape(SailShape(luff_round=5), luff_mm=(8, 6))
    mast = mast_for(drape, "gloss carbon", np.random.default_rng(seed))
    points = mast.bearing([mast.spar.mesh(np.random.default_rng(0))]).points
    luff = drape.in_space(drape.shape.luff_at(np.linspace(0, 1, 99)))
    assert -0.02 < luff[:, 0].min() - points[:, 0].max() < 3


@pytest.mark.parametrize(("end", "past_mm"), [("plug", (0, 0.01)), ("pin", (7, 22))])
def test_plug_is_within_a_spars_length_and_a_pin_is_past_it(end, past_mm):
    wing = Spar(SparShape(((0.0, 24.0), (500.0, 24.0)), 0.5), "wood", ("plain", end))
    width, length, height = np.ptp(wing.mesh(np.random.default_rng(0)).points, axis=0)
    assert (width, height) == pytest.approx((24, 12), abs=0.03)
    assert past_mm[0] - 1e-6 <= length - 500 <= past_mm[1]


def test_tube_is_as_wide_and_as_long_as_it_is_said_to_be():
    points = tube(np.array([[0, 0, 7], [0, 500, 7.0]]), 7, Finish((0, 0, 0), 0.04, 0.1)).points
    assert np.ptp(points, axis=0) == pytest.approx([14, 500, 14], abs=0.02)


def test_rays_return_to_their_pixels():
    view = Viewpoint(eye_mm=(1360.0, 840.0, 1120.0), lens=BENT)
    pixels = np.array([[0, 0], [4031, 3023], [2000, 1500], [100, 2900.0]])
    assert view.project(view.on_table(*pixels.T)[:, :2]) == pytest.approx(pixels, abs=0.005)


def test_print_is_drawn_with_the_first_pixel_centred_on_zero():
    row = picture.bare_mat(small_scene(None), PLUMB)[20, 19:22, 1]
    assert (row - row[0]) / (row[2] - row[0]) == pytest.approx([0, 0.75, 1], abs=0.005)


def test_traced_tube_lies_where_the_lens_puts_it():
    try:
        from station.trials.traced.paths import Tracer
    except ImportError:
        pytest.skip("the trace extra is not installed")
    mesh = tube(np.array([[0, -50, 0], [0, 50, 0.0]]), 5, Finish((0, 0, 0), 0.04, 0.1))
    pixels = np.column_stack([np.arange(40), np.full(40, 20)])
    cover = Tracer(small_scene(mesh), PLUMB).cover(pixels, 1024)[:, 4]
    assert cover.sum() == pytest.approx(10, abs=0.02)
    assert cover @ np.arange(40) / cover.sum() == pytest.approx(19.75, abs=0.01)


def test_tracing_without_mitsuba_is_refused_with_the_remedy(tmp_path):
    program = "import sys; sys.modules['mitsuba'] = None; from station.cli import main; main()"
    arguments = [sys.executable, "-c", program, "benchmark", "traced", "--cache", tmp_path]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert (done.returncode, "tenrater[trace]" in done.stderr) == (2, True)


@pytest.mark.parametrize("hand", [{}, {"shake_px": (2.0, 1.0), "local_tone": 0.3}])
def test_phone_sharpens_a_bar_without_moving_it(hand):
    light = np.full((64, 96, 3), 0.05, np.float32)
    light[:, 32:64] = 0.5
    settings = phone.Phone(sharpening=1.0, vignetting=0, noise=0.003, stated_focal_35mm=27, **hand)
    image = Image.open(io.BytesIO(phone.photo(light, settings, np.random.default_rng(0))))
    profile = np.asarray(image.convert("L"), float).mean(axis=0)
    bar = (profile - profile[:16].mean())[24:72]
    assert bar @ np.arange(24, 72) / bar.sum() == pytest.approx(47.5, abs=0.05)
    assert profile.max() > profile[48] + 3
    assert image.getexif().get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.FocalLengthIn35mmFilm] == 27
    assert image.layer[0][1:3] == (2, 2)
    silent = phone.photo(light, replace(settings, stated_focal_35mm=None), np.random.default_rng(0))
    assert not Image.open(io.BytesIO(silent)).getexif()


def test_only_missing_cases_are_traced(tmp_path, monkeypatch):
    photos = iter([b"first", b"second", b"third"])
    monkeypatch.setattr(Staged, "photos", lambda _: [next(photos)])
    wanted = [TracedCase("spar-single", 1, number) for number in (0, 1)]
    trace_missing(tmp_path, wanted[:1])
    trace_missing(tmp_path, wanted)
    kept = [(tmp_path / entry["photos"][0]).read_bytes() for entry in entries_in(tmp_path).values()]
    assert kept == [b"first", b"second"]


def test_folder_is_scored_with_figures_by_hand_as_refusals(tmp_path, monkeypatch):
    def measure(kind, setup, photos, options):
        if photos == [b"refused"]:
            raise StationError("No spar.")
        figures = SimpleNamespace(
            unrounded=SimpleNamespace(m=[12.3, 9.6], length_mm=400),
            uncertainty=SimpleNamespace(m=[0.5, 0.3], length_mm=1),
            by_hand=["m1"] * (photos == [b"doubted"]),
        )
        return SimpleNamespace(figures=figures)

    monkeypatch.setattr(accuracy, "measure", measure)
    entries = {}
    for name in ("measured", "doubted", "refused"):
        (tmp_path / name).write_text(name)
        entries[name] = {
            "command": "spar",
            "photos": [name],
            "truth": {"m": [12, 10], "length": 400},
        }
    (tmp_path / "truth.json").write_text(json.dumps(entries))
    score = score_folder(tmp_path)["spar-single"]
    assert (score["cases"], list(score["refused"])) == (3, ["doubted", "refused"])
    assert score["m"] == pytest.approx(
        {"rms_mm": 0.125**0.5, "worst_mm": 0.4, "worst_case": "measured"}
        | {"inside_interval": 0.5, "worst_excess_mm": 0.1, "median_half_width_mm": 0.4}
    )
    assert score["all"]["inside_interval"] == pytest.approx(2 / 3)


def test_rigs_spars_are_sets_of_their_own_and_kept_figures_count(tmp_path, monkeypatch):
    """The wing reads right only with its height. The mast has one section left to callipers."""

    def measure(kind, setup, photos, options):
        m = {"mast": [13, 15], "boom": [10, 10], None: [20, options.height_mm or 0]}[options.part]
        figures = SimpleNamespace(
            unrounded=SimpleNamespace(m=m),
            uncertainty=SimpleNamespace(m=[UNSURE_MM if options.part == "mast" else 0.5, 0.5]),
            by_hand=["m0"] * (options.part == "mast"),
        )
        return SimpleNamespace(figures=figures)

    monkeypatch.setattr(accuracy, "measure", measure)
    (tmp_path / "photo").write_text("")
    entry = {"command": "spar", "photos": ["photo"], "truth": {"m": [20, 8]}}
    entry |= {
        "options": {"height_mm": 8},
        "parts": {"mast": {"m": [13, 13]}, "boom": {"m": [10, 10]}},
    }
    (tmp_path / "truth.json").write_text(json.dumps({"wing": entry}))
    scores = score_folder(tmp_path)
    found = {
        name: (each["every_figure_given"], each["given"]["all"]["worst_excess_mm"])
        for name, each in scores.items()
    }
    assert found == {
        "spar-single": (1, 0),
        "spar-single-boom": (1, 0),
        "spar-single-mast": (0, 1.5),
    }


@pytest.mark.parametrize(
    ("name", "eyes_mm", "expected"),
    [
        ("rigged-white", [[60, -180, 2400]], ["sail-single", "sail-single-overhead"]),
        ("standing", [[-90, -1150, 1800]], ["sail-single"]),
        ("rigged-frosted", [[40, -420, 1120]] * 2, ["sail-rigged-pair"]),
        ("walk", [[-720, -470, 1080]] * 4, ["sail-four"]),
    ],
)
def test_cases_from_elsewhere_fall_into_the_same_sets(name, eyes_mm, expected):
    entry = {"command": "sail", "photos": eyes_mm, "scene": {"eyes_mm": eyes_mm}}
    assert sets_of(name, entry) == expected

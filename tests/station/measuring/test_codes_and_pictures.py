"""A refusal's code, its picture, and the pictures of the stages."""

import ast
import json
import re
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from station import StationError, cli, measure_sail, measure_spar
from station.measuring import Kind, Options, Workers, from_photos, jobs
from tests.scenes import MAINSAIL_FIGURES, NOMINAL, photo_of
from tests.station.sets import (
    blank_photo,
    find_every_sail_on_a_rig,
    leave_c3_to_a_ruler,
    pair,
    red_places,
    refuse_every_sail,
)
from vision.draw.overlay import draw_sail
from vision.sail import measure_sail as sail_in

ROOT = Path(__file__).parents[3]
TABLE = (
    (ROOT / "docs/commands.md").read_text("utf-8").partition("## Refusals")[2].partition("\n## ")[0]
)
LISTED = {
    code for row in re.findall(r"^\| (`.*?) \|", TABLE, re.M) for code in re.findall("`(.+?)`", row)
}


def source_nodes():
    for package in ("calibration", "vision", "station"):
        for path in (ROOT / package).rglob("*.py"):
            yield from ast.walk(ast.parse(path.read_text("utf-8")))


def codes_given(node):
    """To a refusal as it is made, or as the default of its class."""
    if isinstance(node, ast.Call) and re.search("Error$|^Gap$", getattr(node.func, "id", "")):
        given = [*node.args[1:2], *(each.value for each in node.keywords if each.arg == "code")]
    elif isinstance(node, ast.ClassDef) and node.name.endswith("Error"):
        settings = (each for each in node.body if isinstance(each, ast.Assign))
        given = [each.value for each in settings if ast.unparse(each.targets[0]) == "code"]
    else:
        given = []
    constants = (each.value for each in given if isinstance(each, ast.Constant))
    return [each for each in constants if isinstance(each, str)]


@pytest.fixture(scope="module")
def nodes():
    return list(source_nodes())


def test_every_code_in_the_source_is_in_the_manual(nodes):
    used = {code for node in nodes for code in codes_given(node)}
    assert {"left-to-ruler", "not-found", "gap-in-views"} <= used
    assert sorted(used - LISTED) == []
    assert [code for code in LISTED if not re.fullmatch("[a-z]+(-[a-z]+)*", code)] == []


def test_every_code_in_the_manual_is_in_the_source(nodes):
    texts = {node.value for node in nodes if isinstance(node, ast.Constant)}
    assert sorted(LISTED - texts) == []


@pytest.fixture
def photos(tenrater):
    files = {"sail.jpg": photo_of("mainsail"), "blank.jpg": blank_photo(), **dict(pair())}
    for name, data in files.items():
        Path(name).write_bytes(data)


@pytest.mark.usefixtures("photos")
@pytest.mark.parametrize(
    ("photo", "options", "code"),
    [
        ("missing.jpg", {}, "cannot-read"),
        (".", {}, "is-a-folder"),
        ("sail.jpg", {"part": "gaff"}, "bad-value"),
        ("sail.jpg", {"deck_mm": -1}, "bad-value"),
        ("sail.jpg", {"mat": "blank.jpg"}, "bad-document"),
        ("sail.jpg", {"overlay": "sail.jpg"}, "would-overwrite"),
    ],
)
def test_a_program_is_told_the_cause_in_a_word(photo, options, code):
    with pytest.raises(StationError) as refusal:
        measure_spar(photo, **options)
    assert refusal.value.code == code


@pytest.mark.usefixtures("photos")
def test_a_figure_left_to_a_ruler_has_its_code_and_its_overlay(tenrater, monkeypatch):
    leave_c3_to_a_ruler(monkeypatch)
    said = tenrater("sail", "sail.jpg", "--overlay", "seen.jpg", status=2)
    assert said.endswith("callipers. [left-to-ruler]\n")
    assert Path("seen.jpg").exists()


def test_the_overlay_rings_the_line_that_is_left_to_a_ruler():
    placed = NOMINAL.placed([photo_of("mainsail")])
    sail = sail_in(placed, from_photos.PITCHES)
    drawing = draw_sail(placed, replace(sail, by_hand=("c3",)))
    rgb = drawing.finish()
    rings_mm = drawing.raster.to_mm(np.argwhere((rgb == (255, 30, 30)).all(axis=-1))[:, ::-1])
    up_the_sail_mm = sail.grid.frame.from_mat(rings_mm)[0]
    assert 560 < up_the_sail_mm.min() < 600 < up_the_sail_mm.max() < 640


@pytest.mark.usefixtures("photos")
def test_a_refusal_keeps_its_code_and_marks_its_place_in_the_photo_that_it_names(monkeypatch):
    refuse_every_sail(monkeypatch, at_mm=[(660, 420), (np.nan, 0)], photos=[2])
    with pytest.raises(StationError, match="It moved") as refusal:
        measure_sail(["near.jpg", "far.jpg"], overlay="seen.png", stages="stages")
    assert refusal.value.code == "moved"
    # The mat is 2640 by 841 mm.
    assert red_places(Path("seen.png").read_bytes()).mean(axis=0) == pytest.approx(
        (0.25, 0.5), abs=0.02
    )
    assert sorted(path.name for path in Path("stages").iterdir()) == [
        "stage-01-markers-photo-1.jpg",
        "stage-02-foreground-photo-1.jpg",
        "stage-03-markers-photo-2.jpg",
        "stage-04-foreground-photo-2.jpg",
        "stage-05-find-photo-1.jpg",
        "stage-06-refusal.jpg",
    ]


@pytest.mark.usefixtures("photos")
def test_the_photo_that_could_not_be_placed_is_shown_as_it_is(tenrater):
    tenrater("sail", "sail.jpg", "blank.jpg", "--overlay", "seen.png", "--stages", "s", status=2)
    assert Image.open("seen.png").getpixel((320, 240)) == pytest.approx((10, 20, 200), abs=4)
    names = sorted(path.stem[9:] for path in Path("s").iterdir())
    assert names == ["foreground-photo-1", "markers-photo-1", "refusal", "unplaced-photo-2"]


def test_stages_end_in_the_overlay_and_replace_only_those_of_an_earlier_run(tenrater):
    Path("s").mkdir()
    Path("s/stage-40-refusal.jpg").write_bytes(b"old")
    Path("s/rule.jpg").write_bytes(photo_of("check piece"))
    tenrater("gauge", "s/rule.jpg", "--stages", "s", "--known", 500, "--data", "records")
    names = sorted(path.name for path in Path("s").iterdir())
    assert names[:2] == ["rule.jpg", "stage-01-markers-photo-1.jpg"]
    assert names[-1].endswith("-overlay.jpg")
    markers, foreground = (np.asarray(Image.open(f"s/{name}"), int) for name in names[1:3])
    rows, columns = markers.shape[:2]
    on_the_piece, beside_it = (round(rows * 0.495), columns * 2 // 5), (rows // 3, columns * 2 // 5)
    assert np.abs(foreground - markers)[on_the_piece].max() > 50
    assert np.abs(foreground - markers)[beside_it].max() < 5
    assert "overwritten" in tenrater("gauge", f"s/{names[1]}", "--stages", "s", status=2)


def test_a_folder_gives_each_refused_photo_its_code_and_its_pictures(tenrater):
    Path("sails").mkdir()
    Path("sails/blank.jpg").write_bytes(blank_photo())
    with pytest.raises(StationError) as alone:
        measure_sail("sails/blank.jpg")
    words = ["sail", "sails", "--overlay", "seen", "--stages", "stages", "--json"]
    result = CliRunner().invoke(cli.tenrater, words)
    assert json.loads(result.stdout)["photos"][0]["code"] == alone.value.code != "refused"
    assert result.stderr.endswith("[some-refused]\n")
    assert Path("seen/blank.jpg.png").exists()
    assert Path("stages/blank.jpg-stages/stage-02-refusal.jpg").exists()


def test_a_refusal_comes_back_from_a_worker_with_its_code_and_picture():
    job = jobs.measured, Kind.SAIL, NOMINAL, [blank_photo()], Options()
    with closing(Workers()) as workers:
        with pytest.raises(StationError) as here:
            workers.run(*job)
        workers.start()
        with pytest.raises(StationError) as there:
            workers.run(*job)
    assert there.value.code == here.value.code != "refused"
    assert there.value.picture.startswith(b"\xff\xd8")


@pytest.mark.usefixtures("photos")
def test_a_rigged_sail_names_its_spars_and_one_of_them_can_be_asked_for(tenrater, monkeypatch):
    asked = find_every_sail_on_a_rig(monkeypatch)
    sail = tenrater("sail", "sail.jpg", "--json")
    tenrater("spar", "sail.jpg", "--part", "Boom")
    measure_spar("sail.jpg", part="mast")
    assert (sail["spars"], asked) == (["mast", "boom"], ["boom", "mast"])


@pytest.mark.usefixtures("photos")
def test_a_sails_area_has_an_interval_that_holds_the_drawn_one():
    c, h, E = (MAINSAIL_FIGURES[key] for key in ("c", "h", "E"))
    # The drawn edges are straight: a trapezium 2088 mm high, and the strips of K.2.3 c below it.
    drawn_mm2 = (c[0] + 20) / 2 * (2000 + E) + 25 * (h[0] + h[-1]) + 50 * sum(h[1:-1])
    sail = measure_sail("sail.jpg")
    assert abs(sail.unrounded.area_mm2 - drawn_mm2) < sail.uncertainty.area_mm2 < 0.02 * drawn_mm2

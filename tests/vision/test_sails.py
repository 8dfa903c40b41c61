"""On renders. The true figures come from the shapes that were drawn."""

from dataclasses import replace

import numpy as np
import pytest

from station import measuring
from station.benchmark.accuracy import outcome
from station.render.camera import Camera
from station.render.shapes import Placement, SailShape, SparShape
from station.render.things import Sail, Spar
from tests.scenes import (
    MAINSAIL,
    MAINSAIL_FIGURES,
    NOMINAL,
    assert_matches_the_drawing,
    photo_of,
    scene,
)
from vision import VisionError


def measure(*things, **options):
    return measuring.sail(NOMINAL, scene(*things), options).figures


def test_figures_worked_by_hand():
    figures = measuring.sail(NOMINAL, photo_of("mainsail"), {}).figures
    exact = 380 - 360 * np.arange(0, 2001, 200) / 2088
    assert figures["unrounded"]["c"] == pytest.approx(exact, abs=0.15)
    assert figures["unrounded"]["h"] == pytest.approx(20 - np.arange(8) * 1000 / 380, abs=0.15)
    assert (figures["E"], figures["luff_mm"]) == (88, 2108)
    assert figures["c"] == pytest.approx(MAINSAIL_FIGURES["c"], abs=1)
    assert any("unverified" in warning for warning in figures["warnings"])


# 1007, 1040 and 2017 lie close to the field's edge; 2033 runs to a slender tip.
@pytest.mark.parametrize("seed", [0, 9, 1007, 1040, 2017, 2033])
def test_plain_cloth_anywhere_on_the_mat(seed):
    errors = outcome("plain", None, seed).errors
    assert np.abs(errors["c"]).max() < 0.5
    assert np.sqrt(np.mean(np.square(errors["c"]))) < 0.3
    assert np.abs([*errors["h"], *errors["E"], *errors["luff_mm"]]).max() < 1


def test_real_sails_of_every_cloth():
    outcomes = [outcome("real", None, seed) for seed in (*range(8), 82, 163, 6048)]
    errors, claimed = (
        np.concatenate([getattr(o, key)["c"] for o in outcomes])
        for key in ("errors", "half_widths")
    )
    assert np.abs(errors).max() < 1
    assert np.sqrt(np.mean(errors**2)) < 0.3
    assert np.mean(np.abs(errors) <= claimed) >= 0.9
    assert np.median(claimed) <= 0.7
    assert max(np.abs(o.errors[key]).max() for o in outcomes for key in ("h", "E", "luff_mm")) < 1.5


def test_a_point_that_jpeg_has_blunted_is_read_in_full_or_refused():
    patched, clear_in_glare = (outcome("real", None, seed) for seed in (3111, 3467))
    assert abs(patched.errors["luff_mm"][0]) < 1.5
    assert "tip of the head" in clear_in_glare.refusal


def test_luff_along_a_printed_line_face_down_and_head_to_the_left():
    sail = Sail(SailShape(luff_round=0), Placement((2306, 150.5), 180, flipped=True), "black")
    assert_matches_the_drawing(measure(sail), sail.shape)


def test_hollows_are_bridged_and_the_datum_goes_through_a_higher_tack():
    shape = SailShape(2050, (410, -30), head_width=30, luff_round=-5, roach=-25, foot_round=-8)
    figures = measure(Sail(shape))["unrounded"]
    assert figures["c"] == pytest.approx(410 - 380 * (np.arange(0, 2001, 200) + 30) / 2080, abs=0.4)
    assert figures["h"] == pytest.approx(np.arange(9) * 50 * 30 / 410, abs=0.4)


def test_luff_can_be_the_more_curved_edge():
    shape = SailShape(luff_round=14, roach=3)
    assert_matches_the_drawing(measure(Sail(shape), luff="curved"), shape)


@pytest.mark.parametrize(("length_mm", "within"), [(6, True), (26, False)])
def test_attachments_are_left_out_and_their_share_reported(length_mm, within):
    sail = Sail(
        details=frozenset({"attachments", "tell-tales", "stiffener"}), attachment_mm=length_mm
    )
    figures = measure(sail)
    assert_matches_the_drawing(figures, sail.shape)
    assert figures["attachments"]["share"] == pytest.approx(9 * length_mm / 2086, abs=0.005)
    assert figures["attachments"]["within_limits"] is within


def test_tack_without_a_corner_goes_by_its_mark_or_by_the_foot():
    sail = Sail(replace(MAINSAIL.shape, clew=(380, 38), roach=30), corner_radius=45)
    photo = scene(sail)
    unmarked = measuring.sail(NOMINAL, photo, {}).figures
    lowest = sail.shape.outline(45)[:, 1].min()
    assert unmarked["unrounded"]["luff_mm"] == pytest.approx(2108 - lowest, abs=1.5)
    assert all(f"G.1.4 {clause}" in " ".join(unmarked["warnings"]) for clause in "ik")
    for height, luff in ((20, 2088), (45, 2108 - lowest)):  # The second is too far above the foot.
        mark = Camera().project(sail.placement.on_mat(np.array([[0.0, height]])))[0]
        marked = measuring.sail(NOMINAL, photo, {"tack_mark_px": list(mark)}).figures
        assert marked["unrounded"]["luff_mm"] == pytest.approx(luff, abs=1.5)


def test_widths_start_behind_the_groove():
    plain, behind = (
        measuring.sail(NOMINAL, photo_of("mainsail"), o).figures for o in ({}, {"groove_mm": 3})
    )
    assert np.subtract(plain["unrounded"]["c"], behind["unrounded"]["c"]) == pytest.approx(
        3, abs=0.05
    )


def test_sail_on_its_mast_is_measured_from_the_masts_aft_edge():
    mast = Spar(SparShape(((0, 14), (2260, 14))), Placement((120, 193)))
    sail = Sail(SailShape(luff_round=0))
    assert_matches_the_drawing(measure(sail, mast), sail.shape)


def test_second_photo_shows_whether_the_sail_is_flat():
    def compared(lift_mm):
        views = [Camera(tilt_deg=10, tilt_towards_deg=way) for way in (0, 180)]
        first, second = (scene(Sail(lift_mm=lift_mm), camera=view) for view in views)
        return measuring.sail(NOMINAL, first, {}, second).figures

    assert compared(0)["lift_mm"] < 1
    with pytest.raises(VisionError, match="not flat: the leech stands about 10 mm"):
        compared(10)
    with pytest.raises(VisionError, match="too near the same place"):
        measuring.sail(NOMINAL, photo_of("mainsail"), {}, photo_of("mainsail"))


def test_untouched_outline_gives_the_same_figures():
    found = measuring.sail(NOMINAL, scene(Sail(SailShape(battens=3, scallop=3))), {})
    again = measuring.sail(NOMINAL, photo_of("nothing"), {"marking": found.geometry()})
    for key, value in found.figures["unrounded"].items():
        assert again.figures["unrounded"][key] == pytest.approx(value, abs=0.06)


def test_mat_file_with_only_the_documented_keys():
    full = NOMINAL.mat.as_json()
    setup = measuring.Setup.from_json(
        {key: full[key] for key in ("dictionary", "marker_mm", "markers")}
    )
    assert_matches_the_drawing(
        measuring.sail(setup, photo_of("mainsail"), {}).figures, MAINSAIL.shape
    )

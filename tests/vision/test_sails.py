"""On renders. The true figures come from the shapes that were drawn."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest

from station.equipment import Setup
from station.measuring import Options, from_photos
from station.trials.benchmark.accuracy import outcome
from station.trials.render.camera import Camera
from station.trials.render.canvas import bar
from station.trials.render.shapes import Placement, SailShape, SparShape
from station.trials.render.things import Flat, Sail, Spar
from station.trials.samples.demo import beside_the_table
from tests.scenes import (
    MAINSAIL,
    MAINSAIL_FIGURES,
    NOMINAL,
    assert_matches_the_drawing,
    measured_sail,
    photo_of,
    scene,
)
from vision import VisionError


def measure(*things, **options):
    return measured_sail(scene(*things), **options)


def test_figures_worked_by_hand():
    photos = [scene(MAINSAIL, camera=Camera(tilt_deg=20, tilt_towards_deg=way)) for way in (0, 180)]
    figures = measured_sail(*photos)
    exact = 380 - 360 * np.arange(0, 2001, 200) / 2088
    assert figures.unrounded.c == pytest.approx(exact, abs=0.15)
    assert figures.unrounded.h == pytest.approx(20 - np.arange(8) * 1000 / 380, abs=0.15)
    assert (figures.E, figures.luff_mm) == (88, 2108)
    assert figures.c == pytest.approx(MAINSAIL_FIGURES["c"], abs=1)
    assert any("unverified" in warning for warning in figures.warnings)


# These renders have no shadow at all, and the estimator expects a thin one beside dark cloth.
BLACK = pytest.mark.xfail(reason="Black cloth with no shadow reads 0.5 to 0.6 mm narrow.")
plain = cache(partial(outcome, "plain", None))


@pytest.mark.parametrize(
    "seed", [0, 1040, *(pytest.param(n, marks=BLACK) for n in (9, 1007, 2017, 2033))]
)
def test_plain_cloth_is_within_half_a_millimetre(seed):
    assert np.abs(plain(seed).errors["c"]).max() < 0.5


# 1007, 1040 and 2017 lie close to the field's edge; 2033 runs to a slender tip.
@pytest.mark.parametrize("seed", [0, 9, 1007, 1040, 2017, 2033])
def test_plain_cloth_anywhere_on_the_mat(seed):
    found = plain(seed)
    assert np.abs(found.errors["h"]).max() < 1
    assert all(
        np.less(np.abs(found.errors[key]), found.half_widths[key]).all() for key in found.errors
    )


def test_real_sails_of_every_cloth():
    outcomes = [outcome("real", None, seed) for seed in (*range(8), 82, 163, 6048)]
    errors, claimed = (
        np.concatenate([getattr(o, key)["c"] for o in outcomes])
        for key in ("errors", "half_widths")
    )
    assert np.abs(errors).max() < 1
    assert np.sqrt(np.mean(errors**2)) < 0.3
    assert np.mean(np.abs(errors) <= claimed) >= 0.9
    assert np.median(claimed) <= 1.2
    assert max(np.abs(o.errors[key]).max() for o in outcomes for key in ("h", "E", "luff_mm")) < 1.5


def test_a_point_that_jpeg_has_blunted_is_read_in_full_or_left_to_a_ruler():
    patched, clear_in_glare = (outcome("real", None, seed) for seed in (3111, 3467))
    assert abs(patched.errors["luff_mm"][0]) < 1.5
    assert "by hand: E, luff" in clear_in_glare.refusal


def test_luff_along_a_printed_line_face_down_and_head_to_the_left():
    sail = Sail(SailShape(luff_round=0), Placement((2306, 150.5), 180, flipped=True), "black")
    assert_matches_the_drawing(measure(sail), sail.shape)


def test_hollows_are_bridged_and_the_datum_goes_through_a_higher_tack():
    shape = SailShape(2050, (410, -30), head_width=30, luff_round=-5, roach=-25, foot_round=-8)
    figures = measure(Sail(shape)).unrounded
    assert figures.c == pytest.approx(410 - 380 * (np.arange(0, 2001, 200) + 30) / 2080, abs=0.4)
    assert figures.h == pytest.approx(np.arange(9) * 50 * 30 / 410, abs=0.4)


def test_straight_leech_and_round_luff_are_not_guessed_at():
    shape = SailShape(luff_round=5, roach=0)
    with pytest.raises(VisionError, match="Either long edge could be the luff"):
        measure(Sail(shape))
    assert_matches_the_drawing(measure(Sail(shape), luff="curved"), shape)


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
    assert figures.attachments.share == pytest.approx(9 * length_mm / 2086, abs=0.005)
    assert figures.attachments.within_limits is within


def test_tack_without_a_corner_goes_by_its_mark_or_by_the_foot():
    sail = Sail(replace(MAINSAIL.shape, clew=(380, 38), roach=30), corner_radius=45)
    photo = scene(sail)
    unmarked = measured_sail(photo)
    lowest = sail.shape.outline(45)[:, 1].min()
    assert unmarked.unrounded.luff_mm == pytest.approx(2108 - lowest, abs=1.5)
    assert all(f"G.1.4 {clause}" in " ".join(unmarked.warnings) for clause in "ik")
    for height, luff in ((20, 2088), (45, 2108 - lowest)):  # The second is too far above the foot.
        mark = Camera().project(sail.placement.on_mat(np.array([[0.0, height]])))[0]
        marked = measured_sail(photo, tack_mark_px=tuple(mark))
        assert marked.unrounded.luff_mm == pytest.approx(luff, abs=1.5)


def test_widths_start_behind_the_groove():
    whole, behind = (measured_sail(photo_of("mainsail"), groove_mm=mm) for mm in (None, 3))
    assert np.subtract(whole.unrounded.c, behind.unrounded.c) == pytest.approx(3, abs=0.05)


def test_sail_on_its_mast_is_measured_from_the_masts_aft_edge():
    class InTheGroove(Sail):
        def _height(self, points_mm):
            return 7 * np.exp(-((self.placement.off_mat(points_mm)[:, 0] / 80) ** 2))

    mast = Spar(SparShape(((0, 14), (2260, 14))), Placement((120, 193)))
    sail = InTheGroove(SailShape(luff_round=0))
    # The renderer paints in order, so whichever is nearer the camera comes last.
    cameras = sorted(map(beside_the_table, (1, -1)), key=lambda camera: camera.position_mm[1])
    photos = [scene(sail, mast, camera=cameras[0]), scene(mast, sail, camera=cameras[1])]
    assert_matches_the_drawing(measured_sail(*photos), sail.shape, 0.8, 1.5)


@pytest.mark.parametrize(("cloth", "gap_mm"), [("red", 3), ("blue", 2.2), ("clear", 2.2)])
def test_narrow_gap_beside_the_mast_is_not_taken_for_cloth(cloth, gap_mm):
    sail, axis_mm = Sail(SailShape(luff_round=0), cloth=cloth), (120, 200 - gap_mm - 7)
    mast = Spar(SparShape(((0, 14), (2260, 14))), Placement(axis_mm), shadow_mm=(0, 1.5))
    figures = measure(sail, mast)
    errors = np.subtract(figures.unrounded.c, sail.shape.truth()["c"])
    assert (np.abs(errors) < figures.uncertainty.c).all()


@pytest.mark.parametrize(("length_mm", "width_mm"), [(100, 45), (160, 30), (260, 5)])
def test_what_lies_over_the_leech_is_not_taken_for_cloth(length_mm, width_mm):
    sail, half = Sail(SailShape(roach=0, luff_round=0)), length_mm / 2 * np.array([1, -0.177])
    figures = measure(
        sail, Flat(bar(*np.add((1240, 412), [-half, half]), width_mm), (230, 200, 30))
    )
    assert "c5" in figures.by_hand
    assert_matches_the_drawing(figures, sail.shape)


def test_untouched_outline_gives_the_same_figures():
    found = from_photos.sail(NOMINAL, scene(Sail(SailShape(battens=3, scallop=3))), Options())
    again = measured_sail(photo_of("nothing"), marking=found.geometry())
    for key in ("c", "h", "E", "luff_mm"):
        value = getattr(found.figures.unrounded, key)
        assert getattr(again.unrounded, key) == pytest.approx(value, abs=0.06)


def test_mat_file_with_only_the_documented_keys():
    full = NOMINAL.mat.as_json()
    setup = Setup.from_json({key: full[key] for key in ("dictionary", "marker_mm", "markers")})
    assert_matches_the_drawing(
        from_photos.sail(setup, photo_of("mainsail"), Options()).figures, MAINSAIL.shape
    )

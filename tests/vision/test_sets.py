"""Sets of quick renders, from where a person can stand. The true figures are those drawn."""

import io
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from PIL import Image

from calibration import CalibrationError
from station.errors import StationError
from station.measuring import Kind, Options, from_photos, jobs
from station.trials.render.camera import Camera, Exposure
from station.trials.render.canvas import bar, disc
from station.trials.render.shapes import Placement, SailShape
from station.trials.render.things import Flat, Sail, photograph
from station.trials.samples.demo import beside_the_table
from station.trials.samples.prints import standard_print
from tests.scenes import (
    MAST,
    NOMINAL,
    assert_matches_the_drawing,
    measured_sail,
    measured_spar,
    photo_of,
    scene,
    worst_errors,
)
from vision import VisionError
from vision.find.coverage import coverage

CURLED = Sail(SailShape(battens=3), lift_mm=6)
QUARTERS = [(-1, 1), (1, 1), (1, -1), (-1, -1)]


def at_a_corner(end, side):
    """The main camera, 1.1 m up at a long side, over one half of the mat."""
    return Camera(
        (3200, 2400),
        target_mm=(1320 + 680 * end, 420),
        distance_mm=math.hypot(1100, 450),
        view_mm=1680,
        tilt_deg=22,
        tilt_towards_deg=90 + 90 * side,
        roll_deg=90 - 90 * side,
    )


def sag(points):
    return -3 * np.cos(np.pi * (points[:, 0] - 1320) / 2640)


@cache
def quarter(number, thing=CURLED):
    return scene(thing, camera=at_a_corner(*QUARTERS[number]))


@cache
def from_the_side(side, thing=CURLED):
    return scene(thing, camera=beside_the_table(side))


def moved(thing, along_mm, across_mm):
    x, y = thing.placement.at_mm
    return replace(thing, placement=replace(thing.placement, at_mm=(x + along_mm, y + across_mm)))


def test_four_halves_in_any_order_give_the_flat_pattern_and_the_lift():
    figures, shuffled = (
        measured_sail(*map(quarter, order)) for order in ((0, 1, 2, 3), (2, 0, 3, 1))
    )
    assert_matches_the_drawing(figures, CURLED.shape)
    assert (figures.views, figures.by_hand) == (4, [])
    assert figures.lift_mm == pytest.approx(6, abs=0.5)
    assert np.median(figures.uncertainty.c) < 0.5
    assert shuffled.unrounded.c == pytest.approx(figures.unrounded.c, abs=0.05)


def test_different_lenses_make_one_set():
    figures = measured_sail(quarter(0), quarter(1), from_the_side(-1))
    assert_matches_the_drawing(figures, CURLED.shape, c_mm=0.8)
    assert figures.lift_mm == pytest.approx(6, abs=0.7)


def test_one_photo_allows_for_the_lift_it_cannot_see_and_asks_for_another():
    oblique, overhead = measured_sail(from_the_side(-1)), measured_sail(scene(CURLED))
    errors = np.abs(np.subtract(oblique.unrounded.c, CURLED.shape.truth()["c"]))
    assert errors.max() > 1
    assert (errors < oblique.uncertainty.c).all()
    assert np.median(oblique.uncertainty.c) > 1.5 * np.median(overhead.uncertainty.c)
    assert oblique.lift_mm is None
    assert any("other long side" in warning for warning in oblique.warnings)


def test_a_photo_given_twice_narrows_nothing():
    once, twice = measured_sail(from_the_side(1)), measured_sail(from_the_side(1), from_the_side(1))
    assert (twice.views, twice.uncertainty) == (1, once.uncertainty)


def test_a_copy_in_another_format_shows_no_lift():
    Image.open(io.BytesIO(from_the_side(-1))).save(copy := io.BytesIO(), "TIFF")
    figures = measured_sail(from_the_side(-1), copy.getvalue())
    assert figures.lift_mm is None
    assert np.median(figures.uncertainty.c) > 1.5


def test_table_that_sags_is_measured():
    class Sagging(Sail):
        def _height(self, points_mm):
            return sag(points_mm)

    things = [replace(standard_print(), relief=sag), Sagging()]
    figures = measured_sail(*(photograph(things, beside_the_table(side)) for side in (1, -1)))
    assert_matches_the_drawing(figures, Sail().shape)
    assert figures.lift_mm < 0.7


@pytest.mark.parametrize("numbers", [(0,), (0, 3)])
def test_a_gap_is_refused_and_the_next_place_shown(numbers):
    photos = [quarter(number) for number in numbers]
    with pytest.raises(VisionError, match="runs out of photo [12], and no other shows the rest"):
        measured_sail(*photos)
    plan = coverage(NOMINAL.mat, [jobs.looked(NOMINAL, photo) for photo in photos], Kind.SAIL)
    assert not plan.measurable
    assert plan.stand_mm[0] > 1700


def test_another_photo_is_asked_for_only_while_it_is_needed():
    looks = [jobs.looked(NOMINAL, quarter(number)) for number in range(4)]
    one_side, three, four = (coverage(NOMINAL.mat, looks[:n], Kind.SAIL) for n in (2, 3, 4))
    assert one_side.measurable
    assert (one_side.stand_mm[1] < 0) == (one_side.eyes_mm[0][1] > 420)
    assert three.stand_mm[0] < 1000
    assert (four.measurable, four.advice, four.stand_mm) == (True, "", None)


@pytest.mark.parametrize("shift_mm", [(3, 0), (0, 4), (0, -4), (60, 40)])
def test_sail_that_moved_between_a_pair_is_refused(shift_mm):
    with pytest.raises(VisionError, match=r"Photos 1 and 2 disagree|moved between the photos"):
        measured_sail(from_the_side(1), from_the_side(-1, moved(CURLED, *shift_mm)))


def test_slight_nudge_that_passes_for_height_widens_the_intervals():
    still = Sail()
    figures = measured_sail(from_the_side(1, still), from_the_side(-1, moved(still, 0, 1.5)))
    assert abs(figures.unrounded.luff_mm - still.shape.luff) < figures.uncertainty.luff_mm


def test_slide_between_the_halves_of_four_photos_is_refused():
    slid = moved(CURLED, -3, 0)
    with pytest.raises(VisionError, match="has moved"):
        measured_sail(quarter(0), quarter(1, slid), quarter(2, slid), quarter(3))


def with_something_on(thing, outline_mm):
    lying = Flat(thing.placement.on_mat(outline_mm), (200, 170, 120))
    return [scene(thing, lying, camera=beside_the_table(side)) for side in (1, -1)]


@pytest.mark.parametrize("outline_mm", [disc((12, 2080), 26), bar((12, 2060), (12, 2115), 32)])
def test_weight_or_tape_on_the_head_is_not_taken_for_the_head(outline_mm):
    assert measured_sail(*with_something_on(Sail(), outline_mm)).by_hand == ["E", "luff"]


def test_tack_under_a_weight_is_found_from_its_edges():
    figures = measured_sail(*with_something_on(Sail(), disc((8, 8), 26)))
    assert figures.unrounded.luff_mm == pytest.approx(Sail().shape.luff, abs=1)
    assert any("tack is rounded, cut off or hidden" in each for each in figures.warnings)


@pytest.mark.parametrize(("length_mm", "width_mm"), [(30, 18), (70, 7)])
def test_chock_or_pencil_at_the_tip_leaves_the_length_to_a_tape(length_mm, width_mm):
    photos = with_something_on(MAST, bar((0, 2260), (0, 2260 + length_mm), width_mm))
    assert "E" in measured_spar(*photos).by_hand


@pytest.mark.parametrize("share", [0.75, 0.9])
def test_squeezed_photo_is_refused(share):
    squeezed = io.BytesIO()
    photo = Image.open(io.BytesIO(scene(MAST)))
    photo.resize((photo.width, round(photo.height * share))).save(
        squeezed, "JPEG", quality=92, exif=photo.getexif()
    )
    with pytest.raises(CalibrationError, match="stretched or squeezed"):
        measured_spar(squeezed.getvalue())


def test_the_odd_photo_of_a_set_is_named():
    other = replace(CURLED, shape=SailShape(clew=(340, 20), roach=20))
    with pytest.raises(VisionError, match="Photo 2 disagrees with the others"):
        measured_sail(quarter(0), from_the_side(1, other), quarter(1), quarter(2), quarter(3))


def test_a_refused_photo_is_named_and_a_set_has_a_limit():
    with pytest.raises(CalibrationError, match="Photo 2: The photo is blurred"):
        measured_sail(from_the_side(1), scene(CURLED, exposure=Exposure(blur_px=3)))
    with pytest.raises(StationError, match="13 photos were given"):
        measured_sail(*[b""] * 13)


def test_hidden_width_is_left_to_a_ruler_and_the_command_names_it(tenrater, tmp_path):
    flat = Sail(SailShape(roach=0, luff_round=0), Placement((220, 200)))
    # A tape measure's case lies over the leech where c5 ends.
    photo = scene(flat, Flat(bar((1190, 421), (1290, 403), 45), (230, 200, 30)))
    found = from_photos.sail(NOMINAL, photo, Options())
    assert found.figures.by_hand == ["c5"]
    assert worst_errors(found.figures, flat.shape.truth())["c"] < 0.7
    (tmp_path / "hidden.jpg").write_bytes(photo)
    assert "at c5." in tenrater("sail", "hidden.jpg", "--json", status=2)

    marking = found.geometry()
    assert measured_sail(photo, marking=marking).by_hand == ["c5"]
    marking = replace(marking, points_mm=np.add(marking.points_mm, (0, 0.1)).tolist())
    assert measured_sail(photo, marking=marking).by_hand == []


def test_spar_from_four_halves():
    figures = measured_spar(*(quarter(n, MAST) for n in range(4)))
    worst = worst_errors(figures, MAST.shape.truth())
    assert (worst["m"] < 0.4, worst["length_mm"] < 1, figures.views) == (True, True, 4)


@pytest.mark.parametrize("shift_mm", [(5, 0), (0, 5), (0, -5)])
def test_spar_that_moved_is_refused(shift_mm):
    photos = [from_the_side(1, MAST), from_the_side(-1, moved(MAST, *shift_mm))]
    with pytest.raises(VisionError, match="Photos 1 and 2 disagree"):
        measured_spar(*photos)


def test_running_out_of_memory_is_a_refusal(monkeypatch):
    monkeypatch.setattr(np.linalg, "inv", lambda matrix: np.empty(2**60, np.uint8))
    with pytest.raises(VisionError, match="ran out of memory"):
        measured_sail(photo_of("mainsail"))


@pytest.mark.parametrize("cloth", ["orange", "white", "blue"])
def test_narrow_dark_luff_tape_is_part_of_the_sail(cloth):
    plain = Sail(SailShape(luff_round=0), cloth=cloth)
    tape = Flat(plain.placement.on_mat(bar((1.55, 0), (1.55, 2086), 4.5)), (25, 25, 28))
    figures = measured_sail(scene(plain, tape))
    # The tape covers the cloth's own edge, and stands 0.7 mm beyond it.
    assert figures.unrounded.c == pytest.approx(np.add(plain.shape.truth()["c"], 0.7), abs=0.5)
    assert figures.by_hand == []

"""Stage 2 by itself, on silhouettes that are drawn from known shapes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from station.measuring import jobs
from station.trials.render.canvas import bar, disc
from station.trials.render.shapes import Placement, SailShape
from tests.scenes import NOMINAL, photo_of
from vision import VisionError
from vision.find.choice import find_spar
from vision.find.cloth import find_sail
from vision.find.field import objectness
from vision.find.silhouette import Silhouette
from vision.find.spars import find_spars
from vision.find.thresholds import FIND

GREEN = np.array([62, 142, 92])
MAIN = Placement((300, 300)).on_mat(SailShape(2000, (380, 20), luff_round=0).outline())
MAST, BOOM = bar((200, 293), (2340, 293), 14), bar((262, 300), (262, 720), 10)
JIB_SHAPE = SailShape(1300, (230, 10), head_width=0, luff_round=0, roach=20)
JIB_OFF_THE_FIELD = Placement((330, 40), 8).on_mat(JIB_SHAPE.outline())


@cache
def empty_look():
    return jobs.looked(NOMINAL, photo_of("nothing"))


def look_of(*polygons, number=1):
    look = empty_look()
    things = np.max([look.raster.filled(polygon) for polygon in polygons], axis=0)
    return replace(look, things=things & look.seen, number=number)


def sail_among(*polygons, others=()):
    silhouette = Silhouette.of([look_of(*polygons), *others])
    spars = find_spars(silhouette)
    return find_sail(silhouette, spars), spars


def spar_among(*polygons, part=None):
    return find_spar(Silhouette.of([look_of(*polygons)]), part)[0]


@pytest.mark.parametrize("shadow", [(40, 95, 60), (22, 80, 75), (48, 88, 42), (12, 40, 22)])
def test_a_shadow_of_any_warmth_is_no_object(shadow):
    assert objectness(np.array(shadow), GREEN) < FIND.least_contrast


@pytest.mark.parametrize("thing", [(78, 148, 105), (25, 25, 28), (150, 210, 60), (40, 60, 130)])
def test_clear_film_carbon_and_lime_cloth_are_objects(thing):
    assert objectness(np.array(thing), GREEN) > 2 * FIND.least_contrast


def test_black_cloth_is_no_shadow_on_a_blue_table():
    assert objectness(np.array((36, 36, 39)), np.array((70, 90, 150))) > 2 * FIND.least_contrast


def test_a_sail_is_parted_from_its_mast_its_boom_and_the_other_sail():
    sail, spars = sail_among(MAIN, MAST, BOOM, JIB_OFF_THE_FIELD)
    luff = min(sail.sides, key=lambda edge: np.ptp(edge.points_mm[:, 1]))
    assert luff.points_mm[:, 1] == pytest.approx(300, abs=6)
    assert sail.mast_of(luff, spars).length_mm == pytest.approx(2140, abs=8)
    assert sail.boom_of(spars).width_mm == pytest.approx(10, abs=2.5)
    assert sail.beside_another


@pytest.mark.parametrize(
    "thing",
    [
        bar((1200, 480), (1230, 700), 8),
        bar((2300, 305), (2500, 380), 3),
        bar((1900, 600), (2200, 600), 210),
        bar((400, 150), (2400, 150), 14),
        disc((2000, 600), 30),
    ],
    ids=["pencil across the leech", "cord", "sheet of paper", "mast", "weight"],
)
def test_things_nearby_leave_the_edges_where_they_are(thing):
    sail, _spars = sail_among(MAIN, thing)
    for edge in (*sail.sides, sail.foot):
        apart_mm = np.linalg.norm(edge.points_mm[:, None] - MAIN, axis=2).min(axis=1)
        assert apart_mm.max() < 5


@pytest.mark.parametrize("heading_deg", [-4, 0, 3, 7])
def test_the_pointed_head_of_a_jib_is_no_mast(heading_deg):
    assert sail_among(Placement((400, 250), heading_deg).on_mat(JIB_SHAPE.outline()))[1] == []


def test_tape_that_holds_the_head_down_is_no_mast():
    assert sail_among(MAIN, bar((2270, 312), (2335, 312), 28))[1] == []


def test_two_whole_sails_are_refused_and_both_are_marked():
    jibs = [Placement((400, y)).on_mat(JIB_SHAPE.outline()) for y in (130, 450)]
    with pytest.raises(VisionError) as refusal:
        sail_among(*jibs)
    assert refusal.value.code == "two-sails"
    assert sorted(y > 420 for _x, y in refusal.value.at_mm) == [False, True]


def test_a_sail_that_runs_off_the_field_is_marked_where_it_does():
    with pytest.raises(VisionError) as refusal:
        sail_among(JIB_OFF_THE_FIELD)
    assert refusal.value.code == "off-the-field"
    assert np.array(refusal.value.at_mm)[:, 1] == pytest.approx(90, abs=8)


def test_photos_disagree_if_the_sail_moved_but_not_if_something_else_did():
    ruler = bar((1800, 700), (2300, 680), 28)
    assert sail_among(MAIN, ruler, others=[look_of(MAIN, number=2)])[0].foot.length_mm > 350
    with pytest.raises(VisionError) as refusal:
        sail_among(MAIN, ruler, others=[look_of(MAIN - (0, 60), number=2)])
    assert refusal.value.code == "moved"


def test_a_mast_is_found_among_its_fittings_and_other_things():
    gear = [bar((1200, 200), (1200, 390), 4), bar((260, 310), (330, 310), 12), disc((900, 600), 40)]
    mast = spar_among(MAST, bar((700, 500), (880, 520), 7), *gear)
    assert (mast.length_mm, mast.width_mm) == pytest.approx((2140, 14), abs=5)


def test_a_boom_ends_at_its_mast_and_a_yard_runs_on():
    boom = spar_among(MAIN, MAST, BOOM, part="boom")
    yard = spar_among(MAIN, MAST, bar((262, 130), (262, 720), 10), part="boom")
    assert (boom.length_mm, yard.length_mm) == pytest.approx((420, 590), abs=6)
    assert (abs(boom.at_mast), yard.at_mast) == (1, 0)


def test_a_jib_boom_runs_on_past_a_luff_tape_that_ends_at_it():
    tape, boom = bar((255, 293), (1900, 293), 12), bar((262, 245), (262, 720), 10)
    assert spar_among(tape, boom, part="boom").length_mm == pytest.approx(475, abs=6)


@pytest.mark.parametrize(("things", "part"), [((MAST,), "boom"), ((MAIN, BOOM), "mast")])
def test_a_part_that_is_not_there_is_named(things, part):
    with pytest.raises(VisionError, match=f"No {part} was found"):
        spar_among(*things, part=part)


@pytest.mark.parametrize(
    ("things", "code"),
    [
        ((MAST, bar((400, 500), (2000, 520), 12)), "two-spars"),
        ((MAIN, MAST, BOOM), "not-a-spar"),
        ((disc((900, 600), 40),), "no-spar"),
    ],
)
def test_where_no_one_spar_is_meant_the_cause_is_named(things, code):
    with pytest.raises(VisionError) as refusal:
        spar_among(*things)
    assert refusal.value.code == code

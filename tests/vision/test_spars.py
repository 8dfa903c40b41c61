import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from station.measuring import gauge
from station.trials.benchmark.accuracy import outcome
from station.trials.render.camera import Camera, Exposure
from station.trials.render.canvas import bar
from station.trials.render.shapes import Placement, SparShape
from station.trials.render.things import Flat, Spar
from tests.scenes import MAST, NOMINAL, measured_spar, photo_of, scene, worst_errors


# In 3084 a collar lies on a line of the grid.
@pytest.mark.parametrize("seed", [0, 2, 3084])
def test_carbon_tubes(seed):
    errors = outcome("spars", None, seed).errors
    assert np.abs(errors["m"]).max() < 0.5
    assert abs(errors["length_mm"][0]) < 2


@pytest.mark.parametrize("shadow_mm", [3, 6])
def test_a_shadow_as_dark_as_the_tube_gives_no_sure_section(shadow_mm):
    tube, middle = (
        Spar(SparShape(((0, 16), (2260, 16))), Placement((190, 400))),
        408 + shadow_mm / 2,
    )
    shadow = Flat(bar((190, middle), (2450, middle), shadow_mm + 0.1), (14, 44, 25))
    figures = measured_spar(scene(shadow, tube))
    assert (np.abs(np.subtract(figures.unrounded.m, 16)) < figures.uncertainty.m).all()


@pytest.mark.parametrize("gains", [(1.2, 1, 0.7), (0.75, 1, 1.3)])
def test_warm_or_cool_light_gives_no_wrong_section(gains):
    def in_that_light(spar):
        photo, tinted = Image.open(io.BytesIO(scene(spar))), io.BytesIO()
        codes = (np.asarray(photo) * np.array(gains, np.float32)).clip(0, 255).astype(np.uint8)
        Image.fromarray(codes).save(tinted, "JPEG", quality=93, exif=photo.getexif())
        return measured_spar(tinted.getvalue())

    for spar in (MAST, replace(MAST, material="aluminium")):
        figures = in_that_light(spar)
        errors = np.subtract(figures.unrounded.m, MAST.shape.truth()["m"])
        assert (np.abs(errors) < figures.uncertainty.m).all()


PAINTED_ON = pytest.mark.xfail(reason="A flat grey with a stripe passes for metal: 1.5 mm wide.")


@pytest.mark.parametrize("seed", [1, pytest.param(3051, marks=PAINTED_ON)])
def test_aluminium_tubes(seed):
    found = outcome("spars", None, seed)
    assert (found.refusal, np.abs(found.errors["m"]).max() < 0.7) == ("", True)


def test_mast_is_corrected_for_standing_off_the_mat_and_measured_from_the_deck():
    figures = measured_spar(photo_of("mast"), deck_mm=100)
    # It is seen 12 mm longer.
    assert figures.unrounded.length_mm == pytest.approx(2260, abs=1)
    assert figures.unrounded.m == pytest.approx(16 - 6 * np.arange(100, 2260, 200) / 2260, abs=0.2)
    assert abs(figures.E - 160) <= 1
    taper = figures.even_taper
    assert (taper.ends, taper.area_mm2) == ([16, 10], 13 * taper.length_mm)


def test_m0_can_be_at_the_thinner_end():
    assert measured_spar(photo_of("mast"), heel="thinner").m[0] == 10


def test_wing_section_with_fittings_on_the_grid_lines():
    shape = SparShape(((0, 50), (1200, 50), (2150, 24)), thickness=0.3)
    photo = scene(Spar(shape, Placement((2400, 250), 175), fittings=(200, 1400)))
    figures = measured_spar(photo, height_mm=15)
    worst = worst_errors(figures, shape.truth())
    assert (worst["m"] < 0.5, worst["length_mm"] < 2, figures.even_taper) == (True, True, None)


def test_unknown_camera_height_widens_the_interval_until_it_is_given():
    camera = Camera(distance_mm=3300, tilt_deg=0)
    photo = scene(MAST, camera=camera, exposure=Exposure(exif_focal=False))
    vague, told = measured_spar(photo), measured_spar(photo, camera_height_mm=3300)
    assert abs(vague.unrounded.length_mm - 2260) < vague.uncertainty.length_mm
    assert any("height is poorly known" in warning for warning in vague.warnings)
    assert told.unrounded.length_mm == pytest.approx(2260, abs=1)


@pytest.mark.parametrize("at_px", [None, (1780, 1490)])
def test_check_piece(at_px):
    figures = gauge(NOMINAL, photo_of("check piece"), at_px).figures
    assert (figures.length_mm, figures.width_mm) == pytest.approx((500, 30), abs=0.2)

"""Cameras and the table, against those that the quick renderer was given."""

import pickle
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from calibration import CalibrationError, standard_mat
from calibration.lens import Lens
from calibration.placing import place, placed_together
from station.equipment import setups
from station.measuring import Options, from_photos
from station.trials.render.camera import Camera, Exposure
from station.trials.render.canvas import bar
from station.trials.render.things import Flat, photograph
from station.trials.samples import cases
from station.trials.samples.demo import beside_the_table
from station.trials.samples.prints import standard_print
from tests.scenes import MAST, NOMINAL, measured_spar, scene
from vision.photo import read_photo

MAT = standard_mat()


def placed(photo):
    return place(read_photo(photo), MAT)


def test_cameras_and_a_sagging_table_are_found_together():
    def sag(points):
        return -3 * np.cos(np.pi * (points[:, 0] - 1320) / 2640)

    cameras = dict(enumerate(map(beside_the_table, (1, -1)), 1))
    printed, no_exif = replace(standard_print(), relief=sag), Exposure(exif_focal=False)
    views = placed_together(
        {n: placed(photograph([printed], c, no_exif)) for n, c in cameras.items()}
    )
    for number, camera in cameras.items():
        *nadir, height = views[number].camera.eye_mm
        assert nadir == pytest.approx(camera.position_mm[:2], abs=8)
        assert abs(height / 1100 - 1) < min(2 * views[number].height_sigma, 0.02)
    points = np.column_stack([np.linspace(100, 2540, 9), np.full(9, 420)])
    assert np.ptp(views[1].camera.table.height_mm(points) - sag(points)) < 0.6


def test_marker_sides_do_not_snap_to_a_brighter_edge_near_by():
    """The paper is in shade, but for a lit band that starts 3 mm outside one row of markers."""
    printed = standard_print()
    shade, lit = (
        Flat(bar((0, 45), (2640, 45), 90), (150, 150, 150)),
        Flat(bar((0, 82), (2640, 82), 17)),
    )
    view = placed(photograph([printed, shade, lit, replace(printed, papers=[], field_mm=None)]))
    assert view.shot.used.all()
    assert np.abs(view.residuals_mm).max() < 0.3


@pytest.mark.parametrize("name", ["", "tenrater renderer"])
def test_profile_of_another_zoom_does_not_lengthen_a_mast(name):
    """Its focal length is twice the camera's. From overhead only the distortion can tell."""
    camera = Camera(tilt_deg=0)
    distortion = (0.0,) * 5 if not name else (0.6, 0.0, 0.0, 0.0, 0.0)
    lens = Lens(
        name, (4000, 3000), 2 * camera.focal_px, 2 * camera.focal_px, 2000, 1500, distortion, 0.2
    )
    picture = replace(read_photo(scene(MAST, camera=camera)), camera=name, focal_px=None)
    view = place(picture, MAT, lens)
    assert abs(view.camera.eye_mm[2] / 2400 - 1) < 2 * view.height_sigma
    assert not (name and view.shot.belief.from_profile)


def test_unsound_profile_is_set_aside_with_its_cause():
    photo = scene(MAST)
    lens = Lens(read_photo(photo).camera, (4000, 3000), 3100, 3224, 2000, 1500, (0.0,) * 5, 4.7)
    figures = from_photos.spar(replace(NOMINAL, lens=lens), photo, Options()).figures
    assert not figures.calibration.lens_profile
    assert any("4.7 px RMS" in warning for warning in figures.warnings)


def test_camera_height_in_the_wrong_unit_is_refused():
    with pytest.raises(CalibrationError, match="given as 240 mm"):
        measured_spar(scene(MAST), camera_height_mm=240)


def test_half_of_the_mat_is_measured_up_to_a_sail_that_covers_its_long_side():
    """The markers that are left form an L, and the last two points lie outside their hull."""
    camera = cases.from_four_places(cases.real_sail(0))[0].camera
    view = placed(photograph([standard_print(), Flat(bar((300, 760), (2400, 760), 200))], camera))
    points = np.array([[400.0, 400], [1000, 550], [1200, 450]])
    assert view.covers(points).all()
    assert view.camera.mat_from_image(camera.project(points)) == pytest.approx(points, abs=0.5)


def test_markers_under_film_do_not_move_the_mat():
    camera = beside_the_table(1)

    def film(canvas):
        canvas.paint([bar((300, 770), (2300, 790), 130)], (235, 237, 240), 0.45)

    view = placed(photograph([standard_print(), SimpleNamespace(draw=film)], camera))
    points = np.array([[x, y] for x in (200.0, 1320, 2400) for y in (120, 680)])
    assert view.camera.mat_from_image(camera.project(points)) == pytest.approx(points, abs=0.2)


def test_large_set_keeps_its_first_photo_whole_and_reduces_the_rest(monkeypatch):
    monkeypatch.setattr(setups, "_SET_PIXELS", 1e6)
    cameras = [beside_the_table(side) for side in (1, -1)]
    first, second = NOMINAL.placed([photograph([standard_print()], each) for each in cameras])
    assert first.picture.size == second.picture.original_size == cameras[0].size_px
    assert np.prod(second.picture.size) == pytest.approx(8e6, rel=0.001)
    assert second.view.camera.size_px == second.picture.size
    assert second.view.camera.eye_mm[:2] == pytest.approx(cameras[1].position_mm[:2], abs=8)


def test_refusal_in_a_set_keeps_its_code_and_photo_on_its_way_from_a_worker():
    with pytest.raises(CalibrationError) as caught:
        NOMINAL.placed([scene(MAST), photograph([], Camera(size_px=(400, 300)))])
    refusal = pickle.loads(pickle.dumps(caught.value))
    assert (refusal.code, refusal.photos) == ("no-mat", (2,))
    assert str(refusal).startswith("Photo 2: No mat")

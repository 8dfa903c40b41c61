"""Cameras and the table, against those that the quick renderer was given."""

from dataclasses import replace

import numpy as np
import pytest

from calibration import CalibrationError, standard_mat
from calibration.lens import Lens
from calibration.placing import place, placed_together
from station.measuring import Options, from_photos
from station.trials.render.camera import Camera, Exposure
from station.trials.render.canvas import bar
from station.trials.render.things import Flat, photograph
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

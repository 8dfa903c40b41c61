"""Real photographs, against their published figures; and a profile's place on the sensor."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from calibration.lens import Lens, sensor_from_upright
from calibration.picture import Picture
from calibration.projection import distorted, normalised, pixels
from station.measuring import Options, from_photos
from station.trials.benchmark.scenarios import real_photos
from tests.scenes import NOMINAL, photo_of

LENS = Lens("a camera", (640, 480), 530, 530, 335, 230, (-0.2, 0.05, 0.002, -0.001, 0.01), 0.2)


def test_real_photos(shared):
    found = real_photos(shared / "photos")
    assert found["chessboard_fx_px"] == pytest.approx(535.9, rel=0.01)
    assert found["chessboard_rms_px"] <= 0.393
    assert 87.4 <= found["card_length_mm"] <= 89.3
    assert 62.4 <= found["card_width_mm"] <= 63.9
    for key in ("length_mm", "width_mm"):
        assert found[f"second_card_{key}"] == pytest.approx(found[f"card_{key}"], abs=0.7)
        assert found[f"square_{key}"] == pytest.approx(19.05, abs=0.4)
    assert max(found[f"{name}_left_out_mm"] for name in ("card", "oblique-1", "oblique-2")) < 0.3


def test_charuco(shared, tenrater):
    photos = sorted(shared.glob("photos/charuco/img_*.jpg"))
    board = ("--charuco", "5x7", "--square", 40, "--marker", 20)
    lens = tenrater("calibrate", "lens", *photos, *board, "--chart", "chart.png", "--json")
    assert lens["fx"] == pytest.approx(452.5, rel=0.02)
    assert lens["rms_px"] < 0.2
    assert cv2.imread("chart.png").shape == (900, 1200, 3)
    assert "found in 0 photos" in tenrater(
        "calibrate", "lens", *photos, "--chessboard", "9x6", status=2
    )


@pytest.mark.parametrize("orientation", range(1, 9))
def test_profile_distorts_as_opencv_does_however_the_picture_is_turned(orientation):
    shape = (640, 480, 3) if orientation >= 5 else (480, 640, 3)
    picture = Picture(np.zeros(shape, np.uint8), "a camera", orientation)
    assert LENS.fits(picture)
    ideal = np.array([[50.0, 60.0], [400.0, 420.0]])
    ours = pixels(distorted(normalised(ideal, picture.size), LENS.prior(picture)[0]), picture.size)
    rays = np.column_stack([(sensor_from_upright(ideal, picture) - (335, 230)) / 530, np.ones(2)])
    matrix = np.array([[530.0, 0, 335], [0, 530, 230], [0, 0, 1]])
    theirs, _ = cv2.projectPoints(rays, np.zeros(3), np.zeros(3), matrix, np.array(LENS.distortion))
    assert sensor_from_upright(ours, picture) == pytest.approx(theirs.reshape(-1, 2), abs=1e-6)


def test_another_cameras_profile_is_not_used():
    setup = replace(NOMINAL, lens=replace(LENS, size_px=(4000, 3000)))
    figures = from_photos.sail(setup, photo_of("mainsail"), Options()).figures
    assert not figures.calibration.lens_profile
    assert any("another camera" in warning for warning in figures.warnings)

"""Profiles from a known camera's views of a grid, spoilt in one way each."""

import json
from dataclasses import replace

import cv2
import numpy as np
import pytest

from calibration import CalibrationError
from calibration.lens import Lens
from calibration.lens_fit import fit_lens
from calibration.picture import Picture
from station.equipment.lenses import LensFile

SIZE, FOCAL_PX, MIDDLE = (4000, 3000), 3000.0, (1999.5, 1499.5)
DISTORTION = (0.08, -0.15, 0.0, 0.0, 0.1)
SOUND = Lens("Acme One at 26 mm", SIZE, FOCAL_PX, FOCAL_PX, *MIDDLE, DISTORTION, 0.4, 0.002)
GRID_MM = (np.mgrid[-6:7, -4:5].T.reshape(-1, 2) * 25).astype(float)
TILTS_DEG = [(25, 0, 0), (-25, 5, 10), (0, 25, -5), (5, -25, 0), (20, 20, 15), (-20, -20, -10)]


def view(tilt_deg, lens=SOUND, *, distance_mm=290, noise_px=0.3, bend_mm=0, stretch=1):
    """The part of the grid that is in the frame. `stretch` is a misprint along x."""
    height_mm = bend_mm * (GRID_MM[:, 0] / GRID_MM.max()) ** 2
    points = np.column_stack([GRID_MM * (stretch, 1), height_mm])
    matrix = np.array([[lens.fx, 0, lens.cx], [0, lens.fy, lens.cy], [0, 0, 1]])
    place = np.array([0.0, 0, distance_mm])
    seen, _ = cv2.projectPoints(
        points, np.radians(tilt_deg), place, matrix, np.array(lens.distortion)
    )
    noise = np.random.default_rng(np.abs(tilt_deg)).normal(0, noise_px, GRID_MM.shape)
    seen = seen.reshape(-1, 2) + noise
    inside = ((seen > 0) & (seen < SIZE)).all(axis=1)
    return GRID_MM[inside], seen[inside]


def views(lens=SOUND, **spoilt):
    return [view(tilt, lens, **spoilt) for tilt in TILTS_DEG]


def fitted(seen, camera=SOUND.camera, exif_focal_px=None):
    picture = Picture(np.broadcast_to(np.uint8(0), (*SIZE[::-1], 3)), camera, 1, exif_focal_px)
    in_turn = iter(seen)
    return fit_lens(((f"{n}.jpg", picture) for n in range(len(seen))), lambda _: next(in_turn))


def test_sound_photos_give_the_camera_and_no_warning():
    fit = fitted(views(), exif_focal_px=FOCAL_PX * 0.95)
    assert (fit.lens.fx, fit.lens.fy) == pytest.approx((FOCAL_PX, FOCAL_PX), rel=0.002)
    assert (fit.lens.camera, fit.lens.fault(), fit.warnings) == (SOUND.camera, None, [])


@pytest.mark.parametrize(
    ("seen", "words"),
    [
        (views(noise_px=3.3), r"misses its own photos by 4\.\d px RMS"),
        (views(bend_mm=8), "misses its own photos.*flat"),
        (views(stretch=1.04), "flat"),
        (views(replace(SOUND, fy=FOCAL_PX / 1.04)), r"fx 4\.0 % from fy"),
        (views(replace(SOUND, cx=2600)), "from the middle of the picture"),
        (views(distance_mm=4000, noise_px=1), "fixes the focal length only to"),
        (views(replace(SOUND, distortion=(-0.3, 0, 0, 0, 0)), distance_mm=350), "folds back"),
        ([view((25, 0, 0))] * 5, "too alike"),
        ([view((0, 0, turn)) for turn in (0, 20, 40)], "different directions"),
        ([view((25, 0, 0)), view((25, 0, 0), distance_mm=291), view((0, 25, 0))], "too alike"),
    ],
)
def test_an_unsound_profile_is_refused_and_no_one_photo_is_blamed(seen, words):
    with pytest.raises(CalibrationError, match=words) as refusal:
        fitted(seen)
    assert ".jpg" not in str(refusal.value)


def test_a_focal_length_far_from_the_cameras_own_is_refused():
    with pytest.raises(CalibrationError, match="camera recorded 2400 px"):
        fitted(views(), exif_focal_px=2400)


@pytest.mark.parametrize(
    "spoilt",
    [
        {"noise_px": 8},
        {"noise_px": 2.5},  # The RMS of the whole set is within the limit.
        {"bend_mm": 8},
        {"lens": replace(SOUND, fx=4500, fy=4500), "distance_mm": 400},
    ],
)
def test_one_bad_photo_is_named(spoilt):
    seen = views()
    seen[4] = view(TILTS_DEG[4], **spoilt)
    with pytest.raises(CalibrationError, match=r"^4\.jpg does not fit.*Leave it out"):
        fitted(seen)


def test_a_target_seen_only_in_the_middle_gives_a_warning():
    (warning,) = fitted(views(distance_mm=700)).warnings
    assert "covered only" in warning


def test_a_target_tilted_only_one_way_gives_a_warning():
    fit = fitted([view((20, 20, 0), distance_mm=mm, noise_px=0.05) for mm in (230, 290, 350)])
    (warning,) = fit.warnings
    assert "tilted the same way" in warning
    assert fit.lens.focal_sigma >= 0.03


@pytest.mark.parametrize("camera", ["", "at 26 mm"])
def test_photos_that_name_no_camera_give_a_warning(camera):
    (warning,) = fitted(views(), camera).warnings
    assert "do not name their camera" in warning


@pytest.mark.parametrize(
    ("within", "beyond", "words"),
    [
        ({"rms_px": 1.9}, {"rms_px": 2.1}, "2.1 px RMS"),
        ({"rms_px": 0}, {"rms_px": float("nan")}, "px RMS"),
        ({"fx": 3057}, {"fx": 3063}, "2.1 % from fy"),
        ({"cy": 1890}, {"cy": 1910}, "from the middle"),
        ({"focal_sigma": 0.049}, {"focal_sigma": 0.06}, "only to 6 %"),
        ({"focal_sigma": 0}, {"focal_sigma": 3}, "only to 100 %"),
        # r (1 + k r²) is greatest at 2 / (3 √(-3k)), which is the corner's 0.833 for k = -0.213.
        ({"distortion": (-0.21, 0, 0, 0, 0)}, {"distortion": (-0.22, 0, 0, 0, 0)}, "folds back"),
    ],
)
def test_a_stored_profile_loads_and_says_what_is_wrong_with_it(within, beyond, words):
    assert Lens.from_json(SOUND.as_json() | within).fault() is None
    assert words in Lens.from_json(SOUND.as_json() | beyond).fault()


def test_few_real_photos_get_fewer_terms_in_place_of_a_fold(shared, tenrater, tmp_path):
    photos = sorted(shared.glob("photos/chessboard/*.jpg"))[:3]
    shown = tenrater("calibrate", "lens", *photos, "--chessboard", "9x6", "-o", "lens.json")
    stored = json.loads((tmp_path / "lens.json").read_text())
    assert stored["fx"] == pytest.approx(535.9, rel=0.01)
    assert (stored["distortion"][4], Lens.from_json(stored).fault()) == (0, None)
    assert len(stored["warnings"]) == 2
    assert all(warning in shown for warning in stored["warnings"])


def test_a_real_phone_passes_but_not_against_a_mat_file_of_the_wrong_shape(
    shared, tenrater, tmp_path
):
    folder = shared / "photos/marker-grid"
    command = ("calibrate", "lens", *sorted(folder.glob("*.jpg")), "--mat")
    assert tenrater(*command, folder / "mat.json", "--json")["rms_px"] < 1
    mat = json.loads((folder / "mat.json").read_text())
    mat["markers"] = {number: [x * 1.04, y] for number, (x, y) in mat["markers"].items()}
    (tmp_path / "wrong.json").write_text(json.dumps(mat))
    assert tenrater(*command, "wrong.json", "-o", "lens.json", status=2)
    assert not (tmp_path / "lens.json").exists()


def test_the_station_stores_the_warnings(shared, station):
    photos = [(p.name, p.read_bytes()) for p in sorted(shared.glob("photos/chessboard/*.jpg"))]
    target = station.lenses.target("chessboard", 9, 6, 25, 0, "")
    number = station.lenses.fit(photos, target, "")
    (warning,) = station.calibrations.get(number, LensFile).document.warnings
    assert "do not name their camera" in warning

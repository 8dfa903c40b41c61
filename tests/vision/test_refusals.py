"""A photo that cannot be trusted gives its cause, and never a number."""

import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from calibration import CalibrationError
from station.equipment import Setup
from station.measuring import Options, from_photos, gauge
from station.trials.render.camera import Camera, Exposure
from station.trials.render.canvas import bar
from station.trials.render.shapes import Placement, SailShape
from station.trials.render.things import Flat, Sail, photograph
from station.trials.samples.prints import standard_print, taped_strips
from tests.scenes import (
    MAINSAIL,
    NOMINAL,
    assert_matches_the_drawing,
    measured_sail,
    measured_spar,
    photo_of,
    scene,
)
from vision import VisionError


def altered(change):
    change(Image.open(io.BytesIO(photo_of("mainsail")))).save(
        file := io.BytesIO(), "JPEG", quality=92
    )
    return file.getvalue()


def wrinkle(points):
    return 14 * np.exp(-(((points[:, 0] - 2000) / 130) ** 2))


SMALL_JIB = SailShape(1300, (230, 10), roach=20)
PHOTOS = {
    "No mat was found": lambda: photograph([MAINSAIL], Camera(size_px=(1600, 1200))),
    "No sail was found": lambda: photo_of("nothing"),
    "not shaped like a sail": lambda: photo_of("mast"),
    "cut off: it runs out of photo 1": lambda: altered(
        lambda image: image.crop((0, 0, 3000, 3000))
    ),
    "cut off": lambda: scene(Sail(placement=Placement((220, 420)))),
    "Two sails": lambda: scene(*(Sail(SMALL_JIB, Placement((400, y))) for y in (130, 450))),
    "mirrored": lambda: altered(lambda image: image.transpose(Image.Transpose.FLIP_LEFT_RIGHT)),
    "Too few pixels": lambda: altered(lambda image: image.resize((1600, 1200))),
    "blurred": lambda: scene(MAINSAIL, exposure=Exposure(blur_px=3)),
    "too steep": lambda: scene(
        MAINSAIL, camera=Camera(tilt_deg=48, tilt_towards_deg=0, view_mm=3400)
    ),
    "missing on one side": lambda: scene(
        MAINSAIL,
        Flat(bar((0, 800), (2640, 800), 90)),
        *(Flat(bar((x, 90), (x, 760), 85)) for x in (45, 2595)),
    ),
    "not flat": lambda: photograph([replace(standard_print(), relief=wrinkle), MAINSAIL]),
    "wrong mat": lambda: photograph([taped_strips()[0], MAINSAIL]),
}


@pytest.mark.parametrize("cause", PHOTOS)
def test_photo_is_refused_with_its_cause(cause):
    with pytest.raises((CalibrationError, VisionError), match=cause):
        measured_sail(PHOTOS[cause]())


def test_same_markers_in_other_places_are_the_wrong_mat():
    document = NOMINAL.mat.as_json()
    document["markers"] = {str(n): [70 * (n % 8), 70 * (n // 8)] for n in range(64)}
    with pytest.raises(CalibrationError, match="wrong mat"):
        from_photos.sail(Setup.from_json(document), photo_of("mainsail"), Options())


def test_sail_is_no_spar_and_no_check_piece():
    with pytest.raises(VisionError, match="not shaped like a spar"):
        measured_spar(photo_of("mainsail"))
    with pytest.raises(VisionError, match="No flat rectangular piece"):
        gauge(NOMINAL, photo_of("mainsail"))


def test_partly_covered_markers_are_left_out_of_the_fit():
    scraps = [Flat(bar((x - 40, 20), (x + 40, 20), 7)) for x in (370, 470, 1270)]
    figures = measured_sail(scene(MAINSAIL, *scraps))
    assert figures.calibration.markers_used <= 61
    assert_matches_the_drawing(figures, MAINSAIL.shape)

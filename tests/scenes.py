"""Rendered photos that several tests use, and the figures that were drawn in them."""

from functools import cache

import numpy as np

from calibration import standard_mat
from station.equipment import Setup
from station.measuring import Options, from_photos
from station.trials.benchmark.accuracy import errors_of
from station.trials.render.camera import Camera, Exposure
from station.trials.render.shapes import Placement, SailShape, SparShape
from station.trials.render.things import Flat, Sail, Spar, photograph
from station.trials.samples.prints import standard_print

NOMINAL = Setup(standard_mat())
# Straight edges, so that its figures can be worked by hand: 380 mm wide at the datum line and
# 1 mm narrower every 5.8 mm up, with the tack 20 mm below the clew.
MAINSAIL = Sail(SailShape(2108, (380, 20), head_width=20, luff_round=0, roach=0, foot_round=0))
MAINSAIL_FIGURES = {
    "c": [380, 346, 311, 277, 242, 208, 173, 139, 104, 70, 35],
    "h": [20, 17, 15, 12, 9, 7, 4, 2],
    "E": 88,
    "luff_mm": 2108,
}
# Its c1 is 345.52, so against this certificate only a ruler can tell.
BORDERLINE = MAINSAIL_FIGURES | {"c": [380, 345, *MAINSAIL_FIGURES["c"][2:]]}
MAST = Spar(SparShape(((0, 16), (2260, 10))), Placement((190, 400), 1))
CHECK_PIECE = Flat(np.array([[900, 400], [1400, 400], [1400, 430], [900, 430]]), (200, 203, 207))


def scene(*things, camera=Camera(), exposure=Exposure()):
    return photograph([standard_print(), *things], camera, exposure)


@cache
def photo_of(name):
    things = {"mainsail": [MAINSAIL], "mast": [MAST], "check piece": [CHECK_PIECE], "nothing": []}
    return scene(*things[name])


def measured_sail(*photos, **options):
    return from_photos.sail(NOMINAL, photos, Options(**options)).figures


def measured_spar(*photos, **options):
    return from_photos.spar(NOMINAL, photos, Options(**options)).figures


def worst_errors(figures, truth):
    return {key: np.abs(errors).max() for key, errors in errors_of(figures, truth).items()}


def assert_matches_the_drawing(figures, shape, c_mm=0.5, others_mm=1.0):
    worst = worst_errors(figures, shape.truth())
    assert worst.pop("c") < c_mm
    assert max(worst.values()) < others_mm, worst

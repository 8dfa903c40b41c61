"""Seeded random scenes with their true figures."""

from dataclasses import dataclass, replace

import numpy as np

from calibration import layout
from station.trials.render.camera import Array, Camera, Exposure
from station.trials.render.shapes import Placement, SailShape, SparShape
from station.trials.render.things import CLOTHS, Sail, Spar, photograph
from station.trials.samples.prints import standard_print

DETAILS = (
    *("patches", "seams", "numbers", "stripes", "eyelets", "tape"),
    *("tell-tales", "attachments", "stiffener", "weights"),
)
_TRIMS = ((40, 60, 130), (20, 20, 20), (250, 250, 250), (210, 50, 40))


@dataclass(frozen=True)
class Case:
    subject: Sail | Spar
    camera: Camera
    exposure: Exposure

    def photo(self) -> bytes:
        return photograph([standard_print(), self.subject], self.camera, self.exposure)


def plain_sail(seed: int) -> Case:
    """Bare white or black cloth, up to 8 degrees of tilt."""
    random = np.random.default_rng([1, seed])
    shape = _sail_shape(random)
    sail = Sail(shape, _placement(random, shape.outline(), 8), ("white", "black")[seed % 2])
    return Case(sail, _camera(random, 8), _exposure(random, seed))


def real_sail(seed: int, laid_anew: SailShape | None = None) -> Case:
    """Every cloth and detail, with shadows, glare and sharpening, up to 20 degrees of tilt.

    A shape that is `laid_anew` keeps this seed's cloth and details, and nothing else.
    """
    random = np.random.default_rng([2, seed])
    shape = _sail_shape(random)
    details = frozenset(detail for detail in DETAILS if random.random() < 0.45)
    if laid_anew is not None:
        shape, random = laid_anew, np.random.default_rng([5, seed])
    sail = Sail(
        shape,
        _placement(random, shape.outline(), 60 if "tell-tales" in details else 20),
        list(CLOTHS)[seed % len(CLOTHS)],
        details,
        trim=_TRIMS[random.integers(len(_TRIMS))],
        corner_radius=random.uniform(4, 12) * (random.random() < 0.35),
        cut_off=random.random() < 0.4,
        shadow_mm=_shadow(random, 2.5),
    )
    exposure = replace(
        _exposure(random, seed),
        glare=random.uniform(0.03, 0.2) * (random.random() < 0.4),
        sharpening=random.uniform(0.3, 1.0) * (random.random() < 0.5),
        gamma=random.uniform(1.9, 2.5) if random.random() < 0.3 else None,
    )
    return Case(sail, _camera(random, 20), exposure)


def spar(seed: int) -> Case:
    """Carbon and aluminium tubes from 0.4 to 2.3 m, some with a knuckle in the taper."""
    random = np.random.default_rng([3, seed])
    length = off_the_grid(random, 400, 2300, 200)
    heel = random.uniform(10, 22)
    tip = random.uniform(6, heel - 1.5)
    knuckle = [(length * random.uniform(0.3, 0.7), heel)] if random.random() < 0.4 else []
    shape = SparShape(((0.0, heel), *knuckle, (length, tip)))
    fittings = (200.0, length * 0.8) if random.random() < 0.4 else ()
    placement = _placement(random, np.array([[0, 0], [0, length]]), 40)
    subject = Spar(
        shape, placement, ("carbon", "aluminium")[seed % 2], fittings, _shadow(random, 5)
    )
    return Case(subject, _camera(random, 8), _exposure(random, seed))


def from_four_places(case: Case) -> list[Case]:
    """Half the mat at a time, from both its long sides, as a main camera sees it over a table."""
    half = Camera(distance_mm=1300, view_mm=1750, tilt_deg=23, barrel=0.005)
    cameras = [
        replace(half, target_mm=(x, 420.0), tilt_towards_deg=towards_deg)
        for towards_deg in (0, 180)
        for x in (680.0, 1960.0)
    ]
    return [replace(case, camera=camera) for camera in cameras]


def off_the_grid(random: np.random.Generator, low: float, high: float, pitch: float) -> float:
    """Within a hair of a grid line, either count of widths would be right."""
    while not 2.5 < (value := random.uniform(low, high)) % pitch < pitch - 2.5:
        pass
    return value


def _sail_shape(random: np.random.Generator) -> SailShape:
    clew = (off_the_grid(random, 300, 440, 50), random.uniform(-25, 45))
    battens = int(random.choice([0, 3, 4]))
    roach = random.uniform(25, 70) if battens or random.random() < 0.7 else -random.uniform(12, 20)
    return SailShape(
        luff=off_the_grid(random, 1500, 2150, 200) + max(clew[1], 0),
        clew=clew,
        head_width=float(random.choice([0, 6, 12, 20, 25, 35, 70])),
        luff_round=random.uniform(-4, 8) * (random.random() < 0.7),
        roach=roach,
        foot_round=random.uniform(-6, 32),
        battens=battens,
        scallop=random.uniform(0, 4),
    )


def _placement(random: np.random.Generator, outline: Array, margin_mm: float) -> Placement:
    left, top, right, bottom = layout.FIELD_MM
    low, high = np.array([left, top]) + margin_mm, np.array([right, bottom]) - margin_mm
    along_a_line = random.random() < 0.25
    while True:
        at = random.uniform(low, high)
        heading = random.choice([0, 180]) + (0 if along_a_line else random.uniform(-8, 8))
        y = layout.HEAD_TACK_Y_MM + random.uniform(-0.5, 0.5) if along_a_line else at[1]
        placement = Placement((at[0], y), heading, bool(random.integers(2)))
        points = placement.on_mat(outline)
        if (points > low).all() and (points < high).all():
            return placement
        along_a_line &= margin_mm < 50


def _camera(random: np.random.Generator, most_tilt_deg: float) -> Camera:
    tilt_deg = random.uniform(0, most_tilt_deg)
    return Camera(
        target_mm=(1320 + random.uniform(-40, 40), 420 + random.uniform(-80, 80)),
        distance_mm=random.uniform(2100, 2900),
        view_mm=random.uniform(2950, 3200) + 25 * tilt_deg,
        tilt_deg=tilt_deg,
        tilt_towards_deg=random.uniform(0, 360),
        roll_deg=random.uniform(-5, 5) + random.choice([0, 180]),
        barrel=random.uniform(-0.04, 0.07),
        off_centre_px=(random.uniform(-25, 25), random.uniform(-25, 25)),
    )


def _exposure(random: np.random.Generator, seed: int) -> Exposure:
    return Exposure(
        blur_px=random.uniform(0.6, 1.3),
        noise=random.uniform(1, 4),
        unevenness=random.uniform(0.1, 0.45),
        tint=(random.uniform(0.88, 1), 0.97, random.uniform(0.85, 1)),
        jpeg_quality=int(random.integers(82, 96)),
        exif_focal=random.random() < 0.8,
        seed=seed,
    )


def _shadow(random: np.random.Generator, most_mm: float) -> tuple[float, float]:
    x, y = random.uniform(-most_mm, most_mm, 2) * (random.random() < 0.6)
    return float(x), float(y)

"""Seeded sails for an inspection: one laid anew, one enlarged, and another rig's that is too big."""

from dataclasses import dataclass, replace

import numpy as np

from station.trials.render.shapes import SailShape
from station.trials.render.things import Sail
from station.trials.samples import cases
from station.trials.samples.cases import Case, off_the_grid

TOO_LARGE_MM = 3


@dataclass(frozen=True)
class OtherRig:
    """`case` shows a smaller sail that breaks the figures of its `parent`, but not the other's."""

    certified: dict[str, SailShape]
    parent: str
    case: Case


def laid_anew(seed: int) -> Case:
    """The sail of `cases.real_sail`, in another place and light, and from another camera."""
    return cases.real_sail(seed, _shape(seed))


def from_the_other_side(case: Case) -> Case:
    """The next photo of it as it lies, for a station that asks for one."""
    first = case.camera
    towards_deg = 180 if np.cos(np.radians(first.tilt_towards_deg)) > 0 else 0
    camera = replace(first, tilt_deg=25, tilt_towards_deg=towards_deg, view_mm=3700)
    return replace(case, camera=camera)


def enlarged(seed: int) -> Case:
    """The same sail with its head, its clew, its roach or its foot 3 mm further out."""
    shape, more = _shape(seed), TOO_LARGE_MM
    ways = [
        replace(shape, luff=shape.luff + more),
        replace(shape, clew=(shape.clew[0] + more, shape.clew[1])),
        replace(shape, roach=shape.roach + more),
        replace(shape, foot_round=shape.foot_round + more),
    ]
    # A hollow that is 3 mm shallower is bridged as before.
    larger = (way for way in (*ways[seed % 4 :], *ways) if _growth(shape, way) > 0.9 * more)
    return cases.real_sail(seed, next(larger))


def other_rig(seed: int) -> OtherRig:
    """Its foot is 3 to 12 mm longer than its parent's. The other sail's is longer still."""
    random, parent = np.random.default_rng([4, seed]), ("mainsail", "jib")[seed % 2]
    foot, over = random.uniform(330, 390), random.uniform(TOO_LARGE_MM, 12)
    feet = dict.fromkeys(("mainsail", "jib"), foot + random.uniform(20, 40)) | {parent: foot}
    certified = {
        "mainsail": SailShape(random.uniform(2000, 2170), (feet["mainsail"], 20), roach=60),
        "jib": SailShape(random.uniform(1600, 1850), (feet["jib"], 20), 20, 0, 30),
    }
    luff = off_the_grid(random, 1000, 1550, 200) + 20
    smaller = SailShape(luff, (foot + over, 20), 15, 0, random.uniform(5, 25), 18)
    return OtherRig(certified, parent, cases.real_sail(seed, smaller))


def _shape(seed: int) -> SailShape:
    sail = cases.real_sail(seed).subject
    assert isinstance(sail, Sail)
    return sail.shape


def _growth(before: SailShape, after: SailShape) -> float:
    was, now = before.truth(), after.truth()
    return max(b - a for key in ("c", "h", "E") for a, b in zip(was[key], now[key], strict=False))

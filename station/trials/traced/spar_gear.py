"""What is fixed to a spar, on the spar's own axes with x aft. All of it is clear of the lines."""

from collections.abc import Callable, Mapping

import numpy as np

from station.trials.traced import gear
from station.trials.traced.meshes import Mesh, tube
from station.trials.traced.spars import MATERIALS, Spar

_CLEAR_MM = 14.0
_WIRE_HEIGHT_MM = 0.5


def gooseneck(spar: Spar, random: np.random.Generator) -> list[Mesh]:
    """A bearing on two brackets, with a pin for the boom and one for the vang."""
    low, high = random.uniform(25, 60), random.uniform(95, 150)
    out = np.array([spar.radius_at(low) + random.uniform(4, 8), 0, 0])
    finish = gear.one_of(random, (gear.PLASTICS[0], MATERIALS["aluminium"], gear.BRASS))
    meshes = [tube(np.array([spar.axis_at(low), spar.axis_at(high)]) + out, 3.2, finish, 16)]
    for y in (low + 6, high - 6):
        reach = out + np.array([random.uniform(8, 22), 0, 0])
        meshes.append(gear.line([spar.axis_at(y), spar.axis_at(y) + reach], 1.5, gear.STEEL))
    return meshes


def crane(spar: Spar, random: np.random.Generator, reach_mm: float | None = None) -> list[Mesh]:
    root = spar.axis_at(spar.shape.length - random.uniform(5, 9))
    tip = root + np.array([reach_mm or random.uniform(50, 120), random.uniform(0, 12), 0])
    finish = gear.one_of(random, (gear.STEEL, MATERIALS["matt carbon"]))
    return [gear.line([root, tip], random.uniform(1, 2), finish)]


def shrouds(
    spar: Spar, random: np.random.Generator, sides: tuple[int, ...] = (-1, 1)
) -> list[Mesh]:
    """They run from the hounds over the spreaders' tips, and end loose near the heel."""
    hounds, root = (
        spar.axis_at(gear.clear_of(share * spar.shape.length, spar.lines_mm, 60))
        for share in (random.uniform(0.7, 0.85), random.uniform(0.35, 0.5))
    )
    reach, radius, meshes = random.uniform(40, 70), random.uniform(0.2, 0.4), []
    for side in sides:
        tip = root + np.array([side * reach, random.uniform(-8, 0), 0])
        end = np.array([side * random.uniform(20, 70), random.uniform(40, 160), _WIRE_HEIGHT_MM])
        meshes.append(gear.line([root, tip], random.uniform(1, 1.6), gear.STEEL))
        meshes.append(gear.line([hounds, tip, end], radius, gear.STEEL))
        meshes.append(
            gear.line([end + np.array([0, 0, 1.5]), end + np.array([0, -24, 1.5])], 1.8, gear.BRASS)
        )
    return meshes


def rings(spar: Spar, random: np.random.Generator) -> list[Mesh]:
    """Bands of rubber or wire round the tube, each with an eye beside it."""
    meshes, finish = [], gear.one_of(random, (gear.STEEL, *gear.PLASTICS[:2]))
    for share in random.uniform(0.08, 0.92, random.integers(2, 5)):
        y = gear.clear_of(share * spar.shape.length, spar.lines_mm, _CLEAR_MM)
        centre, thick = spar.axis_at(y), random.uniform(0.5, 1.1)
        reach = spar.radius_at(y) + thick / 2
        meshes.append(gear.hoop(centre, (reach, 0, 0), (0, 0, centre[2] + thick), thick, finish))
        eye = centre + np.array([random.choice([-1, 1]) * (reach + 3), 0, 0])
        meshes.append(gear.hoop(eye, (2.5, 0, 0), (0, 2.5, 0), 0.4, gear.STEEL))
    return meshes


def sheet(spar: Spar, random: np.random.Generator) -> list[Mesh]:
    """A cord that is stretched alongside, through a bowsie, and then trails off over the mat."""
    side, cord, radius = random.choice([-1, 1]), gear.some_cord(random), random.uniform(0.3, 0.6)
    first, last = (
        gear.clear_of(share * spar.shape.length, spar.lines_mm, _CLEAR_MM)
        for share in (random.uniform(0.06, 0.25), random.uniform(0.7, 0.92))
    )
    start, end = (
        spar.axis_at(y) + np.array([side * (spar.radius_at(y) + random.uniform(1.5, 6)), 0, 0])
        for y in (first, last)
    )
    heading = np.pi / 2 - side * random.uniform(1.2, 1.9)
    tail = gear.slack(end, heading, random.uniform(60, 200), random)
    y = gear.clear_of(random.uniform(first + 20, last - 20), spar.lines_mm, 2 * _CLEAR_MM)
    at = start + (end - start) * (y - first) / (last - first) + np.array([side * 1.5, 0, 0])
    bowsie = gear.line(
        [at - (0, 7, 0), at + np.array([0, 7, 0])], 2.2, gear.one_of(random, gear.PLASTICS)
    )
    return [gear.line([spar.axis_at(first), start, *tail], radius, cord), bowsie]


FITTINGS: Mapping[str, Callable[[Spar, np.random.Generator], list[Mesh]]] = {
    each.__name__: each for each in (gooseneck, crane, shrouds, rings, sheet)
}

"""What stays on a sail when it comes off its rig. Axes are the sail's: x aft, y up from the tack."""

from collections.abc import Callable, Mapping

import numpy as np

from station.trials.render.camera import Array
from station.trials.traced import gear
from station.trials.traced.cloth import corner_eyelets, luff_eyelets
from station.trials.traced.drape import Drape
from station.trials.traced.meshes import Finish, Mesh
from station.trials.traced.spars import MATERIALS

_WOOLS = (Finish((0.6, 0.03, 0.04), 0.02, 0.5), Finish((0.02, 0.02, 0.03), 0.02, 0.5))
_WEIGHT_INSET_MM = 55.0


def on_cloth(drape: Drape, pattern: Array, above_mm: float) -> Array:
    return drape.in_space(np.atleast_2d(pattern).astype(float)) + np.array([0, 0, above_mm])


def cords(drape: Drape, random: np.random.Generator) -> list[Mesh]:
    """One from each corner's eyelet, which leaves the cloth beside the corner's point."""
    shape, finish, meshes = drape.shape, gear.some_cord(random), []
    corners = np.array([(0, 0), shape.clew, (0, shape.luff)])
    for eyelet, corner in zip(corner_eyelets(shape), corners, strict=True):
        out, radius = corner - eyelet, random.uniform(0.3, 0.65)
        for turn in random.permutation([-1, 1])[: random.integers(1, 3)]:
            heading = np.arctan2(out[1], out[0]) + turn * random.uniform(0.35, 0.7)
            start = on_cloth(drape, eyelet, radius + 0.3)[0]
            path = gear.slack(start, heading, random.uniform(35, 130), random)
            meshes.append(gear.line(path, radius, finish))
    return meshes


def luff_ties(drape: Drape, random: np.random.Generator) -> list[Mesh]:
    """Empty loops, where the mast was."""
    finish, meshes = gear.one_of(random, (gear.some_cord(random), gear.STEEL)), []
    for eyelet in on_cloth(drape, luff_eyelets(drape.shape), 0.6):
        long, wide = random.uniform(7, 11), random.uniform(2, 6)
        meshes.append(gear.hoop(eyelet - (long, 0, 0), (long, 0, 0), (0, wide, 0), 0.35, finish))
    return meshes


def stay(drape: Drape, random: np.random.Generator) -> list[Mesh]:
    """It runs inside the luff, and ends in an eye past each end."""
    radius, meshes = random.uniform(0.25, 0.45), []
    ends = on_cloth(drape, np.array([[1.0, 1.0], [1.0, drape.shape.luff - 1]]), 0)
    for start, reach in zip(ends, (-random.uniform(20, 60), random.uniform(40, 130)), strict=True):
        end = np.array([start[0] + reach * random.uniform(-0.1, 0.1), start[1] + reach, 0.6])
        meshes.append(gear.line([start, end], radius, gear.STEEL))
        meshes.append(gear.hoop(end, (2.5, 0, 0), (0, 4, 0), radius, gear.STEEL))
    return meshes


def tell_tales(drape: Drape, random: np.random.Generator) -> list[Mesh]:
    """Three stream from the leech, and three lie on the cloth behind the luff."""
    shape, wool, meshes = drape.shape, gear.one_of(random, _WOOLS), []
    for x, y in shape.leech_at(np.array([0.33, 0.55, 0.7])):
        y = gear.clear_of(y, shape.lines_mm, 25)
        x = shape.leech_at(np.array([(y - shape.clew[1]) / (shape.luff - shape.clew[1])]))[0, 0]
        root = on_cloth(drape, np.array([x - 6, y]), 0.9)[0]
        path = gear.slack(root, random.uniform(-0.7, 0.7), random.uniform(35, 60), random)
        inner = np.array([[35, y - 150], [65, y - 150 + random.uniform(-30, 30)]])
        meshes += [gear.line(each, 0.8, wool) for each in (path, on_cloth(drape, inner, 1.2))]
    return meshes


def weights(drape: Drape, random: np.random.Generator) -> list[Mesh]:
    finish, meshes = gear.one_of(random, (gear.STEEL, gear.BRASS, gear.PLASTICS[0])), []
    radius, height = random.uniform(9, 18), random.uniform(4, 14)
    for x, y in drape.shape.leech_at(random.uniform(0.06, 0.62, random.integers(2, 6))):
        if x > 2 * _WEIGHT_INSET_MM:
            place = np.array([random.uniform(_WEIGHT_INSET_MM, x - _WEIGHT_INSET_MM), y])
            meshes.append(gear.puck(on_cloth(drape, place, -0.5)[0], radius, height, finish))
    return meshes


def gaff(drape: Drape, random: np.random.Generator) -> list[Mesh]:
    """A rod along a square head: on the cloth, or just above it and lashed to it."""
    top, width, radius = drape.shape.luff, drape.shape.head_width, random.uniform(1, 2)
    finish = gear.one_of(random, (MATERIALS["matt carbon"], MATERIALS["gloss carbon"], gear.STEEL))
    offset, above = 2.5 * radius + random.uniform(1, 4), random.random() < 0.5
    x = np.linspace(0, width + 6, 5) if above else np.linspace(5, width - 5, 5)
    rod = on_cloth(
        drape, np.column_stack([x, 0 * x + top + (offset if above else -offset)]), radius
    )
    ties = [[at, at - (0, offset + 5, radius - 0.5)] for at in rod[[1, 3]]] if above else []
    cord = gear.some_cord(random)
    return [gear.line(rod, radius, finish), *(gear.line(tie, 0.3, cord) for tie in ties)]


GEAR: Mapping[str, Callable[[Drape, np.random.Generator], list[Mesh]]] = {
    "cords": cords,
    "luff ties": luff_ties,
    "stay": stay,
    "tell-tales": tell_tales,
    "weights": weights,
    "gaff": gaff,
}

"""The spars and rigging that a sail is bent on to. Axes are the sail's: x aft, y up from the tack."""

from dataclasses import dataclass, replace

import numpy as np

from station.trials.render.camera import Array
from station.trials.render.shapes import SparShape
from station.trials.traced import gear, spar_gear
from station.trials.traced.cloth import corner_eyelets, luff_eyelets
from station.trials.traced.drape import Drape
from station.trials.traced.meshes import Mesh, joined, turned
from station.trials.traced.sail_gear import on_cloth
from station.trials.traced.spars import Spar

_LEAST_E_MM = 20.0  # A spar's last line is this far from its tip, and from what is fixed there.


@dataclass(frozen=True)
class Laid:
    """A spar with its heel at `heel_mm`, turned anticlockwise from the y axis, in radians."""

    spar: Spar
    heel_mm: tuple[float, float]
    turn: float

    def axis_at(self, y: float) -> Array:
        return turned(self.spar.axis_at(y), self.turn) + np.array([*self.heel_mm, 0])

    def bearing(self, meshes: list[Mesh]) -> Mesh:
        """From the spar's own axes."""
        return joined(meshes).moved(self.heel_mm, self.turn)


def mast_for(drape: Drape, material: str, random: np.random.Generator) -> Laid:
    """Its radii are the luff's heights. Its aft face is 0 to 3 mm from the luff at the closest."""
    shape, (heel_radius, top_radius) = drape.shape, drape.luff_mm
    heel_y = -max(shape.foot_round, 0) - random.uniform(80, 105)
    length = _off_the_lines(shape.luff + random.uniform(22, 40) - heel_y)
    spar = Spar(SparShape(((0.0, 2 * heel_radius), (length, 2 * top_radius))), material)
    face = drape.in_space(shape.luff_at(np.linspace(0, 1, 201)))[:, 0].min() - random.uniform(0, 3)
    return Laid(spar, (face - heel_radius, heel_y), (top_radius - heel_radius) / length)


def boom_for(drape: Drape, from_x: float, material: str, random: np.random.Generator) -> Laid:
    """Along the foot and clear of its round."""
    shape, radius = drape.shape, random.uniform(4, 6)
    slope = np.arctan2(shape.clew[1], shape.clew[0])
    drop = max(shape.foot_round, 0) + radius + random.uniform(5, 18)
    length = _off_the_lines((shape.clew[0] + random.uniform(10, 30) - from_x) / np.cos(slope))
    spar = Spar(SparShape(((0.0, 2 * radius), (length, 2 * radius))), material)
    return Laid(spar, (from_x, from_x * np.tan(slope) - drop), slope - np.pi / 2)


def _off_the_lines(length: float) -> float:
    """Near a line, either count of sections would be right."""
    past = (length + 5) % 200 - 5
    return length + max(_LEAST_E_MM - past, 0)


def ties(drape: Drape, mast: Laid, random: np.random.Generator) -> list[Mesh]:
    """From each of the luff's eyelets round the mast."""
    finish, meshes = gear.one_of(random, (gear.some_cord(random), gear.STEEL)), []
    angles = np.radians(np.arange(60, 241, 30))[:, None]
    around = np.cos(angles) * [1, 0, 0] + np.sin(angles) * [0, 0, 1]
    for eyelet in on_cloth(drape, luff_eyelets(drape.shape), 0.3):
        y = gear.clear_of(eyelet[1] - mast.heel_mm[1], mast.spar.lines_mm, 5)
        loop = mast.axis_at(y) + (mast.spar.radius_at(y) + 0.4) * around
        meshes.append(gear.line([eyelet, *loop], 0.35, finish))
    return meshes


def lashings(drape: Drape, boom: Laid, random: np.random.Generator) -> list[Mesh]:
    """The tack and the clew are tied down to the boom."""
    cord, meshes = gear.some_cord(random), []
    for eyelet in on_cloth(drape, corner_eyelets(drape.shape)[:2], 0.5):
        y = gear.clear_of(eyelet[0] - boom.heel_mm[0], boom.spar.lines_mm, 8)
        top = boom.axis_at(y) + np.array([0, 0, boom.spar.radius_at(y)])
        meshes.append(gear.line([eyelet, top], 0.35, cord))
    return meshes


def halyard(drape: Drape, mast: Laid, random: np.random.Generator) -> list[Mesh]:
    head = on_cloth(drape, corner_eyelets(drape.shape)[2], 0.5)[0]
    return [
        gear.line([head, mast.axis_at(mast.spar.shape.length - 8)], 0.3, gear.some_cord(random))
    ]


def vang(mast: Laid, boom: Laid, random: np.random.Generator) -> list[Mesh]:
    aft = mast.heel_mm[0] - boom.heel_mm[0] + random.uniform(70, 130)
    ends = [mast.axis_at(20), boom.axis_at(gear.clear_of(aft, boom.spar.lines_mm, 30))]
    if random.random() < 0.5:
        return [gear.line(ends, 0.5, gear.some_cord(random))]
    return [gear.line(ends, random.uniform(1, 2), gear.STEEL)]


def backstay(drape: Drape, mast: Laid, random: np.random.Generator) -> list[Mesh]:
    """From the crane, lying slack outside the leech."""
    reach = drape.shape.head_width + random.uniform(25, 55)
    crane = mast.bearing(spar_gear.crane(mast.spar, random, reach))
    t = np.linspace(0.95, -0.02, 30)
    wander = random.uniform(25, 50) + 14 * np.sin(t * random.uniform(3, 9) + random.uniform(0, 6))
    leech = replace(drape.shape, battens=0).leech_at(t)
    path = np.column_stack([leech[:, 0] + wander, leech[:, 1], 0 * t + 0.5])
    tip = crane.points[np.argmax(crane.points[:, 0])]
    return [crane, gear.line([tip, *path], random.uniform(0.2, 0.4), gear.STEEL)]


def shroud_over_the_cloth(drape: Drape, mast: Laid, random: np.random.Generator) -> list[Mesh]:
    """The upper shroud and its spreader. They cross the luff and the foot between the lines."""
    lines = np.concatenate([drape.shape.lines_mm, mast.spar.lines_mm + mast.heel_mm[1]])
    hounds, root = (gear.clear_of(share * drape.shape.luff, lines, 40) for share in (0.72, 0.42))
    y = np.linspace(hounds - 30, -45, 40)
    x = np.interp(y, (-45, root, hounds - 30), (25, random.uniform(45, 65), 8))
    wire = on_cloth(drape, np.column_stack([x, y]), 1.5)
    over = [
        mast.axis_at(at) + np.array([0, 0, mast.spar.radius_at(at)])
        for at in np.array([hounds, root]) - mast.heel_mm[1]
    ]
    tip = wire[np.argmin(np.abs(y - root))] + np.array([0, 0, 1])
    return [
        gear.line([over[0], *wire], 0.3, gear.STEEL),
        gear.line([over[1], tip], 1.2, gear.STEEL),
    ]


def forestay(drape: Drape, boom: Laid, top: Array, random: np.random.Generator) -> list[Mesh]:
    """It runs inside a jib's luff, from the boom to `top`."""
    radius = random.uniform(0.25, 0.45)
    tack, head = on_cloth(drape, np.array([[1.0, 1.0], [1.0, drape.shape.luff - 1]]), 0)
    ends = ([tack, boom.axis_at(-boom.heel_mm[0])], [head, top])
    return [gear.line(each, radius, gear.STEEL) for each in ends]

"""Spars, alone or with a sail bent on. Axes are the sail's: x aft, y up from the tack."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from station.trials.render.camera import Array
from station.trials.render.shapes import SparShape
from station.trials.traced.drape import Drape
from station.trials.traced.meshes import Finish, Mesh, tube

_GLOSS_CARBON = Finish((0.014, 0.014, 0.016), 0.045, 0.05)
MATERIALS: Mapping[str, Finish] = {
    "gloss carbon": _GLOSS_CARBON,
    "stepped carbon": replace(_GLOSS_CARBON, roughness=0.1),
    "matt carbon": Finish((0.025, 0.025, 0.027), 0.04, 0.35),
    "aluminium": Finish((0.03, 0.03, 0.03), 0.85, 0.18),
    "wood": Finish((0.52, 0.32, 0.14), 0.04, 0.18),
}
_WIRE = Finish((0.05, 0.05, 0.05), 0.55, 0.3)
_CORD = Finish((0.7, 0.7, 0.66), 0.02, 0.5)
_WOOL = Finish((0.6, 0.03, 0.04), 0.02, 0.5)
_STEP_MM = 1.0  # A change of width within this length is a joint between two tubes.
_THIN_SIDES = 8


def spar(shape: SparShape, material: str, random: np.random.Generator) -> Mesh:
    """It lies on the mat, but for the thinner tube past a joint, which comes down to it."""
    y, widths = np.array(shape.sections).T
    rests = np.concatenate([[True], np.diff(y) > _STEP_MM])
    heights = np.interp(y, y[rests], widths[rests] / 2)
    mesh = tube(np.column_stack([0 * y, y, heights]), widths / 2, MATERIALS[material])
    if material != "wood":
        return mesh
    around = np.arctan2(mesh.normals[:, 2], mesh.normals[:, 0])
    grain = np.sin(7 * around + 3 * np.sin(mesh.points[:, 1] / random.uniform(90, 200)))
    return replace(mesh, colours=mesh.colours * random.uniform(0.5, 1.1) * (1 + grain[:, None] / 6))


def mainsail_rig(
    drape: Drape, material: str, ties: bool, random: np.random.Generator
) -> list[Mesh]:
    """The mast's radii are the luff's heights, and its aft face is straight."""
    shape, radii = drape.shape, np.array(drape.luff_mm)
    luff = drape.in_space(shape.luff_at(np.linspace(0.01, 0.99, 11)))
    face = luff[:, 0].min() - random.uniform(0.1, 2)
    ends = [-random.uniform(80, 130), shape.luff + random.uniform(12, 45)]
    mast = np.column_stack([face - radii, ends, radii])
    meshes = [tube(mast, radii, MATERIALS[material]), *_boom(drape, face + 3, material, random)]
    for eyelet in luff if ties else ():
        meshes += _tie(eyelet, face, float(np.interp(eyelet[1], ends, radii)))
    return meshes


def jib_rig(drape: Drape, material: str, random: np.random.Generator) -> list[Mesh]:
    """The stay runs inside the luff, and shows past its ends."""
    radius, meshes = (
        random.uniform(0.25, 0.45),
        _boom(drape, -random.uniform(15, 60), material, random),
    )
    tack, head = drape.in_space(np.array([[1.0, 1.0], [1.0, drape.shape.luff - 1]]))
    boom_y = meshes[0].points[np.argmin(np.abs(meshes[0].points[:, 0])), 1]
    for start, end_y in ((tack, boom_y), (head, head[1] + random.uniform(60, 140))):
        meshes.append(_line(start, np.array([start[0], end_y, 1.0]), radius, _WIRE))
    return meshes


def tell_tales(drape: Drape, random: np.random.Generator) -> list[Mesh]:
    meshes = []
    for root in drape.in_space(drape.shape.leech_at(np.array([0.33, 0.55, 0.7])) - (6, 0)):
        tip = np.array([root[0] + 42, root[1] + random.uniform(-40, 40), 0.8])
        meshes.append(_line(root + np.array([0, 0, 0.8]), tip, 0.8, _WOOL))
    return meshes


def _boom(drape: Drape, from_x: float, material: str, random: np.random.Generator) -> list[Mesh]:
    """Along the foot and clear of its round, with the clew tied down to it."""
    shape, radius = drape.shape, random.uniform(4, 6)
    drop = max(shape.foot_round, 0) + radius + random.uniform(3, 18)
    x = np.array([from_x, shape.clew[0] + random.uniform(8, 30), shape.clew[0]])
    line = np.column_stack([x, x * shape.clew[1] / shape.clew[0] - drop, 0 * x + radius])
    clew = drape.in_space(np.array([shape.clew]) + np.array([-6, 5]))[0] + (0, 0, 0.4)
    lashing = [_line(clew, line[2], 0.35, _CORD)] if random.random() < 0.5 else []
    return [tube(line[:2], radius, MATERIALS[material]), *lashing]


def _tie(luff: Array, face: float, radius: float) -> list[Mesh]:
    """From an eyelet over the top of the mast."""
    angles, reach = np.radians(np.arange(60, 211, 30)), radius + 0.4
    x, z = face - radius + reach * np.cos(angles), radius + reach * np.sin(angles)
    path = [luff + np.array([4, 0, 0.3]), *np.column_stack([x, 0 * x + luff[1], z])]
    return [_line(start, end, 0.35, _CORD) for start, end in pairwise(path)]


def _line(start: Array, end: Array, radius: float, finish: Finish) -> Mesh:
    return tube(np.array([start, end]), radius, finish, _THIN_SIDES)

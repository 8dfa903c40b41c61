"""Spars of every finish, with their ends. A spar lies along y, with its heel at the origin."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from station.trials.render.camera import Array
from station.trials.render.shapes import SparShape
from station.trials.traced import gear
from station.trials.traced.meshes import Finish, Mesh, joined, tube

MATERIALS: Mapping[str, Finish] = {
    "gloss carbon": Finish((0.014, 0.014, 0.016), 0.045, 0.05),
    "matt carbon": Finish((0.025, 0.025, 0.027), 0.04, 0.35),
    "woven carbon": Finish((0.03, 0.03, 0.033), 0.045, 0.12, weave_mm=4.0),
    "wood": Finish((0.52, 0.32, 0.14), 0.04, 0.18),
    "white paint": Finish((0.78, 0.78, 0.75), 0.04, 0.12),
    "coloured paint": Finish((0.5, 0.03, 0.03), 0.04, 0.12),
    "aluminium": Finish((0.03, 0.03, 0.03), 0.85, 0.18),
    "anodised aluminium": Finish((0.03, 0.03, 0.03), 0.5, 0.3),
}
_PAINTS = ((0.5, 0.03, 0.03), (0.03, 0.08, 0.42), (0.75, 0.55, 0.03), (0.22, 0.23, 0.24))
# Each dye's colour, and how much the metal under it still mirrors: clear, black, gold, blue, red.
_DYES = (
    ((0.12, 0.12, 0.12), 0.6),
    ((0.012, 0.012, 0.013), 0.07),
    ((0.1, 0.065, 0.02), 0.6),
    ((0.012, 0.03, 0.1), 0.45),
    ((0.1, 0.012, 0.015), 0.45),
)
_STEP_MM = 1.0  # A change of width within this length is a joint between two tubes.
_POINT_SLOPE = 0.05  # A steeper taper than this is a point, which stays on the tube's axis.


@dataclass(frozen=True)
class Spar:
    """`ends` are the heel's and the tip's: plain, pin, plug or point. A point is in the shape."""

    shape: SparShape
    material: str
    ends: tuple[str, str] = ("plain", "plain")

    def radius_at(self, y: float) -> float:
        return float(self.shape.width_at(np.array(y))) / 2

    def axis_at(self, y: float) -> Array:
        """It lies on the mat, but for the thinner tube past a joint, which comes down to it."""
        at, widths = np.array(self.shape.sections).T
        rests = np.concatenate([[True], np.diff(at) > _STEP_MM])
        rests[[0, -1]] &= np.abs(np.diff(widths) / np.diff(at))[[0, -1]] < _POINT_SLOPE
        return np.array([0, y, np.interp(y, at[rests], widths[rests] / 2) * self.shape.thickness])

    @property
    def lines_mm(self) -> Array:
        """Where it is measured: at the grid's lines, and at its tip."""
        return np.append(np.arange(0, self.shape.length, 200), self.shape.length)

    def mesh(self, random: np.random.Generator) -> Mesh:
        length = self.shape.length
        low, high = (random.uniform(4, 14) * (end == "plug") for end in self.ends)
        body = self._piece(low, length - high, _finish(self.material, random))
        meshes = [_grained(body, random) if self.material == "wood" else body]
        plug = gear.one_of(random, (*gear.PLASTICS, gear.BRASS, MATERIALS["aluminium"]))
        spans = ((0, low), (length - high, length))
        meshes += [self._piece(start, end, plug) for start, end in spans if end > start]
        for end, y, outward in zip(self.ends, (0, length), (-1, 1), strict=True):
            if end == "pin":
                path = [
                    self.axis_at(y),
                    self.axis_at(y) + np.array([0, outward * random.uniform(7, 22), 0]),
                ]
                meshes.append(gear.line(path, random.uniform(0.6, 1.4), gear.STEEL))
        return joined(meshes)

    def _piece(self, start: float, end: float, finish: Finish) -> Mesh:
        at = [start, *(y for y, _ in self.shape.sections if start < y < end), end]
        squash = np.array([1, 1, self.shape.thickness])
        path = np.array([self.axis_at(y) for y in at]) / squash
        mesh = tube(path, np.array([self.radius_at(y) for y in at]), finish)
        return replace(mesh, points=mesh.points * squash, normals=mesh.normals / squash)


def _finish(material: str, random: np.random.Generator) -> Finish:
    finish = MATERIALS[material]
    finish = replace(finish, roughness=finish.roughness * random.uniform(0.7, 1.5))
    if material == "coloured paint":
        return replace(finish, colour=_PAINTS[random.integers(len(_PAINTS))])
    if material == "anodised aluminium":
        colour, mirror = _DYES[random.integers(len(_DYES))]
        return replace(finish, colour=colour, mirror=mirror)
    return replace(finish, weave_mm=finish.weave_mm * random.uniform(0.6, 1.6))


def _grained(mesh: Mesh, random: np.random.Generator) -> Mesh:
    around = np.arctan2(mesh.normals[:, 2], mesh.normals[:, 0])
    grain = np.sin(7 * around + 3 * np.sin(mesh.points[:, 1] / random.uniform(90, 200)))
    return replace(mesh, colours=mesh.colours * random.uniform(0.5, 1.1) * (1 + grain[:, None] / 6))

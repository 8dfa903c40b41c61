"""Triangles with what the tracer needs at their corners: sheets of cloth, and tubes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay
from skimage.measure import points_in_poly

from station.trials.render.camera import Array
from station.trials.render.canvas import resampled
from station.trials.render.shapes import Placement
from station.trials.traced.drape import Drape
from station.trials.traced.room import Table

_SHEET_PITCH_MM = (6.0, 12.0)
_TUBE_PITCH_MM = 12.0


@dataclass(frozen=True)
class Finish:
    """`mirror` is the reflectance face on, and `roughness` is GGX's alpha. Colours are linear.

    A metal, which mirrors much, tints what it mirrors with its colour. `weave_mm` is a twill's pitch.
    """

    colour: tuple[float, float, float]
    mirror: float
    roughness: float
    weave_mm: float = 0.0


@dataclass(frozen=True)
class Mesh:
    """One row for each vertex, but for `faces`. Only cloth has `texels`; a solid has -1 there,
    and then its `weave_mm`."""

    points: Array
    normals: Array
    texels: Array
    colours: Array
    gloss: Array
    faces: NDArray[np.integer]

    def moved(self, by_mm: Array | tuple[float, float], turn: float) -> "Mesh":
        """Turned about the origin, and then slid."""
        points = turned(self.points, turn) + np.array([*by_mm, 0])
        return replace(self, points=points, normals=turned(self.normals, turn))

    def placed(self, placement: Placement, table: Table) -> "Mesh":
        at = placement.on_mat(self.points[:, :2])
        level = placement.on_mat(self.normals[:, :2]) - placement.at_mm
        return replace(
            self,
            points=np.column_stack([at, self.points[:, 2] + table.height(*at.T)]),
            normals=np.column_stack([level, self.normals[:, 2]]),
        )


def turned(points: Array, turn: float) -> Array:
    """Anticlockwise about the z axis, in radians. Points may have a z or none."""
    x, y, result = points[..., 0], points[..., 1], points.astype(float)
    result[..., 0] = x * np.cos(turn) - y * np.sin(turn)
    result[..., 1] = x * np.sin(turn) + y * np.cos(turn)
    return result


def joined(meshes: Sequence[Mesh]) -> Mesh:
    starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes[:-1])])
    moved = [replace(m, faces=m.faces + start) for m, start in zip(meshes, starts, strict=True)]
    return Mesh(**{name: np.vstack([vars(m)[name] for m in moved]) for name in vars(meshes[0])})


def _solid(points: Array, normals: Array, faces: NDArray[np.integer], finish: Finish) -> Mesh:
    rows = np.ones((len(points), 1))
    gloss = rows * [finish.mirror, finish.roughness]
    return Mesh(points, normals, rows * [-1, finish.weave_mm], rows * finish.colour, gloss, faces)


def sheet(drape: Drape, outline: Array, finish: Finish) -> Mesh:
    """Its `texels` are millimetres on the pattern."""
    edge, pitch = resampled(outline, 4.0)[:-1], np.array(_SHEET_PITCH_MM)
    (left, low), (right, high) = edge.min(axis=0), edge.max(axis=0)
    grid = np.mgrid[left : right : pitch[0], low : high : pitch[1]].reshape(2, -1).T
    # Points close to the edge could make a triangle cut across it.
    for corner in ((-1, -1), (-1, 1), (1, -1), (1, 1)):
        grid = grid[points_in_poly(grid + 3.0 * np.array(corner), outline)]
    pattern = np.vstack([edge, grid])
    faces = Delaunay(pattern).simplices
    faces = faces[points_in_poly(pattern[faces].mean(axis=1), outline)]
    points = drape.in_space(pattern)
    slopes = [(drape.height(*(pattern + step).T) - points[:, 2]) / 0.1 for step in 0.1 * np.eye(2)]
    normals = np.column_stack([-slopes[0], -slopes[1], np.ones(len(points))])
    return replace(_solid(points, normals, faces, finish), texels=pattern)


def tube(path: Array, radii: Array | float, finish: Finish, sides: int = 48) -> Mesh:
    """Round, with flat ends. `path` is (n, 3) and nearly straight; radii run straight between."""
    lengths = np.linalg.norm(np.diff(path, axis=0), axis=1)
    knots = np.concatenate([[0], np.cumsum(np.ceil(lengths / _TUBE_PITCH_MM))])
    columns = [*path.T, np.broadcast_to(radii, len(path))]
    rings = np.column_stack([np.interp(np.arange(knots[-1] + 1), knots, c) for c in columns])
    # Each end is two more rings: its rim again, with the end's own normal, and its centre.
    rings = rings[[0, 0, *range(len(rings)), -1, -1]]
    rings[[0, -1], 3] = 0
    ahead = (path[-1] - path[0]) / np.linalg.norm(path[-1] - path[0])
    run = np.hypot(*ahead[:2])
    level = np.array([ahead[1], -ahead[0], 0]) / run if run > 1e-6 else np.array([1.0, 0, 0])
    angles = np.arange(sides)[:, None] * 2 * np.pi / sides
    outward = np.cos(angles) * level + np.sin(angles) * np.cross(level, ahead)
    # The polygon is given the circle's mean width.
    widening = np.pi / sides / np.sin(np.pi / sides)
    points = rings[:, None, :3] + rings[:, None, 3:] * widening * outward
    normals = np.tile(outward, (len(rings), 1, 1))
    normals[:2], normals[-2:] = -ahead, ahead
    here = np.arange((len(rings) - 1) * sides)
    beside = here - here % sides + (here + 1) % sides
    faces = np.hstack([[here, beside, here + sides], [beside, beside + sides, here + sides]]).T
    return _solid(points.reshape(-1, 3), normals.reshape(-1, 3), faces, finish)

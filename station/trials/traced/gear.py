"""Small things that come with any part: cords, wires, rings, weights, and what lies nearby."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from station.trials.render.camera import Array
from station.trials.traced.meshes import Finish, Mesh, joined, tube

STEEL = Finish((0.05, 0.05, 0.05), 0.55, 0.25)
BRASS = Finish((0.1, 0.07, 0.025), 0.7, 0.25)
PLASTICS = tuple(
    Finish(colour, 0.04, 0.3)
    for colour in ((0.02, 0.02, 0.02), (0.75, 0.75, 0.72), (0.55, 0.03, 0.03), (0.03, 0.08, 0.45))
)
_CORD_COLOURS = ((0.7, 0.7, 0.66), (0.6, 0.55, 0.4), (0.03, 0.03, 0.03), (0.7, 0.55, 0.05))
_PENCIL_COLOURS = ((0.75, 0.5, 0.02), (0.5, 0.03, 0.03), (0.03, 0.08, 0.4), (0.02, 0.02, 0.02))
_THIN_SIDES = 8
_CORD_STEP_MM = 6.0

Point = Array | Sequence[float]


def one_of(random: np.random.Generator, finishes: Sequence[Finish]) -> Finish:
    return finishes[int(random.integers(len(finishes)))]


def some_cord(random: np.random.Generator) -> Finish:
    return Finish(_CORD_COLOURS[random.integers(len(_CORD_COLOURS))], 0.02, 0.5)


def line(path: Array | Sequence[Point], radius: float, finish: Finish) -> Mesh:
    """A thin thing that runs straight from each point to the next."""
    return joined([tube(np.array(ends), radius, finish, _THIN_SIDES) for ends in pairwise(path)])


def slack(start: Array, heading: float, length: float, random: np.random.Generator) -> Array:
    """The path of a loose end: it comes down to the mat and wanders. `heading` is in radians."""
    count = max(round(length / _CORD_STEP_MM), 2)
    bends = np.cumsum(random.normal(0, 0.07, count)).clip(-0.25, 0.25)
    angles = heading + np.cumsum(bends).clip(-1.0, 1.0)
    steps = _CORD_STEP_MM * np.column_stack([np.cos(angles), np.sin(angles)])
    heights = np.interp(np.arange(count), (2, 6), (start[2], 0.6))
    return np.vstack([start, np.column_stack([start[:2] + np.cumsum(steps, axis=0), heights])])


def hoop(centre: Point, across: Point, other: Point, radius: float, finish: Finish) -> Mesh:
    """A ring of wire or cord, whose two half-axes are `across` and `other`."""
    angles = np.linspace(0, 2 * np.pi, 17)[:, None]
    return line(np.cos(angles) * across + np.sin(angles) * other + centre, radius, finish)


def puck(base: Point, radius: float, height: float, finish: Finish) -> Mesh:
    return tube(np.array([base, np.add(base, (0, 0, height))]), radius, finish, 24)


def clear_of(wanted: float, lines: Array, margin: float) -> float:
    """The place itself, or the nearest that is `margin` from every one of the lines."""
    places = wanted + np.array(sorted(range(-100, 101), key=abs), float)
    return float(places[np.argmax(np.abs(places[:, None] - lines).min(axis=1) >= margin)])


def oddment(random: np.random.Generator) -> Mesh:
    """Something left on the mat, about the origin: a pencil, a screwdriver, a coin or an offcut."""
    kind = random.choice(["pencil", "pencil", "screwdriver", "coin", "offcut"])
    if kind == "pencil":
        return _pencil(random)
    if kind == "screwdriver":
        handle = tube(np.array([[0, -60, 8], [0, 5, 8.0]]), 8, one_of(random, PLASTICS), 16)
        return joined([handle, line([(0, 5, 8), (0, 70, 2)], 1.6, STEEL)])
    if kind == "coin":
        return puck((0, 0, 0), random.uniform(8, 14), 2, one_of(random, (STEEL, BRASS)))
    path = slack(np.array([0, -50, 0.6]), np.pi / 2, random.uniform(60, 140), random)
    return line(path, 0.5, some_cord(random))


def _pencil(random: np.random.Generator) -> Mesh:
    half = random.uniform(50, 80)
    paint = Finish(_PENCIL_COLOURS[random.integers(len(_PENCIL_COLOURS))], 0.04, 0.15)
    body, point = (np.array([[0, y, 3.6] for y in ys]) for ys in ((-half, half), (half, half + 16)))
    wood = Finish((0.6, 0.42, 0.22), 0.02, 0.5)
    return joined([tube(body, 3.6, paint, 6), tube(point, np.array([3.4, 0.4]), wood, 12)])

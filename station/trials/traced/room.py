"""The table and the light on it. Light is scaled so that white at the table's middle gives 1."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from station.trials.render.camera import Array

LIGHTS = ("window", "hall", "lamp", "overcast")
_QUADRATURE = (np.arange(6) + 0.5) / 3 - 1


@dataclass(frozen=True)
class Table:
    """It sags between its ends, is cupped across, and has one trestle askew."""

    middle_x_mm: float
    middle_y_mm: float
    sag_mm: float = 0.0
    cup_mm: float = 0.0
    twist_mm: float = 0.0

    def height(self, x_mm: Any, y_mm: Any) -> Any:
        along, across = x_mm / self.middle_x_mm - 1, y_mm / self.middle_y_mm - 1
        bow = self.sag_mm * (along * along - 1) + self.cup_mm * (across * across - 1)
        return bow + self.twist_mm * along * across


@dataclass(frozen=True)
class Lamp:
    """A glowing rectangle: `centre`, plus or minus each of two half-sides."""

    centre: Array
    side: Array
    other_side: Array
    radiance: Array

    def light_on(self, points: Array) -> Array:
        """On a level surface at (..., 3), as (..., 3) of RGB."""
        facing, total = 4 * np.cross(self.side, self.other_side), np.zeros(points.shape[:-1])
        for a in _QUADRATURE:
            for b in _QUADRATURE:
                to = self.centre + a * self.side + b * self.other_side - points
                total += np.abs(to @ facing) * to[..., 2] / np.sum(to * to, -1) ** 2
        return total[..., None] / (np.pi * len(_QUADRATURE) ** 2) * self.radiance


@dataclass(frozen=True)
class Lighting:
    """Lamps, and the room or sky, whose radiance runs from `horizon` to `zenith` with z."""

    name: str
    lamps: tuple[Lamp, ...]
    horizon: Array
    zenith: Array

    @property
    def ambient(self) -> Array:
        return (self.horizon + 2 * self.zenith) / 3

    def light_on(self, points: Array) -> Array:
        return self.ambient + sum(lamp.light_on(points) for lamp in self.lamps)


def lighting(name: str, random: np.random.Generator, table: Table) -> Lighting:
    middle = np.array([table.middle_x_mm, table.middle_y_mm, 0])
    sources, direct_share, zenith_to_horizon = {
        "window": (_window, random.uniform(0.5, 0.75), 0.8),
        "hall": (_strip_lights, random.uniform(0.6, 0.8), 0.7),
        "lamp": (_bare_lamp, random.uniform(0.65, 0.85), 1.0),
        "overcast": (_bright_cloud, random.uniform(0.05, 0.2), 3.0),
    }[name]
    lamps = [Lamp(middle + at, a, b, np.ones(3)) for at, a, b in sources(random)]
    # White balance leaves the lamps and the walls tinted in opposite ways, which colours shadows.
    tint = 1 + random.uniform(-0.15, 0.15) * np.array([1, 0, -1])
    horizon = (1 - direct_share) * tint * 3 / (1 + 2 * zenith_to_horizon)
    radiance = (1 - (1 - direct_share) * tint) / sum(lamp.light_on(middle) for lamp in lamps)
    scaled = tuple(replace(lamp, radiance=radiance) for lamp in lamps)
    return Lighting(name, scaled, horizon, horizon * zenith_to_horizon)


Rectangles = list[tuple[Array, Array, Array]]
_X, _Y, _Z = np.eye(3)


def _bearing(angle: float) -> tuple[Array, Array]:
    return np.cos(angle) * _X + np.sin(angle) * _Y, np.cos(angle) * _Y - np.sin(angle) * _X


def _window(random: np.random.Generator) -> Rectangles:
    out, along = _bearing(random.choice([-1, 1]) * np.pi / 2 + random.uniform(-0.7, 0.7))
    centre = out * random.uniform(2400, 3400) + _Z * random.uniform(1400, 1900)
    return [(centre, along * random.uniform(600, 1300), _Z * random.uniform(500, 750))]


def _strip_lights(random: np.random.Generator) -> Rectangles:
    along, across = _bearing(random.choice([0, np.pi / 2]) + random.uniform(-0.2, 0.2))
    above = np.array([*random.uniform(-700, 700, 2), random.uniform(2500, 3600)])
    pitch = random.uniform(900, 1500)
    centres = [above + pitch * (1.2 * i * along + j * across) for i in (-1, 1) for j in (-1, 1)]
    return [(centre, along * 750, across * 40) for centre in centres]


def _bare_lamp(random: np.random.Generator) -> Rectangles:
    out, along = _bearing(random.uniform(0, 2 * np.pi))
    centre = out * random.uniform(500, 2000) + _Z * random.uniform(1900, 2600)
    return [(centre, along * 30, np.cross(centre / np.linalg.norm(centre), along) * 30)]


def _bright_cloud(random: np.random.Generator) -> Rectangles:
    return [(np.array([*random.uniform(-9000, 9000, 2), 15000]), _X * 6000, _Y * 6000)]

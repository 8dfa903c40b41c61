"""The table and the light on it. Light is scaled so that white at the table's middle gives 1."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from station.trials.render.camera import Array

LIGHTS = ("window", "hall", "lamp", "overcast", "sun", "mixed", "marquee")
_QUADRATURE = (np.arange(6) + 0.5) / 3 - 1
_WARM, _DAYLIGHT = np.array([1.25, 1, 0.6]), np.array([0.8, 1, 1.35])
_BODY_RADIUS_MM, _BODY_BEHIND_MM, _BODY_TOP_MM, _PENUMBRA_MM = 190.0, 330.0, 1000.0, 90.0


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
class Photographer:
    """An upright, soft-edged column that stands at `at_mm` and shades the table."""

    at_mm: Array

    @classmethod
    def behind(cls, eye_mm: tuple[float, float, float], table: Table) -> "Photographer":
        """They stand clear of the table's long side, and lean over it if they must."""
        out = eye_mm[1] - table.middle_y_mm
        away = max(abs(out), table.middle_y_mm) + _BODY_BEHIND_MM
        return cls(np.array([eye_mm[0], table.middle_y_mm + np.copysign(away, out)]))

    def lets_past(self, points: Array, to: Array) -> Array:
        """The share of the light that comes to these points along `to`."""
        towards, level = self.at_mm - points[..., :2], to[..., :2]
        nearest = np.clip(np.sum(towards * level, -1) / (np.sum(level * level, -1) + 1), 0, 1)
        beside = np.linalg.norm(towards - nearest[..., None] * level, axis=-1) - _BODY_RADIUS_MM
        clear = np.maximum(beside, nearest * to[..., 2] - _BODY_TOP_MM)
        return (1 + np.tanh(clear / _PENUMBRA_MM)) / 2

    def room_left(self, points: Array) -> Array:
        """The share of the room's light that they do not block."""
        distance = np.linalg.norm(self.at_mm - points[..., :2], axis=-1)
        return 1 - 0.4 / (1 + (distance / (2 * _BODY_RADIUS_MM)) ** 2)


@dataclass(frozen=True)
class Lamp:
    """A glowing rectangle: `centre`, plus or minus each of two half-sides."""

    centre: Array
    side: Array
    other_side: Array
    radiance: Array

    def light_on(self, points: Array, body: Photographer | None = None) -> Array:
        """On a level surface at (..., 3), as (..., 3) of RGB."""
        shares = [share for _, share in self._rays(points, body)]
        return np.sum(shares, axis=0)[..., None] * self.radiance

    def sheen_on(self, points: Array, eye: Array, alpha: float, body: Photographer | None) -> Array:
        """What a level surface of GGX's roughness `alpha` mirrors, for each unit of reflectance."""
        seen, total = _unit(eye - points), np.zeros(points.shape[:-1])
        for to, share in self._rays(points, body):
            light = _unit(to)
            half = _unit(seen + light)
            facets = alpha**2 / (half[..., 2] ** 2 * (alpha**2 - 1) + 1) ** 2
            fresnel = 1 + 24 * (1 - np.sum(half * seen, -1)) ** 5
            total += share * facets * fresnel / (4 * seen[..., 2] * light[..., 2])
        return total[..., None] * self.radiance

    def _rays(self, points: Array, body: Photographer | None) -> Iterator[tuple[Array, Any]]:
        """The way to each patch of the lamp, and the light that the patch gives."""
        facing = 4 * np.cross(self.side, self.other_side) / (np.pi * len(_QUADRATURE) ** 2)
        for a in _QUADRATURE:
            for b in _QUADRATURE:
                to = self.centre + a * self.side + b * self.other_side - points
                share = np.abs(to @ facing) * to[..., 2] / np.sum(to * to, -1) ** 2
                yield to, share if body is None else share * body.lets_past(points, to)


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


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

    def light_on(self, points: Array, body: Photographer | None = None) -> Array:
        room = self.ambient if body is None else self.ambient * body.room_left(points)[..., None]
        return room + sum(lamp.light_on(points, body) for lamp in self.lamps)


def lighting(name: str, random: np.random.Generator, table: Table) -> Lighting:
    middle = np.array([table.middle_x_mm, table.middle_y_mm, 0])
    sources, direct_share, zenith_to_horizon = {
        "window": (_window, random.uniform(0.5, 0.75), 0.8),
        "hall": (_strip_lights, random.uniform(0.6, 0.8), 0.7),
        "lamp": (_bare_lamp, random.uniform(0.65, 0.85), 1.0),
        "overcast": (_bright_cloud, random.uniform(0.05, 0.2), 3.0),
        "sun": (_sun, random.uniform(0.72, 0.86), 0.8),
        "mixed": (_lamp_and_window, random.uniform(0.65, 0.85), 0.9),
        "marquee": (_open_side, random.uniform(0.15, 0.4), 1.8),
    }[name]
    lamps = [Lamp(middle + at, a, b, np.ones(3)) for at, a, b in sources(random)]
    # White balance leaves the lamps and the walls tinted in opposite ways, which colours shadows.
    redness = {"sun": (-0.55, -0.3), "marquee": (0.05, 0.2)}.get(name, (-0.15, 0.15))
    tint = 1 + random.uniform(*redness) * np.array([1, 0, -1])
    if name == "mixed":
        lamps = _in_balance(lamps, middle, random.uniform(0.35, 0.65))
    horizon = (1 - direct_share) * tint * 3 / (1 + 2 * zenith_to_horizon)
    radiance = (1 - (1 - direct_share) * tint) / sum(lamp.light_on(middle) for lamp in lamps)
    scaled = tuple(replace(lamp, radiance=lamp.radiance * radiance) for lamp in lamps)
    return Lighting(name, scaled, horizon, horizon * zenith_to_horizon)


def _in_balance(lamps: list[Lamp], middle: Array, warm_share: float) -> list[Lamp]:
    """The first is warm and the second is daylight, so each fills the other's shadows."""
    colours = (_WARM * warm_share, _DAYLIGHT * (1 - warm_share))
    return [
        replace(lamp, radiance=colour / lamp.light_on(middle))
        for lamp, colour in zip(lamps, colours, strict=True)
    ]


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


def _lamp_and_window(random: np.random.Generator) -> Rectangles:
    ((centre, side, other_side),), shade = _bare_lamp(random), random.uniform(1, 5)
    return [(centre, side * shade, other_side * shade), *_window(random)]


def _sun(random: np.random.Generator) -> Rectangles:
    """Half a degree across."""
    (out, along), elevation = _bearing(random.uniform(0, 2 * np.pi)), random.uniform(0.55, 1.1)
    towards = out * np.cos(elevation) + _Z * np.sin(elevation)
    return [(towards * 50000, along * 200, np.cross(towards, along) * 200)]


def _open_side(random: np.random.Generator) -> Rectangles:
    """A marquee's roof glows all over, and daylight comes in low from one side."""
    out, along = _bearing(random.uniform(0, 2 * np.pi))
    return [(out * random.uniform(2800, 4000) + _Z * 850, along * 2500, _Z * 700)]


def _bright_cloud(random: np.random.Generator) -> Rectangles:
    return [(np.array([*random.uniform(-9000, 9000, 2), 15000]), _X * 6000, _Y * 6000)]

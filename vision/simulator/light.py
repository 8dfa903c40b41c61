"""The room's light, and the shadows that cloth and tubes cast in it.

A direction is given by the sine of its angle from the vertical. On a level surface, an even sky
then brings the same light from every equal step of it.
"""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats
from vision.simulator.chance import Chance
from vision.simulator.scenes import Scene

LAMPS = 3


@dataclass(frozen=True)
class Light:
    """The sources are the sky, the lamps, and last what a glossy mat mirrors into the camera.

    `colours` is (scenes, sources, 3): what each brings to an open table. `directions` and
    `spreads` are of all but the sky. A lamp's `glints` tell how nearly it lies where a tube
    mirrors it, which two dimensions cannot. `shadow` weakens every shadow, and `bounce` scales
    the light that a tube throws back. `ceiling` is how bright the room is at even steps of angle.
    """

    colours: Floats
    directions: Floats
    spreads: Floats
    glints: Floats
    shadow: Floats
    bounce: Floats
    translucency: Floats
    ceiling: Floats

    def share_before(self, direction: Floats) -> Floats:
        """(scenes, sources, points): how much of each source lies at lesser directions."""
        apart = (direction[:, None] - self.directions[..., None]) / self.spreads[..., None]
        return np.concatenate([direction[:, None], np.tanh(apart)], axis=1) / 2 + 0.5


def some_light(chance: Chance, scene: Scene) -> Light:
    lamps = chance.log_uniform(0.15, 4, LAMPS) * chance.happens(0.55, LAMPS)
    powers = np.hstack([chance.log_uniform(0.25, 1.5), lamps])
    colours = powers[..., None] * np.hstack([chance.tint(0.17) for _ in range(LAMPS + 1)])
    colours /= colours.sum(axis=1, keepdims=True)
    sheen = chance.grey(0.002, 0.1) * chance.tint(0.15) * chance.happens(0.7)[..., None]
    shadow = chance.one_of(
        (10, chance.uniform(0.93, 1.1).clip(0, 1)), (1, chance.uniform(0, 1)), (1, 0)
    )
    return Light(
        np.hstack([colours, sheen]),
        np.hstack([chance.uniform(-0.94, 0.94, LAMPS), _sine(scene.lean, 1)]),
        np.hstack([chance.log_uniform(0.008, 0.35, LAMPS), chance.uniform(0.1, 0.5)]),
        chance.log_uniform(0.01, 5, LAMPS),
        shadow * np.where(scene.solid, chance.uniform(0.3, 1), 1),
        chance.uniform(0.6, 1.9),
        chance.uniform(0, 0.45),
        _ceiling(chance),
    )


def _ceiling(chance: Chance) -> Floats:
    """It is brighter overhead or at the walls, and may have a pattern, as of beams and windows."""
    angles = np.linspace(-np.pi / 2, np.pi / 2, 48, dtype=np.float32)
    pattern = chance.ripple(angles + chance.uniform(0, 1), 0.2, 3) * chance.uniform(-0.8, 1).clip(0)
    return np.exp(pattern + chance.uniform(-0.5, 1.2) * (np.cos(angles) - 0.8))[..., None]


def unshaded(
    scene: Scene, light: Light, y_mm: Floats, z_mm: Floats | float
) -> tuple[Floats, Floats]:
    """The share of each source that reaches level points, and the light that comes back from what
    hides the rest. The shapes are (scenes, points, sources) and (scenes, points, 3)."""
    first, last = (light.share_before(each) for each in _tube_directions(scene, y_mm, z_mm))
    hidden = last - first
    bounced = hidden[:, 0, :, None] * _tube_glow(scene, light, y_mm)
    for sheet in scene.sheets:
        rise_mm = np.maximum(sheet.top_mm - z_mm, 0)
        edge = light.share_before(_sine(sheet.y_mm - y_mm, rise_mm + 1e-3))
        under = edge if sheet.outward > 0 else 1 - edge
        both = np.minimum(last, edge) - np.minimum(first, edge)
        under -= both if sheet.outward > 0 else last - first - both
        under *= (sheet.opacity * (rise_mm > 0))[:, None]
        hidden += under
        bounced += _falling(light, under) * sheet.colour * light.translucency[..., None]
    strength = light.shadow[..., None]
    return (1 - strength * hidden.clip(0, 1)).swapaxes(1, 2), strength * bounced


def _tube_glow(scene: Scene, light: Light, y_mm: Floats) -> Floats:
    """The mean radiance of the flank that a point sees. From close by, that is its dark underside."""
    tube = scene.shadow_of
    radii = (y_mm - tube.y_mm) / tube.half_width_mm
    flank = np.sign(radii) * (np.pi / 2 + 0.7 * np.arctan2(1, np.abs(radii)))
    lit = lamplight(light, flank) + light.colours[:, :1] * (1 + np.cos(flank))[..., None] / 2
    lit += scene.ground * (0.3 + 0.2 * np.minimum(np.abs(radii), 2))[..., None]
    return lit * (tube.colour + tube.mirror) * light.bounce[..., None]


def lamplight(light: Light, normal: Floats) -> Floats:
    """On surfaces whose normals are so many radians from the vertical."""
    lamps = np.arcsin(light.directions[:, None, :LAMPS])
    return np.maximum(np.cos(normal[..., None] - lamps), 0) / np.cos(lamps) @ light.colours[:, 1:-1]


def _falling(light: Light, shares: Floats) -> Floats:
    return shares[:, :-1].swapaxes(1, 2) @ light.colours[:, :-1]


def _tube_directions(scene: Scene, y_mm: Floats, z_mm: Floats | float) -> list[Floats]:
    """Those of the two rays that graze it. Stretching z makes the ellipse a circle."""
    tube = scene.shadow_of
    stretch = tube.half_width_mm / tube.half_height_mm
    across, up = tube.y_mm - y_mm, (tube.z_mm - z_mm) * stretch
    middle = np.arctan2(across, up)
    half = np.arcsin(np.minimum(tube.half_width_mm / np.hypot(across, up + 1e-6), 1))
    angles = [(middle + side * half).clip(-1.57, 1.57) for side in (-1, 1)]
    return [_sine(np.sin(angle) * stretch, np.cos(angle)) for angle in angles]


def _sine(across: Floats, up: Floats | float) -> Floats:
    return across / np.sqrt(across * across + up * up)

"""The light that leaves the mat, the cloth and the tube towards the camera."""

from collections.abc import Callable

import numpy as np

from calibration.arrays import Floats
from vision.simulator.chance import Chance
from vision.simulator.light import LAMPS, Light, lamplight, some_light, unshaded
from vision.simulator.scenes import Scene, Sheet
from vision.trace.network import SAMPLES

FINE = 2  # Rays to a sample.
_ROUND_THE_TUBE = np.linspace(-0.99, 0.99, 48, dtype=np.float32)
_FACETS = (np.arange(7) + 0.5) / 7  # Quantiles of their tilts.


def radiance(chance: Chance, scene: Scene) -> tuple[Floats, Floats]:
    """(scenes, rays, 3) along the line, and the colour of the open table near it."""
    light = some_light(chance, scene)
    rays = (np.arange(FINE * SAMPLES, dtype=np.float32) + 0.5) / FINE - SAMPLES / 2
    seen_mm = rays * scene.pitch_mm
    picture = ground = _ground(chance, scene, light, seen_mm)
    cloths = [_cloth(chance, scene, light, sheet, seen_mm) for sheet in scene.sheets]
    for colour, opacity in cloths:
        picture = picture * (1 - opacity) + colour
    middle_mm, half_mm = scene.tube.seen(scene.lean)
    across = (seen_mm - middle_mm) / half_mm
    tube, heights_mm = _tube(chance, scene, light, picture, ground)
    tube, heights_mm = (
        _looked_up(each, across / 2 + 0.5) for each in (tube, heights_mm[..., None])
    )
    for sheet, (colour, opacity) in zip(scene.sheets, cloths, strict=True):
        in_front = sheet.z_mm[..., None] > heights_mm
        tube = tube + in_front * (colour - tube * opacity)
    cover = _inside(scene, half_mm - np.abs(seen_mm - middle_mm))
    picture = _covered(picture, tube, cover)
    if scene.sheeted:
        picture = _with_a_sheet(chance, scene, picture, seen_mm, cover * heights_mm[..., 0])
    return _with_cords(chance, scene, picture, seen_mm), scene.ground + light.colours[:, -1:]


def _inside(scene: Scene, depth_mm: Floats) -> Floats:
    """The share of a ray's width that lies past a boundary."""
    return (depth_mm * FINE / scene.pitch_mm + 0.5).clip(0, 1)


def _between(scene: Scene, at_mm: Floats, start_mm: Floats, end_mm: Floats) -> Floats:
    return _inside(scene, at_mm - start_mm) - _inside(scene, at_mm - end_mm)


def _covered(under: Floats, over: Floats, share: Floats) -> Floats:
    return under + (over - under) * share[..., None]


def _looked_up(table: Floats, share: Floats) -> Floats:
    """Each scene's row of (scenes, points, channels), from its start at 0 to its end at 1."""
    count, points, channels = table.shape
    index = (share * points).clip(0, points - 1).astype(np.intp)
    return table.reshape(-1, channels).take(index + points * np.arange(count)[:, None], axis=0)


def _ground(chance: Chance, scene: Scene, light: Light, y_mm: Floats) -> Floats:
    """With its grain, a printed line, and a crease or a stain."""
    coarse = chance.one_of((9, chance.log_uniform(0.003, 0.06)), (1, chance.uniform(0.05, 0.2)))
    grain = chance.ripple(y_mm / scene.pitch_mm, 4, 120) * coarse
    colour: Floats = scene.ground * (1 + grain)[..., None]
    for mark, probability, widest_mm in (
        (0.75 * scene.ground, 0.15, 0.6),
        (chance.grey(0.3, 0.8), 0.1, 1.2),
        (scene.ground * chance.grey(0.5, 1.4), 0.1, 30),
    ):
        start_mm = chance.uniform(-0.5, 0.5) * SAMPLES * scene.pitch_mm
        end_mm = start_mm + chance.log_uniform(widest_mm / 4, widest_mm) * chance.happens(
            probability
        )
        colour = _covered(
            colour, mark, _between(scene, y_mm, start_mm, end_mm) * chance.uniform(0.2, 1)
        )
    shares, bounced = unshaded(scene, light, y_mm, 0.0)
    falling = shares[..., :-1] @ light.colours[:, :-1] + bounced + _caustic(chance, scene, y_mm)
    return colour * falling + shares[..., -1:] * light.colours[:, -1:]


def _caustic(chance: Chance, scene: Scene, y_mm: Floats) -> Floats:
    """The streak of lamplight that a shiny tube throws beside itself."""
    tube = scene.tube
    radii = (y_mm - tube.y_mm) / tube.half_width_mm * np.sign(chance.normal(1))
    streak = np.maximum(radii, 0) ** 2 / (1 + (radii / chance.uniform(0.8, 1.8)) ** 2) ** 2
    return (streak * chance.uniform(-0.3, 0.4).clip(0))[..., None] * tube.mirror


def _cloth(
    chance: Chance, scene: Scene, light: Light, sheet: Sheet, seen_mm: Floats
) -> tuple[Floats, Floats]:
    """What it adds to each ray, and the share of the ray that it stops."""
    y_mm = seen_mm - sheet.z_mm * scene.lean
    depth_mm = sheet.outward * (sheet.y_mm - y_mm)
    opacity = sheet.opacity * (
        1 + chance.ripple(y_mm, 1.5, 20) * chance.log_uniform(0.003, 0.15) * (1 - sheet.opacity)
    )
    colour: Floats = sheet.colour * opacity[..., None]
    for band in sheet.bands:
        share = _between(scene, depth_mm, band.start_mm, band.end_mm) * band.opacity
        colour, opacity = _covered(colour, band.colour, share), opacity + (1 - opacity) * share
    coarse_mm = y_mm[:, FINE :: 2 * FINE]
    shares, bounced = unshaded(scene, light, coarse_mm, sheet.top_mm)
    falling = (shares[..., :-1] @ light.colours[:, :-1] + bounced).repeat(2 * FINE, axis=1)
    curl = np.exp(-np.maximum(depth_mm, 0) / chance.log_uniform(1, 40))
    lit = chance.uniform(0.8, 1.15) + curl * chance.normal(0.12)
    gloss = (
        np.abs(1 + curl * chance.normal(0.6))[..., None]
        * chance.grey(0.001, 0.12)
        * chance.tint(0.12)
    )
    cover = _inside(scene, depth_mm)[..., None]
    return (colour * falling * lit[..., None] + gloss) * cover, opacity[..., None] * cover


def _tube(
    chance: Chance, scene: Scene, light: Light, beside: Floats, ground: Floats
) -> tuple[Floats, Floats]:
    """Its colour and height at even steps from one seen side to the other."""
    tube = scene.tube
    flatness = tube.half_height_mm / tube.half_width_mm
    round_it = np.arcsin(_ROUND_THE_TUBE) - np.arctan(scene.lean * flatness)
    y_mm = tube.y_mm + tube.half_width_mm * np.sin(round_it)
    z_mm = tube.z_mm + tube.half_height_mm * np.cos(round_it)
    normal = np.arctan2(np.sin(round_it) * flatness, np.cos(round_it))

    def arriving(angle: Floats, spread: Floats) -> Floats:
        return _arriving(scene, light, (beside, ground), (y_mm, z_mm), angle, spread)

    around = sum(arriving(normal + turn, 9 + 0 * flatness) for turn in (-0.75, 0, 0.75)) / 3
    grain = 1 + chance.ripple(round_it, 0.3, 3) * chance.log_uniform(0.005, 0.25)
    colour = tube.colour * grain[..., None] * (lamplight(light, normal) + around)
    colour += _mirrored(chance, scene, normal, arriving)
    flat = tube.colour + tube.mirror * chance.uniform(0, 0.6)[..., None]
    stripe = np.maximum(1 - (_ROUND_THE_TUBE / chance.uniform(0.3, 1)) ** 2, 0) * chance.uniform(
        -0.5, 2
    ).clip(0)
    return _covered(flat * (1 + stripe[..., None]), np.minimum(colour, 15), tube.shading), z_mm


def _mirrored(
    chance: Chance, scene: Scene, normal: Floats, arriving: Callable[[Floats, Floats], Floats]
) -> Floats:
    """GGX facets, each weighted by how much of it the camera sees, with Schlick's Fresnel term."""
    tube, eye, along = scene.tube, -np.arctan(scene.lean), 1 / np.hypot(1, scene.axial_lean)
    total, seen = np.zeros((*normal.shape, 3), np.float32), np.full_like(normal, 1e-6)
    tails, stagger = (
        chance.uniform(0.85, 1),
        np.resize(np.array([-0.045, 0.045], np.float32), normal.shape[1]),
    )
    for quantile in _FACETS.tolist():
        share = (2 * (quantile + stagger) - 1) * tails
        tilt = np.arctan(tube.roughness * share / np.sqrt(1 - share * share))
        off_axis = normal + tilt - eye
        weight = np.maximum(np.cos(off_axis), 0) / np.cos(tilt)
        leaving = np.maximum(np.cos(off_axis + tilt), 1e-3)
        unmasked = (
            2 * leaving / (leaving + np.sqrt(tube.roughness**2 * (1 - leaving**2) + leaving**2))
        )
        fresnel = (
            tube.mirror
            + (1 - tube.mirror) * ((1 - np.cos(off_axis).clip(0) * along) ** 5)[..., None]
        )
        total += (
            (weight * unmasked)[..., None] * fresnel * arriving(eye + 2 * off_axis, tube.roughness)
        )
        seen += weight
    return total / seen[..., None]


def _arriving(
    scene: Scene,
    light: Light,
    tables: tuple[Floats, Floats],
    at_mm: tuple[Floats, Floats],
    angle: Floats,
    spread: Floats,
) -> Floats:
    """What a ray from the tube meets. `tables` are the scene without the tube, and the bare mat."""
    (y_mm, z_mm), rising = at_mm, np.cos(angle)
    slope = np.sin(angle) / np.where(np.abs(rising) < 1e-3, 1e-3, rising)
    spreads = np.hypot(light.spreads[:, None, :LAMPS], spread[..., None])
    apart = (angle[..., None] - np.arcsin(light.directions[:, None, :LAMPS])) / spreads
    glints = light.glints[:, None] / spreads * np.exp(-np.minimum(apart * apart, 30))
    sky = (
        light.colours[:, :1] * _looked_up(light.ceiling, angle / np.pi + 0.5)
        + glints @ light.colours[:, 1:-1]
    )
    width_mm = SAMPLES * scene.pitch_mm
    along = (y_mm - z_mm * slope) / width_mm
    mat = _covered(
        _looked_up(tables[1], along + 0.5), scene.ground, (2 * np.abs(along) - 1).clip(0, 1)
    )
    found = np.where(rising[..., None] > 0, sky, mat)
    for sheet in scene.sheets:
        met_mm = y_mm + (sheet.z_mm - z_mm) * slope
        meets = ((sheet.z_mm - z_mm) * rising > 0) & (sheet.outward * (sheet.y_mm - met_mm) > 0)
        top = _looked_up(tables[0], (met_mm + sheet.z_mm * scene.lean) / width_mm + 0.5)
        under = found * (1 - sheet.opacity[..., None]) + top * light.translucency[..., None]
        found = np.where(meets[..., None], np.where(rising[..., None] > 0, under, top), found)
    return found


def _with_a_sheet(
    chance: Chance, scene: Scene, picture: Floats, seen_mm: Floats, heights_mm: Floats
) -> Floats:
    """A cord that lies on the mat beside the tube, or runs along its side. The tube may hide it."""
    tube, radius_mm = scene.tube, chance.log_uniform(0.25, 0.9) * chance.happens(0.3)
    z_mm = chance.one_of(
        (4, radius_mm),
        (5, tube.z_mm * chance.uniform(0.5, 1.2)),
        (1, tube.z_mm * chance.uniform(1, 2)),
    )
    level = ((z_mm - tube.z_mm) / (tube.half_height_mm + radius_mm)).clip(-1, 1)
    clear_mm = (tube.half_width_mm + radius_mm) * np.sqrt(1 - level**2)
    gap_mm = chance.one_of((2, 0), (5, chance.uniform(0, 2.5)), (3, chance.uniform(2, 8)))
    y_mm = tube.y_mm + np.sign(chance.normal(1)) * (clear_mm + gap_mm)
    at_mm, half_mm = y_mm + z_mm * scene.lean, radius_mm * np.hypot(1, scene.lean)
    shadow_mm = y_mm + z_mm * chance.normal(0.6)
    shadow = _between(scene, seen_mm, shadow_mm - half_mm, shadow_mm + half_mm) * (heights_mm == 0)
    picture = picture * (1 - shadow * chance.uniform(0, 0.6) / (1 + z_mm / 3))[..., None]
    colour = chance.one_of(
        (3, chance.grey(0.4, 0.85)), (1, chance.grey(0.015, 0.2)), (1, chance.colour())
    )
    lit = colour * chance.grey(0.3, 1.1) * chance.tint(0.18)
    share = _between(scene, seen_mm, at_mm - half_mm, at_mm + half_mm) * (
        z_mm + radius_mm > heights_mm
    )
    return _covered(picture, lit, share)


def _with_cords(chance: Chance, scene: Scene, picture: Floats, seen_mm: Floats) -> Floats:
    """One lies anywhere, one beside the tube, and one leaves the cloth along the line itself."""
    middle_mm, half_mm = scene.tube.seen(scene.lean)
    beside_mm = middle_mm + np.sign(chance.normal(1)) * (
        half_mm + chance.one_of((1, chance.uniform(-2, 6)), (1, chance.uniform(-0.5, 1.5)))
    )
    for at_mm, probability in (
        (chance.uniform(-0.5, 0.5) * SAMPLES * scene.pitch_mm, 0.12),
        (beside_mm, 0.03 if scene.sheeted else 0.2),
    ):
        half_cord_mm = chance.log_uniform(0.2, 0.9) * chance.happens(probability)
        shadow_mm = at_mm + chance.normal(1)
        shadow = _between(scene, seen_mm, shadow_mm - half_cord_mm, shadow_mm + half_cord_mm)
        picture = picture * (1 - shadow * chance.uniform(0, 0.5))[..., None]
        colour = chance.one_of(
            (3, chance.grey(0.2, 0.85) * chance.tint(0.15)),
            (2, chance.grey(0.015, 0.2)),
            (1.5, chance.colour()),
        )
        picture = _covered(
            picture, colour, _between(scene, seen_mm, at_mm - half_cord_mm, at_mm + half_cord_mm)
        )
    cloth = scene.sheets[0]
    start_mm = cloth.y_mm + cloth.z_mm * scene.lean - chance.uniform(0, 10)
    share = chance.uniform(0, 0.3) * chance.happens(
        np.where(scene.solid, 0.15, 0.05) * (np.abs(start_mm) < 50)
    )
    return _covered(picture, chance.grey(0.02, 0.8), _inside(scene, seen_mm - start_mm) * share)

"""Simulated lines with their true edges, in the form in which the estimators get real ones."""

import numpy as np

from calibration.arrays import Floats
from vision.simulator.chance import Chance
from vision.simulator.jpeg import compressed
from vision.simulator.phone import codes_of, marker_readings, some_phone, toned, with_noise
from vision.simulator.scenes import Scene, edge_scene, tube_scene
from vision.simulator.surfaces import FINE, radiance
from vision.trace.network import SAMPLES, Lines


def edge_examples(chance: Chance) -> tuple[Lines, Floats]:
    """The truth is the cloth's edge, even where a spar hides it."""
    scene = edge_scene(chance)
    cloth = scene.sheets[0]
    return _lines(chance, scene, 1), (cloth.y_mm + cloth.z_mm * scene.lean) / scene.pitch_mm


def tube_examples(chance: Chance) -> tuple[Lines, Floats]:
    """Most of a tube's lines are pooled over a long stretch, and so have less noise."""
    scene = tube_scene(chance)
    lines = _lines(chance, scene, chance.log_uniform(0.35, 1))
    return lines, scene.tube.seen_sides(scene.lean) / scene.pitch_mm


def _lines(chance: Chance, scene: Scene, noise: Floats | float) -> Lines:
    light, open_table = radiance(chance, scene)
    phone = some_phone(chance, scene.pitch_mm)
    codes = compressed(
        chance, codes_of(phone, light, chance.normal(0.1)), FINE * phone.per_px, noise
    )
    codes = with_noise(chance, phone, codes.reshape(-1, SAMPLES, FINE, 3).mean(axis=2), noise)
    # The field's colour is carried over from some way off, where the light may differ.
    astray = np.exp(chance.normal(chance.one_of((5, 0.06), (1, 0.25))))[..., None]
    field = toned(phone, open_table * astray * chance.tint(0.03))[:, 0]
    blur_px, ramp_px = marker_readings(chance, phone)
    tube = scene.tube
    return Lines(
        codes,
        field,
        scene.known_sides_mm / scene.pitch_mm,
        scene.pitch_mm[:, 0],
        1 / phone.per_px[:, 0],
        blur_px[:, 0],
        ramp_px[:, 0],
        scene.lean[:, 0],
        scene.axial_lean[:, 0],
        (tube.half_height_mm / tube.half_width_mm)[:, 0],
        scene.solid[:, 0],
    )

"""Seeded sails and spars for the path tracer, with their true figures."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from station.trials.render.shapes import SailShape, SparShape
from station.trials.samples.cases import off_the_grid
from station.trials.traced import spars
from station.trials.traced.cloth import CLOTHS, sewn
from station.trials.traced.drape import Drape
from station.trials.traced.meshes import Finish, Mesh, joined, sheet

_CHANCES = {
    "patches": 0.8,
    "tape": 0.7,
    "seams": 0.7,
    "numbers": 0.6,
    "tell-tales": 0.2,
    "rounded corners": 0.25,
}
_RIG_MATERIALS = ("gloss carbon", "gloss carbon", "matt carbon", "aluminium")


@dataclass(frozen=True)
class Subject:
    """On its own axes. `notes` say how it was made."""

    mesh: Mesh
    texels: NDArray[np.uint8]
    truth: dict[str, Any]
    notes: dict[str, Any]


def sail(random: np.random.Generator, cloth: str, rig: str | None) -> Subject:
    """`rig` is "mast", "stay" or None."""
    drape = some_drape(random, rig)
    shape, details = drape.shape, {name for name, p in _CHANCES.items() if random.random() < p}
    pattern = sewn(shape, cloth, details, random)
    outline = shape.outline(random.uniform(4, 10) if "rounded corners" in details else 0)
    mesh = sheet(drape, outline, Finish((1, 1, 1), CLOTHS[cloth].mirror, CLOTHS[cloth].roughness))
    meshes = [replace(mesh, texels=pattern.texel(mesh.texels))]
    material = str(random.choice(_RIG_MATERIALS))
    if rig == "mast":
        details |= {"ties"} if random.random() < 0.6 else set()
        meshes += spars.mainsail_rig(drape, material, "ties" in details, random)
    meshes += spars.jib_rig(drape, material, random) if rig == "stay" else []
    meshes += spars.tell_tales(drape, random) if "tell-tales" in details else []
    truth = shape.truth()
    notes = {"cloth": cloth, "details": sorted(details), "rig": rig, "material": rig and material}
    return Subject(
        joined(meshes),
        pattern.texels,
        {"c": truth["c"], "h": truth["h"], "E": truth["E"][0], "luff": shape.luff},
        notes
        | {"belly_mm": drape.belly_mm, "leech_lift_mm": drape.lift_mm, "curl_mm": drape.curl_mm}
        | {"wave_mm": drape.wave_mm, "luff_heights_mm": drape.luff_mm, "shape": vars(shape)},
    )


def some_drape(random: np.random.Generator, rig: str | None) -> Drape:
    shape, waves = _sail_shape(random, rig), random.random() < 0.6
    heel_radius = random.uniform(5.5, 8)
    on_mast = (heel_radius, heel_radius - random.uniform(0, 2))
    return Drape(
        shape,
        belly_mm=min(random.uniform(0, 9), 8),
        lift_mm=min(random.uniform(0, 7), 6),
        curl_mm=random.uniform(60, 140) if waves else random.uniform(35, 80),
        wave_mm=random.uniform(400, 900) if waves else shape.luff * random.uniform(1, 1.4),
        crest_mm=shape.luff * random.uniform(0.35, 0.65),
        foot_share=random.uniform(0, 0.3),
        luff_mm=on_mast if rig == "mast" else (random.uniform(0, 0.6), random.uniform(0, 0.6)),
    )


def _sail_shape(random: np.random.Generator, rig: str | None) -> SailShape:
    jib = rig == "stay" or (rig is None and random.random() < 0.35)
    clew = (off_the_grid(random, 290, 430, 50), random.uniform(-15, 40))
    battens = int(random.choice([0, 0, 3] if jib else [0, 3, 4, 4]))
    hollow = jib and not battens and random.random() < 0.4
    luffs = (1150, 1800) if jib else (1600, 2170)
    return SailShape(
        luff=off_the_grid(random, *luffs, 200) + max(clew[1], 0),
        clew=clew,
        head_width=random.uniform(8, 30 if jib else 70),
        luff_round=0 if rig == "stay" else random.uniform(-3 if jib else 0, 6),
        roach=-random.uniform(4, 12) if hollow else random.uniform(12, 35 if jib else 70),
        foot_round=random.uniform(0, 30),
        battens=battens,
        scallop=random.uniform(1, 4) * (random.random() < 0.5),
    )


def spar(random: np.random.Generator, material: str, is_boom: bool) -> Subject:
    shape = _spar_shape(random, material, is_boom)
    truth = shape.truth()
    return Subject(
        spars.spar(shape, material, random),
        np.zeros((2, 2, 4), np.uint8),
        {"m": truth["m"], "E": truth["E"][0], "length": shape.length},
        {"material": material, "sections": shape.sections},
    )


def _spar_shape(random: np.random.Generator, material: str, is_boom: bool) -> SparShape:
    stepped = material == "stepped carbon"
    length = off_the_grid(random, *((350, 650) if is_boom and not stepped else (1300, 2300)), 200)
    heel = random.uniform(9, 14) if length < 1000 else random.uniform(12, 19)
    if material == "aluminium":
        return SparShape(((0.0, heel), (length, heel)))
    if not stepped:
        return SparShape(((0.0, heel), (length, heel * random.uniform(0.55, 0.85))))
    sections, width = [(0.0, heel)], heel
    for share in (0.45, 0.78):
        # Clear of the grid's lines, where either tube's width would be right.
        joint = share * length // 200 * 200 + random.uniform(25, 175)
        sections += [(joint, width), (joint + 0.05, width - 2)]
        width -= 2
    return SparShape((*sections, (length, width)))

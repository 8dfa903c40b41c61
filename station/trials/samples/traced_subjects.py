"""Seeded loose sails and spars for the path tracer, with their gear and their true figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from station.trials.render.camera import Array
from station.trials.render.shapes import SailShape, SparShape
from station.trials.samples.cases import off_the_grid
from station.trials.traced.cloth import CLOTHS, sewn
from station.trials.traced.drape import Drape
from station.trials.traced.meshes import Finish, Mesh, joined, sheet
from station.trials.traced.sail_gear import GEAR
from station.trials.traced.spar_gear import FITTINGS
from station.trials.traced.spars import Spar

_SEWN = {
    "patches": 0.8,
    "tape": 0.7,
    "seams": 0.7,
    "numbers": 0.6,
    "tell-tales": 0.35,
    "rounded corners": 0.25,
    "eyelets": 0.75,
    "headboard": 0.4,
}
_LOOSE_MAIN = {"cords": 0.75, "luff ties": 0.6, "weights": 0.35}
_LOOSE_JIB = {"cords": 0.75, "stay": 0.7, "weights": 0.35}
_ON_A_MAST = {"gooseneck": 0.7, "crane": 0.6, "shrouds": 0.55, "rings": 0.25}
_ON_A_BOOM = {"sheet": 0.8, "rings": 0.7}
_ENDS = {"plain": 0.5, "pin": 0.18, "plug": 0.2, "point": 0.12}
_SQUARE_HEAD_MM = 70.0  # A wider head needs a gaff.


@dataclass(frozen=True)
class Subject:
    """On its own axes. `notes` say how it was made.

    The points `on_field` must lie on the field, and some of `off_field` must lie well beyond it.
    `parts` holds the truth of a rig's spars, each with its two ends.
    """

    mesh: Mesh
    texels: NDArray[np.uint8]
    truth: dict[str, Any]
    notes: dict[str, Any]
    on_field: Array
    off_field: Array | None = None
    options: dict[str, Any] = field(default_factory=dict)
    parts: dict[str, tuple[dict[str, Any], Array]] = field(default_factory=dict)


def chosen(random: np.random.Generator, chances: Mapping[str, float]) -> list[str]:
    return [name for name, chance in chances.items() if random.random() < chance]


def loose_sail(random: np.random.Generator, cloth: str) -> Subject:
    jib = random.random() < 0.4
    shape, carried = sail_shape(random, jib), chosen(random, _LOOSE_JIB if jib else _LOOSE_MAIN)
    shape = replace(shape, luff_round=0) if "stay" in carried else shape
    return sail(random, some_drape(random, shape), cloth, carried)


def sail(random: np.random.Generator, drape: Drape, cloth: str, carried: list[str]) -> Subject:
    """`carried` names its gear, besides what is sewn on."""
    shape = drape.shape
    details = {*chosen(random, _SEWN), *carried, *["gaff"] * (shape.head_width > _SQUARE_HEAD_MM)}
    pattern = sewn(shape, cloth, details, random)
    outline = shape.outline(random.uniform(4, 10) if "rounded corners" in details else 0)
    mesh = sheet(drape, outline, Finish((1, 1, 1), CLOTHS[cloth].mirror, CLOTHS[cloth].roughness))
    meshes = [replace(mesh, texels=pattern.texel(mesh.texels))]
    meshes += [each for name in GEAR if name in details for each in GEAR[name](drape, random)]
    truth = shape.truth()
    return Subject(
        joined(meshes),
        pattern.texels,
        {"c": truth["c"], "h": truth["h"], "E": truth["E"][0], "luff": shape.luff},
        {"cloth": cloth, "details": sorted(details)}
        | {"belly_mm": drape.belly_mm, "leech_lift_mm": drape.lift_mm, "curl_mm": drape.curl_mm}
        | {"wave_mm": drape.wave_mm, "luff_heights_mm": drape.luff_mm, "shape": vars(shape)},
        mesh.points[:, :2],
    )


def some_drape(random: np.random.Generator, shape: SailShape) -> Drape:
    waves = random.random() < 0.6
    return Drape(
        shape,
        belly_mm=min(random.uniform(0, 9), 8),
        lift_mm=min(random.uniform(0, 7), 6),
        curl_mm=random.uniform(60, 140) if waves else random.uniform(35, 80),
        wave_mm=random.uniform(400, 900) if waves else shape.luff * random.uniform(1, 1.4),
        crest_mm=shape.luff * random.uniform(0.35, 0.65),
        foot_share=random.uniform(0, 0.3),
        luff_mm=(random.uniform(0, 0.6), random.uniform(0, 0.6)),
    )


def sail_shape(random: np.random.Generator, jib: bool, longest_mm: float = 2170) -> SailShape:
    clew = (off_the_grid(random, 290, 430, 50), random.uniform(-15, 40))
    battens = int(random.choice([0, 0, 3] if jib else [0, 3, 4, 4]))
    hollow, square = jib and not battens and random.random() < 0.4, random.random() < 0.35
    luffs = (1150, min(1800, longest_mm)) if jib else (1600, longest_mm)
    heads = (8, 30) if jib else (_SQUARE_HEAD_MM, 140) if square else (8, _SQUARE_HEAD_MM)
    return SailShape(
        luff=off_the_grid(random, *luffs, 200) + max(clew[1], 0),
        clew=clew,
        head_width=random.uniform(*heads),
        luff_round=random.uniform(-3 if jib else 0, 6),
        roach=-random.uniform(4, 12) if hollow else random.uniform(12, 35 if jib else 70),
        foot_round=random.uniform(0, 30),
        battens=battens,
        scallop=random.uniform(1, 4) * (random.random() < 0.5),
    )


def spar_truth(shape: SparShape) -> dict[str, Any]:
    truth = shape.truth()
    return {"m": truth["m"], "E": truth["E"][0], "length": shape.length}


def spar(random: np.random.Generator, material: str, is_boom: bool) -> Subject:
    form = _form(random, material, is_boom)
    heel, tip = (str(end) for end in random.choice(list(_ENDS), 2, p=list(_ENDS.values())))
    # A pointed heel is told from the tip only where the rest of the spar is parallel.
    heel = "plain" if heel == "point" and (form != "parallel" or tip == "point") else heel
    shape = _pointed(_spar_shape(random, form, is_boom), (heel, tip), random)
    made, fitted = Spar(shape, material, (heel, tip)), _ON_A_BOOM if is_boom else _ON_A_MAST
    body, fittings = made.mesh(random), chosen(random, fitted)
    meshes = [each for name in fittings for each in FITTINGS[name](made, random)]
    options: dict[str, Any] = {"heel": "thinner"} if heel == "point" else {}
    if form == "wing":
        options["height_mm"] = shape.thickness * max(width for _, width in shape.sections)
    return Subject(
        joined([body, *meshes]),
        np.zeros((2, 2, 4), np.uint8),
        spar_truth(shape),
        {"material": material, "form": form, "ends": made.ends, "details": fittings}
        | {"sections": shape.sections},
        body.points[:, :2],
        options=options,
    )


def _form(random: np.random.Generator, material: str, is_boom: bool) -> str:
    if random.random() < 0.15:
        return "wing"
    if "aluminium" in material:
        return "parallel" if is_boom or random.random() < 0.7 else "stepped"
    stepped = ["stepped"] * 2 * ("carbon" in material and not is_boom)
    return str(random.choice(["parallel", "tapered", "tapered", *stepped]))


def _spar_shape(random: np.random.Generator, form: str, is_boom: bool) -> SparShape:
    length = off_the_grid(random, *((350, 650) if is_boom else (1300, 2300)), 200)
    if not is_boom and length % 200 < 20:  # A crane would cover the last line.
        length += 20
    heel = random.uniform(9, 14) if is_boom else random.uniform(12, 19)
    if form == "wing":
        chord, taper = random.uniform(18, 34), random.choice([1, random.uniform(0.65, 0.85)])
        return SparShape(((0.0, chord), (length, chord * taper)), random.uniform(0.35, 0.6))
    if form != "stepped":
        taper = random.uniform(0.55, 0.85) if form == "tapered" else 1
        return SparShape(((0.0, heel), (length, heel * taper)))
    sections, width = [(0.0, heel)], heel
    for share in (0.45, 0.78):
        # Clear of the grid's lines, where either tube's width would be right.
        joint = share * length // 200 * 200 + random.uniform(25, 175)
        sections += [(joint, width), (joint + 0.05, width - 2)]
        width -= 2
    return SparShape((*sections, (length, width)))


def _pointed(shape: SparShape, ends: tuple[str, str], random: np.random.Generator) -> SparShape:
    run, width, sections = random.uniform(15, 35), random.uniform(1.5, 3), shape.sections
    if ends[0] == "point":
        sections = ((0.0, width), (run, float(shape.width_at(np.array(run)))), *sections[1:])
    if ends[1] == "point":
        y = shape.length - run
        sections = (*sections[:-1], (y, float(shape.width_at(np.array(y)))), (shape.length, width))
    return replace(shape, sections=sections)

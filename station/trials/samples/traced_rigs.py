"""Seeded rigs for the path tracer: a sail on its spars, alone or with the rig's other sail."""

from dataclasses import replace

import numpy as np

from station.trials.render.camera import Array
from station.trials.samples.traced_subjects import (
    Subject,
    chosen,
    sail,
    sail_shape,
    some_drape,
    spar_truth,
)
from station.trials.traced import gear, rigs, spar_gear
from station.trials.traced.drape import Drape
from station.trials.traced.meshes import Mesh, joined, turned
from station.trials.traced.rigs import Laid

# The sail that is measured comes first in each name.
RIGS = ("main", "main and jib", "jib", "jib and main", "swing main", "swing main and jib")
_MATERIALS = (
    *("gloss carbon", "gloss carbon", "matt carbon", "woven carbon"),
    *("aluminium", "anodised aluminium"),
)
_RIGGING = {"ties": 0.85, "vang": 0.7, "backstay": 0.65, "shrouds": 0.5}
_SWING_RIGGING = {"ties": 0.85}
_JIB_SHORTER_MM = 380.0


def rig(random: np.random.Generator, cloth: str, kind: str) -> Subject:
    """`kind` is one of `RIGS`."""
    material = str(random.choice(_MATERIALS))
    if kind == "jib":
        drape = _jib_drape(random, 1800)
        top = np.array([1, drape.shape.luff + random.uniform(60, 140), 0.6])
        subject = _jib(random, drape, cloth, material, top)
    elif "jib" in kind:
        subject = _whole(random, cloth, material, kind)
    else:
        drape = _main_drape(random, material)
        mast = rigs.mast_for(drape, material, random)
        yard_mm = random.uniform(90, 170) if "swing" in kind else 0
        subject = _main(random, drape, cloth, mast, yard_mm, alone=True)
    return replace(subject, notes=subject.notes | {"rig": kind, "material": material})


def _main_drape(random: np.random.Generator, material: str) -> Drape:
    radius = random.uniform(5.5, 8)
    top_radius = radius if "aluminium" in material else radius - random.uniform(0.6, 2)
    return replace(some_drape(random, sail_shape(random, False)), luff_mm=(radius, top_radius))


def _jib_drape(random: np.random.Generator, longest_mm: float) -> Drape:
    return some_drape(random, replace(sail_shape(random, True, longest_mm), luff_round=0))


def _main(
    random: np.random.Generator, drape: Drape, cloth: str, mast: Laid, yard_mm: float, alone: bool
) -> Subject:
    """A swing rig's yard runs on `yard_mm` forward of the mast. Any other boom ends at the mast."""
    face = mast.heel_mm[0] + mast.spar.radius_at(0)
    from_x = mast.heel_mm[0] - yard_mm if yard_mm else face + random.choice([0, 0, 3, 6])
    boom = rigs.boom_for(drape, from_x, mast.spar.material, random)
    carried = chosen(random, _SWING_RIGGING if yard_mm else _RIGGING)
    meshes = [*rigs.lashings(drape, boom, random), *rigs.halyard(drape, mast, random)]
    if not yard_mm:
        pivot = [boom.axis_at(0), boom.axis_at(0) - (from_x - face + 2, 0, 0)]
        meshes.append(gear.line(pivot, 1.5, gear.STEEL))
    meshes += rigs.ties(drape, mast, random) if "ties" in carried else []
    meshes += rigs.vang(mast, boom, random) if "vang" in carried else []
    meshes += rigs.backstay(drape, mast, random) if "backstay" in carried else []
    if "shrouds" in carried:
        meshes += rigs.shroud_over_the_cloth(drape, mast, random)
        meshes += [mast.bearing(spar_gear.shrouds(mast.spar, random, (-1,)))] if alone else []
    subject = _bent_on(sail(random, drape, cloth, carried), meshes, random, mast=mast, boom=boom)
    held = [subject.on_field, subject.parts["mast"][1], subject.parts["boom"][1][1:]]
    held += [subject.parts["boom"][1]] if alone else []
    return replace(subject, on_field=np.vstack(held))


def _jib(
    random: np.random.Generator, drape: Drape, cloth: str, material: str, top: Array
) -> Subject:
    boom = rigs.boom_for(drape, -random.uniform(15, 60), material, random)
    meshes = [*rigs.lashings(drape, boom, random), *rigs.forestay(drape, boom, top, random)]
    subject = _bent_on(sail(random, drape, cloth, []), meshes, random, boom=boom)
    return replace(subject, on_field=np.vstack([subject.on_field, subject.parts["boom"][1]]))


def _bent_on(
    subject: Subject, rigging: list[Mesh], random: np.random.Generator, **spars: Laid
) -> Subject:
    meshes = [laid.bearing([laid.spar.mesh(random)]) for laid in spars.values()]
    if random.random() < 0.5:
        meshes.append(spars["boom"].bearing(spar_gear.rings(spars["boom"].spar, random)))
    parts = {
        name: (
            spar_truth(laid.spar.shape),
            np.array([laid.axis_at(y)[:2] for y in (0, laid.spar.shape.length)]),
        )
        for name, laid in spars.items()
    }
    return replace(subject, mesh=joined([subject.mesh, *meshes, *rigging]), parts=parts)


def _whole(random: np.random.Generator, cloth: str, material: str, kind: str) -> Subject:
    """On the mainsail's axes. The jib leans aft, so that its leech runs beside the mast."""
    drape = _main_drape(random, material)
    mast = rigs.mast_for(drape, material, random)
    jib_drape = _jib_drape(random, drape.shape.luff - _JIB_SHORTER_MM)
    shape = jib_drape.shape
    turn = -np.arctan2(shape.clew[0] - shape.head_width, shape.luff) * random.uniform(0.92, 1)
    # The jib's boom reaches some 50 mm past its clew, and must clear the mast too.
    aft = turned(np.vstack([shape.outline(), np.add(shape.clew, (50, 0))]), turn)
    tack_x = mast.heel_mm[0] - drape.luff_mm[0] - aft[:, 0].max() - random.uniform(5, 30)
    tack = np.array([tack_x, random.uniform(25, 50) - aft[:, 1].min()])
    hounds = tack[1] + (mast.heel_mm[0] - tack_x) / np.tan(-turn) - mast.heel_mm[1]
    hounds = gear.clear_of(min(hounds, mast.spar.shape.length - 60), mast.spar.lines_mm, 45)
    top = turned(mast.axis_at(hounds) - (*tack, 0), -turn)
    jib = _moved(_jib(random, jib_drape, cloth, material, top), tack, turn)
    yard_mm = (mast.heel_mm[0] - tack_x) * random.uniform(0.7, 1) if "swing" in kind else 0
    main = _main(random, drape, cloth, mast, yard_mm, alone=False)
    if kind.startswith("jib"):
        return _beside(replace(jib, parts=jib.parts | {"mast": main.parts["mast"]}), main)
    return _beside(main, jib)


def _moved(subject: Subject, by_mm: Array, turn: float) -> Subject:
    return replace(
        subject,
        mesh=subject.mesh.moved(by_mm, turn),
        on_field=turned(subject.on_field, turn) + by_mm,
        parts={name: (t, turned(ends, turn) + by_mm) for name, (t, ends) in subject.parts.items()},
    )


def _beside(measured: Subject, other: Subject) -> Subject:
    """The two patterns go side by side into one picture."""
    patterns = (measured.texels, other.texels)
    rows = max(map(len, patterns))
    texels = np.hstack([np.pad(each, ((0, rows - len(each)), (0, 0), (0, 0))) for each in patterns])
    places = other.mesh.texels
    is_cloth = places[:, 0] >= 0
    shifted = replace(other.mesh, texels=places + np.outer(is_cloth, (patterns[0].shape[1], 0)))
    return replace(
        measured,
        mesh=joined([measured.mesh, shifted]),
        texels=texels,
        off_field=other.mesh.points[is_cloth, :2],
    )

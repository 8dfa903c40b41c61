"""The path-traced benchmark's sets, and each case's room, phone and places to stand."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from calibration import layout
from station.trials.render.camera import Array
from station.trials.render.shapes import Placement
from station.trials.samples import traced_rigs, traced_subjects
from station.trials.samples.prints import standard_print
from station.trials.traced import gear, phone, picture, room, wear
from station.trials.traced.meshes import Mesh, joined
from station.trials.traced.scene import Scene
from station.trials.traced.viewpoint import SIZE_PX, Lens, Viewpoint

# From the mat's centre, with y towards the top of the print.
EYES_MM: Mapping[str, tuple[tuple[float, float, float], ...]] = {
    "overhead": ((60, -180, 2400),),
    "standing": ((-90, -1150, 1800),),
    "ultra-wide": ((40, -420, 1120),),
    "pair": ((40, -420, 1120), (-70, 450, 1090)),
    "walk": ((-720, -470, 1080), (690, -440, 1080), (640, 480, 1080), (-660, 450, 1080)),
}
_ULTRA_WIDE = ("ultra-wide", "pair")
_MIDDLE_MM = np.array(layout.PAGE_MM) / 2
_FIELD_MM = np.reshape(layout.FIELD_MM, (2, 2))
_FIELD_MARGIN_MM = 12.0
_OVERHANG_MM = 70.0  # A rig's other sail runs at least this far off the field.
_ODDMENT_CLEARANCE_MM, _ODDMENT_TRIES = 25.0, 30
_MOST_SHAKE_PX = 2.5
_CLOTHS = (
    *("white", "black", "scrim", "frosted", "clear", "lime", "white"),
    *("red", "frosted", "black", "scrim", "blue", "orange"),
)
_MATERIALS = (
    *("gloss carbon", "wood", "woven carbon", "aluminium", "white paint", "matt carbon"),
    *("anodised aluminium", "gloss carbon", "coloured paint", "aluminium", "woven carbon"),
)
_TABLES = ((150, 120, 85), (205, 200, 190), (95, 95, 100), (120, 85, 55))


@dataclass(frozen=True)
class CaseSet:
    """Its cases take `stances` and `rigs` in turn."""

    command: str
    count: int
    stances: tuple[str, ...]
    rigs: tuple[str | None, ...] = (None,)


_SINGLE = ("overhead", "standing", "overhead", "ultra-wide")
SETS: Mapping[str, CaseSet] = {
    "sail-four": CaseSet("sail", 10, ("walk",)),
    "spar-single": CaseSet("spar", 14, _SINGLE),
    "sail-single": CaseSet("sail", 8, _SINGLE),
    "sail-rigged-pair": CaseSet("sail", 14, ("pair",), traced_rigs.RIGS),
    "sail-pair": CaseSet("sail", 12, ("pair",)),
    "spar-four": CaseSet("spar", 12, ("walk",)),
    "spar-pair": CaseSet("spar", 14, ("pair",)),
    "sail-rigged-four": CaseSet("sail", 6, ("walk",), traced_rigs.RIGS[::-1]),
}


@dataclass(frozen=True)
class TracedCase:
    set_name: str
    seed: int
    number: int

    @property
    def name(self) -> str:
        return f"{self.set_name}-{self.seed}-{self.number:02}"

    def staged(self) -> "Staged":
        kind, set_number = SETS[self.set_name], list(SETS).index(self.set_name)
        random = np.random.default_rng([self.seed, set_number, self.number])
        # Cloths, materials and lights go round, so that a small set still holds many.
        turn = self.seed + 3 * set_number + self.number
        if kind.command == "sail":
            rig = kind.rigs[self.number % len(kind.rigs)]
            cloth = _CLOTHS[turn % len(_CLOTHS)]
            subject = (
                traced_rigs.rig(random, cloth, rig)
                if rig
                else traced_subjects.loose_sail(random, cloth)
            )
        else:
            subject = traced_subjects.spar(
                random, _MATERIALS[turn % len(_MATERIALS)], turn % 3 == 0
            )
        light = room.LIGHTS[(turn + self.number // 4) % len(room.LIGHTS)]
        stance = kind.stances[self.number % len(kind.stances)]
        return _staged(random, subject, light, stance, kind.command, self.set_name)


@dataclass(frozen=True)
class Staged:
    """`entry` is its part of truth.json, but for the photos' names."""

    scene: Scene
    viewpoints: list[Viewpoint]
    phone: phone.Phone
    entry: dict[str, Any]
    random: np.random.Generator

    def photos(self) -> Iterator[bytes]:
        for viewpoint in self.viewpoints:
            metered = replace(
                self.phone, exposure=self.phone.exposure * self.random.uniform(0.9, 1.1)
            )
            if viewpoint.hand_held:
                angle, shake = self.random.uniform(0, (np.pi, _MOST_SHAKE_PX))
                metered = replace(metered, shake_px=(shake * np.cos(angle), shake * np.sin(angle)))
            yield phone.photo(picture.radiance(self.scene, viewpoint), metered, self.random)


def cases(seed: int) -> list[TracedCase]:
    """Every set, interleaved, so that any first part of the list is a fair sample."""
    every = [TracedCase(name, seed, n) for name, kind in SETS.items() for n in range(kind.count)]
    return sorted(every, key=lambda case: case.number / SETS[case.set_name].count)


def _staged(
    random: np.random.Generator,
    subject: traced_subjects.Subject,
    light: str,
    stance: str,
    command: str,
    set_name: str,
) -> Staged:
    sag_mm = float(np.clip(random.uniform(-0.8, 3.4), 0, 3))
    cup_mm, twist_mm = sag_mm * random.uniform(-0.1, 0.1, 2)
    table = room.Table(_MIDDLE_MM[0], _MIDDLE_MM[1], sag_mm, cup_mm, twist_mm)
    placement, used = _placement(random, subject), bool(random.random() < 0.8)
    mesh = subject.mesh.placed(placement, table)
    oddments = _oddments(random, mesh, table)
    scene = Scene(
        standard_print(),
        table,
        _TABLES[random.integers(len(_TABLES))],
        room.lighting(light, random, table),
        joined([mesh, *oddments]),
        subject.texels,
        wear.some_wear(random, layout.PAGE_MM, used),
    )
    lens, side = _lens(random, stance in _ULTRA_WIDE), random.choice([-1, 1])
    viewpoints = [_viewpoint(random, stance, eye, side, lens) for eye in EYES_MM[stance]]
    processing = phone.some_phone(random, lens.focal_35mm)
    eyes = [((np.array(v.eye_mm) - (*_MIDDLE_MM, 0)) * (1, -1, 1)).tolist() for v in viewpoints]
    notes = {"set": set_name, "stance": stance, "light": light, "table_sag_mm": sag_mm}
    notes |= {"eyes_mm": eyes, **subject.notes, "placement": vars(placement), "table": vars(table)}
    notes |= {"lens": vars(lens), "phone": vars(processing)}
    notes |= {"print": "used" if used else "new", "oddments": len(oddments)}
    entry = {"command": command, **_truths(subject, placement), "scene": notes}
    return Staged(scene, viewpoints, processing, entry, random)


def _truths(subject: traced_subjects.Subject, placement: Placement) -> dict[str, Any]:
    """A rig's spar can be measured only if it is wholly on the field."""
    parts = {
        name: truth
        for name, (truth, ends) in subject.parts.items()
        if _beyond_field_mm(placement.on_mat(ends)) < 1 - _FIELD_MARGIN_MM
    }
    given = {"truth": subject.truth, "options": subject.options, "parts": parts}
    return {key: value for key, value in given.items() if value}


def _beyond_field_mm(points: Array) -> float:
    return float(np.maximum(_FIELD_MM[0] - points, points - _FIELD_MM[1]).max())


def _placement(random: np.random.Generator, subject: traced_subjects.Subject) -> Placement:
    low, high = _FIELD_MM + _FIELD_MARGIN_MM * np.array([[1], [-1]])
    # A jib leans on its rig's axes, so the rig is turned further to bring it on to the field.
    most_turn = 5 if subject.off_field is None else 12
    while True:
        heading = random.choice([0, 180]) + random.uniform(-most_turn, most_turn)
        turned = Placement((0, 0), heading, bool(random.integers(2)))
        spread = turned.on_mat(subject.on_field)
        least, most = low - spread.min(axis=0), high - spread.max(axis=0)
        x, y = least + (most - least) * random.beta(2, 2, 2)
        placement, other = replace(turned, at_mm=(x, y)), subject.off_field
        overhangs = other is None or _beyond_field_mm(placement.on_mat(other)) > _OVERHANG_MM
        if (least < most).all() and overhangs:
            return placement


def _oddments(random: np.random.Generator, part: Mesh, table: room.Table) -> list[Mesh]:
    """Up to three small things on the field, clear of the part and of each other."""
    taken, laid = KDTree(part.points[:, :2]), list[Mesh]()
    for _ in range(random.choice([0, 0, 1, 1, 2, 3])):
        thing = gear.oddment(random)
        for x, y in random.uniform(_FIELD_MM[0], _FIELD_MM[1], (_ODDMENT_TRIES, 2)):
            placed = thing.placed(Placement((x, y), random.uniform(0, 360)), table)
            points = placed.points[:, :2]
            if (
                _beyond_field_mm(points) < 0
                and taken.query(points)[0].min() > _ODDMENT_CLEARANCE_MM
            ):
                laid.append(placed)
                taken = KDTree(np.vstack([taken.data, points]))
                break
    return laid


def _lens(random: np.random.Generator, ultra_wide: bool) -> Lens:
    """Corrected by its maker to within some 10 px at the corners, or 25 for an ultra-wide."""
    size = 0.01 if ultra_wide else 0.004
    bulge, wave, ripple = random.uniform(-size, size, 3) * (1, 2, 1)
    centre_x, centre_y = (np.array(SIZE_PX) - 1) / 2 + random.uniform(-20, 20, 2)
    focal_35mm = random.uniform(12.7, 14) if ultra_wide else random.uniform(24, 27)
    decentring = random.uniform(-0.0004, 0.0004)
    return Lens(focal_35mm, bulge + wave, ripple - wave, -ripple, decentring, centre_x, centre_y)


def _viewpoint(
    random: np.random.Generator, stance: str, eye_mm: tuple[float, ...], side: int, lens: Lens
) -> Viewpoint:
    """The photographer draws back until the markers of the mat, or of this half, are in view."""
    offset = (eye_mm + random.uniform(-60, 60, 3)) * (side, -side, 1)
    wanted = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]]) * (_MIDDLE_MM - 15)
    if stance == "walk":
        wanted[wanted[:, 0] * offset[0] < 0, 0] = -np.sign(offset[0]) * 40
    aim = wanted.mean(axis=0) + random.uniform(-25, 25, 2)
    target, roll_deg = _MIDDLE_MM + aim, random.uniform(-3, 3)
    while True:
        x, y, z = offset + np.array([*_MIDDLE_MM, 0])
        view = Viewpoint(target_mm=tuple(target), roll_deg=roll_deg, eye_mm=(x, y, z), lens=lens)
        corners = view.project(_MIDDLE_MM + wanted)
        if (corners > 0).all() and (corners < SIZE_PX).all():
            return replace(view, hand_held=stance != "overhead")
        offset[1:] *= 1.01

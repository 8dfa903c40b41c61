"""Random scenes: where the cloth and the tube lie, and what they are made of."""

from dataclasses import dataclass, replace

import numpy as np

from calibration.arrays import Flags, Floats
from vision.simulator.chance import Chance
from vision.trace.network import SAMPLES

_MAT_GREEN = np.array([0.06, 0.245, 0.105], np.float32)
_WOOD = np.array([0.45, 0.26, 0.11], np.float32)
_AWAY_MM = np.full((1, 1), 1000, np.float32)  # Where a thing is put that a scene does not have.


@dataclass(frozen=True)
class Tube:
    """An ellipse. `mirror` is its reflectance face on, and `roughness` the spread of its facets.

    `shading` falls from 1 to 0 for a surface that looks flat, as a plank or a drawing does.
    """

    y_mm: Floats
    z_mm: Floats
    half_width_mm: Floats
    half_height_mm: Floats
    colour: Floats
    mirror: Floats
    roughness: Floats
    shading: Floats

    def seen(self, lean: Floats) -> tuple[Floats, Floats]:
        """Its middle and half width, where the camera's rays meet the table."""
        return self.y_mm + self.z_mm * lean, np.hypot(
            self.half_width_mm, self.half_height_mm * lean
        )

    def seen_sides(self, lean: Floats) -> Floats:
        middle_mm, half_mm = self.seen(lean)
        return np.hstack([middle_mm - half_mm, middle_mm + half_mm])


@dataclass(frozen=True)
class Band:
    """A tape, a seam or a number, from `start_mm` to `end_mm` in from the cloth's edge."""

    start_mm: Floats
    end_mm: Floats
    colour: Floats
    opacity: Floats


@dataclass(frozen=True)
class Sheet:
    """Level cloth that ends at `y_mm`. `outward` is 1 where it lies on the side of lesser y.

    The end of a spar is a sheet too, whose shadow falls from `top_mm` and not from its seen edge.
    """

    y_mm: Floats
    z_mm: Floats
    top_mm: Floats
    outward: int
    colour: Floats
    opacity: Floats
    bands: tuple[Band, ...]


@dataclass(frozen=True)
class Scene:
    """`lean` and `axial_lean` are the slopes of the camera's rays, across the edge and along it.

    `known_sides_mm` is where the estimator is told that the sides of the tube are seen.
    `shadow_of` is the tube that casts the shadow. Near an end, that may be a thicker part of the spar.
    A `sheeted` tube may have a cord along it, in its true place and not only near its outline.
    """

    pitch_mm: Floats
    lean: Floats
    axial_lean: Floats
    ground: Floats
    tube: Tube
    sheets: tuple[Sheet, Sheet]
    solid: Flags
    known_sides_mm: Floats
    shadow_of: Tube
    sheeted: bool = False


def edge_scene(chance: Chance) -> Scene:
    """Cloth, often with a spar and another sail beyond it; or the end of a spar."""
    pitch_mm = chance.one_of(
        (12, chance.log_uniform(0.27, 0.95)), (1, chance.log_uniform(0.04, 0.3))
    )
    lean, solid = _lean(chance), chance.happens(0.15)
    rigged = chance.happens(0.45) & ~solid
    tube = _tube(
        chance,
        chance.one_of(
            (6, chance.uniform(4, 9)), (1, chance.uniform(1, 4)), (0.5, chance.uniform(9, 13))
        ),
    )
    hanging_mm = chance.one_of(
        (2, chance.uniform(0, 1.3)), (1, chance.uniform(0.8, 1.1)), (1, 0.02)
    )
    lift_mm = chance.one_of(
        (4, chance.uniform(0.05, 0.8)), (4, chance.uniform(0, 7)), (1, chance.uniform(0, 14))
    )
    z_mm = np.where(rigged, hanging_mm * tube.z_mm, lift_mm)
    seen_mm = chance.uniform(-0.36, 0.36) * SAMPLES * pitch_mm
    seen_mm += chance.one_of((40, 0), (1, _AWAY_MM), (1, -_AWAY_MM))
    cloth = _sheet(chance, seen_mm - z_mm * lean, z_mm, 1)
    cloth = _either(solid, _spar_end(chance, seen_mm, lean, ground := _ground(chance)), cloth)
    y_mm = np.where(rigged, cloth.y_mm + _gap_mm(chance) + tube.half_width_mm, 3 * _AWAY_MM)
    beyond_mm = np.where(
        rigged, y_mm + tube.half_width_mm + _gap_mm(chance), seen_mm + chance.uniform(5, 40)
    )
    other = _sheet(
        chance, beyond_mm + 3 * _AWAY_MM * chance.happens(0.85), chance.uniform(0, 5), -1
    )
    tube = replace(tube, y_mm=y_mm)
    known_mm = tube.seen_sides(lean) + chance.normal(chance.one_of((3, 0.35), (1, 1)), 2)
    known_mm += _AWAY_MM * chance.happens(np.where(tube.half_width_mm < 3.5, 0.7, 0.12))
    return Scene(
        pitch_mm, lean, _axial_lean(chance), ground, tube, (cloth, other), solid, known_mm, tube
    )


def tube_scene(chance: Chance) -> Scene:
    """A tube or a wing section, sometimes beside cloth; or a point, a pin or nothing at its end."""
    half_mm = chance.one_of(
        (14, chance.uniform(3.5, 10)), (1, chance.uniform(0.8, 4)), (1, chance.uniform(9, 14))
    )
    tube, lean, wing = _tube(chance, half_mm), _lean(chance), chance.happens(0.12)
    tube = replace(tube, half_width_mm=half_mm * np.where(wing, chance.log_uniform(1.3, 4), 1))
    known_mm = tube.seen(lean)[1] * np.exp(chance.normal(0.22).clip(-0.45))
    pitch_mm = np.maximum(chance.log_uniform(0.22, 0.85), (3.2 * known_mm + 10) / SAMPLES)
    seen_mm = chance.normal(chance.one_of((2, 0.012), (1, 0.05))) * SAMPLES * pitch_mm
    tube = replace(tube, y_mm=seen_mm - tube.z_mm * lean)
    sheets = []
    for outward in (1, -1):
        gap_mm = _gap_mm(chance) + _AWAY_MM * chance.happens(0.82)
        z_mm = tube.z_mm * chance.one_of((3, chance.uniform(0, 1.2)), (1, 0.02))
        y_mm = tube.y_mm - outward * (tube.half_width_mm + gap_mm)
        sheets.append(_sheet(chance, y_mm, z_mm, outward))
    ground, solid, known_mm = _ground(chance), chance.happens(0), np.hstack([-known_mm, known_mm])
    thinned = chance.one_of((7, 1), (1, chance.uniform(0.08, 0.9)))
    seen = _scaled(replace(tube, y_mm=tube.y_mm + 5 * _AWAY_MM * chance.happens(0.05)), thinned)
    shadow_of = _scaled(
        tube,
        np.where(thinned < 1, np.maximum(thinned * chance.log_uniform(0.5, 4), 0.05).clip(0, 1), 1),
    )
    shadow_of = replace(shadow_of, y_mm=np.where(chance.happens(0.3), seen.y_mm, tube.y_mm))
    return Scene(
        pitch_mm,
        lean,
        _axial_lean(chance),
        ground,
        seen,
        (sheets[0], sheets[1]),
        solid,
        known_mm,
        shadow_of,
        sheeted=True,
    )


def _scaled(tube: Tube, times: Floats) -> Tube:
    return replace(
        tube, half_width_mm=tube.half_width_mm * times, half_height_mm=tube.half_height_mm * times
    )


def _lean(chance: Chance) -> Floats:
    return chance.one_of((4, chance.uniform(-0.75, 0.75)), (1, chance.uniform(-1.3, 1.3)))


def _axial_lean(chance: Chance) -> Floats:
    return 1.3 * chance.uniform(0, 1) ** 1.5


def _gap_mm(chance: Chance) -> Floats:
    """Between cloth and spar. In a groove there is none."""
    return chance.one_of(
        (2, chance.uniform(-0.4, 0.4)), (5, chance.uniform(0, 4)), (4, chance.uniform(3, 18))
    )


def _ground(chance: Chance) -> Floats:
    green = _MAT_GREEN * chance.log_uniform(0.75, 1.35, 3)[:, None]
    faded = green + (0.22 - green) * chance.uniform(-0.1, 0.3)[..., None]
    wood = _WOOD * chance.grey(0.1, 1.5)
    return chance.one_of(
        (24, faded), (1.5, wood), (1.5, chance.grey(0.05, 0.8)), (1, chance.colour())
    )


def _tube(chance: Chance, radius_mm: Floats) -> Tube:
    metal = chance.happens(0.25)[..., None]
    paint = chance.one_of(
        (9, chance.grey(0.006, 0.05)),
        (2, _WOOD * chance.grey(0.3, 1.5)),
        (2, chance.grey(0.1, 0.9)),
        (2, chance.colour()),
    )
    anodised = chance.one_of(
        (5, chance.grey(0.5, 0.92)), (1, chance.colour()), (1, chance.grey(0.08, 0.5))
    )
    lift_mm = chance.one_of((7, 0), (4, chance.uniform(0, 3)), (1, chance.uniform(0, 10)))
    return Tube(
        0 * radius_mm,
        radius_mm + lift_mm,
        radius_mm,
        radius_mm,
        np.where(metal, chance.grey(0.005, 0.15), paint),
        np.where(metal, anodised, chance.uniform(0.025, 0.065)[..., None]),
        np.where(metal[..., 0], chance.log_uniform(0.06, 0.45), chance.log_uniform(0.02, 0.5)),
        chance.one_of((11, 1), (1, chance.uniform(0, 0.4))),
    )


def _trim(chance: Chance) -> Floats:
    return chance.one_of(
        (4, chance.grey(0.6, 0.9)),
        (2, chance.grey(0.012, 0.09)),
        (2, chance.colour()),
        (0.5, chance.grey(0.09, 0.6)),
    )


def _sheet(chance: Chance, y_mm: Floats, z_mm: Floats, outward: int) -> Sheet:
    film = chance.happens(0.45)
    colour = np.where(film[..., None], chance.grey(0.6, 0.9), _trim(chance))
    opacity = np.where(
        film, chance.log_uniform(0.025, 0.7), np.minimum(chance.uniform(0.8, 1.1), 1)
    )
    tape_mm = chance.one_of((5, 0), (4, chance.uniform(3.5, 14)), (0.4, chance.uniform(2.5, 5)))
    bands = [
        Band(
            0 * tape_mm - 1,
            tape_mm - (tape_mm == 0),
            _trim(chance),
            chance.uniform(0.6, 1.2).clip(0, 1),
        )
    ]
    for probability, widest_mm in ((0.25, 18), (0.2, 1.5)):  # A number or batten, and a thread.
        start_mm = chance.log_uniform(0.8, 30)
        end_mm = start_mm + chance.log_uniform(widest_mm / 8, widest_mm) * chance.happens(
            probability
        )
        bands.append(Band(start_mm, end_mm, _trim(chance), chance.uniform(0.1, 1)))
    return Sheet(y_mm, z_mm, z_mm, outward, colour, opacity, tuple(bands))


def _spar_end(chance: Chance, seen_mm: Floats, lean: Floats, ground: Floats) -> Sheet:
    """Its outline is the top of its rim, or the foot of its face where that is in view."""
    top_mm = chance.uniform(2, 18)
    z_mm = np.where(lean > 0, top_mm, 0)
    colour = chance.one_of(
        (3, chance.grey(0.008, 0.1)), (2, chance.grey(0.1, 0.9)), (1, chance.colour())
    )
    # A face is seen at a glancing angle, so gloss mirrors the shaded mat in it. A hollow one is black.
    matt = chance.one_of((4, colour * chance.grey(0.12, 1.1)), (2, chance.grey(0.003, 0.03)))
    face = matt + ground * chance.grey(0.04, 0.9) * chance.happens(0.65)[..., None]
    face_mm, whole = top_mm * np.maximum(-lean, 0), np.ones_like(top_mm)
    plug_mm = face_mm + chance.log_uniform(1, 15) * chance.happens(0.3)
    bands = (
        Band(face_mm, plug_mm, _trim(chance), whole),
        Band(0 * face_mm - 1, face_mm - (face_mm == 0), face, whole),
        Band(whole, whole, face, whole),
    )
    return Sheet(seen_mm - z_mm * lean, z_mm, top_mm, 1, colour, whole, bands)


def _either(chosen: Flags, first: Sheet, second: Sheet) -> Sheet:
    def pick(one: object, other: object) -> dict[str, Floats]:
        return {
            name: np.where(chosen.reshape(-1, *[1] * (value.ndim - 1)), value, getattr(other, name))
            for name, value in vars(one).items()
            if isinstance(value, np.ndarray)
        }

    bands = tuple(Band(**pick(*pair)) for pair in zip(first.bands, second.bands, strict=True))
    return Sheet(**pick(first, second), outward=first.outward, bands=bands)

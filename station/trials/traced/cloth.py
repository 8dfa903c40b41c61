"""What a sail is made of and what is stuck on it, as a picture over its flat pattern."""

from collections.abc import Mapping
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from station.trials.render.camera import Array
from station.trials.render.canvas import Rgb, bar, disc
from station.trials.render.shapes import SailShape

TEXEL_MM = 0.4
_MARGIN_MM = 5.0
_SUBPIXEL_BITS = 4
_WHITE, _BLACK = (236, 235, 230), (36, 36, 39)
_BRASS = (175, 145, 80)


@dataclass(frozen=True)
class Cloth:
    """`opacity` is the share of light that does not pass straight through."""

    rgb: Rgb
    opacity: float
    mirror: float
    roughness: float


# Film mirrors at both its faces, so twice as much as one face of polyester does.
CLOTHS: Mapping[str, Cloth] = {
    "white": Cloth(_WHITE, 0.95, 0.03, 0.35),
    "black": Cloth(_BLACK, 1.0, 0.035, 0.3),
    "frosted": Cloth((232, 235, 238), 0.42, 0.05, 0.25),
    "clear": Cloth((232, 235, 238), 0.05, 0.09, 0.04),
    "scrim": Cloth((232, 235, 238), 0.1, 0.08, 0.08),
    "lime": Cloth((150, 210, 60), 0.92, 0.03, 0.3),
    "red": Cloth((200, 45, 48), 0.92, 0.03, 0.3),
    "blue": Cloth((45, 85, 180), 0.92, 0.03, 0.3),
    "orange": Cloth((240, 125, 35), 0.85, 0.04, 0.2),
}
TRIMS = (_WHITE, _BLACK, (70, 70, 75), (40, 60, 130), (205, 50, 40))


class Pattern:
    """`texels` is sRGB and opacity, (rows, columns, 4). It runs on a little past the outline."""

    def __init__(self, shape: SailShape, cloth: Cloth) -> None:
        outline = shape.outline()
        self.origin_mm = outline.min(axis=0) - _MARGIN_MM
        columns, rows = self.texel(outline.max(axis=0) + _MARGIN_MM).astype(int)
        self.texels: NDArray[np.uint8] = np.empty((rows, columns, 4), np.uint8)
        self.texels[:] = np.tile(_ink(cloth.rgb, cloth.opacity), (columns, 1))

    def texel(self, points_mm: Array) -> Array:
        return (points_mm - self.origin_mm) / TEXEL_MM

    def stick(self, polygon: Array, rgb: Rgb, opacity: float = 1.0) -> None:
        corners = np.rint((self.texel(polygon) - 0.5) * 2**_SUBPIXEL_BITS).astype(np.int32)
        cv2.fillPoly(self.texels, [corners], _ink(rgb, opacity), cv2.LINE_AA, _SUBPIXEL_BITS)

    def write(self, text: str, at_mm: Array, height_mm: float) -> None:
        font, column_row = cv2.FONT_HERSHEY_SIMPLEX, self.texel(at_mm).astype(int).tolist()
        scale = cv2.getFontScaleFromHeight(font, round(height_mm / TEXEL_MM))
        cv2.putText(self.texels, text, column_row, font, scale, _ink(_BLACK, 1), 24, cv2.LINE_AA)


def _ink(rgb: Rgb, opacity: float) -> tuple[int, ...]:
    return (*rgb, round(255 * opacity))


def sewn(shape: SailShape, name: str, details: set[str], random: np.random.Generator) -> Pattern:
    """`details` may hold: seams, numbers, tape, patches, headboard and eyelets."""
    cloth, pattern = CLOTHS[name], Pattern(shape, CLOTHS[name])
    if name == "scrim":
        _weave(pattern, shape, random)
    for t in np.linspace(0, 1, random.integers(5, 7))[1:-1] if "seams" in details else ():
        y = t * shape.luff + 35
        seam = bar((-30, y), (600, y + random.uniform(0, 60)), random.uniform(5, 9))
        pattern.stick(seam, cloth.rgb, 1 - 0.85 * (1 - cloth.opacity) ** 2)
    if "numbers" in details:
        pattern.write(str(random.integers(10, 100)), np.array([45, 0.42 * shape.luff]), 100)
    if "tape" in details:
        luff = shape.luff_at(np.linspace(-0.01, 1.01, 100))
        tape = np.vstack([luff - (4, 0), luff[::-1] + np.array([random.uniform(5, 10), 0])])
        pattern.stick(tape, TRIMS[random.choice([0, 0, 0, 1, 3])], 0.95)
    trim, batten = TRIMS[random.integers(len(TRIMS))], TRIMS[random.integers(2)]
    for tip in shape.leech_at(np.linspace(0, 1, shape.battens + 2)[1:-1]):
        inward = np.array([-1, -0.15]) * min(100, 0.55 * tip[0])
        pattern.stick(bar(tip - 0.03 * inward, tip + inward, 5), batten)
    for corner in ((0, 0), shape.clew, (0, shape.luff)) if "patches" in details else ():
        pattern.stick(disc(corner, random.uniform(45, 85)), trim, 0.97)
    if "headboard" in details:
        _headboard(pattern, shape, random)
    if "eyelets" in details:
        on_luff = luff_eyelets(shape) if details & {"ties", "luff ties"} else ()
        for centre in (*corner_eyelets(shape), *on_luff):
            pattern.stick(disc(centre, 2.4), _BRASS)
            pattern.stick(disc(centre, 1.2), _BRASS, 0)
    return pattern


def corner_eyelets(shape: SailShape) -> Array:
    """At the tack, the clew and the head."""
    head = (min(shape.head_width / 2, 8), shape.luff - 9)
    return np.array([(7, 7), np.add(shape.clew, (-10, 6)), head], float)


def luff_eyelets(shape: SailShape) -> Array:
    """Between the lines at which widths are taken."""
    heights = shape.lines_mm[:-1] + 45 + shape.luff % 110
    return shape.luff_at(heights / shape.luff) + np.array([4, 0])


def _headboard(pattern: Pattern, shape: SailShape, random: np.random.Generator) -> None:
    """A riveted plate, flush with the head."""
    top, depth, width = shape.luff, random.uniform(18, 35), min(shape.head_width, 30) + 2
    plate = np.array([(-3, top + 3), (width, top + 3), (width, top - depth / 2), (-3, top - depth)])
    pattern.stick(plate, (_WHITE, _BLACK, (150, 152, 155))[random.integers(3)])
    pattern.stick(disc((4, top - 0.6 * depth), 1.3), _BRASS)


def _weave(pattern: Pattern, shape: SailShape, random: np.random.Generator) -> None:
    pitch, yarn = (
        random.uniform(9, 20),
        ((225, 222, 205), (60, 60, 62))[int(random.random() < 0.35)],
    )
    for y in np.arange(-700, shape.luff + 700, pitch):
        for rise in (-620, 620):
            pattern.stick(bar((-20, y), (600, y + rise), 0.25), yarn, 0.8)

"""What use does to a print: creases, scuffs, stains, faded and banded ink, and its sheen."""

from dataclasses import dataclass

import cv2
import numpy as np

from station.trials.render.camera import Array
from station.trials.render.canvas import Layer, bar, disc

_PAPER = 0.86
_PALE, _DARK = (235, 238, 230), (20, 25, 20)
_STAINS = ((110, 75, 35), (40, 45, 40), (200, 205, 195))
_BORDER_MM = 12.0  # The changes of ink die out over this distance from the page's edge.


@dataclass(frozen=True)
class Wear:
    """`marks` are painted on the print. `fading` is a coarse map, over the page, of the share of
    ink that is lost. `sheen` is the paper's reflectance face on, and `roughness` is GGX's alpha."""

    page_mm: tuple[float, float]
    marks: tuple[Layer, ...]
    fading: Array
    banding: float
    band_mm: float
    sheen: float
    roughness: float

    def ink(self, points_mm: Array) -> tuple[Array, Array]:
        """What multiplies the reflectance at (rows, columns, 3) on the table, and what is added."""
        at = points_mm[..., :2]
        inside = np.clip(np.minimum(at, self.page_mm - at).min(axis=-1) / _BORDER_MM - 1, 0, 1)
        cells = (at / self.page_mm * (np.array(self.fading.shape[::-1]) - 1)).astype(np.float32)
        lost = cv2.remap(self.fading, cells[..., 0], cells[..., 1], cv2.INTER_LINEAR)
        lost = inside * (lost + self.banding * np.sin(2 * np.pi * at[..., 0] / self.band_mm))
        return 1 - lost, lost * _PAPER


def some_wear(random: np.random.Generator, page_mm: tuple[float, float], used: bool) -> Wear:
    """A new print has only its sheen."""
    marks = [*_creases(random, page_mm), *_scuffs(random, page_mm), *_stains(random, page_mm)]
    patches = cv2.resize(random.random((3, 7)), (140, 45), interpolation=cv2.INTER_CUBIC)
    fading = random.uniform(0, 0.05) + random.uniform(0, 0.05) * patches
    return Wear(
        page_mm,
        tuple(marks) if used else (),
        (fading * used).astype(np.float32),
        random.uniform(0, 0.007) * used,
        random.uniform(20, 45),
        random.uniform(0.01, 0.04),
        random.uniform(0.22, 0.5),
    )


def _creases(random: np.random.Generator, page_mm: tuple[float, float]) -> list[Layer]:
    """A fold cracks the ink along its ridge, and shades one flank."""
    length, width = page_mm
    folds = [
        np.array([[x, 0], [x + random.uniform(-40, 40), width]])
        for x in random.uniform(100, length - 100, random.integers(1, 5))
    ]
    if random.random() < 0.3:
        y = random.uniform(0.3, 0.7) * width
        folds.append(np.array([[0, y], [length, y + random.uniform(-15, 15)]]))
    marks: list[Layer] = []
    for start, end in folds:
        flank = random.uniform(1.5, 4)
        marks.append(
            (bar(start + flank / 2, end + flank / 2, flank), _DARK, random.uniform(0, 0.2))
        )
        marks.append((bar(start, end, random.uniform(0.4, 1.1)), _PALE, random.uniform(0.08, 0.35)))
    return marks


def _scuffs(random: np.random.Generator, page_mm: tuple[float, float]) -> list[Layer]:
    marks: list[Layer] = []
    for start in random.uniform(70, np.array(page_mm) - 70, (random.integers(8, 35), 2)):
        scratch = bar(start, start + random.uniform(-60, 60, 2), random.uniform(0.3, 1.6))
        marks.append(
            (scratch, _PALE if random.random() < 0.75 else _DARK, random.uniform(0.05, 0.3))
        )
    return marks


def _stains(random: np.random.Generator, page_mm: tuple[float, float]) -> list[Layer]:
    marks: list[Layer] = []
    for centre in random.uniform(60, np.array(page_mm) - 60, (random.integers(2, 9), 2)):
        rim = disc((0, 0), random.uniform(4, 35))
        lobes = np.sin(np.arctan2(*rim.T)[:, None] * [2, 3, 5] + random.uniform(0, 6, 3))
        rim *= 1 + lobes.sum(axis=1, keepdims=True) / 9
        rgb, opacity = _STAINS[random.integers(len(_STAINS))], random.uniform(0.02, 0.09)
        marks += [(centre + share * rim, rgb, opacity) for share in (1, 0.9, 0.7)]
    return marks

"""Axes laid along an edge."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from calibration.arrays import Floats, quarter_turn, unit


@dataclass(frozen=True, eq=False)
class Frame:
    """Axes on the mat: u runs `along` from `origin`, and v runs `out`."""

    origin: Floats
    along: Floats
    out: Floats

    @classmethod
    def between(cls, start: Floats, end: Floats, away_from: Floats) -> Self:
        along = unit(end - start)
        out = quarter_turn(along)
        return cls(start, along, out if out @ (start - away_from) > 0 else -out)

    def to_mat(self, u: Floats | float, v: Floats | float) -> Floats:
        return self.origin + np.multiply.outer(u, self.along) + np.multiply.outer(v, self.out)

    def from_mat(self, points_mm: Floats) -> tuple[Floats, Floats]:
        return self.components(points_mm - self.origin)

    def components(self, vectors: Floats) -> tuple[Floats, Floats]:
        return vectors @ self.along, vectors @ self.out

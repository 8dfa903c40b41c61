"""A sail's outline, as the later stages hand it on."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats


@dataclass(frozen=True, eq=False)
class Outline:
    """Polylines in mat millimetres: tack to head, head to clew over the top, clew to tack."""

    luff: Floats
    leech: Floats
    foot: Floats

    @property
    def points(self) -> Floats:
        return np.vstack([self.luff, self.leech, self.foot])

    def moved(self, move: Callable[[Floats], Floats]) -> "Outline":
        return Outline(move(self.luff), move(self.leech), move(self.foot))

"""A decoded, upright photo, and what its file says about the camera."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from calibration.arrays import Pixels

_SMALL_SIDE_PX = 2000


@dataclass(frozen=True, eq=False)
class Picture:
    """`rgb` is (rows, columns, 3) in sRGB. `orientation` is the EXIF value already applied.

    `original_size` is given where `rgb` is a reduced copy. `focal_px` is in the copy's pixels.
    """

    rgb: Pixels
    camera: str = ""
    orientation: int = 1
    focal_px: float | None = None
    original_size: tuple[int, int] | None = None

    @property
    def size(self) -> tuple[int, int]:
        return self.rgb.shape[1], self.rgb.shape[0]

    @property
    def shrink(self) -> int:
        """Pixels of the original along one pixel of `small`."""
        return max(1, round(max(self.size) / _SMALL_SIDE_PX))

    @cached_property
    def small(self) -> Pixels:
        return self._shrunk(self.shrink)

    def grey(self, shrink: int) -> Pixels:
        rgb = self.small if shrink == self.shrink else self._shrunk(shrink)
        return np.asarray(cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY))

    def _shrunk(self, factor: int) -> Pixels:
        if factor == 1:
            return self.rgb
        columns, rows = (max(1, side // factor) for side in self.size)
        whole_blocks = self.rgb[: rows * factor, : columns * factor]
        return np.asarray(cv2.resize(whole_blocks, (columns, rows), interpolation=cv2.INTER_AREA))

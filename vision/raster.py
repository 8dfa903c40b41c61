"""The mat as if seen square-on: for finding things and showing them, never for measuring."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels
from calibration.picture import Picture
from calibration.view import View

_NODE_PITCH = 8  # Cells. Over so few, a photo's mapping is as good as linear.
Relief = Callable[[Floats], Floats]
_SMALL_COPY_SUITS = 0.75  # Cells of at least this share of its pixels.


@dataclass(frozen=True, eq=False)
class Raster:
    """Square cells on the mat. Cell (0, 0) is centred on `origin_mm`; `shape` is rows, columns."""

    origin_mm: Floats
    pitch_mm: float
    shape: tuple[int, int]

    @classmethod
    def over(cls, low_mm: Floats, high_mm: Floats, pitch_mm: float) -> Self:
        columns, rows = np.ceil((high_mm - low_mm) / pitch_mm / _NODE_PITCH).astype(int).tolist()
        return cls(low_mm, pitch_mm, (rows * _NODE_PITCH, columns * _NODE_PITCH))

    @property
    def box_mm(self) -> tuple[float, ...]:
        """Left, top, width and height, to the outer edges of the cells."""
        size = np.array(self.shape[::-1]) * self.pitch_mm
        return (*(self.origin_mm - self.pitch_mm / 2).tolist(), *size.tolist())

    def to_mm(self, points: Floats) -> Floats:
        return self.origin_mm + points * self.pitch_mm

    def from_mm(self, points_mm: Floats) -> Floats:
        return (points_mm - self.origin_mm) / self.pitch_mm

    def filled(self, polygon_mm: Floats) -> Pixels:
        mask = np.zeros(self.shape, np.uint8)
        cv2.fillPoly(mask, [np.round(self.from_mm(polygon_mm)).astype(np.int32)], 1)
        return mask

    def at(self, cells: np.ndarray, points_mm: Floats) -> np.ndarray:
        """The nearest cell to each point. `cells` may be a coarser copy of the raster."""
        size = np.array(cells.shape[1::-1])
        places = (self.from_mm(points_mm) + 0.5) * size / self.shape[::-1]
        columns, rows = np.moveaxis(places.clip(0, size - 1).astype(int), -1, 0)
        return cells[rows, columns]

    def disc(self, diameter_mm: float) -> Pixels:
        cells = round(diameter_mm / self.pitch_mm) | 1
        return np.asarray(cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (cells, cells)), np.uint8)

    def without_thin_parts(self, mask: Pixels, width_mm: float) -> Pixels:
        return np.asarray(cv2.morphologyEx(mask, cv2.MORPH_OPEN, self.disc(width_mm)), np.uint8)

    def grown(self, mask: Pixels, by_mm: float) -> Pixels:
        square = np.ones((2 * round(by_mm / self.pitch_mm) + 1,) * 2, np.uint8)
        return np.asarray(cv2.dilate(mask, square), np.uint8)

    def contours_mm(self, mask: Pixels) -> list[Floats]:
        """Round each piece of the mask, the largest first."""
        contours, _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
        ordered = sorted(contours, key=cv2.contourArea, reverse=True)
        return [self.to_mm(contour.reshape(-1, 2).astype(float)) for contour in ordered]

    def nodes_mm(self) -> Floats:
        """A coarse lattice, with one node more on every side, for `enlarged`."""
        rows, columns = (np.arange(-1, cells // _NODE_PITCH + 1) for cells in self.shape)
        return self.to_mm(
            np.stack(np.meshgrid(columns, rows), -1) * _NODE_PITCH + (_NODE_PITCH - 1) / 2
        )

    def enlarged(self, nodes: Floats) -> Floats:
        whole = cv2.resize(nodes.astype(np.float32), None, fx=_NODE_PITCH, fy=_NODE_PITCH)
        return np.asarray(whole[_NODE_PITCH:-_NODE_PITCH, _NODE_PITCH:-_NODE_PITCH])


def square_on(
    view: View, picture: Picture, raster: Raster, heights_mm: Floats | None = None
) -> tuple[Pixels, Pixels]:
    """The photo's colours in each cell, and 1 where it shows that cell.

    `heights_mm` are those of what lies at the raster's nodes.
    """
    nodes_mm = raster.nodes_mm()
    small_is_enough = raster.pitch_mm > _SMALL_COPY_SUITS * picture.shrink * view.mm_per_px
    shrink, source = (picture.shrink, picture.small) if small_is_enough else (1, picture.rgb)
    nodes_px = view.camera.image_from_mat(nodes_mm, 0.0 if heights_mm is None else heights_mm)
    where = raster.enlarged((nodes_px + 0.5) / shrink - 0.5)
    rgb = np.asarray(cv2.remap(source, where, None, cv2.INTER_LINEAR), np.uint8)
    inside = cv2.inRange(where, (1, 1), (source.shape[1] - 2, source.shape[0] - 2))
    slack_px = 4 * _NODE_PITCH * raster.pitch_mm / view.mm_per_px
    unfolded = raster.enlarged(view.camera.holds(nodes_mm, -slack_px).astype(np.float32)) > 0.5
    return rgb, (inside.astype(bool) & unfolded).astype(np.uint8)

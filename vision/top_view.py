"""The photo as if seen square-on: for finding things and showing them, never for measuring."""

from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels
from calibration.plane import Plane

_NODE_PITCH_PX = 8


@dataclass(frozen=True)
class TopView:
    """Pixel (0, 0) is centred on `origin_mm`. `visible` is 1 where the camera saw the mat."""

    rgb: Pixels
    visible: Pixels
    origin_mm: Floats
    pitch_mm: float

    @property
    def box_mm(self) -> tuple[float, ...]:
        """Left, top, width and height, to the outer edges of the pixels."""
        size = np.array(self.rgb.shape[1::-1]) * self.pitch_mm
        return (*(self.origin_mm - self.pitch_mm / 2).tolist(), *size.tolist())

    def to_mm(self, points: Floats) -> Floats:
        return self.origin_mm + points * self.pitch_mm

    def from_mm(self, points_mm: Floats) -> Floats:
        return (points_mm - self.origin_mm) / self.pitch_mm

    def filled(self, polygon_mm: Floats) -> Pixels:
        mask = np.zeros(self.visible.shape, np.uint8)
        cv2.fillPoly(mask, [np.round(self.from_mm(polygon_mm)).astype(np.int32)], 1)
        return mask


def top_view(plane: Plane, low_mm: Floats, high_mm: Floats, pitch_mm: float) -> TopView:
    """The mapping is worked out on a coarse lattice, over which it is as good as linear."""
    step = _NODE_PITCH_PX
    columns, rows = np.ceil((high_mm - low_mm) / pitch_mm / step).astype(int)
    lattice = np.stack(np.meshgrid(np.arange(-1, columns + 1), np.arange(-1, rows + 1)), axis=-1)
    lattice_mm = low_mm + (lattice * step + (step - 1) / 2) * pitch_mm
    picture = plane.picture
    shrink = picture.shrink if pitch_mm > 0.75 * picture.shrink * plane.mm_per_px else 1
    source = picture.small if shrink > 1 else picture.rgb
    nodes_px = (plane.projection.image_from_mat(lattice_mm) + 0.5) / shrink - 0.5

    def enlarged(nodes: Floats) -> Floats:
        whole = cv2.resize(nodes.astype(np.float32), None, fx=step, fy=step)
        return np.asarray(whole[step:-step, step:-step])

    where = enlarged(nodes_px)
    rgb = np.asarray(cv2.remap(source, where, None, cv2.INTER_LINEAR), np.uint8)
    inside = cv2.inRange(where, (1, 1), (source.shape[1] - 2, source.shape[0] - 2))
    unfolded = enlarged(plane.in_view(lattice_mm, -4 * step * shrink).astype(np.float32)) > 0.5
    return TopView(rgb, (inside.astype(bool) & unfolded).astype(np.uint8), low_mm, pitch_mm)


def seen_bounds(plane: Plane, margin_mm: float = 0) -> tuple[Floats, Floats]:
    """The box round the markers that the plane rests on."""
    corners = plane.corners_mm[plane.fit.used].reshape(-1, 2)
    return corners.min(axis=0) - margin_mm, corners.max(axis=0) + margin_mm

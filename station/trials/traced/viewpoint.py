"""A phone's lens, and where it is held."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from station.trials.render.camera import Array, Camera

SIZE_PX = (4032, 3024)
_HALF_DIAGONAL_PX = float(np.hypot(*SIZE_PX)) / 2
_HALF_DIAGONAL_35MM = float(np.hypot(36, 24)) / 2
# Past the frame's corners the polynomial is held, so that it never folds back into the picture.
_MOST_SQUARED_RADIUS = 1.3
_INVERSE_STEPS = 5


@dataclass(frozen=True)
class Lens:
    """The distortion that a phone's own correction leaves, with radii in half-diagonals.

    Its methods use plain arithmetic, so that they take NumPy's arrays and the tracer's alike.
    """

    focal_35mm: float = 26.0
    k1: float = 0.0
    k2: float = 0.0
    k3: float = 0.0
    decentring: float = 0.0
    centre_x_px: float = (SIZE_PX[0] - 1) / 2
    centre_y_px: float = (SIZE_PX[1] - 1) / 2

    def pixel(self, right: Any, down: Any) -> tuple[Any, Any]:
        """From a ray's slopes off the axis."""
        x, y = (slope * self.focal_35mm / _HALF_DIAGONAL_35MM for slope in (right, down))
        dx, dy = self._shift(x, y)
        return (
            self.centre_x_px + (x + dx) * _HALF_DIAGONAL_PX,
            self.centre_y_px + (y + dy) * _HALF_DIAGONAL_PX,
        )

    def slopes(self, column: Any, row: Any) -> tuple[Any, Any]:
        x = seen_x = (column - self.centre_x_px) / _HALF_DIAGONAL_PX
        y = seen_y = (row - self.centre_y_px) / _HALF_DIAGONAL_PX
        for _ in range(_INVERSE_STEPS):
            dx, dy = self._shift(x, y)
            x, y = seen_x - dx, seen_y - dy
        return x * _HALF_DIAGONAL_35MM / self.focal_35mm, y * _HALF_DIAGONAL_35MM / self.focal_35mm

    def _shift(self, x: Any, y: Any) -> tuple[Any, Any]:
        r2 = x * x + y * y
        r2 = (r2 + _MOST_SQUARED_RADIUS - abs(r2 - _MOST_SQUARED_RADIUS)) / 2
        radial = r2 * (self.k1 + r2 * (self.k2 + r2 * self.k3))
        return x * radial + self.decentring * r2, y * radial


@dataclass(frozen=True)
class Viewpoint(Camera):
    """Held level at `eye_mm` and aimed at `target_mm`. It stands in for the quick renderer's
    camera, whose canvas draws the print."""

    size_px: tuple[int, int] = SIZE_PX
    eye_mm: tuple[float, float, float] = (1320.0, 600.0, 2400.0)
    lens: Lens = field(default_factory=Lens)
    hand_held: bool = False

    @property
    def axes(self) -> Array:
        """Rows: the picture's right and down, and forward."""
        forward = np.array([*self.target_mm, 0]) - self.eye_mm
        forward /= np.linalg.norm(forward)
        right = np.cross(forward, [0, np.copysign(1, -forward[1]), 0])
        right /= np.linalg.norm(right)
        down, roll = np.cross(right, forward), np.radians(self.roll_deg)
        turn = np.array([[np.cos(roll), np.sin(roll)], [-np.sin(roll), np.cos(roll)]])
        return np.vstack([turn @ [right, down], forward])

    def project(self, points_mm: Array, height_mm: Array | float = 0.0) -> Array:
        points = np.column_stack([points_mm, np.broadcast_to(height_mm, len(points_mm))])
        right, down, depth = self.axes @ (points - self.eye_mm).T
        return np.column_stack(self.lens.pixel(right / depth, down / depth))

    def on_table(self, columns: Array, rows: Array) -> Array:
        """Where pixels meet the plane z = 0, as (..., 3)."""
        rays = np.stack([*self.lens.slopes(columns, rows), np.ones_like(rows)], -1) @ self.axes
        return self.eye_mm - rays * self.eye_mm[2] / rays[..., 2:]

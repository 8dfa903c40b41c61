"""A photo that has been placed over the mat: its camera, and how far it can be trusted."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from calibration.adjustment import Shot
from calibration.arrays import Flags, Floats, cross, lengths, rms, unit
from calibration.camera import Camera
from calibration.markers import Markers
from calibration.mat import Mat
from calibration.projection import FOCAL, SCALE
from calibration.tone import Tone

_INK_SPREAD_MM = 0.05
_REACH_MARKERS = 1.5  # How far past its markers a fit still holds.
_LATTICE, _SURE_PX = 13, 1.0
_FRAME_MARGIN_PX = 12  # Room to look to both sides of an edge.


@dataclass(frozen=True, eq=False)
class View:
    """It holds no pixels, so it is small enough to keep. `lens_name` is empty where unknown."""

    mat: Mat
    markers: Markers
    shot: Shot
    lens_name: str

    @property
    def camera(self) -> Camera:
        return self.shot.camera

    @property
    def used_corners_mm(self) -> Floats:
        return self.shot.corners_mm[self.shot.used]

    @cached_property
    def mm_per_px(self) -> float:
        stretch = self.camera.stretch(self.used_corners_mm.mean(axis=1))
        return float(np.median(np.abs(np.linalg.det(stretch)))) ** -0.5

    @cached_property
    def blur_px(self) -> float:
        return float(np.median(self.markers.blur_px[self.shot.used]))

    @cached_property
    def residuals_mm(self) -> Floats:
        """At the corners of every marker found, whether or not the fit used it."""
        stretch = self.camera.stretch(self.shot.corners_mm)
        return np.linalg.solve(stretch, self.shot.residuals_px[..., None])[..., 0]

    @cached_property
    def residual_mm(self) -> float:
        """The RMS distance between where marker corners are and where the fit puts them."""
        return rms(lengths(self.residuals_mm[self.shot.used]))

    @cached_property
    def unmodelled_mm(self) -> float:
        """What the fit leaves at whole markers, along one axis. It misses as much between them."""
        return rms(self.residuals_mm[self.shot.used].mean(axis=1))

    @cached_property
    def tone(self) -> Tone:
        ink_px = _INK_SPREAD_MM / self.mm_per_px
        return Tone.from_markers(*self.markers.levels, self.shot.swell_px, self.blur_px, ink_px)

    @cached_property
    def marked_mm(self) -> Floats:
        """The polygon round its markers. Inside, the mapping is measured; outside, a guess.

        Where a sail covers one side's markers, those that are left form an L. The polygon then
        fills the box round them as far as the fit is sure, and `errors_mm` says how sure.
        """
        corners = self.used_corners_mm
        grown = corners + (corners - corners.mean(axis=1, keepdims=True)) * 2 * _REACH_MARKERS
        points = np.vstack([*grown, self._sure_points_mm()]).astype(np.float32)
        return cv2.convexHull(points).reshape(-1, 2).astype(float)

    def _sure_points_mm(self) -> Floats:
        """Those of a lattice over the markers' box that are in the picture and well fixed."""
        assert self.shot.spread is not None
        corners = self.used_corners_mm.reshape(-1, 2)
        steps = np.linspace(corners.min(axis=0), corners.max(axis=0), _LATTICE).T
        points = np.stack(np.meshgrid(*steps), axis=-1).reshape(-1, 2)
        sigma_px = np.linalg.norm(self.camera.sensitivity(points) @ self.shot.spread, axis=(1, 2))
        return points[self.camera.holds(points) & (sigma_px < _SURE_PX)]

    def covers(self, points_mm: Floats) -> Flags:
        """Which of (n, 2) points can be measured in it."""
        sides = np.roll(self.marked_mm, -1, axis=0) - self.marked_mm
        inside = (cross(sides, points_mm[:, None] - self.marked_mm) >= 0).all(axis=1)
        return inside & self.camera.holds(points_mm, _FRAME_MARGIN_PX)

    def errors_mm(self, points_mm: Floats, directions: Floats) -> Floats:
        """(n, causes): how far each independent standard error of the fit moves each point."""
        assert self.shot.spread is not None
        moves = np.linalg.solve(self.camera.stretch(points_mm), self.camera.sensitivity(points_mm))
        return np.einsum("ni,nit->nt", directions, moves) @ self.shot.spread

    def length_sigma_mm(self, start_mm: Floats, end_mm: Floats) -> float:
        """The standard error that the fit gives to a distance on the mat."""
        along = np.tile(unit(end_mm - start_mm), (2, 1))
        first, second = self.errors_mm(np.array([start_mm, end_mm]), along)
        return float(np.hypot(lengths(second - first), np.sqrt(2) * self.unmodelled_mm))

    @property
    def height_sigma(self) -> float:
        """The relative standard error of the camera's height, and so of every lean."""
        assert self.shot.spread is not None
        return float(lengths(self.shot.spread[FOCAL] - self.shot.spread[SCALE]))

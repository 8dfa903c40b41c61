"""Paints polygons of the mat's plane into a camera's picture, with exact area coverage."""

import copy
from collections.abc import Callable, Sequence

import cv2
import numpy as np

from station.trials.render.camera import Array, Camera

Rgb = tuple[int, int, int]
Layer = tuple[Array, Rgb, float]  # polygon, colour, opacity
Relief = Callable[[Array], Array]


def reflectance(rgb: Rgb) -> Array:
    """Paper and cloth are neither perfectly white nor perfectly black."""
    code = np.array(rgb) / 255
    light = np.where(code < 0.04045, code / 12.92, ((code + 0.055) / 1.055) ** 2.4)
    return (0.012 + 0.85 * light).astype(np.float32)


def resampled(polygon: Array, pitch: float) -> Array:
    """The closed polygon with its own vertices, and more so that none are `pitch` apart."""
    closed = np.vstack([polygon, polygon[:1]])
    pieces = np.ceil(np.hypot(*np.diff(closed, axis=0).T) / pitch).astype(int).clip(1)
    knots = np.concatenate([[0], np.cumsum(pieces)])
    at = np.arange(knots[-1] + 1)
    return np.column_stack([np.interp(at, knots, closed[:, axis]) for axis in (0, 1)])


def bar(start: Sequence[float] | Array, end: Sequence[float] | Array, width: float) -> Array:
    a, b = np.asarray(start, float), np.asarray(end, float)
    side = (b - a)[::-1] * [1, -1] / np.hypot(*(b - a)) * width / 2
    return np.array([a + side, b + side, b - side, a - side])


def disc(centre: Sequence[float] | Array, radius: float) -> Array:
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    return np.asarray(centre) + radius * np.column_stack([np.cos(angles), np.sin(angles)])


class Canvas:
    def __init__(self, camera: Camera, floor: Rgb) -> None:
        self.camera = camera
        self.light = np.empty((*camera.size_px[::-1], 3), np.float32)
        self.light[:] = np.tile(reflectance(floor), (camera.size_px[0], 1))

    def paint(
        self,
        polygons: Sequence[Array],
        rgb: Rgb,
        opacity: float = 1.0,
        *,
        soft_px: float = 0.0,
        relief: Relief | None = None,
    ) -> None:
        """Polygons that touch must wind the same way. `relief` gives heights above the mat."""
        window, cover = self._cover(polygons, soft_px, relief)
        if cover.size:
            self._blend(window, cover * opacity, rgb)

    def paint_layers(
        self, outline: Array, layers: Sequence[Layer], relief: Relief | None = None
    ) -> None:
        """Layers cut to one outline. Painted one by one, each would leave a fringe at the edge."""
        window, cover = self._cover([outline], 0.0, relief)
        stack = copy.copy(self)
        stack.light = self.light.copy()
        for polygon, rgb, opacity in layers:
            stack.paint([polygon], rgb, opacity, relief=relief)
        if cover.size:
            below = self.light[window]
            below[:] = cv2.blendLinear(stack.light[window], below, cover, 1 - cover)

    def _blend(self, window: tuple[slice, slice], cover: Array, rgb: Rgb) -> None:
        below = self.light[window]
        colour = np.empty_like(below)
        colour[:] = np.tile(reflectance(rgb), (below.shape[1], 1))
        below[:] = cv2.blendLinear(colour, below, cover, 1 - cover)

    def _cover(
        self, polygons: Sequence[Array], soft_px: float, relief: Relief | None
    ) -> tuple[tuple[slice, slice], Array]:
        outlines = [resampled(polygon, 8.0) for polygon in polygons]
        outlines = [self.camera.project(p, relief(p) if relief else 0.0) for p in outlines]
        everything, margin = np.vstack(outlines), 2 + 3 * soft_px
        low = np.clip(everything.min(axis=0) - margin, 0, self.camera.size_px).astype(int)
        high = np.clip(everything.max(axis=0) + margin, 0, self.camera.size_px).astype(int)
        cover = _coverage([outline - low for outline in outlines], *(high - low)[::-1])
        if soft_px and cover.size:
            cover = np.asarray(cv2.GaussianBlur(cover, (0, 0), soft_px))
        return np.s_[low[1] : high[1], low[0] : high[0]], cover


def _coverage(outlines: list[Array], rows: int, columns: int) -> Array:
    """Each short piece of outline adds its rise to the pixels on its right."""
    pieces = [resampled(outline + 0.5, 0.5) for outline in outlines]
    start, end = np.vstack([p[:-1] for p in pieces]), np.vstack([p[1:] for p in pieces])
    x = np.clip((start[:, 0] + end[:, 0]) / 2, 0, columns)
    y0, y1 = np.clip(start[:, 1], 0, rows), np.clip(end[:, 1], 0, rows)
    column, first_row = x.astype(int), np.minimum(y0, y1).astype(int)
    change = np.zeros((rows + 2, columns + 2), np.float32)
    for row in (first_row, first_row + 1):
        rise = np.clip(y1, row, row + 1) - np.clip(y0, row, row + 1)
        np.add.at(change, (row, column), (rise * (column + 1 - x)).astype(np.float32))
        np.add.at(change, (row, column + 1), (rise * (x - column)).astype(np.float32))
    return np.minimum(np.abs(np.cumsum(change[:rows, :columns], axis=1)), 1)

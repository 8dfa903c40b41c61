"""The light that reaches each pixel, with paths spent only where they tell.

The print is drawn by exact area coverage. The object's cover is sampled densely at its edges. Light
is traced on a coarse grid and smoothed, then again pixel by pixel on edges, tubes and hard shadows.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import cv2
import numpy as np
from numpy.typing import NDArray

from station.trials.render.camera import Array
from station.trials.render.canvas import Canvas
from station.trials.traced.room import Photographer
from station.trials.traced.scene import Scene
from station.trials.traced.viewpoint import Viewpoint

if TYPE_CHECKING:
    from station.trials.traced.paths import Tracer

Mask = NDArray[np.bool_]

_REACH_MM = 75.0  # The longest shadow: a thick spar's, under a low window.
_CELL_PX, _CELL_SAMPLES, _CELL_SMOOTHING = 4, 8, 1.3
_FADE_CELLS = 6
_INSIDE_SAMPLES, _EDGE_SAMPLES, _FINE_SAMPLES = 3, 64, 24
_SHADOW_SMOOTHING_PX, _SHADING_SMOOTHING_PX = 0.7, 0.5
_HARD_SHADOW = 0.09  # A change of light, from one smoothed cell to the next but one.
_LIGHT_CELL_PX, _INK_CELL_PX = 48, 12
_REACH_CELL_MM = 5.0


def radiance(scene: Scene, viewpoint: Viewpoint) -> Array:
    """Linear RGB, (rows, columns, 3)."""
    from station.trials.traced.paths import Tracer  # It needs Mitsuba, which is optional.

    level, sheen = _level_light(scene, viewpoint)
    picture = _worn(bare_mat(scene, viewpoint), sheen, scene, viewpoint)
    cells = _cells_in_reach(scene, viewpoint)
    if not cells.any():
        return picture * level
    left, top, columns, rows = cv2.boundingRect(cells.view(np.uint8))
    cells = cells[top : top + rows, left : left + columns]
    corner_px = np.array([left, top]) * _CELL_PX
    window = np.s_[
        corner_px[1] : (top + rows) * _CELL_PX, corner_px[0] : (left + columns) * _CELL_PX
    ]
    mat_share, matt, mirrored = _layers(Tracer(scene, viewpoint), cells, corner_px)
    picture[window] = picture[window] * mat_share + matt
    picture *= level
    picture[window] += mirrored
    return picture


def bare_mat(scene: Scene, viewpoint: Viewpoint) -> Array:
    """Its reflectance."""
    canvas = Canvas(viewpoint, scene.table_rgb)
    mat = replace(scene.mat, relief=lambda points: scene.table.height(*points.T))
    mat.draw(canvas)
    for polygon, rgb, opacity in scene.wear.marks if scene.wear else ():
        canvas.paint([polygon], rgb, opacity, relief=mat.relief)
    return canvas.light


def _on_table(viewpoint: Viewpoint, cell_px: int) -> Array:
    columns, rows = (np.arange((cell_px - 1) / 2, n, cell_px) for n in viewpoint.size_px)
    return viewpoint.on_table(*np.meshgrid(columns, rows))


def _level_light(scene: Scene, viewpoint: Viewpoint) -> tuple[Array, Array]:
    """The light on a bare table at each pixel, and the mat's sheen as a coarse reflectance."""
    points, eye, wear = _on_table(viewpoint, _LIGHT_CELL_PX), viewpoint.eye_mm, scene.wear
    body = Photographer.behind(eye, scene.table) if viewpoint.hand_held else None
    light = scene.lighting.light_on(points, body)
    sheen = np.zeros_like(light)
    if wear is not None:
        lamps = scene.lighting.lamps
        glints = sum(lamp.sheen_on(points, np.array(eye), wear.roughness, body) for lamp in lamps)
        sheen = wear.sheen * (glints + scene.lighting.ambient) / light
    return np.asarray(cv2.resize(light.astype(np.float32), viewpoint.size_px)), sheen


def _worn(picture: Array, sheen: Array, scene: Scene, viewpoint: Viewpoint) -> Array:
    if scene.wear is not None:
        kept, added = (
            each[..., None] for each in scene.wear.ink(_on_table(viewpoint, _INK_CELL_PX))
        )
        added = added + cv2.resize(sheen, kept.shape[1::-1], interpolation=cv2.INTER_CUBIC)
        picture *= cv2.resize(kept.repeat(3, 2).astype(np.float32), viewpoint.size_px)
        picture += cv2.resize(added.astype(np.float32), viewpoint.size_px)
    return picture


def _cells_in_reach(scene: Scene, viewpoint: Viewpoint) -> Mask:
    """Those within a shadow's length of any thing on the table."""
    origin = scene.mesh.points[:, :2].min(axis=0) - 2 * _REACH_MM
    columns, rows = ((scene.mesh.points[:, :2] - origin) / _REACH_CELL_MM).astype(int).T
    reach = round(_REACH_MM / _REACH_CELL_MM)
    free = np.ones((rows.max() + 2 * reach, columns.max() + 2 * reach), np.uint8)
    free[rows, columns] = 0
    near = (cv2.distanceTransform(free, cv2.DIST_L2, 5) <= reach).view(np.uint8)
    cells = np.zeros([n // _CELL_PX for n in viewpoint.size_px[::-1]], np.uint8)
    for contour in cv2.findContours(near, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]:
        outline = viewpoint.project(origin + contour[:, 0] * _REACH_CELL_MM) / _CELL_PX
        cv2.fillPoly(cells, [outline.astype(np.int32)], (1,))
    return cells.astype(bool)


def _layers(tracer: "Tracer", cells: Mask, corner_px: Array) -> tuple[Array, Array, Array]:
    """What multiplies the mat, the object's matt colour as it is lit, and what it mirrors."""
    centres = _places(cells) * _CELL_PX + corner_px + (_CELL_PX - 1) / 2
    sums = _spread(cells, tracer.light(centres, _CELL_PX, _CELL_SAMPLES))
    coarse = _lights(_smoothed(sums, _CELL_SMOOTHING))
    inward = cv2.distanceTransform(cells.view(np.uint8), cv2.DIST_L2, 3)
    coarse[0] = 1 + (coarse[0] - 1) * np.minimum(inward / _FADE_CELLS, 1)[..., None]

    near = _enlarged(_grown(sums[..., -1] > 0, 2))
    if not near.any():  # The photo holds at most the object's shadow.
        shade = np.asarray(cv2.resize(coarse[0], None, fx=_CELL_PX, fy=_CELL_PX), np.float32)
        return shade, 0 * shade, 0 * shade
    cover = _spread(near, tracer.cover(_places(near) + corner_px, _INSIDE_SAMPLES))
    cover[~near, 3] = 1
    edges = _grown((_range(cover[..., 4]) > 0) | (_range(cover[..., 5]) > 0), 1)
    cover[edges] = tracer.cover(_places(edges) + corner_px, _EDGE_SAMPLES)

    mat_seen = sums[..., 4] > sums[..., 10] * 0.8
    shadows = _enlarged(_grown(mat_seen & (_range(coarse[0][..., 1]) > _HARD_SHADOW), 1))
    fine = _grown(edges, 2) | shadows | (cover[..., 5] > 0)
    lights = [cv2.resize(each, None, fx=_CELL_PX, fy=_CELL_PX) for each in coarse]
    _refine(lights, fine, tracer.light(_places(fine) + corner_px, 1, _FINE_SAMPLES))
    return lights[0] * cover[..., 3:4], lights[1] * cover[..., :3], lights[2] * cover[..., 4:5]


def _refine(lights: list[Any], fine: Mask, traced: Array) -> None:
    """Blends pixel-by-pixel light into the coarse, fading at the rim so that no seam shows."""
    smoothed = []
    for first in range(0, traced.shape[1], 3):
        sigma = _SHADOW_SMOOTHING_PX if first < 6 else _SHADING_SMOOTHING_PX
        smoothed.append(_smoothed(_spread(fine, traced[:, first : first + 3]), sigma)[fine])
    weight = np.clip(2 * cv2.blur(fine.astype(np.float32), (5, 5))[fine] - 1, 0, 1)[:, None]
    for light, better in zip(lights, _lights(np.column_stack(smoothed)), strict=True):
        light[fine] += weight * (better - light[fine])


def _lights(sums: Array) -> list[Array]:
    """Light on the mat and on the object, as shares of a bare table's; and mirrored radiance."""
    tiny = np.float32(1e-6)
    return [
        (sums[..., 0:3] + tiny) / (sums[..., 3:6] + tiny),
        (sums[..., 6:9] + tiny) / (sums[..., 9:12] + tiny),
        sums[..., 12:15] / (sums[..., 15:] + tiny),
    ]


def _places(mask: Mask) -> Array:
    return np.argwhere(mask)[:, ::-1].astype(float)


def _spread(mask: Mask, rows: Array) -> Array:
    image = np.zeros((*mask.shape, rows.shape[1]), np.float32)
    image[mask] = rows
    return image


def _smoothed(image: Array, sigma: float) -> Array:
    return np.asarray(cv2.GaussianBlur(image, (0, 0), sigma))


def _range(image: Array) -> Array:
    square = np.ones((3, 3), np.uint8)
    return np.asarray(cv2.morphologyEx(np.ascontiguousarray(image), cv2.MORPH_GRADIENT, square))


def _grown(mask: Mask, by: int) -> Mask:
    return cv2.dilate(mask.view(np.uint8), np.ones((2 * by + 1,) * 2, np.uint8)).astype(bool)


def _enlarged(cells: Mask) -> Mask:
    return cells.repeat(_CELL_PX, 0).repeat(_CELL_PX, 1)

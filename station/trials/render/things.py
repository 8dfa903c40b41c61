"""What lies in a rendered photo: the print, sails, spars and check pieces."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Protocol

import cv2
import numpy as np

from station.trials.render.camera import Array, Camera, Exposure, develop, jpeg
from station.trials.render.canvas import Canvas, Layer, Relief, Rgb, bar, disc
from station.trials.render.shapes import Placement, SailShape, SparShape

BLACK, WHITE = (0, 0, 0), (255, 255, 255)
CLOTHS: Mapping[str, tuple[Rgb, float]] = {
    "white": ((244, 243, 238), 1.0),
    "black": ((30, 30, 33), 1.0),
    "frosted": ((235, 237, 240), 0.45),
    "clear": ((235, 237, 240), 0.1),
    "red": ((200, 40, 45), 1.0),
    "blue": ((40, 80, 185), 1.0),
    "yellow": ((240, 205, 50), 1.0),
    "orange": ((240, 120, 30), 0.9),
}


class Thing(Protocol):
    def draw(self, canvas: Canvas) -> None: ...


def photograph(
    things: Sequence[Thing],
    camera: Camera = Camera(),
    exposure: Exposure = Exposure(),
    floor: Rgb = (150, 128, 104),
) -> bytes:
    """A JPEG of the things, the first at the bottom."""
    canvas = Canvas(camera, floor)
    for thing in things:
        thing.draw(canvas)
    return jpeg(develop(canvas.light, exposure), camera, exposure)


@dataclass(frozen=True)
class Print:
    """Markers (id to four corners) on paper, round an optional coloured field with its lines."""

    dictionary: str
    markers: Mapping[int, Array]
    papers: Sequence[Array]
    field_mm: Array | None = None
    field_rgb: Rgb = (62, 142, 92)
    lines: Sequence[Array] = ()
    line_rgb: Rgb = BLACK
    relief: Relief | None = None

    def draw(self, canvas: Canvas) -> None:
        for paper in self.papers:
            canvas.paint([paper], WHITE, relief=self.relief)
        if self.field_mm is not None:
            canvas.paint([self.field_mm], self.field_rgb, relief=self.relief)
        for line in self.lines:
            canvas.paint([line], self.line_rgb, relief=self.relief)
        codes = cv2.aruco.getPredefinedDictionary(getattr(cv2.aruco, self.dictionary))
        cells = codes.markerSize + 2
        square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
        for number, corners in self.markers.items():
            axes = (corners[[1, 3]] - corners[0]) / cells
            black = np.argwhere(codes.generateImageMarker(number, cells).T == 0)
            inked = [corners[0] + (cell + square) @ axes for cell in black]
            canvas.paint(inked, (25, 25, 25), relief=self.relief)


@dataclass(frozen=True)
class Flat:
    """Any flat shape: a check piece, a scrap of paper over a marker."""

    polygon: Array
    rgb: Rgb = WHITE

    def draw(self, canvas: Canvas) -> None:
        canvas.paint([self.polygon], self.rgb)


@dataclass(frozen=True)
class Sail:
    """`details` may hold: patches, seams, numbers, stripes, eyelets, tape, tell-tales,
    attachments, stiffener and weights. `lift_mm` raises the middle of the leech off the mat."""

    shape: SailShape = field(default_factory=SailShape)
    placement: Placement = field(default_factory=Placement)
    cloth: str = "white"
    details: frozenset[str] = frozenset()
    trim: Rgb = (40, 60, 130)
    corner_radius: float = 0.0
    cut_off: bool = False
    shadow_mm: tuple[float, float] = (0.0, 0.0)
    lift_mm: float = 0.0
    attachment_mm: float = 6.0

    def draw(self, canvas: Canvas) -> None:
        rgb, opacity = CLOTHS[self.cloth]
        outline = self.shape.outline(self.corner_radius, self.cut_off)
        if any(self.shadow_mm):
            shadow = self.placement.on_mat(outline) + self.shadow_mm
            canvas.paint([shadow], BLACK, 0.4 * opacity, soft_px=2.0)
        on_mat = self.placement.on_mat
        bolt = bar((200, -100), (200, self.shape.luff + 50), 700)
        layers = [(on_mat(p), *look) for p, *look in [(bolt, rgb, opacity), *self._on_the_cloth()]]
        canvas.paint_layers(on_mat(outline), layers, self._height)  # type: ignore[arg-type]
        for polygon, colour, cover in self._past_the_edge():
            canvas.paint([on_mat(polygon)], colour, cover, relief=self._height)

    def _height(self, points_mm: Array) -> Array:
        x, y = self.placement.off_mat(points_mm).T
        t = y / self.shape.luff
        aft = np.clip(x / np.maximum(self.shape.leech_at(t)[:, 0], 1), 0, 1)
        return self.lift_mm * aft**2 * np.exp(-(((t - 0.45) / 0.18) ** 2))

    def _across(self, t: float) -> tuple[Array, Array]:
        return self.shape.luff_at(np.array([t]))[0], self.shape.leech_at(np.array([t]))[0]

    def _on_the_cloth(self) -> list[Layer]:
        shape, wanted, layers = self.shape, self.details, []
        corners = np.array([[0, 0], shape.clew, [shape.head_width / 2, shape.luff]])
        inward = np.array([[14, 16], [-24, 14], [0, -25]])
        if "patches" in wanted:
            layers += [(disc(corner, 75), self.trim, 0.9) for corner in corners]
        if "tape" in wanted:
            luff = shape.luff_at(np.linspace(0.02, 0.97, 200))
            layers.append((np.vstack([luff - (5, 0), luff[::-1] + np.array([7, 0])]), WHITE, 0.8))
        for t in (0.2, 0.4, 0.6, 0.8) if "seams" in wanted else ():
            layers.append((bar(*_shortened(*self._across(t), 1.0), 6), WHITE, 0.25))
        for t in (0.3, 0.55) if "stripes" in wanted else ():
            layers.append((bar(*_shortened(*self._across(t), 1.0), 5), self.trim, 1.0))
        for t in np.linspace(0, 1, shape.battens + 2)[1:-1]:
            luff_end, tip = self._across(t)
            layers.append((bar(*_shortened(tip + (luff_end - tip) * 0.4, tip, 0.7), 6), BLACK, 0.7))
        for x in (60, 120, 180) if "numbers" in wanted else ():
            y = 0.45 * shape.luff
            strokes = [((x, y + 100), (x + 40, y + 100)), ((x + 40, y + 100), (x + 10, y))]
            layers += [(bar(*stroke, 13), (20, 20, 20), 1.0) for stroke in strokes]
        for centre in corners[:2] + inward[:2] if "eyelets" in wanted else ():
            layers += [
                (disc(centre, 4), (190, 170, 90), 1.0),
                (disc(centre, 2), (62, 142, 92), 1.0),
            ]
        return layers

    def _past_the_edge(self) -> list[Layer]:
        wanted, layers = self.details, []
        for t, droop in ((0.4, -25), (0.6, 30), (0.8, -45)) if "tell-tales" in wanted else ():
            root = self._across(t)[1] - (8, 0)
            layers.append((bar(root, root + np.array([55, droop]), 4), (215, 30, 40), 1.0))
        for t in np.linspace(0.06, 0.94, 9) if "attachments" in wanted else ():
            root = self._across(t)[0]
            layers.append(
                (bar(root + np.array([4, 0]), root - (5, 0), self.attachment_mm), WHITE, 1)
            )
        if "stiffener" in wanted:
            root = self._across(0.9)[1]
            layers.append((bar(root - (30, 0), root + np.array([25, 4]), 1.5), BLACK, 1.0))
        for t, inset in ((0.12, 70), (0.33, 12), (0.7, 60)) if "weights" in wanted else ():
            layers.append((disc(self._across(t)[1] - (inset, 0), 26), (95, 95, 100), 1.0))
        return layers


def _shortened(start: Array, end: Array, by: float) -> tuple[Array, Array]:
    step = (end - start) / np.hypot(*(end - start)) * by
    return start + step, end - step


@dataclass(frozen=True)
class Spar:
    """A solid that lies on the mat. `fittings` are distances from the heel of small collars."""

    shape: SparShape = field(default_factory=SparShape)
    placement: Placement = field(default_factory=Placement)
    material: str = "carbon"
    fittings: tuple[float, ...] = ()
    shadow_mm: tuple[float, float] = (0.0, 0.0)

    def draw(self, canvas: Canvas) -> None:
        eye = canvas.camera.position_mm
        pieces = list(pairwise(distance for distance, _ in self.shape.sections))
        if any(self.shadow_mm):
            lamp = np.array([*eye[:2], -1e9])
            shadows = [self._silhouette(lamp, piece, 1) + self.shadow_mm for piece in pieces]
            canvas.paint(shadows, BLACK, 0.4, soft_px=3.0)
        body, sheen = {
            "carbon": ((28, 28, 31), (85, 85, 90)),
            "aluminium": ((165, 168, 172), (240, 242, 245)),
        }[self.material]
        canvas.paint([self._silhouette(eye, piece, 1) for piece in pieces], body)
        for share in (0.75, 0.5, 0.25):
            canvas.paint([self._silhouette(eye, piece, share) for piece in pieces], sheen, 0.35)
        for at in self.fittings:
            canvas.paint([self._silhouette(eye, (at - 5, at + 5), 1.5)], (120, 120, 125))

    def _silhouette(self, eye: Array, piece: tuple[float, float], scale: float) -> Array:
        """The shadow that a length of the spar would cast on the mat, lit from `eye`."""
        angles = np.linspace(0, 2 * np.pi, 180)
        cast = []
        for distance, width in zip(piece, self.shape.width_at(np.array(piece)), strict=True):
            ring = np.column_stack([scale * width / 2 * np.cos(angles), np.full(180, distance)])
            height = width * self.shape.thickness / 2 * (1 + scale * np.sin(angles))
            spread = eye[2] / (eye[2] + height[:, None])
            cast.append(eye[:2] + (self.placement.on_mat(ring) - eye[:2]) * spread)
        return cv2.convexHull(np.vstack(cast).astype(np.float32)).reshape(-1, 2).astype(float)

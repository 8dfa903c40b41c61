"""Draws what was measured on the photo, seen square-on, so that a person can check it."""

from dataclasses import dataclass

import cv2
import font_source_sans_pro
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from calibration.arrays import Floats, Pixels
from calibration.plane import Plane
from vision.gauge import GaugeMeasurement
from vision.sail import SailMeasurement
from vision.spar import SparMeasurement
from vision.top_view import top_view

Rgb = tuple[int, int, int]
EDGE, LINE, AXIS, INK = (255, 60, 200), (255, 214, 0), (0, 220, 255), (255, 255, 255)
EXCESS = (255, 30, 30)
_SUBPIXEL_BITS = 4


@dataclass(frozen=True)
class _Label:
    at_px: Floats
    text: str
    colour: Rgb


class Drawing:
    """The mat round some points, with lines and labels given in mat millimetres."""

    def __init__(
        self, plane: Plane, round_mm: Floats, margin_mm: float | None = None, largest_px: int = 3600
    ) -> None:
        span_mm = float(np.ptp(round_mm, axis=0).max())
        margin_mm = 40 + 0.05 * span_mm if margin_mm is None else margin_mm
        extent_mm = span_mm + 2 * margin_mm
        pitch_mm = float(np.clip(plane.mm_per_px, extent_mm / largest_px, extent_mm / 2000))
        low, high = round_mm.min(axis=0) - margin_mm, round_mm.max(axis=0) + margin_mm
        self.view = top_view(plane, low, high, pitch_mm)
        self.text_mm = max(extent_mm / 100, min(13, extent_mm / 25))
        self._rgb = self.view.rgb * self.view.visible[..., None]
        self._labels: list[_Label] = []

    def line(self, points_mm: Floats, colour: Rgb, *, closed: bool = False, width: int = 2) -> None:
        cv2.polylines(
            self._rgb, [self._fixed(points_mm)], closed, colour, width, cv2.LINE_AA, _SUBPIXEL_BITS
        )

    def ring(self, point_mm: Floats, colour: Rgb) -> None:
        x, y = self._fixed(point_mm).tolist()
        cv2.circle(self._rgb, (x, y), 9 << _SUBPIXEL_BITS, colour, 2, cv2.LINE_AA, _SUBPIXEL_BITS)

    def label(self, point_mm: Floats, text: str, colour: Rgb = INK) -> None:
        self._labels.append(_Label(self.view.from_mm(point_mm), text, colour))

    def finish(self) -> Pixels:
        image = Image.fromarray(self._rgb)
        pen, size = ImageDraw.Draw(image), self.text_mm / self.view.pitch_mm
        font = ImageFont.truetype(
            font_source_sans_pro.font_files_ttf["SourceSansProSemibold"], size
        )
        for label in self._labels:
            half = np.array([font.getlength(label.text) / 2 + size / 4, size * 0.62])
            x, y = np.clip(label.at_px, half, np.array(image.size) - half)
            pen.rounded_rectangle(
                (x - half[0], y - half[1], x + half[0], y + half[1]), size / 5, (16, 22, 28)
            )
            pen.text((x, y), label.text, label.colour, font, anchor="mm")
        return np.asarray(image)

    def _fixed(self, points_mm: Floats) -> np.ndarray:
        return np.round(self.view.from_mm(points_mm) * (1 << _SUBPIXEL_BITS)).astype(np.int32)


def draw_sail(plane: Plane, sail: SailMeasurement) -> Drawing:
    grid, figures, outline = sail.grid, sail.figures, sail.outline
    drawing, place = Drawing(plane, outline.points), grid.frame.to_mat
    text = drawing.text_mm
    drawing.line(place(*grid.bridged.T), EDGE, closed=True)
    drawing.line(place(np.array([grid.tack_u, grid.top_u]), 0.0), AXIS, width=1)
    lines = grid.width_lines_u
    for number, (u, forward, aft) in enumerate(zip(lines, *grid.sides_at(lines), strict=True)):
        drawing.line(place(u, np.array([forward, aft])), LINE)
        drawing.label(place(u, aft + 1.3 * text), f"c{number} {_whole(figures.c[number])}", LINE)
    for number, (v, depth) in enumerate(zip(grid.foot_lines_v, figures.h, strict=True)):
        drawing.line(place(np.array([0, -depth]), v), AXIS)
        drawing.label(place(-max(figures.h) - 2.4 * text, v), f"h{number} {_whole(depth)}", AXIS)
    drawing.line(place(np.array([lines[-1], grid.top_u]), -0.6 * text), LINE)
    drawing.label(place((lines[-1] + grid.top_u) / 2, -1.6 * text), f"E {_whole(figures.E)}", LINE)
    drawing.label(place(grid.top_u / 2, -1.6 * text), f"luff {_whole(figures.luff_mm)}", AXIS)
    corners = (("tack", outline.luff[0], (0, -1.6)), ("head", outline.luff[-1], (2.2, 0)))
    for name, point, (up, aft) in (*corners, ("clew", outline.foot[0], (0, 2.9))):
        drawing.ring(point, INK)
        drawing.label(point + (grid.frame.along * up + grid.frame.out * aft) * text, name)
    return drawing


def draw_spar(plane: Plane, spar: SparMeasurement) -> Drawing:
    drawing = Drawing(plane, np.vstack(spar.sides_mm))
    for side in spar.sides_mm:
        drawing.line(side, EDGE, width=1)
    names = [f"m{number} {_whole(width)}" for number, width in enumerate(spar.figures.m)]
    for number, (start, end) in enumerate(spar.lines_mm):
        aside = (end - start) / np.hypot(*(end - start)) * drawing.text_mm
        drawing.line(np.array([start - aside, start]), LINE)
        drawing.line(np.array([end, end + aside]), LINE)
        if number < len(names):
            drawing.label(end + 1.8 * aside, names[number], LINE)
        else:
            drawing.label(start - 1.8 * aside, f"E {_whole(spar.figures.E)}", LINE)
    middle = spar.lines_mm[[0, -1], 0].mean(axis=0)
    drawing.label(middle - 2.2 * aside, f"length {_whole(spar.figures.length_mm)}", AXIS)
    return drawing


def draw_gauge(plane: Plane, gauge: GaugeMeasurement) -> Drawing:
    drawing = Drawing(plane, gauge.corners_mm)
    drawing.line(gauge.corners_mm, EDGE, closed=True)
    drawing.label(gauge.corners_mm.mean(axis=0), f"{gauge.length_mm:.1f} × {gauge.width_mm:.1f} mm")
    return drawing


def encoded(rgb: Pixels, suffix: str) -> bytes:
    """`suffix` is .png or .jpg."""
    options = [cv2.IMWRITE_JPEG_QUALITY, 90] if suffix == ".jpg" else []
    return cv2.imencode(suffix, cv2.cvtColor(rgb, cv2.COLOR_RGB2BGR), options)[1].tobytes()


def _whole(length_mm: float) -> int:
    """Halves go up, as on the form."""
    return int(length_mm + 0.5)

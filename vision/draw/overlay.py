"""Draws what was measured on the photos: the edge points, the outline through them, and each figure."""

from collections.abc import Collection, Sequence

import numpy as np

from calibration.arrays import lengths, unit
from calibration.rounding import shown
from vision.draw.drawing import AXIS, EDGE, INK, LINE, Drawing, relief_through
from vision.gauge import GaugeMeasurement
from vision.place import Photo
from vision.sail import SailMeasurement
from vision.spar import SparMeasurement


def draw_sail(photos: Sequence[Photo], sail: SailMeasurement) -> Drawing:
    grid, figures, outline = sail.grid, sail.figures, sail.outline
    drawing = Drawing(photos, outline.points, relief_through(outline.points, sail.heights_mm))
    text, place, lines = drawing.text_mm, grid.frame.to_mat, grid.width_lines_u

    def words(symbol: str, length_mm: float) -> str:
        return _figure(symbol, length_mm, sail.by_hand)

    drawing.line(place(*grid.bridged.T), EDGE, closed=True)
    drawing.dots(sail.points_mm)
    drawing.line(place(np.array([grid.tack_u, grid.top_u]), 0.0), AXIS, width=1)
    for number, (u, forward, aft) in enumerate(zip(lines, *grid.sides_at(lines), strict=True)):
        drawing.line(place(u, np.array([forward, aft])), LINE)
        drawing.label(place(u, aft + 1.3 * text), words(f"c{number}", figures.c[number]), LINE)
    for number, (v, depth) in enumerate(zip(grid.foot_lines_v, figures.h, strict=True)):
        drawing.line(place(np.array([0, -depth]), v), AXIS)
        drawing.label(place(-max(figures.h) - 2.4 * text, v), words(f"h{number}", depth), AXIS)
    drawing.line(place(np.array([lines[-1], grid.top_u]), -0.6 * text), LINE)
    drawing.label(place((lines[-1] + grid.top_u) / 2, -1.6 * text), words("E", figures.E), LINE)
    drawing.label(place(grid.top_u / 2, -1.6 * text), words("luff", figures.luff_mm), AXIS)
    corners = (("tack", outline.luff[0], (0, -1.6)), ("head", outline.luff[-1], (2.2, 0)))
    for name, point, (up, aft) in (*corners, ("clew", outline.foot[0], (0, 2.9))):
        drawing.ring(point, INK)
        drawing.label(point + (grid.frame.along * up + grid.frame.out * aft) * text, name)
    point_out_guesses(drawing, sail)
    return drawing


def point_out_guesses(drawing: Drawing, sail: SailMeasurement) -> None:
    """Rings each figure that is left to a ruler, at the ends where the edge was not seen."""
    grid, place = sail.grid, sail.grid.frame.to_mat
    widths = zip(grid.width_lines_u, *grid.sides_at(grid.width_lines_u), strict=True)
    depths = zip(grid.foot_lines_v, sail.figures.h, strict=True)
    ends = {f"c{n}": place(u, np.array(sides)) for n, (u, *sides) in enumerate(widths)}
    ends |= {f"h{n}": place(np.array([-depth]), v) for n, (v, depth) in enumerate(depths)}
    ends |= {"E": place(np.array([grid.top_u]), 0.0), "luff": sail.outline.luff[[0, -1]]}
    unseen_mm = sail.outline.points[sail.guessed]
    for ends_mm in (ends[symbol] for symbol in sail.by_hand if symbol in ends):
        near = (lengths(ends_mm[:, None] - unseen_mm) < drawing.text_mm).any(axis=1)
        drawing.point_out(ends_mm[near] if near.any() else ends_mm, drawing.text_mm)


def draw_spar(photos: Sequence[Photo], spar: SparMeasurement) -> Drawing:
    tube, figures = spar.tube, spar.figures
    drawing = Drawing(photos, tube.axis_mm, relief_through(tube.axis_mm, tube.height_mm))
    for number, points_mm in tube.points_mm.items():
        drawing.dots(points_mm[drawing.photo_at(points_mm) == number])
    for number, (start, end) in enumerate(spar.lines_mm):
        aside = unit(end - start) * drawing.text_mm
        drawing.line(np.array([start - aside, start]), LINE)
        drawing.line(np.array([end, end + aside]), LINE)
        if number < len(figures.m):
            words = _figure(f"m{number}", figures.m[number], spar.by_hand)
            drawing.label(end + 1.8 * aside, words, LINE)
        else:
            drawing.label(start - 1.8 * aside, _figure("E", figures.E, spar.by_hand), LINE)
        if (f"m{number}" if number < len(figures.m) else "E") in spar.by_hand:
            drawing.point_out((start + end)[None] / 2, drawing.text_mm)
    middle = spar.lines_mm[[0, -1], 0].mean(axis=0)
    drawing.label(middle - 2.2 * aside, _figure("length", figures.length_mm, spar.by_hand), AXIS)
    return drawing


def draw_gauge(photos: Sequence[Photo], gauge: GaugeMeasurement) -> Drawing:
    drawing = Drawing(photos, gauge.corners_mm)
    drawing.line(gauge.corners_mm, EDGE, closed=True)
    drawing.dots(gauge.points_mm)
    drawing.label(
        gauge.corners_mm.mean(axis=0), f"{shown(gauge.length_mm)} × {shown(gauge.width_mm)} mm"
    )
    return drawing


def _figure(symbol: str, length_mm: float, by_hand: Collection[str]) -> str:
    return f"{symbol} ?" if symbol in by_hand else f"{symbol} {shown(length_mm, 0)}"

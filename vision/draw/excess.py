"""Draws a sail over the outline that its certificate allows, with any excess in red."""

from collections.abc import Mapping, Sequence

import numpy as np

from calibration.rounding import shown
from vision.draw.drawing import AXIS, EDGE, EXCESS, INK, LINE, Drawing, relief_through
from vision.draw.overlay import point_out_guesses
from vision.place import Photo
from vision.sail import SailMeasurement

_COLOURS = {"pass": INK, "check-by-hand": LINE, "fail": (255, 110, 110)}


def draw_excess(
    photos: Sequence[Photo],
    sail: SailMeasurement,
    allowed: Sequence[tuple[float, float]],
    shift_mm: float,
    lines: Mapping[str, tuple[float, str]],
) -> Drawing:
    """`allowed` is (height, width) round the certificate; `lines` maps symbols to excess and verdict.

    A certificate has widths but no luff curve, so its widths are laid off from this sail's luff.
    """
    grid, place = sail.grid, sail.grid.frame.to_mat
    u, v = np.array(allowed).T - np.array([[shift_mm], [0]])
    on_the_leech = (u >= -shift_mm) & (v > 0)
    limit_mm = place(
        u, v + np.where(on_the_leech, np.minimum(np.nan_to_num(grid.sides_at(u)[0]), 0), 0)
    )
    relief = relief_through(sail.outline.points, sail.heights_mm)
    drawing = Drawing(photos, np.vstack([sail.outline.points, limit_mm]), relief)
    drawing.line(place(*grid.bridged.T), EDGE, closed=True, width=1)
    drawing.dots(sail.points_mm)
    drawing.line(limit_mm, AXIS, closed=True)
    text = drawing.text_mm
    for symbol, (excess, verdict) in lines.items():
        if symbol[0] == "c":
            height = grid.pitches.width_mm * int(symbol[1:]) - shift_mm
            forward, aft = (float(side[0]) for side in grid.sides_at(np.array([height])))
            if np.isnan(aft):
                continue
            drawing.line(
                place(height, np.array([forward, aft])),
                EXCESS if verdict == "fail" else LINE,
                width=1,
            )
            edge, outward, away = place(height, aft), grid.frame.out, 1.5
        elif symbol[0] == "h":
            across = np.array([grid.pitches.foot_mm * int(symbol[1:])])
            edge, outward, away = place(grid.foot_at(across), across)[0], -grid.frame.along, 3.2
        elif symbol == "E":
            edge, outward, away = place(grid.top_u, 0.0), grid.frame.along, 2.8
        else:
            edge, outward, away = place(*grid.clew), grid.frame.out, 3.1
        if verdict == "fail":
            drawing.line(np.array([edge - outward * excess, edge]), EXCESS, width=9)
        guessed = symbol.replace("LP", "c0") in sail.by_hand
        words = f"{symbol} ?" if guessed else f"{symbol} {shown(excess, signed=True)}"
        drawing.label(edge + outward * away * text, words, _COLOURS[verdict])
    point_out_guesses(drawing, sail)
    return drawing

"""The standard mat, as the renderer wants it described."""

import numpy as np

from calibration import layout, strips
from station.trials.render.camera import Array
from station.trials.render.canvas import bar
from station.trials.render.shapes import Placement
from station.trials.render.things import Print


def standard_print(stretch: Array | None = None) -> Print:
    """`stretch` is the (2, 2) matrix by which a printer distorted it."""
    stretch = np.eye(2) if stretch is None else stretch
    mat = layout.standard_mat()
    assert mat.field_mm is not None
    page = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * layout.PAGE_MM
    lines = [bar(line[:2], line[2:], layout.GRID_LINE_MM) for line in layout.grid_lines_mm()]
    return Print(
        mat.dictionary,
        {number: corners @ stretch.T for number, corners in mat.corners_mm.items()},
        [page @ stretch.T],
        mat.field_mm @ stretch.T,
        layout.FIELD_RGB,
        [line @ stretch.T for line in lines],
        layout.GRID_RGB,
    )


def taped_strips(seed: int = 0, stretch: float = 0.99) -> tuple[Print, dict[int, Array]]:
    """Strips laid by hand round a 2.5 x 0.75 m table, and where each strip's cross is."""
    random = np.random.default_rng(seed)
    places = [(200 + 320 * step, y, 0) for y in (45, 795) for step in range(8)]
    places += [(x, y, 90) for x in (45, 2595) for y in (260, 580)]
    square = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])
    markers, papers, crosses = {}, [], {}
    for strip, (x, y, turn_deg) in enumerate(places, 1):
        turn_deg += random.uniform(-3, 3) + random.choice([0, 180])
        placement = Placement((x + random.uniform(-8, 8), y + random.uniform(-8, 8)), turn_deg - 90)
        for step, number in enumerate(strips.marker_ids(strip), -1):
            corners = square * strips.MARKER_MM + (step * strips.MARKER_PITCH_MM, 0)
            markers[number] = placement.on_mat(corners * stretch * (1, -1))
        papers.append(placement.on_mat(square * strips.STRIP_MM))
        crosses[strip] = placement.on_mat(np.array([strips.CHECK_MARK_X_MM * stretch, 0]))
    return Print(layout.DICTIONARY, markers, papers), crosses

"""The layout of the standard mat. Printed mats exist, so these figures never change."""

import numpy as np

from calibration.mat import Mat, upright_corners

PAGE_MM = (2640.0, 841.0)
FIELD_MM = (90.0, 90.5, 2550.0, 750.5)  # left, top, right, bottom: 2460 x 660, centred
FIELD_RGB = (62, 142, 92)
GRID_RGB = (54, 126, 81)  # The field's own hue, so that a line looks like a faint shadow.
GRID_LINE_MM = 0.35
DATUM_X_MM = 220.0
HEAD_TACK_Y_MM = 150.5
MARKER_MM = 50.0
DICTIONARY = "DICT_5X5_250"
CHECK_MARKS_MM = {
    "A": (120.0, 45.5),
    "B": (2520.0, 45.5),
    "C": (2520.0, 795.5),
    "D": (120.0, 795.5),
}

Line = tuple[float, float, float, float]


def standard_mat() -> Mat:
    """The standard mat at its nominal size."""
    left, top, right, bottom = FIELD_MM
    columns = [45.0, *(170.0 + 100 * step for step in range(24)), 2595.0]
    centres = [(x, y) for y in (45.5, 795.5) for x in columns]
    centres += [(x, 170.5 + 100 * step) for x in (45.0, 2595.0) for step in range(6)]
    a, b, _, d = CHECK_MARKS_MM.values()
    return Mat(
        DICTIONARY,
        MARKER_MM,
        {number: upright_corners(centre, MARKER_MM) for number, centre in enumerate(centres)},
        name="Standard mat",
        field_mm=np.array([[left, top], [right, top], [right, bottom], [left, bottom]]),
        check_mm={"along": b[0] - a[0], "across": d[1] - a[1]},
    )


def width_lines_x_mm() -> list[float]:
    return [DATUM_X_MM + 200 * step for step in range(12)]


def foot_lines_y_mm() -> list[float]:
    return [HEAD_TACK_Y_MM + 50 * step for step in range(12)]


def grid_lines_mm() -> list[Line]:
    """The rule's grid, for a ruler: the foot is at the left and the head-tack line at the top."""
    left, top, right, bottom = FIELD_MM
    head_tack, *foot = foot_lines_y_mm()
    return [
        (left, head_tack, right, head_tack),
        *((x, top, x, bottom) for x in width_lines_x_mm()),
        *((left, y, DATUM_X_MM, y) for y in foot),
    ]

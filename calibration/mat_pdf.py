"""Draws the standard mat as a vector PDF at 1:1."""

from collections.abc import Callable

from calibration.layout import (
    CHECK_MARKS_MM,
    FIELD_MM,
    FIELD_RGB,
    GRID_LINE_MM,
    GRID_RGB,
    HEAD_TACK_Y_MM,
    PAGE_MM,
    foot_lines_y_mm,
    grid_lines_mm,
    standard_mat,
    width_lines_x_mm,
)
from calibration.message import _
from calibration.rounding import shown
from calibration.sheet import Sheet


def mat_pdf(say: Callable[[str], str] = str) -> bytes:
    """`say` translates the lettering."""
    mat = standard_mat()
    sheet = Sheet(PAGE_MM, "tenrater standard mat")
    sheet.rectangle(FIELD_MM, FIELD_RGB)
    for line in grid_lines_mm():
        sheet.line(line, GRID_LINE_MM, GRID_RGB)
    for number, corners in mat.corners_mm.items():
        sheet.marker(mat.dictionary, number, corners.mean(axis=0), mat.marker_mm)
    for letter, (x, y) in CHECK_MARKS_MM.items():
        sheet.check_mark(x, y, letter)
    _label_grid(sheet, say)
    along, across = mat.check_mm["along"], mat.check_mm["across"]
    sheet.text(
        PAGE_MM[0] / 2,
        PAGE_MM[1] - 8,
        say(
            _(
                "tenrater standard mat. Print at 100 %, on matt paper. Check with a steel tape: A "
                "to B is {0} mm and A to D is {1} mm. Keep the markers uncovered.",
                shown(along, 0),
                shown(across, 0),
            )
        ),
    )
    return sheet.finish()


def _label_grid(sheet: Sheet, say: Callable[[str], str]) -> None:
    """In the white band: lettering on the field would be taken for part of a sail."""
    left, top, _right, bottom = FIELD_MM
    for number, x in enumerate(width_lines_x_mm()):
        for y in (top - 3, bottom + 7):
            sheet.text(x, y, f"c{number}" if number else say(_("c0 datum")))
    for number, y in enumerate(foot_lines_y_mm()):
        sheet.text(left - 6, y + 1.5, f"h{number}", size_mm=4)
    sheet.text(FIELD_MM[2] + 7, HEAD_TACK_Y_MM - 12, say(_("luff")), size_mm=4)

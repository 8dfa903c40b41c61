"""Marker strips for an office printer, to be taped round a table and surveyed."""

from collections.abc import Callable

from calibration.layout import DICTIONARY
from calibration.message import _
from calibration.sheet import Sheet

PAPERS_MM = {"a4": (297.0, 210.0), "letter": (279.4, 215.9)}
MARKER_MM = 44.0
FIRST_ID = 100  # Clear of the standard mat's, so that one is never taken for the other.
STRIPS = 24
MARKERS_A_STRIP = 3
MARKER_PITCH_MM = 100.0
STRIP_MM = (270.0, 64.0)
CHECK_MARK_X_MM = 50.0  # To the right of a strip's middle marker.
_STRIPS_A_PAGE = 3


def marker_ids(strip: int) -> range:
    """Strips are numbered from 1."""
    first = FIRST_ID + (strip - 1) * MARKERS_A_STRIP
    return range(first, first + MARKERS_A_STRIP)


def strips_pdf(paper: str, say: Callable[[str], str] = str) -> bytes:
    width_mm, height_mm = PAPERS_MM[paper]
    sheet = Sheet((width_mm, height_mm), "tenrater marker strips")
    for strip in range(1, STRIPS + 1):
        place = (strip - 1) % _STRIPS_A_PAGE
        if strip > 1 and place == 0:
            sheet.next_page()
        x, y = width_mm / 2, height_mm / 2 + (place - 1) * STRIP_MM[1]
        for step, number in enumerate(marker_ids(strip), -1):
            sheet.marker(DICTIONARY, number, (x + step * MARKER_PITCH_MM, y), MARKER_MM)
        sheet.check_mark(x + CHECK_MARK_X_MM, y, str(strip))
        lettering = ("tenrater", say(_("strip {0}", strip)), say(_("cut on the lines")))
        for line, words in enumerate(lettering):
            sheet.text(x - CHECK_MARK_X_MM, y - 4 + 6 * line, words, size_mm=4)
        for cut_y in (y - STRIP_MM[1] / 2, y + STRIP_MM[1] / 2):
            sheet.line((0, cut_y, width_mm, cut_y), 0.15, (170, 170, 170))
    return sheet.finish()

"""A PDF at 1:1, drawn in the mat's own axes: millimetres, with y down."""

import io
from collections.abc import Iterable

import numpy as np
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from calibration.markers import dictionary_named

Rgb = tuple[int, int, int]
_BLACK = (0, 0, 0)
_NON_ZERO_WINDING = 1


class Sheet:
    def __init__(self, page_mm: tuple[float, float], title: str) -> None:
        self._height_mm = page_mm[1]
        self._file = io.BytesIO()
        self._canvas = Canvas(self._file, (page_mm[0] * mm, page_mm[1] * mm), invariant=True)
        self._canvas.setTitle(title)
        self._canvas.setViewerPreference("PrintScaling", "None")

    def rectangle(self, box_mm: tuple[float, float, float, float], rgb: Rgb) -> None:
        self._fill([box_mm], rgb)

    def line(self, ends_mm: tuple[float, ...], width_mm: float, rgb: Rgb = _BLACK) -> None:
        self._canvas.setStrokeColorRGB(*(channel / 255 for channel in rgb))
        self._canvas.setLineWidth(width_mm * mm)
        self._canvas.line(*self._point(*ends_mm[:2]), *self._point(*ends_mm[2:]))

    def text(self, x_mm: float, y_mm: float, words: str, size_mm: float = 5) -> None:
        self._canvas.setFillColorRGB(0.2, 0.2, 0.2)
        self._canvas.setFont("Helvetica", size_mm * mm)
        self._canvas.drawCentredString(*self._point(x_mm, y_mm), words)

    def check_mark(self, x_mm: float, y_mm: float, label: str) -> None:
        self.line((x_mm - 8, y_mm, x_mm + 8, y_mm), 0.25)
        self.line((x_mm, y_mm - 8, x_mm, y_mm + 8), 0.25)
        self.text(x_mm - 5, y_mm - 3, label)

    def marker(self, dictionary: str, number: int, centre: Iterable[float], size_mm: float) -> None:
        codes = dictionary_named(dictionary)
        cells = codes.markerSize + 2
        left, top = (float(middle) - size_mm / 2 for middle in centre)
        cell = size_mm / cells
        black = np.argwhere(codes.generateImageMarker(number, cells) == 0)
        corners = [(left + column * cell, top + row * cell) for row, column in black]
        self._fill([(x, y, x + cell, y + cell) for x, y in corners], _BLACK)

    def next_page(self) -> None:
        self._canvas.showPage()

    def finish(self) -> bytes:
        self._canvas.save()
        return self._file.getvalue()

    def _fill(self, boxes_mm: list[tuple[float, float, float, float]], rgb: Rgb) -> None:
        """As one path, so that no hairline shows between cells that touch."""
        path = self._canvas.beginPath()
        for left, top, right, bottom in boxes_mm:
            path.rect(*self._point(left, bottom), (right - left) * mm, (bottom - top) * mm)
        self._canvas.setFillColorRGB(*(channel / 255 for channel in rgb))
        self._canvas.drawPath(path, stroke=0, fill=1, fillMode=_NON_ZERO_WINDING)

    def _point(self, x_mm: float, y_mm: float) -> tuple[float, float]:
        return x_mm * mm, (self._height_mm - y_mm) * mm

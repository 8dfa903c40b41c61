"""Paragraphs, tables and pages in one style. All text goes in as text, never as markup."""

import io
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import zxingcpp
from reportlab.lib import colors
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    Flowable,
    Image,
    KeepInFrame,
    Paragraph,
    SimpleDocTemplate,
    Spacer,
    Table,
)

from station.documents.fonts import markup
from station.languages import LANGUAGE, _, say
from station.version import VERSION

# As narrow as A4 and as short as Letter, so that it prints whole on either.
PAGE = (210 * mm, 279.4 * mm)
CREATOR = "tenrater"
_MARGIN = 16 * mm
WIDTH, _HEIGHT = (side - 2 * _MARGIN - 12 for side in PAGE)
WIDTH_MM = WIDTH / mm
_INK, _RULE, _SHADE = (
    colors.HexColor("#14202b"),
    colors.HexColor("#b8c2cb"),
    colors.HexColor("#eef2f5"),
)


def _style(font: str, size: float, **extras: Any) -> ParagraphStyle:
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=size * 1.25, textColor=_INK, **extras
    )


_STYLES = {
    "title": _style("Strong", 19, spaceAfter=2),
    "heading": _style("Strong", 12.5, spaceBefore=11, spaceAfter=4, keepWithNext=True),
    "figure": _style("Strong", 16, spaceBefore=6, spaceAfter=4),
    "body": _style("Text", 9.5, spaceAfter=2),
    "strong": _style("Strong", 9.5, spaceAfter=2),
    "small": _style("Text", 8),
    "footer": _style("Text", 7.5),
    "caption": _style("Strong", 9, spaceBefore=2, spaceAfter=1.5),
    "cell": _style("Text", 8.5),
    "head": _style("Strong", 8.5),
}


def text(words: object, style: str = "body") -> Paragraph:
    """A message is set in the reader's language."""
    return Paragraph(markup(say(words)), _STYLES[style])


def gap(height_mm: float = 2) -> Spacer:
    return Spacer(0, height_mm * mm)


def table(
    rows: Sequence[Sequence[object]],
    shares: Sequence[float],
    *,
    head: bool = True,
    row_mm: float | None = None,
    tight: bool = False,
    one_last_cell: bool = False,
) -> Table:
    """`shares` are the columns' parts of the page's width. `one_last_cell` spans all the rows."""

    def cell(content: object, in_head: bool) -> object:
        if isinstance(content, Flowable | list):
            return content
        return text(content, "head" if in_head else "cell")

    cells = [[cell(each, head and n == 0) for each in row] for n, row in enumerate(rows)]
    style: list[tuple[Any, ...]] = [
        ("GRID", (0, 0), (-1, -1), 0.4, _RULE),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 3) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 0.8 if tight else 2) for side in ("TOP", "BOTTOM")),
        *([("SPAN", (-1, int(head)), (-1, -1))] if one_last_cell else []),
        *([("BACKGROUND", (0, 0), (-1, 0), _SHADE)] if head else []),
    ]
    heights = [None if head and n == 0 else row_mm and row_mm * mm for n in range(len(rows))]
    widths = [share * WIDTH for share in shares]
    return Table(
        cells, widths, heights, style=style, repeatRows=int(head), hAlign="LEFT", spaceAfter=4
    )


def labels(each: Sequence[list[Paragraph]], height_mm: float) -> Table:
    """Three to a row, to cut out."""
    rows = [[*each[start : start + 3], "", ""][:3] for start in range(0, len(each), 3)]
    return table(rows, [1 / 3] * 3, head=False, row_mm=height_mm)


def picture(data: bytes, tallest_mm: float = 75, share: float = 1) -> Image:
    columns, rows = ImageReader(io.BytesIO(data)).getSize()
    scale = min(share * WIDTH / columns, tallest_mm * mm / rows)
    return Image(io.BytesIO(data), columns * scale, rows * scale, hAlign="LEFT")


class QrCode(Flowable):
    """Drawn as shapes, so that it is sharp on any printer. `side_mm` includes its quiet zone."""

    def __init__(self, words: str, side_mm: float) -> None:
        super().__init__()
        code = zxingcpp.create_barcode(words, zxingcpp.BarcodeFormat.QRCode, ec_level="M")
        self._rows: Any = memoryview(code.to_image()).tolist()  # type: ignore[arg-type]
        self.width = self.height = side_mm * mm

    def draw(self) -> None:
        path, module = self.canv.beginPath(), self.width / len(self._rows)
        for y, row in enumerate(reversed(self._rows)):
            x = 0
            for light, run in groupby(row):
                length = len(list(run))
                if not light:
                    path.rect(x, y, length, 1)
                x += length
        self.canv.scale(module, module)
        self.canv.setFillColor(colors.black)
        self.canv.drawPath(path, stroke=0, fill=1)


def beside(left: Sequence[Flowable], right: Sequence[Flowable], right_mm: float) -> Table:
    style: list[tuple[Any, ...]] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
    ]
    widths = [WIDTH - right_mm * mm, right_mm * mm]
    return Table([[list(left), list(right)]], widths, style=style, hAlign="LEFT")


def one_page(top: Flowable, rest: list[Flowable]) -> list[Flowable]:
    """The `rest` shrinks if it must, to share one page with the `top`."""
    left = _HEIGHT - top.wrap(WIDTH, _HEIGHT)[1] - 1
    return [top, KeepInFrame(WIDTH, left, rest, mode="shrink")]


def build(title: str, footer: str, story: list[Flowable], keywords: str = "") -> bytes:
    def decorate(canvas: Canvas, document: SimpleDocTemplate) -> None:
        line = text(f"{say(footer)[:110]} · tenrater {VERSION}", "footer")
        line.drawOn(canvas, _MARGIN + 6, 12.6 * mm - line.wrap(WIDTH - 16 * mm, _MARGIN)[1])
        canvas.setFont("Text", 7.5)
        canvas.drawRightString(PAGE[0] - _MARGIN - 6, 10 * mm, say(_("Page {0}", document.page)))

    file = io.BytesIO()
    document = SimpleDocTemplate(
        file,
        pagesize=PAGE,
        title=say(title),
        lang=LANGUAGE.get(),
        creator=CREATOR,
        keywords=[keywords],
        leftMargin=_MARGIN,
        rightMargin=_MARGIN,
        topMargin=_MARGIN,
        bottomMargin=_MARGIN,
    )
    document.build(story, decorate, decorate)
    return file.getvalue()

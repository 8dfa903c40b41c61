"""Paragraphs, tables and pages in one style. All text goes in as text, never as markup."""

import io
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

import font_source_sans_pro
from reportlab.graphics.barcode.qr import QrCodeWidget
from reportlab.graphics.shapes import Drawing
from reportlab.lib import colors
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Image, Paragraph, SimpleDocTemplate, Spacer, Table

from station.languages import LANGUAGE, _, say
from station.version import VERSION

# As narrow as A4 and as short as Letter, so that it prints whole on either.
PAGE = (210 * mm, 279.4 * mm)
_MARGIN = 16 * mm
WIDTH = PAGE[0] - 2 * _MARGIN - 12
_INK, _RULE, _SHADE = (
    colors.HexColor("#14202b"),
    colors.HexColor("#b8c2cb"),
    colors.HexColor("#eef2f5"),
)

for _name, _file in (("Text", "SourceSansPro"), ("Strong", "SourceSansProSemibold")):
    pdfmetrics.registerFont(TTFont(_name, font_source_sans_pro.font_files_ttf[_file]))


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
    "cell": _style("Text", 8.5),
    "head": _style("Strong", 8.5),
}


def text(words: object, style: str = "body") -> Paragraph:
    """A message is set in the reader's language."""
    return Paragraph(escape(say(words)), _STYLES[style])


def gap(height_mm: float = 2) -> Spacer:
    return Spacer(0, height_mm * mm)


def table(
    rows: Sequence[Sequence[object]],
    shares: Sequence[float],
    *,
    head: bool = True,
    row_mm: float | None = None,
) -> Table:
    """`shares` are the columns' parts of the page's width."""

    def cell(content: object, in_head: bool) -> object:
        if isinstance(content, Flowable | list):
            return content
        return text(content, "head" if in_head else "cell")

    cells = [[cell(each, head and n == 0) for each in row] for n, row in enumerate(rows)]
    style: list[tuple[Any, ...]] = [
        ("GRID", (0, 0), (-1, -1), 0.4, _RULE),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 3) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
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


def qr_code(words: str, side_mm: float = 26) -> Flowable:
    side = side_mm * mm
    return Drawing(side, side, QrCodeWidget(words, barLevel="M", barWidth=side, barHeight=side))


def beside(left: Sequence[Flowable], right: Flowable) -> Table:
    style: list[tuple[Any, ...]] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LEFTPADDING", (0, 0), (-1, -1), 0),
    ]
    return Table([[list(left), right]], [WIDTH - 27 * mm, 27 * mm], style=style, hAlign="LEFT")


def build(title: str, footer: str, story: list[Flowable]) -> bytes:
    def decorate(canvas: Canvas, document: SimpleDocTemplate) -> None:
        canvas.setFont("Text", 7.5)
        canvas.drawString(_MARGIN + 6, 10 * mm, f"{say(footer)[:110]} · tenrater {VERSION}")
        canvas.drawRightString(PAGE[0] - _MARGIN - 6, 10 * mm, say(_("Page {0}", document.page)))

    file = io.BytesIO()
    document = SimpleDocTemplate(
        file,
        pagesize=PAGE,
        title=say(title),
        lang=LANGUAGE.get(),
        creator="tenrater",
        leftMargin=_MARGIN,
        rightMargin=_MARGIN,
        topMargin=_MARGIN,
        bottomMargin=_MARGIN,
    )
    document.build(story, decorate, decorate)
    return file.getvalue()

"""The letters that a PDF can print: Latin, Greek and Cyrillic in its own face, and CJK in another.

ReportLab embeds only TrueType outlines, and the CJK face has PostScript ones. So each name in those
scripts gets a small TrueType font of its own letters.
"""

import hashlib
import io
import re
import threading
import unicodedata
from functools import cache
from itertools import groupby
from typing import Any
from xml.sax.saxutils import escape

import font_source_sans_pro
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

for _name, _file in (("Text", "SourceSansPro"), ("Strong", "SourceSansProSemibold")):
    pdfmetrics.registerFont(TTFont(_name, font_source_sans_pro.font_files_ttf[_file]))

_OWN = frozenset(map(chr, pdfmetrics.getFont("Text").face.charToGlyph))  # type: ignore[attr-defined]
# One character is drawn differently from country to country. These are the collection's faces.
_JAPANESE, _KOREAN, _SIMPLIFIED, _TRADITIONAL = range(4)
_BY_ENCODING = {"shift_jis": _JAPANESE, "gb2312": _SIMPLIFIED, "big5": _TRADITIONAL}
_HANGUL = re.compile("[\uac00-\ud7a3]")
_MAKING = threading.RLock()


def unprintable(words: str) -> list[str]:
    """The characters that no font has. A PDF shows their numbers, as [U+0627]."""
    others = (each for each in _tidied(words) if not _is_own(each))
    return list(dict.fromkeys(each for each in others if ord(each) not in _cjk_letters()))


def markup(words: str) -> str:
    """For a ReportLab paragraph."""
    words = _tidied(words)
    for lacking in unprintable(words):
        words = words.replace(lacking, f"[U+{ord(lacking):04X}]")
    runs = ((own, "".join(run)) for own, run in groupby(words, _is_own))
    return "".join(
        escape(run) if own else f'<font name="{_font_for(run)}">{escape(run)}</font>'
        for own, run in runs
    )


def _is_own(character: str) -> bool:
    return character in _OWN or character.isspace()


def _tidied(words: str) -> str:
    """Accents are joined to their letters, and what only steers the text is dropped."""
    joined = unicodedata.normalize("NFC", words)
    return "".join(each for each in joined if each.isprintable() or each.isspace())


@cache
def _face(number: int) -> Any:
    from fontTools.ttLib import TTFont as Font  # Few documents need it.
    from noto_cjk_sans_otc import FONT_PATH

    return Font(str(FONT_PATH), fontNumber=number, lazy=True)


@cache
def _cjk_letters() -> frozenset[int]:
    with _MAKING:
        return frozenset(_face(_JAPANESE).getBestCmap())


def _face_number(run: str) -> int:
    if _HANGUL.search(run):
        return _KOREAN
    whole = (
        n for code, n in _BY_ENCODING.items() if run.encode(code, "ignore").decode(code) == run
    )
    return next(whole, _JAPANESE)


@cache
def _font_for(run: str) -> str:
    name = f"CJK{hashlib.sha256(run.encode()).hexdigest()[:16]}"
    with _MAKING:
        pdfmetrics.registerFont(TTFont(name, _true_type(name, run)))
    return name


def _true_type(name: str, run: str) -> io.BytesIO:
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.cu2quPen import Cu2QuPen
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    face = _face(_face_number(run))
    known = _face(_JAPANESE).getBestCmap() | face.getBestCmap()
    letters, outlines, glyphs = {ord(c): known[ord(c)] for c in run}, face.getGlyphSet(), {}
    for glyph in dict.fromkeys([".notdef", *letters.values()]):
        pen = TTGlyphPen(None)
        outlines[glyph].draw(Cu2QuPen(pen, max_err=1, reverse_direction=True))
        glyphs[glyph] = pen.glyph()
    font = FontBuilder(face["head"].unitsPerEm)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(letters)
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics({glyph: face["hmtx"][glyph] for glyph in glyphs})
    font.setupHorizontalHeader(ascent=880, descent=-120)
    font.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
    font.setupOS2(fsType=0)
    font.setupPost()
    font.save(file := io.BytesIO())
    file.seek(0)
    return file

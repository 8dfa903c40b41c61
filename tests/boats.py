"""A boat whose rating is worked by hand, and a way to read a PDF."""

import pypdfium2

# The sail is 10 strips of 200 x 490 mm and the mast 2000 x 10 mm, so S is exactly 1 m².
PLANK = {"name": "main", "luff_mm": 2000, "c": [490] * 11, "E": 0, "h": [0, 0]}
MAST = {"name": "mast", "kind": "mast", "length_mm": 2000, "ends": [10, 10]}


def boat(**changes):
    """1250 mm of waterline makes it exactly 10."""
    return {"rule": "10r-2018", "waterline_mm": 1250, "sails": [PLANK], "spars": [MAST]} | changes


def pdf_text(pdf):
    pages = pypdfium2.PdfDocument(pdf)
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in pages).split())

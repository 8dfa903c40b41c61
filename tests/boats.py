"""A boat whose rating is worked by hand, and a way to read a PDF."""

from datetime import date

import pypdfium2

from station.certification import GateError

# The sail is 10 strips of 200 x 490 mm and the mast 2000 x 10 mm, so S is exactly 1 m².
PLANK = {"name": "main", "luff_mm": 2000, "c": [490] * 11, "E": 0, "h": [0] * 10}
MAST = {"name": "mast", "kind": "mast", "length_mm": 2000, "ends": [10, 10]}
# Every item of sections D to G that a person answers.
_ITEMS = """number_permanent marks_placed mark_length mark_width hull_density bumper_length
bumper_thickness monohull hollow_depth appendage_density tack_marks luff_fittings"""
ALL_YES = dict.fromkeys(_ITEMS.split(), "pass")


def boat(**changes):
    """1250 mm of waterline makes it exactly 10."""
    return {"rule": "10r-2018", "waterline_mm": 1250, "sails": [PLANK], "spars": [MAST]} | changes


def fit_to_certify(**changes):
    """The same boat, with all else that a certificate needs."""
    named = {"registration": "GBR 7", "owner": "Kim", "weight_kg": 5.5, "draught_mm": 600}
    return boat(**named, checklist=ALL_YES) | changes


def added(station, **changes):
    """The number of a draft that is ready to be completed."""
    number = station.boats.add(fit_to_certify(**changes), "Jo").id
    for name in ("jib", "main boom"):
        station.parts.has_none(number, name, "Jo")
    return number


def certified(station, number=None, replaces=None, **changes):
    today = station.database.today()
    made = station.issuing.complete(number or added(station, **changes), today, replaces, "Jo")
    station.issuing.issue(made.id, today, "Office")
    return station.certificates.get(made.id)


def on_paper(station, figures):
    """Typed in with what the gate asks for, by someone who confirms every doubt."""
    dated = date(2020, 1, 1)
    usual = {"owner": "Kim", "weight_kg": 5.5, "first_certified": dated, "checklist": ALL_YES}
    try:
        return station.transcribing.from_paper(usual | figures, dated, "Jo")
    except GateError as refusal:
        return station.transcribing.from_paper(usual | figures, dated, "Jo", refusal.doubts)


def pdf_text(pdf):
    pages = pypdfium2.PdfDocument(pdf)
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in pages).split())

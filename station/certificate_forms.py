"""A certificate's papers: its form, and the labels for its sails' tacks."""

from dataclasses import replace
from datetime import date

from rules.ten_rater.marks import tack_marks
from station.boats import Boat
from station.certificates import STATE_WORDS, Certificate
from station.evidence import evidence_for, stamp
from station.forms.document import build, said, table, text
from station.forms.rating_form import rating_form
from station.languages import part_name
from station.station import Station


def standing(certificate: Certificate) -> list[str]:
    lines = [
        certificate.title
        + (f", in place of {certificate.replaces}" if certificate.replaces else "")
    ]
    return lines + [
        f"{STATE_WORDS[step['state']]}: {stamp(step['day'], step['by'])}. {step['note']}."
        for step in certificate.steps
    ]


def certificate_form(station: Station, certificate: Certificate) -> bytes:
    boat = certificate.boat
    evidence = replace(evidence_for(station, boat), standing=standing(certificate))
    return rating_form(boat.figures, boat.rating, evidence)


def label_sheet(boat: Boat, measured_on: date) -> bytes:
    """G.1.2: the date and the area, with room for the measurer's signature."""
    labels = [
        [
            text(f"{boat.title}, {part_name(name)}", "small"),
            text(f"{area} m²", "figure"),
            text(measured_on, "strong"),
            said("Measurer:", "small"),
        ]
        for name, area in tack_marks(boat.figures)
    ]
    rows = [[*labels[start : start + 3], "", ""][:3] for start in range(0, len(labels), 3)]
    note = "To write or stick at each tack (G.1.2). An alternative sail has its parent's area."
    story = [
        said("Tack marks", "title"),
        said(note),
        *([table(rows, [1 / 3] * 3, head=False, row_mm=36)] if rows else []),
    ]
    return build(f"Tack marks {boat.title}", boat.title, story)

"""Labels for the tacks of a boat's sails."""

from datetime import date

from rules.ten_rater.marks import tack_marks
from station import documents
from station.certification.revision import Boat
from station.languages import _, joined


def label_sheet(boat: Boat, measured_on: date) -> bytes:
    """G.1.2: the date and the area, with room for the measurer's signature."""
    labels = [
        [
            documents.text(joined([boat.title, name]), "small"),
            documents.text(f"{area} m²", "figure"),
            documents.text(measured_on, "strong"),
            documents.text(_("Measurer:"), "small"),
        ]
        for name, area in tack_marks(boat.figures)
    ]
    note = _("To write or stick at each tack (G.1.2). An alternative sail has its parent's area.")
    story = [
        documents.text(_("Tack marks"), "title"),
        documents.text(note),
        *([documents.labels(labels, 36)] if labels else []),
    ]
    return documents.build(_("Tack marks {0}", boat.title), boat.title, story)

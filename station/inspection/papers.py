"""What an inspection prints beside its tables: a sail's diagram, lines to sign, and sail labels."""

from reportlab.graphics.shapes import Drawing, Line, Polygon, String
from reportlab.lib import colors
from reportlab.platypus import Flowable, KeepTogether

from rules.ten_rater.fit import Verdict
from station import documents
from station.errors import StationError
from station.inspection.diagram import HEIGHT, WIDTH, Diagram, Point
from station.inspection.entries import Entry
from station.languages import _, joined

_SCALE = 0.5
_INKS = {Verdict.PASS: "#4c5b68", Verdict.FAIL: "#b0201a", Verdict.CHECK_BY_HAND: "#7a4b00"}


def drawn(diagram: Diagram) -> Flowable:
    def placed(*points: Point) -> list[float]:
        return [_SCALE * each for x, y in points for each in (x, HEIGHT - y)]

    drawing = Drawing(_SCALE * WIDTH, _SCALE * HEIGHT)
    drawing.add(Polygon(placed(*diagram.sail), fillColor=colors.lightgrey, strokeColor=None))
    drawing.add(
        Polygon(placed(*diagram.allowed), fillColor=None, strokeColor=colors.navy, strokeWidth=0.5)
    )
    for mark in diagram.marks:
        ink, plain = colors.HexColor(_INKS[mark.verdict]), mark.verdict is Verdict.PASS
        x1, y1, x2, y2, x, y = placed(mark.start, mark.end, mark.words_at)
        drawing.add(Line(x1, y1, x2, y2, strokeColor=ink, strokeWidth=0.2 if plain else 1.2))
        font = "Text" if plain else "Strong"
        drawing.add(String(x, y, mark.words, fontName=font, fontSize=7.5, fillColor=ink))
    return drawing


def lines_to_sign() -> Flowable:
    roles = (_("Equipment inspector"), _("Chair of the technical committee"))
    rows = [("", _("Name"), _("Signature"), _("Date")), *((role, "", "", "") for role in roles)]
    table = documents.table(rows, (0.22, 0.3, 0.33, 0.15), row_mm=13)
    return KeepTogether([documents.gap(4), table])


def sail_labels(entry: Entry) -> bytes:
    """One for each sail that passed, to mark it for the event."""
    if not (sails := entry.passed_sails):
        raise StationError(_("No sail of this boat has passed yet, so there is nothing to stamp."))
    mark = entry.shown_certificate.provenance.mark
    labels = [
        [
            documents.text(joined(filter(None, (entry.event.name, mark)), " · "), "small"),
            documents.text(entry.registration, "figure"),
            documents.text(_("{0}, sail {1} of {2}", item.title, number, len(sails)), "strong"),
            documents.text(_("Passed {0}", documents.stamp(item.last.at, item.last.by)), "small"),
            documents.text(_("Stamp or initials:"), "small"),
        ]
        for number, item in enumerate(sails, 1)
        if item.last
    ]
    story = [
        documents.text(_("Sail labels"), "title"),
        documents.gap(),
        documents.labels(labels, 44),
    ]
    return documents.build(_("Sail labels {0}", entry.title), entry.event.name, story)

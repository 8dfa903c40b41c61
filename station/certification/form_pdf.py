"""The measurement form and certificate."""

from collections.abc import Iterator

from reportlab.platypus import Flowable, KeepTogether, PageBreak

from rules import Rating, Status
from rules.core.words import word
from rules.ten_rater.boat import AlternativeSail, Sail, Spar, TenRater
from rules.ten_rater.names import part_name
from station import documents
from station.certification.evidence import Evidence, PartEvidence
from station.certification.groups import Group, Part, all_parts
from station.documents import checks_table, verdict_text, working_table
from station.languages import _, joined, say
from station.measuring import figures_of

_STANDING = _(
    "This is the filled form, for the official measurer and the certification authority to sign. "
    "It is not an IRSA-approved document, and only those make a valid certificate (A.10.1)."
)
_SAIL_KINDS = {
    "soft": _("soft sail"),
    "double-luff": _("double-luff sail"),
    "rigid": _("rigid sail"),
}
_COLUMNS = 14
_HEADLINE_CLAUSES = ("H.2", "H.3", "J.2.1", "G.1.3", "C.4.2")


def rating_form(boat: TenRater, rating: Rating, evidence: Evidence = Evidence()) -> bytes:
    title = " ".join(filter(None, (boat.registration, boat.name)))
    story: list[Flowable] = [
        _head(rating, evidence, boat.registration),
        _particulars(boat, rating),
        *_verdict(rating, evidence),
        *_weight(boat, evidence),
        _signatures(),
        PageBreak(),
        *(
            _part(group, part, evidence.parts.get((group, part.name), PartEvidence()))
            for group, part in all_parts(boat)
        ),
        *working_table(rating),
        documents.text(_("Checks"), "heading"),
        checks_table(rating.checks),
    ]
    footer = joined([title, evidence.reference], " · ")
    return documents.build(_("Measurement form {0}", title), footer, story)


def _head(rating: Rating, evidence: Evidence, registration: str) -> Flowable:
    words = [
        documents.text(_("Measurement form and certificate"), "title"),
        *(documents.text(line, "strong") for line in (rating.title, *evidence.standing)),
        documents.text(_STANDING, "small"),
    ]
    if registration:
        return documents.beside(words, documents.qr_code(registration))
    return KeepTogether([*words, documents.gap()])


def _particulars(boat: TenRater, rating: Rating) -> Flowable:
    def shown(value: object, unit: str) -> str:
        return _("not measured") if value is None else f"{value} {unit}"

    value = rating.values.get
    left = (
        (_("Registration"), boat.registration),
        (_("Name"), boat.name),
        (_("Owner"), boat.owner),
        (_("Weight"), shown(value("weight_kg"), "kg")),
        (_("Draught"), shown(boat.draught_mm, "mm")),
    )
    right = (
        (_("Waterline length, L"), shown(boat.waterline_mm, "mm")),
        (_("Sail area"), shown(value("sail_area"), "m²")),
        (_("Rig area"), shown(value("rig_area"), "m²")),
        (_("Total area, S"), shown(value("S"), "m²")),
        ("L × S × 8", value("rating", _("no rating"))),
    )
    cells = [
        [
            documents.text(cell, "strong" if n % 2 else "cell")
            for n, cell in enumerate((*first, *second))
        ]
        for first, second in zip(left, right, strict=True)
    ]
    return documents.table(cells, (0.14, 0.42, 0.2, 0.24), head=False)


def _verdict(rating: Rating, evidence: Evidence) -> Iterator[Flowable]:
    lacking = [*evidence.lacking, *rating.missing]
    rated = _("Rating {0} so far", rating.headline) if lacking else _("Rating {0}", rating.headline)
    verdict = _("Incomplete") if lacking and rating.complies else verdict_text(rating)
    yield documents.text(joined([rated, verdict], ". ") if rating.headline else verdict, "figure")
    if lacking:
        missing = joined(lacking, _("; "))
        yield documents.text(_("Not ready to sign. Still missing: {0}.", missing), "strong")
    yield from map(documents.text, rating.notes)
    yield documents.gap(1)
    yield checks_table(
        [c for c in rating.checks if c.status is Status.FAIL or c.clause in _HEADLINE_CLAUSES]
    )
    if warnings := [*evidence.warnings, *rating.warnings]:
        yield documents.text(_("Warnings"), "heading")
        yield from (documents.text(f"• {say(warning)}") for warning in warnings)


def _weight(boat: TenRater, evidence: Evidence) -> list[Flowable]:
    if boat.weight_kg is None:
        return []
    lines = evidence.weight or [_("Typed in the boat file. The station did not read a scale.")]
    return [
        documents.text(_("Weighing"), "heading"),
        *(documents.text(line, "small") for line in lines),
    ]


def _signatures() -> Flowable:
    roles = (_("Official measurer"), _("Owner"), _("Certification authority"))
    rows = [("", _("Name"), _("Date"), _("Signature")), *((role, "", "", "") for role in roles)]
    lines = documents.table(rows, (0.2, 0.3, 0.15, 0.35), row_mm=11)
    return KeepTogether([documents.text(_("Signatures"), "heading"), lines])


def _part(group: Group, part: Part, evidence: PartEvidence) -> Flowable:
    title = group.title(part.name)
    role = [each for each in _role(part) if say(each).casefold() != say(title).casefold()]
    heading = _("{0} ({1}), in mm", title, joined(role)) if role else _("{0}, in mm", title)
    story: list[Flowable] = [documents.text(heading, "heading"), *_figures(part, evidence)]
    if girths := part.girths:
        found = girths.g, girths.E, girths.h
        story.append(documents.text(_("Girths (K.3): {0}; E {1}; at the foot {2}.", *found)))
    if isinstance(part, Sail) and part.luff_perpendicular_mm is not None:
        story.append(documents.text(_("Luff perpendicular: {0}.", part.luff_perpendicular_mm)))
    if evidence.overlay is not None:
        story += [documents.picture(evidence.overlay()), documents.gap(1)]
    return KeepTogether(story + [documents.text(line, "small") for line in evidence.lines])


def _role(part: Part) -> Iterator[str]:
    yield _SAIL_KINDS.get(part.kind) or word(part.kind)
    if isinstance(part, Spar) and part.extends:
        yield _("extends {0}", part_name(part.extends))
    if isinstance(part, AlternativeSail):
        yield _("parent {0}", part_name(part.parent))


def _figures(part: Part, evidence: PartEvidence) -> Iterator[Flowable]:
    figures = figures_of(part)
    for row in ([f for f in figures if f.key != "h"], [f for f in figures if f.key == "h"]):
        for start in range(0, len(row), _COLUMNS):
            shown = row[start : start + _COLUMNS]
            values = [f"{f.within(part)}{'*' * (f.symbol in evidence.from_a_ruler)}" for f in shown]
            shares = [(1 if len(say(f.title)) < 7 else 1.5) / (_COLUMNS + 0.5) for f in shown]
            yield documents.table([[f.title for f in shown], values], shares)

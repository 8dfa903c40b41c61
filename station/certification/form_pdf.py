"""The measurement form: the certificate on page one, and behind it an annex with the evidence."""

from collections.abc import Iterator

from reportlab.platypus import Flowable, KeepTogether, PageBreak

from rules import Rating
from rules.ten_rater.boat import TenRater
from station import documents
from station.certification.evidence import Evidence, PartEvidence
from station.certification.groups import Group, Part, all_parts
from station.certification.page_one import certificate_page, figure_tables, part_heading
from station.documents import checks_table, working_table
from station.errors import StationError
from station.languages import _, joined, say


def rating_form(boat: TenRater, rating: Rating, evidence: Evidence = Evidence()) -> bytes:
    title = " ".join(filter(None, (boat.registration, boat.name)))
    story = [
        *certificate_page(boat, rating, evidence),
        PageBreak(),
        *_annex(boat, rating, evidence),
    ]
    footer, keywords = joined([title, evidence.reference], " · "), evidence.particulars.keywords
    return documents.build(_("Measurement form {0}", title), footer, story, keywords)


def _annex(boat: TenRater, rating: Rating, evidence: Evidence) -> Iterator[Flowable]:
    yield documents.text(_("Annex: the working and the evidence"), "title")
    yield from map(documents.text, (*evidence.particulars.life, *rating.notes))
    if warnings := [*evidence.warnings, *rating.warnings]:
        yield documents.text(_("Warnings"), "heading")
        yield from (documents.text(f"• {say(warning)}") for warning in warnings)
    if boat.weight_kg is not None:
        lines = evidence.weight or [_("Typed in the boat file. The station did not read a scale.")]
        yield documents.text(_("Weighing"), "heading")
        yield from (documents.text(line, "small") for line in lines)
    for group, part in all_parts(boat):
        yield _part(group, part, evidence.parts.get((group, part.name), PartEvidence()))
    yield from working_table(rating)
    yield documents.text(_("Checks"), "heading")
    yield checks_table(rating.checks)


def _part(group: Group, part: Part, evidence: PartEvidence) -> Flowable:
    """The certified rig's figures stand on page one."""
    heading = part_heading(group, part) if group.rig else group.title(part.name)
    story: list[Flowable] = [documents.text(heading, "heading")]
    lines = list(evidence.lines)
    if group.rig:
        story += figure_tables(part, evidence)
    if evidence.overlay is not None:
        try:
            story += [
                documents.picture(documents.lightened(evidence.overlay()), 55),
                documents.gap(1),
            ]
        except StationError as lack:
            lines.insert(0, str(lack))
    return KeepTogether(story + [documents.text(line, "small") for line in lines])

"""The measurement form and certificate."""

from collections.abc import Mapping
from typing import Any

from reportlab.platypus import Flowable, KeepTogether, PageBreak

from rules import Rating, Status
from rules.core.registry import parse_boat
from station import working
from station.figures import flattened
from station.forms.document import beside, build, gap, picture, qr_code, said, table, text
from station.forms.evidence import Evidence, PartEvidence
from station.forms.working import checks_table, working_table
from station.groups import all_parts, part_title
from station.languages import phrase, say

_STANDING = (
    "This is the filled form, for the official measurer and the certification authority to sign. "
    "It is not an IRSA-approved document, and only those make a valid certificate (A.10.1)."
)
_SAIL_KINDS = {"soft": "soft sail", "double-luff": "double-luff sail", "rigid": "rigid sail"}
_COLUMNS = 14
_HEADLINE_CLAUSES = ("H.2", "H.3", "J.2.1", "G.1.3", "C.4.2")


def rating_form(
    figures: Mapping[str, Any], rating: Rating, evidence: Evidence = Evidence()
) -> bytes:
    boat = parse_boat(figures).model_dump(exclude_none=True)
    title = " ".join(filter(None, (boat["registration"], boat["name"])))
    story: list[Flowable] = [
        _head(rating, evidence, boat["registration"]),
        _particulars(boat, rating),
        *_verdict(rating, evidence),
        *_weight(boat, evidence),
        _signatures(),
        PageBreak(),
        *(
            _part(group, part, evidence.parts.get((group, part["name"]), PartEvidence()))
            for group, part in all_parts(boat)
        ),
        *working_table(rating),
        said("Checks", "heading"),
        checks_table(rating.checks),
    ]
    return build(f"Measurement form {title}", f"{title} · {say(evidence.reference)}", story)


def _head(rating: Rating, evidence: Evidence, registration: str) -> Flowable:
    words = [said("Measurement form and certificate", "title"), said(rating.title, "strong")]
    words += [*(said(line, "strong") for line in evidence.standing), said(_STANDING, "small")]
    return beside(words, qr_code(registration)) if registration else KeepTogether([*words, gap()])


def _particulars(boat: Mapping[str, Any], rating: Rating) -> Flowable:
    def shown(table: Mapping[str, Any], key: str, unit: str) -> str:
        return f"{table[key]} {unit}" if key in table else say("not measured")

    values = rating.values
    rows = [
        (
            "Registration",
            boat["registration"],
            "Waterline length, L",
            shown(boat, "waterline_mm", "mm"),
        ),
        ("Name", boat["name"], "Sail area", shown(values, "sail_area", "m²")),
        ("Owner", boat["owner"], "Rig area", shown(values, "rig_area", "m²")),
        ("Weight", shown(values, "weight_kg", "kg"), "Total area, S", shown(values, "S", "m²")),
        (
            "Draught",
            shown(boat, "draught_mm", "mm"),
            "L × S × 8",
            values.get("rating", say("no rating")),
        ),
    ]
    cells = [
        [text(cell, "strong") if n % 2 else said(cell, "cell") for n, cell in enumerate(row)]
        for row in rows
    ]
    return table(cells, (0.14, 0.42, 0.2, 0.24), head=False)


def _verdict(rating: Rating, evidence: Evidence) -> list[Flowable]:
    lacking = [*evidence.lacking, *rating.missing]
    rated = f"Rating {rating.headline} so far" if lacking else f"Rating {rating.headline}"
    headline = f"{say(rated)}. " if rating.headline else ""
    verdict = "Incomplete" if lacking and rating.complies else working.verdict_text(rating)
    story: list[Flowable] = [text(headline + say(verdict), "figure")]
    if lacking:
        story.append(said(f"Not ready to sign. Still missing: {'; '.join(lacking)}.", "strong"))
    story += [said(note) for note in rating.notes]
    story += [
        gap(1),
        checks_table(
            [c for c in rating.checks if c.status is Status.FAIL or c.clause in _HEADLINE_CLAUSES]
        ),
    ]
    if warnings := [*evidence.warnings, *rating.warnings]:
        story += [said("Warnings", "heading"), *(text(f"• {say(warning)}") for warning in warnings)]
    return story


def _weight(boat: Mapping[str, Any], evidence: Evidence) -> list[Flowable]:
    if "weight_kg" not in boat:
        return []
    lines = evidence.weight or ["Typed in the boat file. The station did not read a scale."]
    return [said("Weighing", "heading"), *(said(line, "small") for line in lines)]


def _signatures() -> Flowable:
    rows = [
        (say(role), "", "", "")
        for role in ("Official measurer", "Owner", "Certification authority")
    ]
    lines = table([("", "Name", "Date", "Signature"), *rows], (0.2, 0.3, 0.15, 0.35), row_mm=11)
    return KeepTogether([said("Signatures", "heading"), lines])


def _part(group: str, part: Mapping[str, Any], evidence: PartEvidence) -> Flowable:
    role = [say(_SAIL_KINDS.get(part["kind"], part["kind"]))]
    role += [phrase("extends {0}", part["extends"])] if "extends" in part else []
    role += [phrase("parent {0}", part["parent"])] if "parent" in part else []
    heading = phrase("{0}: {1}, in mm", part_title(group, part["name"]), ", ".join(role))
    story: list[Flowable] = [text(heading, "heading")]
    figures = flattened(part)
    for row in ([f for f in figures if f.key != "h"], [f for f in figures if f.key == "h"]):
        for start in range(0, len(row), _COLUMNS):
            shown = row[start : start + _COLUMNS]
            values = [f"{f.value}{'*' if f.symbol in evidence.corrected else ''}" for f in shown]
            shares = [(1 if len(say(f.symbol)) < 7 else 1.5) / (_COLUMNS + 0.5) for f in shown]
            story.append(table([[f.symbol for f in shown], values], shares))
    if girths := part.get("girths"):
        story.append(
            said(f"Girths (K.3): {girths['g']}; E {girths['E']}; at the foot {girths['h']}.")
        )
    if "luff_perpendicular_mm" in part:
        story.append(said(f"Luff perpendicular: {part['luff_perpendicular_mm']}."))
    if evidence.overlay is not None:
        story += [picture(evidence.overlay()), gap(1)]
    return KeepTogether(story + [said(line, "small") for line in evidence.lines])

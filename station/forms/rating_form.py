"""The measurement form and certificate."""

from collections.abc import Mapping
from typing import Any

from reportlab.platypus import Flowable, KeepTogether, PageBreak

from rules import Rating, Status
from rules.core.registry import parse_boat
from station import working
from station.figures import flattened
from station.forms.document import beside, build, gap, picture, qr_code, table, text
from station.forms.evidence import Evidence, PartEvidence
from station.forms.working import checks_table, working_table
from station.groups import all_parts, part_title

_STANDING = (
    "This is the filled form, for the official measurer and the certification authority to sign. "
    "It is not an IRSA-approved document, and only those make a valid certificate (A.10.1)."
)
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
        text("Checks", "heading"),
        checks_table(rating.checks),
    ]
    return build(f"Measurement form {title}", f"{title} · {evidence.reference}", story)


def _head(rating: Rating, evidence: Evidence, registration: str) -> Flowable:
    words = [text("Measurement form and certificate", "title"), text(rating.title, "strong")]
    words += [*(text(line, "strong") for line in evidence.standing), text(_STANDING, "small")]
    return beside(words, qr_code(registration)) if registration else KeepTogether([*words, gap()])


def _particulars(boat: Mapping[str, Any], rating: Rating) -> Flowable:
    def shown(table: Mapping[str, Any], key: str, unit: str) -> str:
        return f"{table[key]} {unit}" if key in table else "not measured"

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
            values.get("rating", "no rating"),
        ),
    ]
    cells = [
        [text(cell, "strong" if n % 2 else "cell") for n, cell in enumerate(row)] for row in rows
    ]
    return table(cells, (0.14, 0.42, 0.2, 0.24), head=False)


def _verdict(rating: Rating, evidence: Evidence) -> list[Flowable]:
    lacking = [*evidence.lacking, *rating.missing]
    headline = (
        f"Rating {rating.headline}{' so far' if lacking else ''}. " if rating.headline else ""
    )
    verdict = "Incomplete" if lacking and rating.complies else working.verdict_text(rating)
    story: list[Flowable] = [text(headline + verdict, "figure")]
    if lacking:
        story.append(text(f"Not ready to sign. Still missing: {'; '.join(lacking)}.", "strong"))
    story += [text(note) for note in rating.notes]
    story += [
        gap(1),
        checks_table(
            [c for c in rating.checks if c.status is Status.FAIL or c.clause in _HEADLINE_CLAUSES]
        ),
    ]
    if warnings := [*evidence.warnings, *rating.warnings]:
        story += [text("Warnings", "heading"), *(text(f"• {warning}") for warning in warnings)]
    return story


def _weight(boat: Mapping[str, Any], evidence: Evidence) -> list[Flowable]:
    if "weight_kg" not in boat:
        return []
    lines = evidence.weight or ["Typed in the boat file. The station did not read a scale."]
    return [text("Weighing", "heading"), *(text(line, "small") for line in lines)]


def _signatures() -> Flowable:
    rows = [
        (role, "", "", "") for role in ("Official measurer", "Owner", "Certification authority")
    ]
    lines = table([("", "Name", "Date", "Signature"), *rows], (0.2, 0.3, 0.15, 0.35), row_mm=11)
    return KeepTogether([text("Signatures", "heading"), lines])


def _part(group: str, part: Mapping[str, Any], evidence: PartEvidence) -> Flowable:
    role = part["kind"] + (" sail" if group.startswith("sails") else "")
    role += "".join(f", {key} {part[key]}" for key in ("extends", "parent") if key in part)
    story: list[Flowable] = [text(f"{part_title(group, part['name'])}: {role}, in mm", "heading")]
    figures = flattened(part)
    for row in ([f for f in figures if f.key != "h"], [f for f in figures if f.key == "h"]):
        for start in range(0, len(row), _COLUMNS):
            shown = row[start : start + _COLUMNS]
            values = [f"{f.value}{'*' if f.symbol in evidence.corrected else ''}" for f in shown]
            story.append(table([[f.symbol for f in shown], values], [1 / _COLUMNS] * len(shown)))
    if girths := part.get("girths"):
        story.append(
            text(f"Girths (K.3): {girths['g']}; E {girths['E']}; at the foot {girths['h']}.")
        )
    if "luff_perpendicular_mm" in part:
        story.append(text(f"Luff perpendicular: {part['luff_perpendicular_mm']}."))
    if evidence.overlay is not None:
        story += [picture(evidence.overlay()), gap(1)]
    return KeepTogether(story + [text(line, "small") for line in evidence.lines])

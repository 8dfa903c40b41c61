"""Page one of the form: the certificate, which stands alone."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable

from rules import Rating, Status
from rules.core.words import word
from rules.ten_rater.boat import AlternativeSail, Sail, Spar, TenRater
from rules.ten_rater.checks import is_spared
from rules.ten_rater.limits import certifies
from rules.ten_rater.names import part_name
from station import documents
from station.certification.evidence import Evidence, PartEvidence
from station.certification.groups import Group, Part, all_parts
from station.certification.verdicts import certifying_verdict, with_finding
from station.documents import text
from station.languages import _, joined, say
from station.measuring import figures_of

_NOT_APPROVED = _(
    "This is the filled form, for the official measurer and the certification authority to sign. "
    "It is not an IRSA-approved document, and only those make a valid certificate (A.10.1)."
)
_DECLARATION = _(
    "Owner's declaration. I will keep this boat within the class rules and the figures above, and "
    "have it measured again after any change that the rules do not allow (A.11)."
)
_TRANSFER = _(
    "Transfer of ownership. A sale ends this certificate (A.10.2). The new owner sends it, with "
    "this filled in, to the certification authority for a new one (A.12.1)."
)
_SAIL_KINDS = {
    "soft": _("soft sail"),
    "double-luff": _("double-luff sail"),
    "rigid": _("rigid sail"),
}
_COLUMNS = 14
_CODE_MM, _NUMBER_CODE_MM = 56, 26


def certificate_page(boat: TenRater, rating: Rating, evidence: Evidence) -> list[Flowable]:
    rest = [*_verdict(rating, evidence), *_figures(boat, evidence), *_to_sign()]
    return documents.one_page(_head(boat, rating, evidence), rest)


def _head(boat: TenRater, rating: Rating, evidence: Evidence) -> Flowable:
    own = evidence.particulars
    left = [
        text(_("Measurement form and certificate"), "title"),
        text(joined([rating.title, own.standing], " · "), "strong"),
        _particulars(boat, rating, evidence, 1 - (_CODE_MM + 1) / documents.WIDTH_MM),
    ]
    right: list[Flowable] = []
    if own.code:
        caption = _("Signed by the station {0}. The code holds this page's figures.", own.signed_by)
        right = [documents.QrCode(own.code, _CODE_MM), text(caption, "small")]
    elif boat.registration:
        caption = _("Not signed. The code holds only the hull's number.")
        right = [documents.QrCode(boat.registration, _NUMBER_CODE_MM), text(caption, "small")]
    return documents.beside(left, right, _CODE_MM)


def _particulars(boat: TenRater, rating: Rating, evidence: Evidence, share: float) -> Flowable:
    def shown(value: object, unit: str) -> str:
        return _("not measured") if value is None else f"{value} {unit}"

    value, own = rating.values.get, evidence.particulars
    weight = shown(value("weight_kg"), "kg")
    areas = _("sails {0}, rig {1}", value("sail_area"), value("rig_area"))
    rows = {
        _("Registration"): boat.registration,
        _("Name"): boat.name,
        _("Owner"): boat.owner,
        _("Waterline length, L"): shown(boat.waterline_mm, "mm"),
        _("Total area, S"): _("{0} ({1})", shown(S, "m²"), areas) if (S := value("S")) else "",
        "L × S × 8": value("rating", _("no rating")),
        _("Weight"): _("{0} ({1})", weight, evidence.weighed_by) if evidence.weighed_by else weight,
        _("Draught"): shown(boat.draught_mm, "mm"),
        _("Day of the measurement"): own.measured,
        _("Issued"): own.issued,
        _("Hull first certified"): own.first_certified or boat.first_certified or "",
    }
    cells = [[text(title, "cell"), text(given, "head")] for title, given in rows.items()]
    return documents.table(cells, (0.34 * share, 0.66 * share), head=False, tight=True)


def _verdict(rating: Rating, evidence: Evidence) -> Iterator[Flowable]:
    lacking = [*evidence.lacking, *rating.missing]
    rated = _("Rating {0} so far", rating.headline) if lacking else _("Rating {0}", rating.headline)
    verdict = evidence.particulars.verdict or certifying_verdict(rating, incomplete=bool(lacking))
    yield text(joined([rated, verdict], ". ") if rating.headline else verdict, "figure")
    if lacking:
        yield text(_("Not ready to sign. Still missing: {0}.", joined(lacking, _("; "))), "strong")
    for check in (c for c in rating.checks if c.status is Status.FAIL or is_spared(c)):
        what = with_finding(check)
        if is_spared(check):
            yield text(_("Not checked, {0}: {1}", check.clause, what), "small")
        elif certifies(check.clause):
            yield text(_("Fails {0}: {1}.", check.clause, what), "strong")
        else:
            said = _(
                "Fails {0}, which is for racing and no part of certification: {1}.",
                check.clause,
                what,
            )
            yield text(said, "strong")
    unconfirmed = (_("Doubt: {0}", d.words) for d in rating.doubts)
    yield from (
        text(each, "cell") for each in (unconfirmed if evidence.doubts is None else evidence.doubts)
    )
    yield from (text(remark, "cell") for remark in evidence.remarks)
    if count := len([*evidence.warnings, *rating.warnings]):
        yield text(_("Warnings in the annex: {0}.", count), "small")


def _figures(boat: TenRater, evidence: Evidence) -> Iterator[Flowable]:
    for group, part in (each for each in all_parts(boat) if not each[0].rig):
        own = evidence.parts.get((group, part.name), PartEvidence())
        if isinstance(part, Spar) and part.girths is None and len(figures_of(part)) <= 5:
            yield text(_("{0}: {1}", part_heading(group, part), _in_a_line(part, own)), "caption")
        else:
            yield text(part_heading(group, part), "caption")
            yield from figure_tables(part, own)
    for area in boat.other_areas:
        yield text(_("{0}: {1}", area.name, f"{area.area_mm2} mm² (K.3.1 b)"), "caption")
    if rigs := [rig.name for rig in boat.alternative_rigs]:
        yield text(_("Other rigs, listed in the annex: {0}.", joined(rigs)), "small")
    if any(each.from_a_ruler for each in evidence.parts.values()):
        yield text(_("* Taken by ruler or callipers."), "small")


def part_heading(group: Group, part: Part) -> str:
    title = group.title(part.name)
    role = [each for each in _role(part) if say(each).casefold() != say(title).casefold()]
    return _("{0} ({1}), in mm", title, joined(role)) if role else _("{0}, in mm", title)


def _role(part: Part) -> Iterator[str]:
    yield _SAIL_KINDS.get(part.kind) or word(part.kind)
    if isinstance(part, Sail) and part.virtual:
        yield _("virtual")
    if isinstance(part, Spar) and part.extends:
        yield _("extends {0}", part_name(part.extends))
    if isinstance(part, AlternativeSail):
        yield _("parent {0}", part_name(part.parent))


def _cells(part: Part, evidence: PartEvidence) -> list[tuple[str, str, str]]:
    """For each figure: its key, its title and its value."""
    return [
        (f.key, f.title, f"{f.within(part)}{'*' * (f.symbol in evidence.from_a_ruler)}")
        for f in figures_of(part)
    ]


def _in_a_line(part: Part, evidence: PartEvidence) -> str:
    return joined(joined([title, value], " = ") for _key, title, value in _cells(part, evidence))


def figure_tables(part: Part, evidence: PartEvidence) -> Iterator[Flowable]:
    cells = _cells(part, evidence)
    if isinstance(part, Sail):
        cells.append(("h", _("luff perpendicular"), str(part.figures.perpendicular_mm)))
    for at_the_foot in (False, True):
        row = [(title, value) for key, title, value in cells if (key == "h") == at_the_foot]
        for start in range(0, len(row), _COLUMNS):
            yield _figure_table(row[start : start + _COLUMNS])
    if girths := part.girths:
        yield text(_("Girths (K.3): {0}; E {1}; at the foot {2}.", girths.g, girths.E, girths.h))


def _figure_table(cells: Sequence[tuple[str, str]]) -> Flowable:
    widths = [max(1, len(say(title)) / 6) for title, _value in cells]
    shares = [width / max(_COLUMNS + 0.5, sum(widths)) for width in widths]
    return documents.table(list(zip(*cells, strict=True)), shares, tight=True)


def _to_sign() -> Iterator[Flowable]:
    roles = (_("Owner"), _("Official measurer"), _("Certification authority"))
    headings = ("", _("Name"), _("Date"), _("Signature"), _("Authority's stamp"))
    rows = [headings, *((role, "", "", "", "") for role in roles)]
    yield documents.gap(2)
    yield text(_DECLARATION, "cell")
    yield documents.gap(1)
    yield documents.table(rows, (0.17, 0.23, 0.12, 0.26, 0.22), row_mm=9, one_last_cell=True)
    yield text(_TRANSFER, "cell")
    yield documents.gap(1)
    sale = (_("New owner"), _("Date"), _("Seller's signature"), _("New owner's signature"))
    yield documents.table([sale, [""] * 4], (0.4, 0.12, 0.24, 0.24), row_mm=9)
    yield text(_NOT_APPROVED, "small")

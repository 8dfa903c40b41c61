"""Holds a boat against the limits of sections C to G. What nobody checked is never a pass."""

from collections import Counter

from rules.core.message import _, joined
from rules.core.rounding import shown
from rules.core.words import word
from rules.core.working import Check, Status, Worksheet
from rules.ten_rater.boat import AlternativeRig, AlternativeSail, Sail, TenRater
from rules.ten_rater.fit import Shape, Verdict, fit_sail
from rules.ten_rater.limits import (
    ANSWER_KEYS,
    CHECKLIST,
    DIMENSIONS_RULE_FROM,
    DRAUGHT,
    IN_FORCE_FROM,
    LIMITS,
    LUFF,
    MATERIAL_KEYS,
    MATERIALS,
    OTHER_RIGS_LUFF,
    QUESTIONS,
    Limit,
    certifies,
)
from rules.ten_rater.names import part_name, quoted_name
from rules.ten_rater.rig import Rig, profile_area

_EARLIER_RULES = {"D": "D.1.1", "G": "G.1.1"}  # By section, the clause that allows them.


def check_limits(boat: TenRater, sheet: Worksheet) -> None:
    _check(sheet, LUFF, max((sail.luff_mm for sail in boat.sails), default=None))
    _check(sheet, DRAUGHT, boat.draught_mm)
    for sail in boat.sails:
        _check_virtual(boat, sail, sheet)
    for sail in (*boat.sails, *(sail for rig in boat.alternative_rigs for sail in rig.sails)):
        _note_attachments(sail, sheet)
    for key in LIMITS:
        _check_figure_or_answer(boat, key, sheet)
    for key, question in QUESTIONS.items():
        answer = getattr(boat.checklist, key)
        if answer is not None or question.when != "racing":
            sheet.check(question.clause, question.requirement, _is_yes(answer))
    if boat.dates_from_before(IN_FORCE_FROM):
        sheet.checks = list(map(_for_an_earlier_hull, sheet.checks))


def check_alternatives(boat: TenRater, rig: Rig, sheet: Worksheet) -> None:
    for other in boat.alternative_rigs:
        luff = max((sail.luff_mm for sail in other.sails), default=None)
        _check(sheet, OTHER_RIGS_LUFF, luff, other.name)
        _check_spars(boat, rig, other, sheet)
        _check_parents(boat, other, sheet)
        for sail in other.sails:
            _check_sail(boat, other, sail, sheet)


def open_questions(boat: TenRater, *, section_c: bool = False) -> list[str]:
    """The checklist's keys, of sections D to G or else of C, with no answer, figure or material."""
    given = {ANSWER_KEYS[key] for key in LIMITS if getattr(boat.limits, key) is not None}
    given |= {
        ANSWER_KEYS[key] for key, material in MATERIAL_KEYS.items() if getattr(boat, material)
    }
    return [
        key
        for key, question in CHECKLIST.items()
        if certifies(question.clause) != section_c and question.when != "racing"
        if key not in given and getattr(boat.checklist, key) is None
    ]


def is_spared(check: Check) -> bool:
    """It misses this edition's limit, and was left unchecked because its hull is an earlier one."""
    unchecked = check.status is Status.NOT_CHECKED
    return unchecked and check.clause[0] in _EARLIER_RULES and bool(check.found)


def _for_an_earlier_hull(check: Check) -> Check:
    if check.status is not Status.FAIL or check.clause[0] not in _EARLIER_RULES:
        return check
    reason = _(
        "This misses the 2018 limit. An earlier hull and its sails may follow the rules of their "
        "certificate ({0}), which are not held here.",
        _EARLIER_RULES[check.clause[0]],
    )
    found = joined([check.found or _("Answered no"), reason], ". ")
    return Check(check.clause, check.requirement, Status.NOT_CHECKED, found)


def _is_yes(answer: str | None) -> bool | None:
    return None if answer is None else answer == "pass"


def _check(sheet: Worksheet, limit: Limit, value: int | None, rig: str = "") -> None:
    passed, found = (None, "") if value is None else (limit.allows(value), f"{value} {limit.unit}")
    requirement = _("{0}: {1}", rig, limit.requirement) if rig else limit.requirement
    sheet.check(limit.clause, requirement, passed, found)


def _check_figure_or_answer(boat: TenRater, key: str, sheet: Worksheet) -> None:
    """A figure, a material and an answer may each be given. It fails if any of them does."""
    limit, verdicts, found = LIMITS[key], [], list[str]()
    if (value := getattr(boat.limits, key)) is not None:
        verdicts.append(limit.allows(value))
        found.append(f"{value} {limit.unit}")
    if key in MATERIAL_KEYS and (material := getattr(boat, MATERIAL_KEYS[key])):
        verdicts.append(limit.allows(MATERIALS[material]))
        found.append(word(material))
    if (yes := _is_yes(getattr(boat.checklist, ANSWER_KEYS[key]))) is not None:
        verdicts.append(yes)
    sheet.check(limit.clause, limit.requirement, all(verdicts) if verdicts else None, joined(found))


def _check_virtual(boat: TenRater, sail: Sail, sheet: Worksheet) -> None:
    """An earlier hull's certificate holds a real sail's profile, which others are laid on."""
    if sail.virtual:
        requirement = _(
            "{0}: a virtual sail needs a hull first certified from {1}",
            part_name(sail.name),
            DIMENSIONS_RULE_FROM,
        )
        too_early = boat.dates_from_before(DIMENSIONS_RULE_FROM)
        sheet.check("A.9", requirement, not too_early, str(boat.first_certified or ""))


def _note_attachments(sail: Sail, sheet: Worksheet) -> None:
    """G.1.4 h only says when they are ignored. Beyond it they are measured in, which is legal."""
    if not (lengths := sail.attachments_mm):
        return
    name = part_name(sail.name)
    found = _("{0} mm in all, from {1} to {2} mm", sum(lengths), min(lengths), max(lengths))
    if not sail.attachments_count:
        requirement = _(
            "{0}: attachments within 10 % of the luff, the longest at most twice the shortest", name
        )
        sheet.check("G.1.4 h", requirement, True, found)
        return
    note = _(
        "The luff attachments of {0} are too long or too uneven to be ignored (G.1.4 h): {1}. "
        "Measure them in, so that the widths run to their forward edge.",
        name,
        found,
    )
    sheet.notes.append(note)


def _check_parents(boat: TenRater, rig: AlternativeRig, sheet: Worksheet) -> None:
    """Two sails that each fit one parent would together carry more than was rated."""
    children = Counter(sail.parent.casefold() for sail in rig.sails)
    if shared := [
        part_name(sail.name) for sail in boat.sails if children[sail.name.casefold()] > 1
    ]:
        requirement = _("{0}: each certified sail is the parent of one sail at most", rig.name)
        sheet.check("C.8.1", requirement, False, joined(shared))


def _check_spars(boat: TenRater, rig: Rig, other: AlternativeRig, sheet: Worksheet) -> None:
    if rig.by_girths:
        certified = {spar.name.casefold(): spar for spar in boat.spars}
        pairs = [(spar, certified.get(spar.name.casefold())) for spar in other.spars]
        over = [spar.name for spar, parent in pairs if parent is None or not spar.within(parent)]
        found = (
            _("over or not on the certificate: {0}", joined(map(part_name, over))) if over else ""
        )
        sheet.check(
            "C.7.1 b",
            _("{0}: sections within the certified spars'", other.name),
            not over if pairs else None,
            found,
        )
        return
    area = profile_area(other.spars, other.sails, sheet, other.name)[0] if other.spars else None
    known = area is not None and rig.area_mm2 is not None
    sheet.check(
        "C.7.1 a",
        _("{0}: rig area at most the certified rig's", other.name),
        (area or 0) <= (rig.area_mm2 or 0) if known else None,
        _("{0} mm² of {1} mm²", area, rig.area_mm2) if known else "",
    )


def _check_sail(
    boat: TenRater, rig: AlternativeRig, sail: AlternativeSail, sheet: Worksheet
) -> None:
    parent = next(
        (each for each in boat.sails if each.name.casefold() == sail.parent.casefold()), None
    )
    if parent is None:
        sheet.missing.append(
            _("the sail {0}, parent of {1}", quoted_name(sail.parent), quoted_name(sail.name))
        )
        return
    fit = fit_sail(Shape.from_figures(sail.figures), parent.figures)
    over = ", ".join(
        f"{line.symbol} +{shown(line.excess_mm, 0)}"
        for line in fit.lines
        if line.verdict is Verdict.FAIL
    )
    found = (
        _("over at {0}", over)
        if over
        else _("fits when moved {0} mm", shown(fit.shift_mm, 0, signed=True))
    )
    names = (rig.name, part_name(sail.name), part_name(parent.name))
    if boat.dates_from_before(DIMENSIONS_RULE_FROM):  # For its new sails too (IRSA Q&A 37).
        # The older rule lets the sail lie any way within the profile, which only a person can try.
        answer = _is_yes(sail.within_profile)
        passed = True if answer is None and not over else answer
        sheet.check(
            "C.8.1 c",
            _("{0}: {1} within the profile of {2}", *names),
            passed,
            found,
        )
    else:
        sheet.check(
            "C.8.1 a",
            _("{0}: {1} within the figures of {2}", *names),
            not over,
            found,
        )

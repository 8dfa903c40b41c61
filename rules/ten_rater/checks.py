"""Holds a boat against the limits of sections C to G. What nobody checked is never a pass."""

from datetime import date

from rules.core.message import _, joined
from rules.core.rounding import shown
from rules.core.working import Worksheet
from rules.ten_rater.boat import AlternativeRig, AlternativeSail, Sail, TenRater
from rules.ten_rater.fit import Shape, Verdict, fit_sail
from rules.ten_rater.limits import DRAUGHT, LIMITS, LUFF, OTHER_RIGS_LUFF, QUESTIONS, Limit
from rules.ten_rater.names import part_name, quoted_name
from rules.ten_rater.rig import Rig, profile_area

DIMENSIONS_RULE_FROM = date(2016, 7, 1)  # C.8.1 a, c


def check_limits(boat: TenRater, sheet: Worksheet) -> None:
    _check(sheet, LUFF, max((sail.luff_mm for sail in boat.sails), default=None))
    _check(sheet, DRAUGHT, boat.draught_mm)
    for sail in (*boat.sails, *(sail for rig in boat.alternative_rigs for sail in rig.sails)):
        _check_attachments(sail, sheet)
    for key, limit in LIMITS.items():
        _check(sheet, limit, getattr(boat.limits, key))
    for key, question in QUESTIONS.items():
        answer = getattr(boat.checklist, key)
        if answer is not None or question.when != "racing":
            sheet.check(
                question.clause, question.requirement, None if answer is None else answer == "pass"
            )


def check_alternatives(boat: TenRater, rig: Rig, sheet: Worksheet) -> None:
    for other in boat.alternative_rigs:
        luff = max((sail.luff_mm for sail in other.sails), default=None)
        _check(sheet, OTHER_RIGS_LUFF, luff, other.name)
        _check_spars(boat, rig, other, sheet)
        for sail in other.sails:
            _check_sail(boat, other, sail, sheet)


def _check(sheet: Worksheet, limit: Limit, value: int | None, rig: str = "") -> None:
    passed, found = (None, "") if value is None else (limit.allows(value), f"{value} {limit.unit}")
    requirement = _("{0}: {1}", rig, limit.requirement) if rig else limit.requirement
    sheet.check(limit.clause, requirement, passed, found)


def _check_attachments(sail: Sail, sheet: Worksheet) -> None:
    if lengths := sail.attachments_mm:
        sheet.check(
            "G.1.4 h",
            _(
                "{0}: attachments within 10 % of the luff, the longest at most twice the shortest",
                part_name(sail.name),
            ),
            10 * sum(lengths) <= sail.luff_mm and max(lengths) <= 2 * min(lengths),
            _("{0} mm in all, from {1} to {2} mm", sum(lengths), min(lengths), max(lengths)),
        )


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
    dates = (boat.first_certified, sail.certified)
    if all(day is not None and day < DIMENSIONS_RULE_FROM for day in dates):
        # The older rule lets the sail lie any way within the profile, which only a person can try.
        answer = None if sail.within_profile is None else sail.within_profile == "pass"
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

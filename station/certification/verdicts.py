"""What a rating means for a certificate, to which section C does not belong."""

from rules import Check, Rating, Status
from rules.ten_rater.checks import is_spared
from rules.ten_rater.limits import LUFF, certifies
from station.languages import _, joined


def failed(rating: Rating) -> list[Check]:
    return [c for c in rating.checks if c.status is Status.FAIL and certifies(c.clause)]


def failed_for_racing(rating: Rating) -> list[Check]:
    return [c for c in rating.checks if c.status is Status.FAIL and not certifies(c.clause)]


def unanswered(rating: Rating) -> list[Check]:
    """Of the checklist. The other checks are worked out, once their figures are there."""
    asked = (c for c in rating.checks if c.clause[0] in "DEG" and c.clause != LUFF.clause)
    return [c for c in asked if c.status is Status.NOT_CHECKED and not is_spared(c)]


def with_finding(check: Check) -> str:
    return _("{0} ({1})", check.requirement, check.found) if check.found else check.requirement


def clauses_of(checks: list[Check]) -> str:
    return joined(dict.fromkeys(check.clause for check in checks))


def certifying_verdict(rating: Rating, *, incomplete: bool = False) -> str:
    if failures := failed(rating):
        return _("Does not comply: {0}", clauses_of(failures))
    if incomplete or rating.missing or "weight_kg" not in rating.values:
        return _("Incomplete")
    if unanswered(rating):
        return _("The checklist is not answered")
    if spared := list(filter(is_spared, rating.checks)):
        return _("Within sections D to H; not checked: {0}", clauses_of(spared))
    return _("Within sections D to H")

"""A rating's working as text, the same on the terminal, the page and the form."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from rules import Rating, Status, Step
from rules.core.rounding import shown
from rules.core.words import word
from station.languages import _, joined

STATUS_WORDS = {
    Status.PASS: _("pass"),
    Status.FAIL: _("FAIL"),
    Status.NOT_CHECKED: _("not checked"),
}


def by_part(rating: Rating) -> list[tuple[str, list[Step]]]:
    return [(part, list(steps)) for part, steps in groupby(rating.steps, lambda step: step.part)]


def inputs_text(step: Step) -> str:
    given = (joined([word(name), _shown(value)], " = ") for name, value in step.inputs.items())
    return joined(given, "; ")


def value_text(step: Step) -> str:
    return f"{_shown(step.value)} {step.unit}".strip()


def verdict_text(rating: Rating) -> str:
    failed = [check.clause for check in rating.checks if check.status is Status.FAIL]
    if failed:
        return _("Does not comply: {0}", joined(dict.fromkeys(failed)))
    if rating.missing:
        return _("No rating yet")
    if unchecked := sum(check.status is Status.NOT_CHECKED for check in rating.checks):
        return _("No check fails; {0} not checked", unchecked)
    return _("Passes every check listed")


def side_by_side(ratings: Sequence[Rating]) -> list[tuple[str, ...]]:
    """A row of titles, then every value that they all have."""
    shared = [key for key in ratings[0].values if all(key in each.values for each in ratings)]
    titles = {key: word(key) for key in shared} | {"minimum_crew": _("Fewest crew")}
    rows = [(titles[key], *(_to_four_places(r.values[key]) for r in ratings)) for key in shared]
    return [(_("Symbol"), *(each.title for each in ratings)), *rows]


def _to_four_places(value: Decimal | int) -> str:
    return shown(value, 4 if isinstance(value, Decimal) else 0)


def _shown(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    if isinstance(value, Decimal):
        # Roots and quotients are cut for the eye only; the working keeps every digit.
        return f"{shown(value, 6)}…" if int(value.as_tuple().exponent) < -9 else f"{value:f}"
    return word(str(value))

"""Says which widths to check with a ruler, where the camera's intervals could change a verdict."""

import copy
from collections.abc import Callable, Iterator
from typing import Any

from rules import Rating, RuleError, rate
from rules.core.rounding import whole
from station.boats import Boat
from station.figures import Figure, flattened
from station.groups import all_parts, part_title, parts_in
from station.measurements import Measurement

# A part's group and name, one of its figures, and what that would be at one end of its interval.
_Swing = tuple[str, str, Figure, int]


def ruler_checks(boat: Boat, measurement: Callable[[int], Measurement]) -> list[str]:
    """All figures go to one end of their intervals together, as a common error would take them."""
    advice = []
    for sign in (1, -1):
        swings = list(_swings(boat, measurement, sign))
        clauses = _changed_clauses(boat, swings)
        if not clauses:
            continue
        decisive = [swing for swing in swings if _changed_clauses(boat, [swing])]
        if _changed_clauses(boat, [swing for swing in swings if swing not in decisive]):
            decisive = swings
        by_part: dict[str, list[str]] = {}
        for group, name, figure, _ in decisive:
            by_part.setdefault(part_title(group, name), []).append(figure.symbol)
        listed = "; ".join(f"{name} {', '.join(symbols)}" for name, symbols in by_part.items())
        advice.append(
            f"Within the camera's 95 % intervals the verdict on {' and '.join(clauses)} could "
            f"change. Check with a ruler: {listed}."
        )
    return advice


def _swings(boat: Boat, measurement: Callable[[int], Measurement], sign: int) -> Iterator[_Swing]:
    for group, part in all_parts(boat.figures):
        source = boat.source(group, part["name"])
        if "measurement" not in source:
            continue
        measured = measurement(source["measurement"])
        by_ruler = {*source["corrected"], *source.get("confirmed", []), *measured.by_hand}
        for figure in (each for each in flattened(part) if each.symbol not in by_ruler):
            value, half_width = measured.interval(figure)
            swung = max(whole(value + sign * half_width), 0)
            swung = min(swung, 200) if figure.key == "E" else swung
            if swung != figure.value:
                yield group, part["name"], figure, swung


def _changed_clauses(boat: Boat, swings: list[_Swing]) -> list[str]:
    figures: dict[str, Any] = copy.deepcopy(boat.figures)
    for group, name, figure, value in swings:
        figure.put(next(part for part in parts_in(figures, group) if part["name"] == name), value)
    try:
        swung = _verdicts(rate(figures, partial=True))
    except RuleError:  # A width that falls to nothing is no sail.
        return []
    return list(
        dict.fromkeys(
            key[0] for key, status in _verdicts(boat.rating).items() if swung.get(key) != status
        )
    )


def _verdicts(rating: Rating) -> dict[tuple[str, str], str]:
    return {(check.clause, check.requirement): check.status for check in rating.checks}

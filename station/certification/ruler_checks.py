"""Says which widths to check with a ruler, where the camera's intervals could change a verdict."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from rules import Rating, RuleError, Status
from rules.core.registry import rate_parsed
from rules.core.rounding import whole
from rules.ten_rater.areas import WIDTH_PITCH_MM
from station.certification.boat_file import with_parts
from station.certification.groups import Group, Part, all_parts
from station.certification.revision import Boat
from station.languages import _, joined
from station.measuring import Figure, Measurement, by_key, figures_of
from station.store import Json, as_json


@dataclass(frozen=True)
class _Swing:
    """What a figure would be at one end of its interval."""

    group: Group
    name: str
    figure: Figure
    value: int


def ruler_checks(boat: Boat, measurement: Callable[[int], Measurement]) -> list[str]:
    """All figures go to one end of their intervals together, as a common error would take them."""
    advice: list[str] = []
    for sign in (1, -1):
        swings = list(_swings(boat, measurement, sign))
        if not (clauses := _changed_clauses(boat, swings)):
            continue
        decisive = [swing for swing in swings if _changed_clauses(boat, [swing])]
        if _changed_clauses(boat, [swing for swing in swings if swing not in decisive]):
            decisive = swings
        by_part: dict[str, list[str]] = {}
        for swing in decisive:
            by_part.setdefault(swing.group.title(swing.name), []).append(swing.figure.title)
        listed = (joined([name, joined(symbols)], " ") for name, symbols in by_part.items())
        advice.append(
            _(
                "Within the camera's 95 % intervals the verdict on {0} could change. Check with a "
                "ruler: {1}.",
                joined(clauses, _(" and ")),
                joined(listed, _("; ")),
            )
        )
    return advice


def _swings(boat: Boat, measurement: Callable[[int], Measurement], sign: int) -> Iterator[_Swing]:
    for group, part in all_parts(boat.figures):
        source = boat.sources.of(group, part.name)
        if source.measurement is None:
            continue
        measured = measurement(source.measurement)
        by_ruler = {*source.corrected, *source.confirmed, *measured.by_hand}
        for figure in (each for each in figures_of(part) if each.symbol not in by_ruler):
            value, half_width = measured.interval(figure)
            swung = max(whole(value + sign * half_width), 0)
            swung = min(swung, WIDTH_PITCH_MM) if figure.key == "E" else swung
            if swung != figure.within(part):
                yield _Swing(group, part.name, figure, swung)


def _changed_clauses(boat: Boat, swings: Sequence[_Swing]) -> list[str]:
    figures = boat.figures
    try:
        for group in dict.fromkeys(swing.group for swing in swings):
            own = [swing for swing in swings if swing.group == group]
            figures = with_parts(figures, group, [_swung(p, own) for p in group.parts(figures)])
        swung = _verdicts(rate_parsed(figures, partial=True))
    except RuleError:  # A width that falls to nothing is no sail.
        return []
    changed = (key for key, status in _verdicts(boat.rating).items() if swung.get(key) != status)
    return list(dict.fromkeys(clause for clause, _requirement in changed))


def _swung(part: Part, swings: Sequence[_Swing]) -> Json:
    values = {figure: int(figure.within(part)) for figure in figures_of(part)}
    values |= {swing.figure: swing.value for swing in swings if swing.name == part.name}
    return as_json(part) | by_key(values.items())


def _verdicts(rating: Rating) -> dict[tuple[str, str], Status]:
    return {(check.clause, check.requirement): check.status for check in rating.checks}

"""Which measures move a rating most: each in turn is made 1 % larger, and the boat is rated again."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from rules.core.asking import Question, questions
from rules.core.errors import RuleError
from rules.core.registry import parse_boat, rate, rule_named
from rules.core.rounding import rounded

_CENTIMETRE = Decimal("0.01")  # Some rules round to it, so a smaller step would vanish.
Place = tuple[str | int, ...]


@dataclass(frozen=True)
class Effect:
    """What adding `step_m` does to the rating. `percent` is scaled to a step of exactly 1 %."""

    measure: str
    title: str
    step_m: Decimal
    change: Decimal
    percent: Decimal


def effects(figures: Mapping[str, Any]) -> list[Effect]:
    """The largest first. A measure that cannot grow, such as a waterline as long as its hull, shrinks."""
    boat = parse_boat(figures).model_dump(exclude_none=True)
    rule = rule_named(boat["rule"])
    before = Decimal(rate(boat).values[rule.rating_symbol])
    found = []
    for place, title in _lengths(list(questions(rule.model)), boat, ()):
        length = Decimal(_at(boat, place))
        size = max(rounded(length / 100, 2), _CENTIMETRE)
        for step in (size, -size):
            trial = copy.deepcopy(boat)
            _at(trial, place[:-1])[place[-1]] = length + step
            try:
                change = rate(trial).values[rule.rating_symbol] - before
            except RuleError:
                continue
            name = ".".join(key if isinstance(key, str) else str(key + 1) for key in place)
            percent = rounded(change / before * length / step, 2)
            found.append(Effect(name, title, step, rounded(change, 4), percent))
            break
    return sorted((each for each in found if each.change), key=lambda each: -abs(each.percent))


def _lengths(asked: Sequence[Question], boat: Any, row: Place) -> Iterator[tuple[Place, str]]:
    for question in asked:
        place = (*row, *question.path.split("."))
        if not (value := _at(boat, place)):
            continue
        if question.kind == "rows":
            for number in range(len(value)):
                yield from _lengths(question.columns, boat, (*place, number))
        elif question.kind == "number" and question.ask.unit == "m":
            yield place, question.ask.title


def _at(document: Any, place: Place) -> Any:
    for key in place:
        document = document.get(key) if isinstance(document, dict) else document and document[key]
    return document

"""The one kind of result that every rule returns, and the sheet on which it is worked."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any, TypeVar

from rules.core.message import _

Number = TypeVar("Number", int, Decimal)
Input = int | Decimal | str | Sequence[int]


class Status(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    NOT_CHECKED = "not-checked"


@dataclass(frozen=True)
class Step:
    """One line of the working. `part` names the sail, spar or section that it belongs to."""

    clause: str
    part: str
    symbol: str
    formula: str
    inputs: Mapping[str, Input]
    value: int | Decimal
    unit: str


@dataclass(frozen=True)
class Check:
    clause: str
    requirement: str
    status: Status
    found: str


@dataclass(frozen=True)
class Doubt:
    """A figure that looks like a slip. `symbol` is the rulebook's, or else the figure's key."""

    part: str
    symbol: str
    message: str

    @property
    def words(self) -> str:
        return _("{0}: {1}", self.part, self.message)


@dataclass(frozen=True)
class Rating:
    """A rating with its working.

    `missing` lists the figures without which there is no rating; `headline` is then empty.
    `complies` only says that no check failed: read it together with `missing` and `checks`.
    """

    rule: str
    title: str
    headline: str
    values: Mapping[str, int | Decimal]
    steps: Sequence[Step]
    checks: Sequence[Check]
    notes: Sequence[str]
    warnings: Sequence[str]
    missing: Sequence[str]
    doubts: Sequence[Doubt] = ()

    @property
    def complies(self) -> bool:
        return all(check.status is not Status.FAIL for check in self.checks)

    def as_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "complies": self.complies,
            "headline": self.headline,
            "values": _plain(self.values),
            "steps": [_plain(vars(step)) for step in self.steps],
            "checks": [_plain(vars(check)) for check in self.checks],
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "doubts": [dict(vars(doubt)) for doubt in self.doubts],
        }


@dataclass
class Worksheet:
    """Records the working while the result is computed, so that the two cannot differ."""

    part: str = ""
    headline: str = ""
    values: dict[str, int | Decimal] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def step(
        self, clause: str, symbol: str, formula: str, value: Number, unit: str, /, **inputs: Input
    ) -> Number:
        self.steps.append(Step(clause, self.part, symbol, formula, inputs, value, unit))
        return value

    def result(
        self, clause: str, symbol: str, formula: str, value: Number, unit: str, /, **inputs: Input
    ) -> Number:
        """A step whose value is also published in `values`, under its symbol."""
        self.values[symbol] = value
        return self.step(clause, symbol, formula, value, unit, **inputs)

    def check(self, clause: str, requirement: str, passed: bool | None, found: str = "") -> None:
        """`passed` is None where nobody looked: that never reads as a pass."""
        status = {True: Status.PASS, False: Status.FAIL, None: Status.NOT_CHECKED}[passed]
        self.checks.append(Check(clause, requirement, status, found))

    def limit(
        self,
        clause: str,
        requirement: str,
        value: Decimal | int | None,
        holds: Callable[[Any], bool],
    ) -> None:
        """A check on a figure that may not have been given."""
        self.check(
            clause,
            requirement,
            None if value is None else holds(value),
            "" if value is None else str(value),
        )

    def finish(self, rule: str, title: str) -> Rating:
        return Rating(
            rule,
            title,
            self.headline,
            dict(self.values),
            tuple(self.steps),
            tuple(self.checks),
            tuple(self.notes),
            tuple(self.warnings),
            tuple(self.missing),
            tuple(self.doubts),
        )


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Status):
        return value.value
    return float(value) if isinstance(value, Decimal) else value

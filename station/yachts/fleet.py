"""A fleet: rated from a table, and written out with Sailwave's field names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from rules import RULE_NAMES, Rating, RuleError, rate
from rules.core.model import Boat
from rules.core.racing import Method, Racing
from rules.core.registry import Rule, parse_boat, rule_named
from rules.core.rounding import rounded
from station import working
from station.boats import folded
from station.errors import StationError
from station.spreadsheets import csv_bytes, read_table, refuse
from station.yachts.cells import in_cell_names, template_columns, to_figures

_FROM_SAILWAVE = {
    **{"sailno": "registration", "boat": "name", "ownername": "owner"},
    **{"helmname": "helm", "nat": "nation"},
}
IDENTITY = ("SailNo", "Boat", "Class", "Fleet", "HelmName", "OwnerName", "Club", "Nat", "Rating")


@dataclass(frozen=True)
class Yacht:
    boat: Boat
    rating: Rating

    @property
    def label(self) -> str:
        """What a race sheet calls it."""
        return self.boat.registration or self.boat.name

    @property
    def figures(self) -> dict[str, Any]:
        return self.boat.model_dump(mode="json", exclude_none=True)


def handicap_rules() -> dict[str, Rule]:
    return {name: rule for name in RULE_NAMES if (rule := rule_named(name)).racing}


def racing_of(rule: str) -> Racing:
    if (racing := rule_named(rule).racing) is None:
        raise StationError(f"{rule} gives no handicap. Use one of: {', '.join(handicap_rules())}.")
    return racing


def method_of(rule: str, name: str | None) -> Method:
    methods = racing_of(rule).methods
    if name and name not in methods:
        raise StationError(f"{rule} has no time on {name}. Use {' or '.join(methods)}.")
    return methods[name or next(iter(methods))]


def rated(figures: Mapping[str, Any]) -> Yacht:
    yacht = Yacht(parse_boat(figures), rate(figures))
    racing_of(yacht.boat.rule)
    if not yacht.label:
        raise StationError("registration: the boat needs a sail number or a name. Give either.")
    return yacht


def rated_cells(rule: str, cells: Mapping[str, str]) -> Yacht:
    try:
        return rated(to_figures(rule, cells))
    except RuleError as error:
        raise StationError(in_cell_names(str(error), cells)) from None


def read_fleet(data: bytes, name: str, rule: str | None = None) -> list[Yacht]:
    """`rule` serves the rows that name none."""
    fleet: list[Yacht] = []
    faults: list[str] = []
    first_row: dict[tuple[str, str], int] = {}
    for number, cells in read_table(data, name, _FROM_SAILWAVE).items():
        own = "".join(cells.pop(key) for key in list(cells) if key.lower() == "rule")
        try:
            rule_named(own or rule)
            yacht = rated_cells((own or rule or "").lower(), cells)
        except (RuleError, StationError) as error:
            faults += [f"{name}, row {number}, {line}" for line in str(error).splitlines()]
            continue
        if (
            first := first_row.setdefault((yacht.boat.rule, folded(yacht.label)), number)
        ) != number:
            faults.append(
                f"{name}, row {number}, registration: {yacht.label} is in row {first} too. Keep one."
            )
        fleet.append(yacht)
    refuse(faults)
    return fleet


def template(rule: str) -> bytes:
    racing_of(rule)
    return csv_bytes([["rule", *template_columns(rule)]])


def classes(fleet: Sequence[Yacht]) -> list[str]:
    """Each rule divides its own boats."""
    divided = {
        rule: iter(racing_of(rule).divide([each.boat for each in fleet if each.boat.rule == rule]))
        for rule in {yacht.boat.rule for yacht in fleet}
    }
    return [next(divided[yacht.boat.rule]) for yacht in fleet]


def handicap(yacht: Yacht, method: str | None) -> Decimal:
    value = Decimal(yacht.rating.values[method_of(yacht.boat.rule, method).handicap])
    return rounded(value, 4) if int(value.as_tuple().exponent) < -4 else value


def identity(yacht: Yacht, division: str, method: str | None) -> tuple[object, ...]:
    """The cells under `IDENTITY`."""
    boat = yacht.boat
    people = (boat.helm, boat.owner, boat.club, boat.nation)
    return (yacht.label, boat.name, division, yacht.rating.title, *people, handicap(yacht, method))


def ratings_csv(fleet: Sequence[Yacht], method: str | None = None) -> bytes:
    rows = [
        (*identity(yacht, division, method), _notes(yacht, method))
        for yacht, division in zip(fleet, classes(fleet), strict=True)
    ]
    return csv_bytes([(*IDENTITY, "Notes"), *rows])


def _notes(yacht: Yacht, method: str | None) -> str:
    """A scoring program knows only `Rating`, so what else the rule charges on time is spelt out."""
    chosen = method_of(yacht.boat.rule, method)
    notes = [f"Rating is {chosen.handicap}", working.verdict_text(yacht.rating)]
    if charge := chosen.charge_percent(yacht.rating.values):
        notes.append(f"Elapsed time is also charged {charge:+.2f} %")
    return ". ".join(notes)

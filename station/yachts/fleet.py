"""A fleet: rated from a table, and written out with Sailwave's field names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from rules import RULE_NAMES, Rating, RuleError
from rules.core.model import Boat
from rules.core.racing import Method, Racing
from rules.core.registry import Rule, parse_boat, rate_parsed, rule_named
from rules.core.rounding import rounded, shown
from rules.core.words import option
from station.documents import verdict_text
from station.errors import StationError
from station.inputs import csv_bytes, folded, read_table, refuse
from station.languages import _, joined, lines_of
from station.yachts.cells import in_column_names, template_columns, to_figures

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


def handicap_rules() -> dict[str, Rule]:
    return {name: rule for name in RULE_NAMES if (rule := rule_named(name)).racing}


def racing_of(rule: str) -> Racing:
    if (racing := rule_named(rule).racing) is None:
        raise StationError(
            _("{0} gives no handicap. Use one of: {1}.", rule, ", ".join(handicap_rules()))
        )
    return racing


def method_of(rule: str, name: str | None) -> Method:
    methods = racing_of(rule).methods
    if name and name not in methods:
        known = joined(map(option, methods), _(" or "))
        raise StationError(_("{0} has no time on {1}. Use {2}.", rule, option(name), known))
    return methods[name or next(iter(methods))]


def rated(boat: Boat) -> Yacht:
    yacht = Yacht(boat, rate_parsed(boat))
    racing_of(boat.rule)
    if not yacht.label:
        fault = _("the boat needs a sail number or a name. Give either.")
        raise StationError(_("{0}: {1}", boat.place("registration"), fault))
    return yacht


def rated_cells(rule: str, cells: Mapping[str, str]) -> Yacht:
    return rated(parse_boat(to_figures(rule, cells)))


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
            lines = lines_of(in_column_names(str(error), cells))
            faults += [_("{0}, row {1}, {2}", name, number, line) for line in lines]
            continue
        if (
            first := first_row.setdefault((yacht.boat.rule, folded(yacht.label)), number)
        ) != number:
            faults.append(
                _(
                    "{0}, row {1}, registration: {2} is in row {3} too. Keep one.",
                    name,
                    number,
                    yacht.label,
                    first,
                )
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
    notes = [f"Rating is {chosen.handicap}", verdict_text(yacht.rating)]
    if charge := chosen.charge_percent(yacht.rating.values):
        notes.append(_("Elapsed time is also charged {0} %", shown(charge, 2, signed=True)))
    return ". ".join(notes)

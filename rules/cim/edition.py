"""What an edition supplies to the working that the two share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from rules.cim.boat import CimYacht
from rules.core.rounding import rounded
from rules.core.working import Input, Worksheet


@dataclass(frozen=True)
class Edition:
    """`column` is this edition's place in the pairs of `tables`. `places` says how a value is rounded."""

    column: int
    clauses: Mapping[str, str]
    places: Callable[[str], int | None]
    prepared: Callable[[CimYacht], CimYacht]
    type_1_profile: Callable[["Working"], Decimal]
    fin_and_bulb: Decimal
    fore_triangle: Callable[["Working"], Decimal]
    topsail: tuple[str, Callable[[Decimal, Decimal, Decimal], Decimal]]
    slenderness: Callable[["Working", Decimal], Decimal]
    rig_coefficient: Callable[["Working"], Decimal]
    area_factor: Decimal
    time_factor: tuple[Decimal, Decimal]
    authenticity: Mapping[str, tuple[str, str]]
    powered_winches_percent: int
    fewest_crew: Callable[[CimYacht], int | None]
    foreign_keys: tuple[str, ...]

    @property
    def is_2026(self) -> bool:
        return self.column == 1


@dataclass(frozen=True)
class Working:
    boat: CimYacht
    edition: Edition
    sheet: Worksheet

    def value(
        self,
        topic: str,
        symbol: str,
        formula: str,
        value: Decimal,
        unit: str = "",
        /,
        **inputs: Input,
    ) -> Decimal:
        """A named value: recorded, published, and rounded as the edition says before it is used."""
        places = self.edition.places(symbol)
        value = value if places is None else rounded(value, places)
        return self.sheet.result(
            self.edition.clauses[topic], symbol, formula, value, unit, **inputs
        )

    def area(self, name: str, formula: str, value: Decimal, /, **inputs: Input) -> Decimal:
        return self.sheet.step(self.edition.clauses["sails"], name, formula, value, "m²", **inputs)

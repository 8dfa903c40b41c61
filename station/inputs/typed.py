"""Figures as people type them."""

import re
from datetime import date
from decimal import Decimal

from rules.core.dates import day
from station.errors import StationError
from station.languages import _

_NUMBER = re.compile(r"[+-]?(\d{1,12}([.,]\d{0,12})?|[.,]\d{1,12})([eE][+-]\d\d?)?")


def typed_number(text: str, name: str, low: float, high: float) -> Decimal:
    """A decimal comma is as good as a point. An exponent has its sign, as a spreadsheet writes it."""
    if not _NUMBER.fullmatch(text.strip()):
        found = _("{0} is not a number", repr(text[:30])) if text.strip() else _("is empty")
        raise StationError(_("{0}: {1}. Write digits, without the unit.", name, found), "bad-value")
    value = Decimal(f"{Decimal(text.strip().replace(',', '.')):f}")
    if not Decimal(str(low)) <= value <= Decimal(str(high)):
        raise StationError(
            _(
                "{0}: {1} is outside {2} to {3}. Check it and its unit.",
                name,
                value,
                f"{low:g}",
                f"{high:g}",
            ),
            "bad-value",
        )
    return value


def typed_day(text: str, name: str) -> date:
    try:
        return day(text)
    except ValueError as error:
        raise StationError(_("{0}: {1}.", name, error), "bad-value") from None


def optional_float(text: str, name: str, low: float, high: float) -> float | None:
    return float(typed_number(text, name, low, high)) if text.strip() else None


def typed_list(text: str) -> list[str]:
    """A row or a pasted column. In `389, 378` commas part figures; in `38,5 37` one is decimal.

    `389,378` could be either, and is refused.
    """
    figures = [figure for figure in re.split(r",?[\s;]+", text.strip(" \t\r\n[],")) if figure]
    if len(figures) == 1 and figures[0].count(",") > 1:
        return figures[0].split(",")
    for figure in figures:
        if re.fullmatch(r"\d+,\d{2,}", figure):
            raise StationError(
                _(
                    "{0} could be one figure or two. Put a space between figures, or use a "
                    "decimal point.",
                    figure,
                ),
                "bad-value",
            )
    return figures

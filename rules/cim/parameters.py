"""Age (Pe), equipment (Pv), and the charge on elapsed time (C)."""

from decimal import Decimal

from rules.cim import tables
from rules.cim.edition import Working
from rules.core.errors import RuleError

_GAFF_YEAR, _RIG_CHANGE_YEAR, _LAST_YEAR = 1923, 1950, 1975
_ROWS = {name: pair for family in tables.EQUIPMENT.values() for name, pair in family.items()}


def age(w: Working) -> Decimal:
    boat, year, reasons = w.boat, w.boat.launched, ["launch"]
    if boat.designed and (boat.is_replica or (boat.one_design and not boat.of_a_rating_class)):
        year, reasons = min((boat.designed + year) // 2, _LAST_YEAR), ["mean of design and launch"]
    if boat.rig_changed and boat.category == "vintage" and w.edition.is_2026:
        year = (year + min(boat.rig_changed, _RIG_CHANGE_YEAR)) // 2
        reasons.append("averaged with the rig's change")
    if boat.mainsail == "gaff" and not boat.is_replica and year > _GAFF_YEAR:
        year = (year + _GAFF_YEAR) // 2
        reasons.append(f"averaged with {_GAFF_YEAR} for a gaff rig")
    counted = (
        year if boat.category == "classic-ior" and w.edition.is_2026 else min(year, _LAST_YEAR)
    )
    return w.value(
        "age", "Pe", f"table, by {', '.join(reasons)}", tables.age_parameter(counted), year=year
    )


def charged_in_pv(item: str, column: int) -> bool:
    """Whether an edition has a row for it."""
    return (
        _ROWS[item][column] is not None
        if item in _ROWS
        else column == 1 or item in tables.FORBIDDEN_SAILS
    )


def equipment(w: Working, Ls: Decimal) -> Decimal:
    terms = {}
    for item in w.boat.equipment:
        if not charged_in_pv(item, w.edition.column):
            remedy = "Move it to declared" if item in tables.ON_TIME else "Remove it"
            raise RuleError(f"equipment: this edition's table has no {item}. {remedy}.")
        if "-ior-" in item and "ior" not in w.boat.category:
            raise RuleError(
                f"equipment: {item} is for a Classic IOR. Choose the item for its resin."
            )
        if item == "winches-absent" and Ls < 8:
            terms[item] = tables.NO_WINCHES_UNDER_8_M
        elif item in _ROWS:
            terms[item] = Decimal(_ROWS[item][w.edition.column] or 0)
        elif item in tables.SAIL_PV:
            terms[item] = _sail_item(w, item, tables.SAIL_PV)
    if not any(item.startswith("shaft") for item in terms):
        w.sheet.warnings.append(
            "No shaft item is listed. A yacht with no shaft lists shaft-absent."
        )
    return w.value(
        "equipment", "Pv", "sum of the items", sum(terms.values(), Decimal("0.00")), **terms
    )


def time_penalty(w: Working) -> Decimal:
    terms = {
        item: _sail_item(w, item, tables.SAIL_PERCENT)
        for item in w.boat.declared
        if item in tables.SAIL_PERCENT
    }
    if "winches-powered" in w.boat.declared:
        terms["winches-powered"] = Decimal(w.edition.powered_winches_percent)
    return w.value(
        "penalties",
        "C",
        "1 + sum of the per cents / 100",
        1 + sum(terms.values(), Decimal(0)) / 100,
        **terms,
    )


def _sail_item(w: Working, item: str, table: dict[str, tables.Pair]) -> Decimal:
    figure = table[item][0 if w.boat.is_vintage else 1]
    if figure is None:
        w.sheet.warnings.append(f"{item} is neither charged nor rewarded on a classic yacht.")
    return Decimal(figure or 0)

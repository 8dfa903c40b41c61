"""The certified rig area (section J)."""

from decimal import Decimal

from rules.core.rounding import whole
from rules.core.working import Worksheet
from rules.ten_rater.areas import MM2, sail_areas, spar_area, tapered_spar_area
from rules.ten_rater.boat import Spar, TenRater, halves

EXEMPT_SECTION_MM = 22  # J.1 a


def rig_area(boat: TenRater, sheet: Worksheet, permitted_mm2: int | None) -> int | None:
    """In mm². None where J.2.1 asks for girths that the boat lacks."""
    areas = {spar.name: _profile_area(spar, sheet) for spar in boat.spars}
    sheet.part = "Rig"
    exempt = _exempt_spars(boat, areas, sheet)
    counted = [spar for spar in boat.spars if spar.name not in exempt]
    total = _sum(sheet, "J.2.1", {spar.name: areas[spar.name] for spar in counted})
    if permitted_mm2 is None:
        return total
    tenth = whole(Decimal(permitted_mm2) / 10)
    sheet.step("J.2.1", "10 % limit", "0.1 × Smax", tenth, MM2, Smax=permitted_mm2)
    requirement = "Rig within 10 % of the permitted area, or else measured by girths"
    if total <= tenth:
        sheet.check("J.2.1", requirement, True, f"{total} mm² of {tenth} mm²")
        return total
    by_girths = _area_by_girths(counted, sheet)
    found = f"{total} mm² is over {tenth} mm²: girths apply"
    sheet.check("J.2.1", requirement, None if by_girths is None else True, found)
    return by_girths


def _profile_area(spar: Spar, sheet: Worksheet) -> int:
    sheet.part = spar.name
    if spar.m is not None and spar.E is not None:
        return spar_area(sheet, spar.m, spar.E)
    assert spar.length_mm is not None
    assert spar.ends is not None
    return tapered_spar_area(sheet, spar.length_mm, spar.ends)


def _exempt_spars(boat: TenRater, areas: dict[str, int], sheet: Worksheet) -> set[str]:
    """J.1 a, b: for each sail, the smallest of the thin spars that extend it."""
    thin: dict[str, list[str]] = {sail.name.casefold(): [] for sail in boat.sails}
    for spar in boat.spars:
        if spar.extends is None:
            continue
        if spar.extends.casefold() not in thin:
            sheet.missing.append(f"the sail {spar.extends!r} that {spar.name!r} extends")
        elif spar.kind != "mast" and spar.largest_section_mm <= EXEMPT_SECTION_MM:
            thin[spar.extends.casefold()].append(spar.name)
    exempt = [min(names, key=areas.__getitem__) for names in thin.values() if names]
    for name in exempt:
        formula = f"smallest spar of its sail that is nowhere over {EXEMPT_SECTION_MM} mm"
        sheet.step("J.1", f"{name}, left out", formula, areas[name], MM2, Am=areas[name])
    return set(exempt)


def _area_by_girths(spars: list[Spar], sheet: Worksheet) -> int | None:
    areas = {}
    for spar in spars:
        if spar.girths is None:
            sheet.missing.append(
                f"the girths of {spar.name!r} (K.3), because the rig is over 10 % "
                "of the permitted area (J.2.1)"
            )
            continue
        sheet.part = f"{spar.name}, by half girths (K.3)"
        girths = spar.girths
        areas[spar.name] = sail_areas(sheet, halves(girths.g), girths.E, halves(girths.h)).total
    sheet.part = "Rig"
    return _sum(sheet, "K.3.3", areas) if len(areas) == len(spars) else None


def _sum(sheet: Worksheet, clause: str, areas: dict[str, int]) -> int:
    return sheet.step(clause, "Rig", "sum of the counted spars", sum(areas.values()), MM2, **areas)

"""The certified rig area (section J)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from rules.core.message import _
from rules.core.rounding import whole
from rules.core.words import verbatim
from rules.core.working import Worksheet
from rules.ten_rater.areas import MM2, sail_areas, spar_area, tapered_spar_area
from rules.ten_rater.boat import Sail, Spar, TenRater, halves
from rules.ten_rater.names import part_name, quoted_name

EXEMPT_SECTION_MM = 22  # J.1 a
COUNTED_RIGGING_MM = 2  # J.2.2 d
_THIN: str = _("smallest spar of its sail that is nowhere over {0} mm", EXEMPT_SECTION_MM)


@dataclass(frozen=True)
class Rig:
    """`area_mm2` is None where J.2.1 asks for girths that the boat lacks."""

    area_mm2: int | None
    by_girths: bool = False


def certified_rig(boat: TenRater, sheet: Worksheet, permitted_mm2: int | None) -> Rig:
    others = other_areas(boat, "rig", sheet)
    total, counted = profile_area(boat.spars, boat.sails, sheet, _("Rig"), others)
    if permitted_mm2 is None:
        return Rig(total)
    tenth = whole(Decimal(permitted_mm2) / 10)
    sheet.step("J.2.1", _("10 % limit"), "0.1 × Smax", tenth, MM2, Smax=permitted_mm2)
    requirement = _("Rig within 10 % of the permitted area, or else measured by girths")
    if total <= tenth:
        sheet.check("J.2.1", requirement, True, _("{0} mm² of {1} mm²", total, tenth))
        return Rig(total)
    by_girths = _area_by_girths(counted, others, sheet)
    found = _("{0} mm² is over {1} mm²: girths apply", total, tenth)
    sheet.check("J.2.1", requirement, None if by_girths is None else True, found)
    return Rig(by_girths, by_girths=True)


def profile_area(
    spars: Sequence[Spar],
    sails: Sequence[Sail],
    sheet: Worksheet,
    rig: str,
    others: dict[str, int] | None = None,
) -> tuple[int, list[Spar]]:
    """A rig's area by J.3 and J.4, and the spars that count in it."""
    areas = {}
    for spar in spars:
        name = part_name(spar.name)
        sheet.part = name if rig == "Rig" else _("{0}: {1}", rig, name)
        areas[spar.name] = _profile_area(spar, sheet)
    sheet.part = rig
    left_out = dict.fromkeys(_exempt_spars(spars, sails, areas, sheet), ("J.1", _THIN))
    left_out |= {spar.name: reason for spar in spars if (reason := _exclusion(spar))}
    for name, (clause, why) in left_out.items():
        sheet.step(
            clause, _("{0}, left out", part_name(name)), why, areas[name], MM2, Am=areas[name]
        )
    counted = [spar for spar in spars if spar.name not in left_out]
    terms: dict[str, int] = {verbatim(part_name(spar.name)): areas[spar.name] for spar in counted}
    return _sum(sheet, "J.2.1", terms | (others or {})), counted


def other_areas(boat: TenRater, part_of: str, sheet: Worksheet) -> dict[str, int]:
    areas: dict[str, int] = {}
    for other in (each for each in boat.other_areas if each.part_of == part_of):
        sheet.part = other.name
        areas[verbatim(other.name)] = sheet.step("K.3.1 b", "A", other.note, other.area_mm2, MM2)
    return areas


def _exclusion(spar: Spar) -> tuple[str, str] | None:
    if spar.kind == "rigging" and spar.largest_section_mm < COUNTED_RIGGING_MM:
        return "J.2.2 d", _("rigging under {0} mm", COUNTED_RIGGING_MM)
    return {"fitting": ("J.2.2 b", _("a fitting")), "spreader": ("J.2.2 c", _("a spreader"))}.get(
        spar.kind
    )


def _profile_area(spar: Spar, sheet: Worksheet) -> int:
    if spar.m is not None and spar.E is not None:
        return spar_area(sheet, spar.m, spar.E)
    assert spar.length_mm is not None
    assert spar.ends is not None
    return tapered_spar_area(sheet, spar.length_mm, spar.ends)


def _exempt_spars(
    spars: Sequence[Spar], sails: Sequence[Sail], areas: dict[str, int], sheet: Worksheet
) -> list[str]:
    """J.1 a, b: for each sail, the smallest of the thin spars that extend it."""
    thin: dict[str, list[str]] = {sail.name.casefold(): [] for sail in sails}
    for spar in spars:
        if spar.extends is None:
            continue
        if spar.extends.casefold() not in thin:
            sheet.missing.append(
                _(
                    "the sail {0} that {1} extends",
                    quoted_name(spar.extends),
                    quoted_name(spar.name),
                )
            )
        elif spar.kind in ("boom", "other") and spar.largest_section_mm <= EXEMPT_SECTION_MM:
            thin[spar.extends.casefold()].append(spar.name)
    return [min(names, key=areas.__getitem__) for names in thin.values() if names]


def _area_by_girths(spars: list[Spar], others: dict[str, int], sheet: Worksheet) -> int | None:
    areas: dict[str, int] = {}
    for spar in spars:
        if spar.girths is None:
            sheet.missing.append(
                _(
                    "the girths of {0} (K.3), because the rig is over 10 % of the permitted area (J.2.1)",
                    quoted_name(spar.name),
                )
            )
            continue
        name, girths = part_name(spar.name), spar.girths
        sheet.part = _("{0}, by half girths (K.3)", name)
        areas[verbatim(name)] = sail_areas(
            sheet, halves(girths.g), girths.E, halves(girths.h)
        ).total
    sheet.part = _("Rig")
    return _sum(sheet, "K.3.3", areas | others) if len(areas) == len(spars) else None


def _sum(sheet: Worksheet, clause: str, areas: dict[str, int]) -> int:
    return sheet.step(
        clause, _("Rig"), _("sum of the counted spars"), sum(areas.values()), MM2, **areas
    )

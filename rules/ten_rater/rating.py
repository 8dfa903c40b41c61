"""The Ten Rater rating (section H) and the limits that go with it."""

from decimal import Decimal

from rules.core.keys import keyed
from rules.core.message import _
from rules.core.registry import Rule
from rules.core.rounding import rounded, whole
from rules.core.words import verbatim
from rules.core.working import Worksheet
from rules.ten_rater.areas import MM2, sail_areas
from rules.ten_rater.boat import TenRater
from rules.ten_rater.checks import check_alternatives, check_limits
from rules.ten_rater.doubts import doubts_about
from rules.ten_rater.names import part_name
from rules.ten_rater.outline import LUFF_DISAGREEMENT_MM
from rules.ten_rater.rig import certified_rig, other_areas

MAX_RATING = 10  # H.2
# L × S × 8 ≤ 10, with L in mm and S in mm².
MAX_LENGTH_TIMES_AREA = 1_250_000_000


def work(boat: TenRater, sheet: Worksheet) -> None:
    _list_missing(boat, sheet)
    sails_mm2 = _sail_area(boat, sheet)
    rig = certified_rig(boat, sheet, permitted_area(boat, sheet))
    rating = None
    if not sheet.missing and boat.waterline_mm is not None and rig.area_mm2 is not None:
        rating = _rate(sheet, boat.waterline_mm, sails_mm2, rig.area_mm2)
        sheet.headline = shown(rating)
    passed = None if rating is None else rating <= MAX_RATING
    sheet.check("H.2", _("Rating at most 10.00"), passed, sheet.headline)
    _check_weight(boat, sheet)
    check_alternatives(boat, rig, sheet)
    check_limits(boat, sheet)
    sheet.doubts += doubts_about(boat)


def shown(rating: Decimal) -> str:
    """Two decimals. The limit is absolute (H.4.2), so a boat over it never reads 10.00."""
    figure = rounded(rating, 2)
    return str(max(figure, Decimal("10.01")) if rating > MAX_RATING else figure)


def _list_missing(boat: TenRater, sheet: Worksheet) -> None:
    if boat.waterline_mm is None:
        key = keyed(" (waterline_mm)", title="")  # On a page the words are enough.
        sheet.missing.append(_("the waterline length{0}", key))
    if not boat.sails:
        sheet.missing.append(_("a sail"))
    if not any(
        part.kind in ("mast", "rigid") for parts in (boat.spars, boat.sails) for part in parts
    ):
        sheet.warnings.append(_("No mast is listed, so none is counted in the rig area (J.2.1)."))


def _sail_area(boat: TenRater, sheet: Worksheet) -> int:
    areas: dict[str, int] = {}
    for sail in boat.sails:
        name, figures = part_name(sail.name), sail.figures
        sheet.part = name if sail.kind == "soft" else _("{0}, by half girths (K.3)", name)
        areas[verbatim(name)] = sail_areas(sheet, figures.c, figures.E, figures.h).total
        if abs(sail.luff_from_widths_mm - sail.luff_mm) > LUFF_DISAGREEMENT_MM:
            sheet.warnings.append(
                _(
                    "The luff of {0} is given as {1} mm, but its grid lines, E and h0 add up to {2} "
                    "mm. Check those figures.",
                    name,
                    sail.luff_mm,
                    sail.luff_from_widths_mm,
                )
            )
    areas |= other_areas(boat, "sails", sheet)
    sheet.part = _("Sails")
    return sheet.step("K.1", _("Sails"), _("sum of the sails"), sum(areas.values()), MM2, **areas)


def permitted_area(boat: TenRater, sheet: Worksheet) -> int | None:
    if boat.waterline_mm is None:
        return None
    sheet.part = _("Hull")
    area = whole(Decimal(MAX_LENGTH_TIMES_AREA) / boat.waterline_mm)
    return sheet.step("A.1.4", "Smax", "1.25 / L", area, MM2, L=_metres(boat.waterline_mm))


def _rate(sheet: Worksheet, waterline_mm: int, sails_mm2: int, rig_mm2: int) -> Decimal:
    sheet.part = _("Rating")
    L, sails, rig = _metres(waterline_mm), _square_metres(sails_mm2), _square_metres(rig_mm2)
    sheet.values.update(L=L, sail_area=sails, rig_area=rig)
    S = sheet.result("H.1", "S", _("sails + rig"), sails + rig, "m²", sails=sails, rig=rig)
    rating = sheet.result("H.1", "rating", "L × S × 8", L * S * 8, "", L=L, S=S)
    _state_margins(sheet, waterline_mm, sails_mm2 + rig_mm2)
    return rating


def _state_margins(sheet: Worksheet, waterline_mm: int, area_mm2: int) -> None:
    """Rounded down, so that a boat that uses all of a margin still passes."""
    area_left = MAX_LENGTH_TIMES_AREA // waterline_mm - area_mm2
    waterline_left = MAX_LENGTH_TIMES_AREA // max(area_mm2, 1) - waterline_mm
    sheet.values.update(area_left_mm2=area_left, waterline_left_mm=waterline_left)
    if area_left >= 0:
        note = _(
            "Room left under 10.00: {0} mm² of area, or {1} mm of waterline.",
            area_left,
            waterline_left,
        )
    else:
        note = _(
            "Over the limit: take off {0} mm² of area, or {1} mm of waterline.",
            -area_left,
            -waterline_left,
        )
    longest_mm, largest = waterline_mm + waterline_left, _square_metres(area_mm2 + area_left)
    sheet.values.update(longest_waterline_mm=longest_mm, largest_area=largest)
    what_if = _(
        "This area allows a waterline of {0} mm; this waterline allows {1} m².", longest_mm, largest
    )
    sheet.notes += [note, what_if]


def _check_weight(boat: TenRater, sheet: Worksheet) -> None:
    if boat.weight_kg is None:
        sheet.check("H.3", _("Weight recorded to 0.01 kg"), None)
    else:
        weight = sheet.values["weight_kg"] = rounded(boat.weight_kg, 2)
        sheet.check("H.3", _("Weight recorded to 0.01 kg"), True, f"{weight} kg")


def _metres(length_mm: int) -> Decimal:
    return Decimal(length_mm).scaleb(-3)


def _square_metres(area_mm2: int) -> Decimal:
    return Decimal(area_mm2).scaleb(-6)


RULE = Rule("IRSA Ten Rater 2018", TenRater, work, "rating")

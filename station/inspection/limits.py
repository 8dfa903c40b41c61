"""Holds a photographed part against the certificate, as the item that it is presented for."""

import math
from dataclasses import replace

from rules.core.words import word
from rules.ten_rater.areas import WIDTH_PITCH_MM
from rules.ten_rater.boat import Sail, Spar
from rules.ten_rater.fit import Fit, Limits, Line, Verdict
from rules.ten_rater.other_rigs import goes_by_area, rig_area_mm2
from rules.ten_rater.screen import Decision
from station.errors import StationError
from station.inspection.items import Attempt, Item
from station.inspection.places import Places
from station.languages import _
from station.measuring import (
    ComparedLine,
    Comparison,
    MeasuredSpar,
    Measurement,
    SparLimits,
    after_a_failure,
    compared,
    held_against,
    leaving_to_a_ruler,
    with_ruler,
)

AREA = "area"
_SHORT_MM = 10


def limits_of(part: Sail | Spar) -> Limits | SparLimits:
    if isinstance(part, Spar):
        return SparLimits(part.m, part.E, part.length_mm, part.ends)
    if part.kind != "soft":
        raise StationError(
            _("A {0} sail goes by girths, which a photo cannot show. Use a tape.", word(part.kind))
        )
    return part.figures


def comparison_for(
    taken: Measurement, item: Item, places: Places, decision: Decision
) -> Comparison:
    assert item.certified is not None
    if isinstance(item.certified, Spar) and not item.listed and goes_by_area(places.figures):
        result = _by_area(taken, item, places, decision)
    else:
        limits, deck_mm = limits_of(item.certified), taken.options.deck_mm or 0
        result = held_against(taken.found, taken.marking, limits, decision, deck_mm)
    if item.listed and taken.options.deck_mm:
        result = _doubting_the_deck(result)
    last = item.last
    if last and last.comparison and last.comparison.by_ruler and _continues(taken, last):
        readings = {
            each.symbol: each.ruler for each in last.comparison.lines if each.ruler is not None
        }
        return with_ruler(result, readings)
    if last and _was_found_over(last, decision):
        return after_a_failure(result, last.comparison)
    return result


def _doubting_the_deck(result: Comparison) -> Comparison:
    """A certified mast that reads well short has probably been given too high a deck level."""
    short = any(is_short(line) for line in result.lines)
    return leaving_to_a_ruler(result, {"length"}) if short else result


def is_short(line: ComparedLine) -> bool:
    return line.symbol == "length" and line.excess_mm < -_SHORT_MM


def _continues(taken: Measurement, attempt: Attempt) -> bool:
    """It has one of that attempt's photos, so what a ruler read there still holds."""
    earlier = {photo.file for photo in attempt.measurement.photos} if attempt.measurement else set()
    return any(photo.file in earlier for photo in taken.photos)


def _was_found_over(attempt: Attempt, decision: Decision) -> bool:
    """A strict pass is proof enough against all but a ruler."""
    result, screen = attempt.comparison, decision is Decision.SCREEN
    if result is None:
        return screen and attempt.verdict is Verdict.FAIL
    failing = [line for line in result.lines if line.verdict is not Verdict.PASS]
    by_ruler = any(line.ruler is not None or line.was_over for line in failing)
    return by_ruler or (screen and result.verdict is Verdict.FAIL)


def _by_area(taken: Measurement, item: Item, places: Places, decision: Decision) -> Comparison:
    """C.7.1 a. Its errors are taken as all one way, and an area is always decided strictly."""
    others = [
        _as_spar(each.photographed, each)
        for each in places.all
        if each.rig == item.rig and each.key != item.key and each.photographed
        if isinstance(each.certified, Spar)
    ]
    least, found, most = (
        rig_area_mm2(places.figures, [*others, _as_spar(taken, item, side)]) for side in (-1, 0, 1)
    )
    line = Line(AREA, rig_area_mm2(places.figures), found, max(most - found, found - least))
    result = compared(Fit(line.verdict, 0, [line]), Decision.STRICT)
    asked = with_ruler(replace(result, decision=decision), {})
    return replace(asked, verdict=line.verdict, could_miss_mm=None)


def _as_spar(taken: Measurement, item: Item, side: int = 0) -> Spar:
    """In the place of the certified one, with its sections at one `side` of their intervals."""
    found = taken.found
    assert isinstance(found, MeasuredSpar)
    assert isinstance(item.certified, Spar)
    sections = zip(found.unrounded.m, found.uncertainty.m, strict=True)
    m = [max(math.floor(each + side * doubt + 0.5), 1) for each, doubt in sections]
    figures = {"m": m, "E": min(found.E, WIDTH_PITCH_MM), "length_mm": None, "ends": None}
    return item.certified.model_copy(update=figures)

"""What follows from a boat's sails: the marks at their tacks, and a virtual sail."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from rules.core.errors import RuleError
from rules.core.rounding import rounded
from rules.core.working import Worksheet
from rules.ten_rater.areas import sail_areas
from rules.ten_rater.boat import Sail, TenRater


def tack_marks(figures: Mapping[str, Any]) -> list[tuple[str, Decimal]]:
    """G.1.2 b, c: each sail, and the area in m² to write on it. An alternative has its parent's."""
    boat, areas, marks = TenRater.parse(figures), {}, []
    for sail in boat.sails:
        area_mm2 = sail_areas(Worksheet(), sail.figures.c, sail.figures.E, sail.figures.h).total
        areas[sail.name.casefold()] = rounded(Decimal(area_mm2).scaleb(-6), 3)
        marks.append((sail.name, areas[sail.name.casefold()]))
    return marks + [
        (f"{rig.name} {sail.name}", areas[sail.parent.casefold()])
        for rig in boat.alternative_rigs
        for sail in rig.sails
        if sail.parent.casefold() in areas
    ]


def virtual_sail(name: str, sails: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The largest figure at each line, so that every one of the sails fits it without sliding."""
    parsed = [Sail.parse(sail) for sail in sails]
    if len(parsed) < 2 or any(sail.kind != "soft" for sail in parsed):
        raise RuleError("A virtual sail is made from two or more soft sails. Choose them.")
    figures = [sail.figures for sail in parsed]
    tallest = max(figures, key=lambda each: each.top_mm)
    return {
        "name": name,
        "luff_mm": max(sail.luff_mm for sail in parsed),
        "c": [max(line) for line in zip_longest(*(each.c for each in figures), fillvalue=0)],
        "E": tallest.E,
        "h": [max(line) for line in zip_longest(*(each.h for each in figures), fillvalue=0)],
        "luff_perpendicular_mm": max(each.perpendicular_mm for each in figures),
    }

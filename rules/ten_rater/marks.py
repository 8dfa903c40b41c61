"""What follows from a boat's sails: the marks at their tacks, and a virtual sail."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import zip_longest

from rules.core.errors import RuleError
from rules.core.message import _, joined
from rules.core.rounding import rounded
from rules.core.working import Worksheet
from rules.ten_rater.areas import sail_areas
from rules.ten_rater.boat import Sail, TenRater
from rules.ten_rater.names import part_name


def tack_marks(boat: TenRater) -> list[tuple[str, Decimal]]:
    """G.1.2 b, c: each sail, and the area in m² to write on it. An alternative has its parent's."""
    areas, marks = {}, []
    for sail in boat.sails:
        area_mm2 = sail_areas(Worksheet(), sail.figures.c, sail.figures.E, sail.figures.h).total
        areas[sail.name.casefold()] = rounded(Decimal(area_mm2).scaleb(-6), 3)
        marks.append((part_name(sail.name), areas[sail.name.casefold()]))
    return marks + [
        (joined((rig.name, part_name(sail.name)), " "), areas[sail.parent.casefold()])
        for rig in boat.alternative_rigs
        for sail in rig.sails
        if sail.parent.casefold() in areas
    ]


def virtual_sail(name: str, sails: Sequence[Sail]) -> Sail:
    """The largest figure at each line, so that every one of the sails fits it without sliding."""
    if len(sails) < 2 or any(sail.kind != "soft" for sail in sails):
        raise RuleError(_("A virtual sail is made from two or more soft sails. Choose them."))
    figures = [sail.figures for sail in sails]
    tallest = max(figures, key=lambda each: each.top_mm)
    virtual = {
        "name": name,
        "luff_mm": max(sail.luff_mm for sail in sails),
        "c": [max(line) for line in zip_longest(*(each.c for each in figures), fillvalue=0)],
        "E": tallest.E,
        "h": [max(line) for line in zip_longest(*(each.h for each in figures), fillvalue=0)],
        "luff_perpendicular_mm": max(each.perpendicular_mm for each in figures),
        "virtual": True,
    }
    return Sail.parse(virtual)

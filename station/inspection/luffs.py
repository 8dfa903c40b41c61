"""C.8.1 d by the camera: the largest sail of each other rig needs a luff of 990 mm."""

from rules.core.rounding import whole
from rules.ten_rater.limits import OTHER_RIGS_LUFF
from station.inspection.items import Item
from station.inspection.places import Places
from station.measuring import MeasuredPart, MeasuredSail


def may_be_short(part: MeasuredPart) -> bool:
    if not isinstance(part, MeasuredSail):
        return False
    return not OTHER_RIGS_LUFF.allows(whole(part.unrounded.luff_mm - part.uncertainty.luff_mm))


def short_luffs(places: Places) -> list[tuple[Item, MeasuredSail]]:
    """A rig's largest sail is the one that stands in for the tallest, if that has been presented."""
    tallest = max(places.figures.sails, key=lambda sail: sail.luff_mm, default=None)
    rigs: dict[str, list[tuple[Item, MeasuredSail]]] = {}
    for item in places.all:
        sail = item.photographed and item.photographed.figures
        if item.rig and not item.listed and isinstance(sail, MeasuredSail):
            rigs.setdefault(item.rig, []).append((item, sail))
    largest = (
        max(sails, key=lambda each: (each[0].certified == tallest, each[1].luff_mm))
        for sails in rigs.values()
    )
    return [(item, sail) for item, sail in largest if may_be_short(sail)]

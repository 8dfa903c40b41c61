"""A certified part, as the figures that a photo is held against."""

from rules.core.words import word
from rules.ten_rater.boat import Sail, Spar
from rules.ten_rater.fit import Limits
from station.errors import StationError
from station.languages import _
from station.measuring import SparLimits


def limits_of(part: Sail | Spar) -> Limits | SparLimits:
    if isinstance(part, Spar):
        return SparLimits(part.m, part.E, part.length_mm, part.ends)
    if part.kind != "soft":
        raise StationError(
            _("A {0} sail goes by girths, which a photo cannot show. Use a tape.", word(part.kind))
        )
    return part.figures

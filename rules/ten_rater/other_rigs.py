"""C.7.1 at an inspection: the spars of a rig that is not on the certificate."""

from collections.abc import Sequence

from rules.core.working import Worksheet
from rules.ten_rater.boat import Spar, TenRater
from rules.ten_rater.rating import permitted_area
from rules.ten_rater.rig import certified_rig, profile_area


def goes_by_area(boat: TenRater) -> bool:
    """C.7.1 a. A rig over a tenth of the permitted area goes by its sections instead (b)."""
    sheet = Worksheet()
    return not certified_rig(boat, sheet, permitted_area(boat, sheet)).by_girths


def rig_area_mm2(boat: TenRater, presented: Sequence[Spar] = ()) -> int:
    """Of its spars, by section J. Those that were not `presented` count as the certified ones."""
    spars = {spar.name: spar for spar in (*boat.spars, *presented)}
    return profile_area(list(spars.values()), boat.sails, Worksheet(), "")[0]

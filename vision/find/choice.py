"""Chooses the spar to measure: the one that lies alone, or the mast or boom of a rig."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from calibration.arrays import Floats
from calibration.message import _
from vision.errors import VisionError
from vision.find.cloth import find_sail, pieces_of_cloth
from vision.find.silhouette import Silhouette
from vision.find.spars import RoughSpar, find_spars
from vision.find.thresholds import FIND

Part = Literal["mast", "boom"]

_A_SAIL = _(
    "A sail lies here, which is not shaped like a spar. Measure it as a sail, or choose the mast "
    "or the boom of its rig, under Options or with --part."
)
_NO_SPAR = _("No spar was found on the mat. Lay it on the field, clear of the edges.")
_NO_PART = {
    "mast": _(
        "No mast was found here. If there is one, 30 mm of its heel must be clear of the cloth."
    ),
    "boom": _("No boom was found here. If there is one, ease it clear of the sail's foot."),
}
_TWO_SPARS = _("Two spars lie on the field. Leave only one, and take the photos again.")


def find_spar(
    silhouette: Silhouette,
    part: Part | None,
    is_a_tube: Callable[[RoughSpar], bool] = lambda _spar: True,
) -> tuple[RoughSpar, list[RoughSpar]]:
    """The spar, and the other long things on the field. `is_a_tube` takes a closer look."""
    spars = find_spars(silhouette, FIND.widest_wing_mm)
    if cloth := pieces_of_cloth(silhouette, spars):
        spars = find_spars(silhouette)
    spars = [spar for spar in spars if spar.length_mm > FIND.shortest_spar_mm and is_a_tube(spar)]
    if cloth and not part and (not spars or any(_along(spars[0], each) for each in cloth)):
        raise VisionError(_A_SAIL, "not-a-spar", [cloth[0].mean(axis=0)])
    if cloth and part == "boom":
        wanted = list(filter(None, [find_sail(silhouette, spars).boom_of(spars)]))
    else:
        wanted = [each for each in spars if part in (None, _part_by_length(each))]
    if not wanted:
        raise VisionError(_NO_PART[part] if part else _NO_SPAR, "no-spar")
    _require_no_rival(spar := wanted[0], wanted[1:])
    others = [other for other in spars if other is not spar]
    for mast in (each for each in others if each.length_mm > 2 * spar.length_mm):
        spar = _short_of(mast, spar)
    if fault := silhouette.cut_off(spar.outline_mm(), _("spar")):
        raise fault
    silhouette.require_in_every_look([spar.axis_mm])
    return spar, others


def _along(spar: RoughSpar, cloth_mm: Floats) -> bool:
    beside_u = spar.frame.from_mat(cloth_mm[spar.holds(cloth_mm, FIND.own_spar_gap_mm)])[0]
    return len(beside_u) > 0 and bool(np.ptp(beside_u) > spar.length_mm / 2)


def _short_of(mast: RoughSpar, boom: RoughSpar) -> RoughSpar:
    """A boom ends at its mast's side, unless it runs on past it as a swing rig's yard does."""
    past_mm = np.abs(mast.frame.from_mat(boom.axis_mm)[0] - mast.u[[0, -1], None]).min(axis=0)
    touching = mast.holds(boom.axis_mm, FIND.gooseneck_mm)
    crossing = np.flatnonzero(touching & (past_mm > FIND.heel_mm))
    if len(crossing) and boom.u[crossing[0]] - boom.u[0] < FIND.shortest_side_mm:
        return replace(boom.keeping(np.s_[crossing[-1] :]), at_mast=-1)
    if len(crossing) and boom.u[-1] - boom.u[crossing[-1]] < FIND.shortest_side_mm:
        return replace(boom.keeping(np.s_[: crossing[0] + 1]), at_mast=1)
    return boom


def _part_by_length(spar: RoughSpar) -> Part:
    return "mast" if spar.length_mm > FIND.shortest_mast_mm else "boom"


def _require_no_rival(spar: RoughSpar, others: Sequence[RoughSpar]) -> None:
    least_mm = max(FIND.rival_spar[0], FIND.rival_spar[1] * spar.length_mm)
    for other in others:
        apart = spar.holds(other.axis_mm, FIND.own_spar_gap_mm).mean() < 1 / 2
        if apart and other.length_mm > least_mm and other.width_mm < FIND.widest_tube_mm:
            middles_mm = [each.axis_mm.mean(axis=0) for each in (spar, other)]
            raise VisionError(_TWO_SPARS, "two-spars", middles_mm)

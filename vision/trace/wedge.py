"""Luff and leech of one photo, run on upward to where the top cuts them off."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats
from vision.frame import Frame
from vision.trace.edge import Trace
from vision.trace.ends import END, end_course


@dataclass(frozen=True)
class Wedge:
    """Luff and leech run on upward, in the luff's frame, where aft is negative."""

    frame: Frame
    luff: Polynomial
    leech: Polynomial

    def width(self, u: Floats | float) -> Floats:
        return np.asarray(self.luff(u) - self.leech(u))


def wedge_of(luff: Trace, leech: Trace) -> Wedge:
    forward, aft = (end_course(each.u, each.v, each.sigma_mm, END)[0] for each in (luff, leech))
    u = np.linspace(aft.domain[0], aft.domain[1])
    aft_u, aft_v = luff.frame.from_mat(leech.frame.to_mat(u, aft(u)))
    return Wedge(luff.frame, forward, Polynomial.fit(aft_u, aft_v, 2))

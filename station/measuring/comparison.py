"""A measured sail or spar against the figures on its certificate (C.8.1 b, C.4.4 b)."""

import math
from collections.abc import Sequence

import numpy as np

from rules.ten_rater.areas import WIDTH_PITCH_MM
from rules.ten_rater.fit import Doubt, Fit, Limits, Line, Shape, Verdict, fit_sail, overall
from station.measuring.options import SparLimits
from station.measuring.results import ComparedLine, Comparison, MeasuredSpar
from vision.sail import SailMeasurement


def fit_of(sail: SailMeasurement, limits: Limits) -> Fit:
    grid, doubt = sail.grid, sail.uncertainty
    heights = np.unique(grid.bridged[:, 0])
    widths = list(zip(heights.tolist(), grid.widths_at(heights).tolist(), strict=True))
    # A clew below the tack is measured to the head-tack line, where the luff would run on.
    perpendicular = sail.figures.c[0] if grid.clew[0] >= 0 else grid.clew[1]
    shape = Shape(widths, (-grid.foot_at(grid.foot_lines_v)).tolist(), perpendicular)
    return fit_sail(shape, limits, Doubt(doubt.c, doubt.h, doubt.E))


def spar_lines(found: MeasuredSpar, certified: SparLimits, deck_mm: float) -> list[Line]:
    """A shorter spar is compared at the lines that it cuts."""
    values, doubts = found.unrounded, found.uncertainty
    names, above_deck_mm = [f"m{n}" for n in range(len(values.m))], values.length_mm - deck_mm
    if certified.m is not None:
        length_mm = WIDTH_PITCH_MM * (len(certified.m) - 1) + (certified.E or 0)
        sections = zip(names, certified.m, values.m, doubts.m, strict=False)
    else:
        assert certified.length_mm is not None
        assert certified.ends is not None
        length_mm, (first, last) = certified.length_mm, certified.ends
        reach = min(above_deck_mm / length_mm, 1)
        # Between its ends an even taper has no whole figure, so the next one up is its limit.
        shares = [min(WIDTH_PITCH_MM * n / length_mm, 1) for n in range(len(names))]
        shares.append(1 if reach > 0.98 else reach)
        limits = [math.ceil(first + (last - first) * share) for share in shares]
        read, doubted = ([*each.m, each.ends[1]] for each in (values, doubts))
        sections = zip([*names, "mn"], limits, read, doubted, strict=True)
    length = Line("length", length_mm, above_deck_mm, doubts.length_mm)
    return [*(Line(*section) for section in sections), length]


def compared(lines: Sequence[Line], shift_mm: float = 0.0) -> Comparison:
    return Comparison(
        overall(lines),
        round(shift_mm, 2),
        {line.symbol: round(line.excess_mm, 2) for line in lines},
        [line.symbol for line in lines if line.verdict is Verdict.CHECK_BY_HAND],
        [
            ComparedLine(
                line.symbol,
                line.limit_mm,
                round(line.found_mm, 2),
                round(line.doubt_mm, 2),
                line.verdict,
            )
            for line in lines
        ],
    )

"""A measured sail or spar against the figures on its certificate (C.8.1 b, C.4.4 b)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rules.ten_rater.areas import WIDTH_PITCH_MM
from rules.ten_rater.fit import Doubt, Fit, Limits, Line, Shape, fit_sail, overall
from vision.sail import SailMeasurement


def fit_of(sail: SailMeasurement, limits: Limits) -> Fit:
    grid, doubt = sail.grid, sail.uncertainty
    heights = np.unique(grid.bridged[:, 0])
    widths = list(zip(heights.tolist(), grid.widths_at(heights).tolist(), strict=True))
    # A clew below the tack is measured to the head-tack line, where the luff would run on.
    perpendicular = sail.figures.c[0] if grid.clew[0] >= 0 else grid.clew[1]
    shape = Shape(widths, (-grid.foot_at(grid.foot_lines_v)).tolist(), perpendicular)
    return fit_sail(shape, limits, Doubt(doubt.c, doubt.h, doubt.E))


def spar_lines(
    found: Mapping[str, Any], certified: Mapping[str, Any], deck_mm: float
) -> list[Line]:
    """`found` is a spar's JSON. A shorter spar is compared at the lines that it cuts."""
    values, doubts = found["unrounded"], found["uncertainty"]
    if "m" in certified:
        length_mm, limits = (
            WIDTH_PITCH_MM * (len(certified["m"]) - 1) + certified["E"],
            certified["m"],
        )
        sections = [
            (f"m{n}", *each)
            for n, each in enumerate(zip(limits, values["m"], doubts["m"], strict=False))
        ]
    else:
        length_mm, (first, last) = certified["length_mm"], certified["ends"]
        reach = min((values["length_mm"] - deck_mm) / length_mm, 1)
        # Between its ends an even taper has no whole figure, so the next one up is its limit.
        shares = [
            *(min(WIDTH_PITCH_MM * n / length_mm, 1) for n in range(len(values["m"]))),
            1 if reach > 0.98 else reach,
        ]
        names = [*(f"m{n}" for n in range(len(values["m"]))), "mn"]
        limits = [int(np.ceil(first + (last - first) * share)) for share in shares]
        readings = ([*each["m"], each["ends"][1]] for each in (values, doubts))
        sections = list(zip(names, limits, *readings, strict=True))
    length = Line("length", length_mm, values["length_mm"] - deck_mm, doubts["length_mm"])
    return [*(Line(*section) for section in sections), length]


def inspection_json(lines: Sequence[Line], shift_mm: float = 0.0) -> dict[str, Any]:
    return {
        "verdict": overall(lines),
        "shift_mm": round(shift_mm, 2),
        "excess_mm": {line.symbol: round(line.excess_mm, 2) for line in lines},
        "check_by_hand": [line.symbol for line in lines if line.verdict == "check-by-hand"],
        "lines": [
            {
                "symbol": line.symbol,
                "limit_mm": line.limit_mm,
                "found_mm": round(line.found_mm, 2),
                "uncertainty_mm": round(line.doubt_mm, 2),
                "verdict": line.verdict,
            }
            for line in lines
        ],
    }

"""A measured sail or spar against the figures on its certificate (C.8.1 b, C.4.4 b)."""

import math
from dataclasses import replace

import numpy as np

from rules.ten_rater.areas import WIDTH_PITCH_MM
from rules.ten_rater.fit import Doubt, Fit, Limits, Line, Shape, Verdict, fit_sail, overall
from rules.ten_rater.screen import Decision, screen_sail, screened
from station.measuring.options import Geometry, Profile, SparLimits
from station.measuring.results import (
    ComparedLine,
    Comparison,
    MeasuredPart,
    MeasuredSail,
    MeasuredSpar,
)
from station.measuring.settling import concluded
from vision.sail import SailMeasurement

_PLACES = 3


def profile_of(sail: SailMeasurement) -> Profile:
    grid, room = sail.grid, sail.headroom
    heights = np.unique(grid.bridged[:, 0])
    widths = np.round([heights, grid.widths_at(heights)], _PLACES).T.tolist()
    depths = np.round(-grid.foot_at(grid.foot_lines_v), _PLACES).tolist()
    # A clew below the tack is measured to the head-tack line, where the luff would run on.
    perpendicular = sail.figures.c[0] if grid.clew[0] >= 0 else grid.clew[1]
    # A corner that lies on the datum line must not be rounded off it.
    widths = sorted({0.0: round(sail.figures.c[0], _PLACES), **dict(widths)}.items())
    return Profile(Shape(widths, depths, perpendicular), Doubt(room.c, room.h, room.E))


def held_against(
    found: MeasuredPart,
    geometry: Geometry | None,
    certified: Limits | SparLimits,
    decision: Decision,
    deck_mm: float = 0,
) -> Comparison:
    if isinstance(found, MeasuredSpar):
        assert isinstance(certified, SparLimits)
        lines = _spar_lines(found, certified, deck_mm)
        return compared(Fit(overall(lines), 0, lines), decision, one_sided=found.views < 2)
    assert isinstance(certified, Limits)
    assert geometry is not None
    assert geometry.profile is not None
    fit = _sail_fit(found, geometry.profile, certified, decision)
    return compared(fit, decision, one_sided=found.lift_mm is None)


def compared(fit: Fit, decision: Decision, *, one_sided: bool = False) -> Comparison:
    lines = [_compared_line(line, decision) for line in fit.lines]
    excess_mm = {line.symbol: round(line.excess_mm, 2) for line in fit.lines}
    result = Comparison(fit.verdict, round(fit.shift_mm, 2), excess_mm, [], lines, decision)
    result = concluded(result, lines, failed=fit.verdict is Verdict.FAIL)
    if decision is Decision.SCREEN and result.verdict is Verdict.CHECK_BY_HAND:
        return replace(result, another_view=one_sided)
    return result


def _compared_line(line: Line, decision: Decision) -> ComparedLine:
    read = line.symbol, line.limit_mm, round(line.found_mm, 2), round(line.doubt_mm, 2)
    if decision is Decision.STRICT:
        return ComparedLine(*read, line.verdict)
    return ComparedLine(*read, screened(line), round(line.most_over_mm, 2))


def _sail_fit(found: MeasuredSail, profile: Profile, limits: Limits, decision: Decision) -> Fit:
    doubt = Doubt(found.uncertainty.c, found.uncertainty.h, found.uncertainty.E)
    if decision is Decision.STRICT:
        return fit_sail(profile.shape, limits, doubt)
    widest = [max(each) for each in zip(doubt.c, profile.headroom.c, strict=True)]
    return screen_sail(profile.shape, limits, replace(doubt, c=widest), profile.headroom)


def _spar_lines(found: MeasuredSpar, certified: SparLimits, deck_mm: float) -> list[Line]:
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

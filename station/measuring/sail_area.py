"""A sail's area before any rounding, and its interval."""

from dataclasses import replace

import numpy as np

from rules.ten_rater.areas import FOOT_PITCH_MM, WIDTH_PITCH_MM
from station.measuring.results import SailLengths


def with_areas(lengths: SailLengths, doubts: SailLengths) -> tuple[SailLengths, SailLengths]:
    """Neighbouring widths share most of their error, so all figures are taken to err one way."""
    area_mm2 = _area_mm2(lengths.c, lengths.h, lengths.E)
    c, h = np.add(lengths.c, doubts.c).tolist(), np.add(lengths.h, doubts.h).tolist()
    half_width_mm2 = abs(_area_mm2(c, h, lengths.E + doubts.E) - area_mm2)
    return (
        replace(lengths, area_mm2=round(area_mm2, 1)),
        replace(doubts, area_mm2=round(half_width_mm2, 1)),
    )


def _area_mm2(c: list[float], h: list[float], E: float) -> float:
    """K.2.3 and L.5, which `rules` works only in whole millimetres."""
    head_mm = c[-1] - E * (c[-2:][0] - c[-1]) / WIDTH_PITCH_MM
    return _strips(c, WIDTH_PITCH_MM) + E * (c[-1] + head_mm) / 2 + _strips(h, FOOT_PITCH_MM)


def _strips(ordinates: list[float], pitch_mm: int) -> float:
    return pitch_mm * (sum(ordinates[1:]) + sum(ordinates[:-1])) / 2

"""Lays out the plan of the table: the mat from above, with the places round it."""

from dataclasses import dataclass

from vision.find.coverage import Coverage

_SPOTS_ACROSS = 26  # The drawing's width, in radii of a numbered spot.
_MARGIN_SPOTS = 1.6


@dataclass(frozen=True)
class Frame:
    """In mat millimetres. `spot` is the radius of the mark for a place."""

    box: tuple[float, float, float, float]
    spot: float


def plan_frame(coverage: Coverage) -> Frame:
    places = [*coverage.mat_mm, *coverage.eyes_mm, *filter(None, [coverage.stand_mm])]
    (left, right), (top, bottom) = ((min(axis), max(axis)) for axis in zip(*places, strict=True))
    spot = max(right - left, bottom - top) / _SPOTS_ACROSS
    margin = _MARGIN_SPOTS * spot
    width, height = right - left + 2 * margin, bottom - top + 2 * margin
    return Frame((left - margin, top - margin, width, height), spot)

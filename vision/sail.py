"""Measures a sail: the rule's figures, each with a 95 % interval."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from calibration.arrays import Floats
from calibration.plane import Plane
from vision.attachments import Attachments, luff_attachments
from vision.errors import VisionError
from vision.intervals import half_width
from vision.sail_grid import Pitches, SailGrid, lay_grid
from vision.sail_outline import Luff, Outline, Tracing, trace_sail
from vision.silhouette import find_silhouette

_BY_HAND_PX = 0.7
_NEAR_THE_RIM_MM = 12


@dataclass(frozen=True)
class SailFigures:
    c: tuple[float, ...]
    h: tuple[float, ...]
    E: float
    luff_mm: float


@dataclass(frozen=True)
class SailMeasurement:
    """`uncertainty` holds half-widths of 95 % intervals."""

    figures: SailFigures
    uncertainty: SailFigures
    outline: Outline
    grid: SailGrid
    attachments: Attachments | None
    warnings: tuple[str, ...]


class _EdgeErrors(Protocol):
    def sigma_mm(self, points_mm: Floats) -> Floats: ...

    def bias_at(self, points_mm: Floats) -> Floats: ...


@dataclass(frozen=True)
class _MarkedEdge:
    sigma: float

    def sigma_mm(self, points_mm: Floats) -> Floats:
        return np.full(len(points_mm), self.sigma)

    def bias_at(self, points_mm: Floats) -> Floats:
        return np.zeros(len(points_mm))


@dataclass(frozen=True)
class _Errors:
    """Standard errors in mm: of each edge, and of the corners' heights."""

    luff: _EdgeErrors
    leech: _EdgeErrors
    foot: _EdgeErrors
    head: float
    tack: float
    clew: float


def measure_sail(
    plane: Plane,
    pitches: Pitches,
    *,
    luff: Luff = "straighter",
    tack_mark_mm: Floats | None = None,
    groove_mm: float = 0.0,
) -> SailMeasurement:
    """`groove_mm` is the width of a bolt rope, or of whatever else the mast's groove holds."""
    silhouette = find_silhouette(plane, "sail")
    try:
        tracing = trace_sail(plane, silhouette, luff, tack_mark_mm)
    except VisionError as error:
        if silhouette.clearance_mm(silhouette.contour_mm) > _NEAR_THE_RIM_MM:
            raise
        raise VisionError(
            f"The sail almost touches the field's edge: move it 20 mm in. {error}"
        ) from None
    outline, warnings = tracing.outline, [*silhouette.warnings, *tracing.warnings]
    attachments = luff_attachments(plane, tracing.luff) if tracing.luff.on_the_mat else None
    if attachments is not None:
        warnings.append(attachments.report())
    if groove_mm:
        outline = _behind_groove(outline, tracing, groove_mm)
        warnings.append(f"Widths start {groove_mm:g} mm in from the luff's edge (G.1.4 g).")
    errors = _Errors(
        tracing.luff,
        tracing.leech,
        tracing.foot,
        tracing.head_sigma_mm,
        tracing.tack_sigma_mm,
        tracing.clew_sigma_mm,
    )
    return _read(plane, outline, pitches, errors, attachments, warnings)


def measure_marked_sail(plane: Plane, outline: Outline, pitches: Pitches) -> SailMeasurement:
    """From an outline that a person placed or corrected, to within about a pixel."""
    plane.require_markers_round(outline.points)
    sigma = max(_BY_HAND_PX, plane.blur_px / 2) * plane.mm_per_px
    edge = _MarkedEdge(sigma)
    errors = _Errors(edge, edge, edge, sigma, sigma, sigma)
    return _read(plane, outline, pitches, errors, None, [])


def _behind_groove(outline: Outline, tracing: Tracing, groove_mm: float) -> Outline:
    frame = tracing.luff.frame
    luff = outline.luff - frame.out * groove_mm
    foot_u, foot_v = frame.from_mat(outline.foot)
    tack_v, head_v = frame.from_mat(luff[[0, -1]])[1]
    luff[0] = frame.to_mat(float(np.interp(tack_v, foot_v, foot_u)), tack_v)
    luff = np.vstack([luff[0], luff[1:][frame.from_mat(luff[1:])[0] > frame.from_mat(luff[0])[0]]])
    leech = outline.leech[frame.from_mat(outline.leech)[1] < head_v]
    return Outline(
        luff, np.vstack([luff[-1], leech]), np.vstack([outline.foot[foot_v < tack_v], luff[0]])
    )


def _read(
    plane: Plane,
    outline: Outline,
    pitches: Pitches,
    errors: _Errors,
    attachments: Attachments | None,
    warnings: list[str],
) -> SailMeasurement:
    grid = lay_grid(outline, pitches)
    figures = SailFigures(tuple(grid.c.tolist()), tuple(grid.h.tolist()), grid.E, grid.luff_mm)
    uncertainty = _uncertainty(plane, grid, errors)
    if min(grid.E, pitches.width_mm - grid.E) < uncertainty.E:
        warnings.append("The head is on a grid line: a ruler may find one width more or fewer.")
    return SailMeasurement(figures, uncertainty, outline, grid, attachments, tuple(warnings))


def _uncertainty(plane: Plane, grid: SailGrid, errors: _Errors) -> SailFigures:
    frame, lines, feet = grid.frame, grid.width_lines_u, grid.foot_lines_v
    datum = errors.clew if grid.tack_u < 0 else errors.tack
    ends = frame.to_mat(np.array([0.0, grid.top_u]), np.zeros(2))
    height = float(plane.length_sigma_mm(ends[:1], ends[1:])[0])
    forward, aft = (frame.to_mat(lines, side) for side in grid.sides_at(lines))
    # A line that is laid a little high or low reads another width where the sail tapers.
    slip = np.hypot(datum, height * lines / grid.top_u)
    slip[0] = 0
    taper = np.abs(grid.widths_at(lines + slip) - grid.widths_at(lines - slip)) / 2
    c = half_width(
        plane.length_sigma_mm(forward, aft),
        errors.luff.sigma_mm(forward),
        errors.leech.sigma_mm(aft),
        errors.luff.bias_at(forward) + errors.leech.bias_at(aft),
        taper,
    )
    soles = frame.to_mat(grid.foot_at(feet), feet)
    clew = np.broadcast_to(frame.to_mat(*grid.clew), soles.shape)
    h = half_width(
        plane.length_sigma_mm(soles, clew),
        errors.foot.sigma_mm(soles),
        errors.foot.bias_at(soles),
        datum,
    )
    E = half_width(height, errors.head, datum)
    luff = half_width(height, errors.head, errors.tack)
    return SailFigures(tuple(c.tolist()), tuple(h.tolist()), float(E), float(luff))

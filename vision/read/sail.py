"""A sail's figures, each with its 95 % interval, and those that only a ruler can settle."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from calibration import Mat
from calibration.arrays import Flags, Floats, lengths
from vision.read.grid import SailGrid
from vision.read.intervals import UNSURE_MM, half_width, print_sigma_mm
from vision.read.thresholds import READ


@dataclass(frozen=True)
class SailFigures:
    c: tuple[float, ...]
    h: tuple[float, ...]
    E: float
    luff_mm: float


class EdgeErrors(Protocol):
    def errors_at(self, points_mm: Floats) -> tuple[Floats, Floats]:
        """Outward: (n, causes) standard errors that edges share, and each point's own."""

    def unsure_at(self, points_mm: Floats) -> Flags: ...


@dataclass(frozen=True, eq=False)
class _Places:
    """Points of the outline in the grid's frame, and the errors of the edge at each."""

    shared: Floats
    own: Floats
    unsure: Flags

    @classmethod
    def on(
        cls, edge: EdgeErrors, grid: SailGrid, u: Floats | float, v: Floats | float
    ) -> "_Places":
        points_mm = np.atleast_2d(grid.frame.to_mat(*np.broadcast_arrays(u, v)))
        return cls(*edge.errors_at(points_mm), edge.unsure_at(points_mm))


def _corner(side: EdgeErrors, foot: EdgeErrors, grid: SailGrid, u: float, v: float) -> _Places:
    """Its errors downward. An error in its side slides it along the foot, which may slope."""
    own, beside = _Places.on(foot, grid, u, v), _Places.on(side, grid, u, v)
    run_mm = 10
    rise = (u - grid.foot_at(np.array([v - np.copysign(run_mm, v - run_mm)]))) / run_mm
    return _Places(
        own.shared - rise * beside.shared, np.hypot(own.own, rise * beside.own), own.unsure
    )


def figures_of(grid: SailGrid) -> SailFigures:
    return SailFigures(tuple(grid.c.tolist()), tuple(grid.h.tolist()), grid.E, grid.luff_mm)


def intervals_of(
    grid: SailGrid, mat: Mat, edges: Sequence[EdgeErrors], *, sliding: bool = False
) -> tuple[SailFigures, list[str]]:
    """The half-widths, and the symbols that rest on an unsure luff, leech, foot or top.

    For a sail that is `sliding` on the grid (C.8.1 b), an error in its datum line is only a shift.
    """
    luff, leech, foot, top = edges
    lines, feet, frame = grid.width_lines_u, grid.foot_lines_v, grid.frame
    forward_v, aft_v = grid.sides_at(lines)
    forward, aft = _Places.on(luff, grid, lines, forward_v), _Places.on(leech, grid, lines, aft_v)
    soles = _Places.on(foot, grid, grid.foot_at(feet), feet)
    head, tack = _Places.on(top, grid, grid.top_u, 0.0), _corner(luff, foot, grid, grid.tack_u, 0.0)
    datum = _corner(leech, foot, grid, *grid.clew) if grid.tack_u < 0 else tack
    if sliding:
        datum = _Places(0 * datum.shared, 0 * datum.own, datum.unsure)
    # The foot's errors point down. A line that is laid low reads more where the sail tapers.
    taper = (grid.widths_at(lines + 1) - grid.widths_at(lines + 3)) / 2
    c = half_width(
        lengths(forward.shared + aft.shared + taper[:, None] * datum.shared),
        forward.own,
        aft.own,
        READ.girth_sigma * grid.c,
        READ.bridging_sigma_mm,
        READ.corner_sigma_mm * (lines == 0),
        print_sigma_mm(mat, np.multiply.outer(grid.c, frame.out)),
        taper * print_sigma_mm(mat, np.multiply.outer(lines, frame.along)),
    )
    h = half_width(lengths(soles.shared - datum.shared), soles.own, datum.own, READ.corner_sigma_mm)
    along = np.hypot(print_sigma_mm(mat, grid.top_u * frame.along), READ.corner_sigma_mm)
    E, length = (
        half_width(lengths(head.shared + low.shared), head.own, low.own, along)
        for low in (datum, tack)
    )
    c[forward.unsure | aft.unsure] = h[soles.unsure | datum.unsure] = UNSURE_MM
    E[head.unsure | datum.unsure] = length[head.unsure | tack.unsure] = UNSURE_MM
    symbols = [*(f"c{n}" for n in range(len(c))), "E", *(f"h{n}" for n in range(len(h))), "luff"]
    by_hand = [
        s for s, doubt in zip(symbols, [*c, *E, *h, *length], strict=True) if doubt >= UNSURE_MM
    ]
    return SailFigures(tuple(c.tolist()), tuple(h.tolist()), float(E[0]), float(length[0])), by_hand

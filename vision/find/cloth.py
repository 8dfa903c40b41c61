"""Searches a silhouette for the one sail that lies wholly on the field, and gives its coarse edges."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats, lengths, quarter_turn, unit
from calibration.message import _
from vision.curves import Curve, fair_curve
from vision.errors import Gap, VisionError
from vision.find.silhouette import Silhouette
from vision.find.spars import RoughSpar
from vision.find.thresholds import FIND
from vision.frame import Frame


@dataclass(frozen=True, eq=False)
class RoughEdge:
    """It runs from 0 to `length_mm` along its frame."""

    frame: Frame
    length_mm: float
    guide: Curve

    @property
    def points_mm(self) -> Floats:
        u = np.linspace(0, self.length_mm, 100)
        return self.frame.to_mat(u, self.guide(u))

    def gap_to(self, spar: RoughSpar) -> float:
        """The greatest along most of this edge. It is infinite if the spar does not run beside it."""
        beside = spar.holds(self.points_mm, FIND.own_boom_gap_mm)
        return float(np.sort(np.where(beside, spar.gap_mm(self.points_mm), np.inf))[75])


@dataclass(frozen=True, eq=False)
class RoughSail:
    """Both `sides` run from the foot up, and the foot from the first to the second.

    `body_mm` is the cloth's contour without its thin parts. `beside_another` is set where other
    cloth, which runs off the field, was passed over.
    """

    sides: tuple[RoughEdge, RoughEdge]
    foot: RoughEdge
    body_mm: Floats
    beside_another: bool = False

    def mast_of(self, side: RoughEdge, spars: Sequence[RoughSpar]) -> RoughSpar | None:
        return next((spar for spar in spars if side.gap_to(spar) < FIND.own_spar_gap_mm), None)

    def boom_of(self, spars: Sequence[RoughSpar]) -> RoughSpar | None:
        near = [spar for spar in spars if self.foot.gap_to(spar) < FIND.own_boom_gap_mm]
        return min(near, key=self.foot.gap_to, default=None)


def pieces_of_cloth(silhouette: Silhouette, spars: Sequence[RoughSpar]) -> list[Floats]:
    """The contour of each wide thing that is left without spars and cords, the largest first."""
    raster, mask = silhouette.raster, silhouette.mask.copy()
    for spar in spars:
        mask[raster.filled(spar.outline_mm(raster.pitch_mm)) > 0] = 0
    pieces = raster.contours_mm(raster.without_thin_parts(mask, FIND.thin_part_mm))
    return [
        each for each in pieces if cv2.contourArea(each.astype(np.float32)) > FIND.least_area_mm2
    ]


def find_sail(silhouette: Silhouette, spars: Sequence[RoughSpar]) -> RoughSail:
    pieces = pieces_of_cloth(silhouette, spars)
    faults = [silhouette.cut_off(piece, _("sail")) for piece in pieces]
    whole = [piece for piece, fault in zip(pieces, faults, strict=True) if not fault]
    sails = [(body, edges) for body in whole if (edges := _three_edges(body))]
    if len(sails) > 1:
        raise VisionError(
            _(
                "Two sails lie wholly on the field. Slide one of them off it, and take the photos again."
            ),
            "two-sails",
            [body.mean(axis=0) for body, _edges in sails],
        )
    if not sails:
        faults.sort(key=lambda fault: not isinstance(fault, Gap))  # Another photo would mend a gap.
        raise next(filter(None, faults), None) or _no_sail(
            [*pieces, *(s.axis_mm for s in spars if s.length_mm > FIND.rival_spar[0])]
        )
    body, edges = sails[0]
    middle_mm, pitch_mm = body.mean(axis=0), silhouette.raster.pitch_mm
    first, second, foot = (_rough_edge(each, middle_mm, pitch_mm) for each in edges)
    silhouette.require_in_every_look([edge.points_mm for edge in (first, second, foot)])
    return RoughSail((first, second), foot, body, beside_another=any(faults))


def _rough_edge(points: Floats, middle: Floats, pitch_mm: float) -> RoughEdge:
    frame = Frame.between(points[0], points[-1], middle)
    u, v = frame.from_mat(points)
    blunted_mm = FIND.thin_part_mm / 2
    inner = np.flatnonzero((u > blunted_mm) & (u < u[-1] - blunted_mm))
    inner = inner[np.argsort(u[inner])][::3]
    guide, _on_it = fair_curve(u[inner], v[inner], pitch_mm / 2, FIND.guide_stiffness_mm)
    return RoughEdge(frame, float(u[-1]), guide)


def _three_edges(body: Floats) -> list[Floats] | None:
    """The two long sides, each from the foot up, and the foot. None unless it is shaped like a sail."""
    moments = cv2.moments(body.astype(np.float32))
    centre = np.array([moments["m10"], moments["m01"]]) / moments["m00"]
    spread = [[moments["mu20"], moments["mu11"]], [moments["mu11"], moments["mu02"]]]
    up = np.linalg.eigh(spread)[1][:, 1]
    heights = (body - centre) @ up
    up = up if heights.max() > -heights.min() else -up  # The head is the far end from the middle.
    side = quarter_turn(up)
    corners = [
        int(np.argmax(body @ (x * side + y * up))) for x, y in ((1, -1), (1, 1), (-1, 1), (-1, -1))
    ]
    # A steep foot leans the corners, so take each again halfway between its own two edges.
    for _round in range(2):
        for low, high, other in ((0, 1, 3), (3, 2, 0)):
            corner = body[corners[low]]
            outward = unit(corner - body[corners[high]]) + unit(corner - body[corners[other]])
            corners[low] = int(np.argmax(body @ outward))
    base, top = (lengths(body[corners[a]] - body[corners[b]]) for a, b in ((0, 3), (1, 2)))
    if (
        base < FIND.least_foot_mm
        or top > FIND.widest_head * base
        or np.ptp(heights) < FIND.least_aspect * base
        or moments["m00"] < FIND.least_fill * np.ptp(heights) * base
    ):
        return None
    return [_arc(body, corners[a], corners[b]) for a, b in ((0, 1), (3, 2), (0, 3))]


def _arc(contour: Floats, start: int, end: int) -> Floats:
    """The shorter way round from one index to another."""
    count = len(contour)
    forward = (end - start) % count
    steps = np.arange(forward + 1) if forward < count / 2 else -np.arange(count - forward + 1)
    return contour[(start + steps) % count]


def _no_sail(things_mm: Sequence[Floats]) -> VisionError:
    if things_mm:
        return VisionError(
            _(
                "The object on the mat is not shaped like a sail. Lay the sail out flat, with no "
                "other cloth touching it. Measure a mast or boom as a spar."
            ),
            "not-a-sail",
            [things_mm[0].mean(axis=0)],
        )
    return VisionError(
        _(
            "No sail was found on the mat. Lay it on the field, clear of the edges. If it lies "
            "there, it cannot be told from the colour under it: use the green mat, change the "
            "light, or use a ruler."
        ),
        "no-sail",
    )

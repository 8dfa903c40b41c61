"""Stage 5, unroll: an outline seen from above, with its heights, in; the flat pattern out.

A ruler pressed on the cloth reads its girth, which is a little more than the distance between its
edges. The belly cannot be seen on plain cloth, so that of a usual sail is allowed for.
"""

import numpy as np

from calibration.arrays import Floats, lengths
from vision.frame import Frame
from vision.join.corners import Edges
from vision.outline import Outline
from vision.read.thresholds import READ


def unrolled(outline: Outline, edges: Edges) -> Outline:
    """The tack stays in its place, and the luff keeps its direction."""
    tack, head, clew = outline.luff[0], outline.luff[-1], outline.foot[0]
    frame = Frame.between(tack, head, away_from=2 * tack - clew)
    luff_u, luff_v = frame.from_mat(outline.luff)
    leech_u, leech_v = frame.from_mat(edges.leech.points_mm)
    luff_z = edges.luff.height_at(outline.luff)
    widths = np.maximum(np.interp(luff_u, leech_u, leech_v) - luff_v, 1)
    rises = np.interp(luff_u, leech_u, edges.leech.height_at(edges.leech.points_mm)) - luff_z
    shaped = np.clip(edges.leech.heights_mm.max() / READ.shaped_lift_mm, 0, 1) ** 2
    # An arc of depth b over c is longer by 8 b² / 3 c.
    curl = np.minimum(READ.curl * (rises / widths) ** 2, READ.most_stretch)
    stretch = shaped * 8 / 3 * READ.camber**2 + curl
    steps = lengths(np.diff(outline.luff, axis=0))
    longer = np.cumsum([0, *(np.hypot(steps, np.diff(luff_z)) - steps)])

    def flat(points_mm: Floats) -> Floats:
        u, v = frame.from_mat(points_mm)
        aft = v - np.interp(u, luff_u, luff_v)
        return frame.to_mat(
            u + np.interp(u, luff_u, longer), v + aft * np.interp(u, luff_u, stretch)
        )

    return outline.moved(flat)

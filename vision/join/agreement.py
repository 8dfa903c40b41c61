"""Whether the photos of a set show one sail, lying still."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from calibration.arrays import Flags, Floats
from calibration.message import _
from calibration.rounding import shown
from vision.errors import VisionError, disagreement
from vision.join.lie import Lift
from vision.join.rays import Sighting, Solution

_CLASH_MM, _CLASH_SIGMAS = 0.35, 3.5
_BELOW_THE_MAT_MM = 1.0
_MOVED_SHARE = 0.5  # Of the nodes that two photos share on an edge.
_USUAL_REST_MM, _HIGHEST_REST_MM = 0.5, 1.7  # Of the lowest edge, above where a luff is expected.
_LOWEST = 10  # Per cent.
_MEASURED_MM = 0.6  # A height with a larger standard error is partly assumed.
_MOST_LIFT_MM = 20
# Where heights are seen only in the overlap of two halves, a slide explains them better.
_MOST_LIFT_AT_A_SEAM_MM, _SELDOM = 12, 0.25
_FEWEST_SHARED = 4  # Nodes. A smaller overlap cannot show that a whole edge has moved.


def clashing(sighting: Sighting, misses_mm: Floats, solution: Solution) -> Flags:
    """Where photos differ, or meet only below the mat, as a shadow's edge and the cloth's do."""
    floor_mm = -_BELOW_THE_MAT_MM - _CLASH_SIGMAS * solution.height_sigma_mm[sighting.nodes]
    differ = np.abs(misses_mm) > _CLASH_MM + _CLASH_SIGMAS * sighting.sigma_mm
    return differ | (solution.heights_mm[sighting.nodes] < floor_mm)


def require_one_sail(
    sightings: Sequence[Sequence[Sighting]], misses: dict[Sighting, Floats], solution: Solution
) -> None:
    """`sightings` are those of the luff, the leech, the foot and the top."""
    clashes = []
    for edge in sightings[:3]:
        for first, second in combinations(edge, 2):
            shared, here, there = np.intersect1d(first.nodes, second.nodes, return_indices=True)
            bad = [each.nodes[clashing(each, misses[each], solution)] for each in (first, second)]
            moved = np.isin(shared, np.concatenate(bad)).sum() > _MOVED_SHARE * max(
                len(shared), _FEWEST_SHARED
            )
            # A slide along the table shows only on the leech, and there only by its slope.
            if edge is sightings[1] and len(shared) >= _FEWEST_SHARED:
                apart_mm = abs(np.median(misses[first][here] - misses[second][there]))
                sigma_mm = np.median(np.hypot(first.sigma_mm[here], second.sigma_mm[there]))
                moved |= apart_mm > _CLASH_MM + sigma_mm
            if moved:
                clashes.append((first.photo.number, second.photo.number))
    if clashes:
        raise disagreement(clashes)
    seldom_seen = np.mean(solution.height_sigma_mm < _MEASURED_MM) < _SELDOM
    limit_mm = _MOST_LIFT_AT_A_SEAM_MM if seldom_seen else _MOST_LIFT_MM
    if (highest_mm := solution.heights_mm.max()) > limit_mm:
        raise VisionError(
            _(
                "An edge seems to stand {0} mm off the mat. If it does, lay a weight on the cloth "
                "there, clear of the edge. If not, the sail has moved. Take the photos again.",
                shown(highest_mm, 0),
            )
        )


def allowing_for_a_nudge(
    sightings: Sequence[Sighting],
    solution: Solution,
    along_mm: Floats,
    on_luff: Flags,
    luff_lift: Lift,
) -> Solution:
    """A shift across the table looks like height, so a sail that seems to float may have moved.

    Each third of its length should rest on the mat or on its spar somewhere. What it lacks of
    that becomes a doubt of every height. `along_mm` is each node's place along the luff.
    """
    measured = solution.height_sigma_mm < _MEASURED_MM
    thirds = np.digitize(along_mm, np.linspace(along_mm.min(), along_mm.max(), 4)[1:-1])
    parts = (measured & (thirds == third) for third in range(3))
    rests_mm = [
        np.percentile(solution.heights_mm[part], _LOWEST)
        for part in parts
        if np.sum(part & on_luff) > _FEWEST_SHARED  # A leech alone may well stand off the mat.
    ]
    floats_mm = max(rests_mm, default=0) - luff_lift.mean_mm
    if floats_mm > _HIGHEST_REST_MM:
        raise VisionError(
            _(
                "The sail seems to float {0} mm above the mat, so it has probably moved between "
                "the photos. Take them all again, and move only the camera. If its edges do stand "
                "off the mat, turn it over.",
                shown(max(rests_mm), 0),
            )
        )
    doubt_mm = max(floats_mm - _USUAL_REST_MM, -min(rests_mm, default=0) - _USUAL_REST_MM / 2, 0)
    nodes = np.concatenate([each.nodes for each in sightings])
    leans = np.bincount(nodes, np.concatenate([each.leans for each in sightings]))
    column = doubt_mm * leans / np.bincount(nodes)
    return replace(solution, errors_mm=np.column_stack([solution.errors_mm, column]))

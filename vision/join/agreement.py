"""Whether the photos of a set show one sail, lying still."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from calibration.arrays import Flags, Floats
from vision.errors import VisionError, disagreement
from vision.join.lie import Lift
from vision.join.rays import Sighting, Solution

_CLASH_MM, _CLASH_SIGMAS = 0.35, 3.5
_BELOW_THE_MAT_MM = 1.0
_MOVED_SHARE = 0.5  # Of the nodes that two photos share on an edge.
_HIGHEST_REST_MM = 1.2  # Somewhere, a sail lies on the mat or on its spar.
_MOST_LIFT_MM = 20
_FEWEST_SHARED = 4  # Nodes. A smaller overlap cannot show that a whole edge has moved.


def clashing(sighting: Sighting, misses_mm: Floats, solution: Solution) -> Flags:
    """Where photos differ, or meet only below the mat, as a shadow's edge and the cloth's do."""
    floor_mm = -_BELOW_THE_MAT_MM - _CLASH_SIGMAS * solution.height_sigma_mm[sighting.nodes]
    differ = np.abs(misses_mm) > _CLASH_MM + _CLASH_SIGMAS * sighting.sigma_mm
    return differ | (solution.heights_mm[sighting.nodes] < floor_mm)


def require_one_sail(
    sightings: Sequence[Sequence[Sighting]],
    misses: dict[Sighting, Floats],
    solution: Solution,
    luff_lift: Lift,
) -> None:
    """A shift across the table looks like height, so a sail that seems to float has moved too."""
    lowest_mm = np.min(solution.heights_mm - solution.height_sigma_mm)
    floats = lowest_mm > _HIGHEST_REST_MM + luff_lift.mean_mm
    clashes = []
    for edge in sightings[:3]:
        for pair in combinations(edge, 2):
            shared = np.intersect1d(pair[0].nodes, pair[1].nodes)
            bad = [each.nodes[clashing(each, misses[each], solution)] for each in pair]
            share = np.isin(shared, np.concatenate(bad)).sum() / max(len(shared), _FEWEST_SHARED)
            if share > _MOVED_SHARE or (floats and len(shared)):
                clashes.append((pair[0].photo.number, pair[1].photo.number))
    if clashes:
        raise disagreement(clashes)
    if solution.heights_mm.max() > _MOST_LIFT_MM:
        raise VisionError(
            f"An edge stands {solution.heights_mm.max():.0f} mm off the mat, and the limit is "
            f"{_MOST_LIFT_MM} mm. Lay a weight on the cloth there, and take the photos again."
        )

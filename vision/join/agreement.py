"""Whether the photos of a set show one sail, lying still."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from calibration.arrays import Flags, Floats
from calibration.message import _
from calibration.rounding import shown
from vision.errors import VisionError, disagreement
from vision.join.height_priors import Lift
from vision.join.rays import Sighting, Solution
from vision.join.thresholds import JOIN


def clashing(sighting: Sighting, misses_mm: Floats, solution: Solution) -> Flags:
    """Where photos differ, or meet only below the mat, as a shadow's edge and the cloth's do."""
    floor_mm = -JOIN.below_the_mat_mm - JOIN.clash_sigmas * solution.height_sigma_mm[sighting.nodes]
    differ = np.abs(misses_mm) > JOIN.clash_mm + JOIN.clash_sigmas * sighting.sigma_mm
    return differ | (solution.heights_mm[sighting.nodes] < floor_mm)


def require_one_sail(
    sightings: Sequence[Sequence[Sighting]], misses: dict[Sighting, Floats], solution: Solution
) -> None:
    """`sightings` are those of the luff, the leech, the foot and the top."""
    clashes, places = [], []
    for edge in sightings[:3]:
        for first, second in combinations(edge, 2):
            shared, here, there = np.intersect1d(first.nodes, second.nodes, return_indices=True)
            bad = [each.nodes[clashing(each, misses[each], solution)] for each in (first, second)]
            moved = np.isin(shared, np.concatenate(bad)).sum() > JOIN.moved_share * max(
                len(shared), JOIN.fewest_shared
            )
            # A slide along the table shows only on the leech, and there only by its slope.
            if edge is sightings[1] and len(shared) >= JOIN.fewest_shared:
                apart_mm = abs(np.median(misses[first][here] - misses[second][there]))
                sigma_mm = np.median(np.hypot(first.sigma_mm[here], second.sigma_mm[there]))
                moved |= apart_mm > JOIN.clash_mm + sigma_mm
            if moved:
                clashes.append((first.photo.number, second.photo.number))
                places += list(first.seen_mm[here])
    if clashes:
        raise disagreement(clashes, places)
    seldom_seen = np.mean(solution.height_sigma_mm < JOIN.measured_height_mm) < 1 / 4
    limit_mm = JOIN.most_lift_at_a_seam_mm if seldom_seen else JOIN.most_lift_mm
    if (highest_mm := solution.heights_mm.max()) > limit_mm:
        raise VisionError(
            _(
                "An edge seems to stand {0} mm off the mat. If it does, lay a weight on the cloth "
                "there, clear of the edge. If not, the sail has moved. Take the photos again.",
                shown(highest_mm, 0),
            ),
            "lifted",
            [
                at
                for each in misses
                for at in each.seen_mm[solution.heights_mm[each.nodes] > limit_mm]
            ],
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
    measured = solution.height_sigma_mm < JOIN.measured_height_mm
    thirds = np.digitize(along_mm, np.linspace(along_mm.min(), along_mm.max(), 4)[1:-1])
    parts = (measured & (thirds == third) for third in range(3))
    rests_mm = [
        np.percentile(solution.heights_mm[part], 10)
        for part in parts
        if np.sum(part & on_luff) > JOIN.fewest_shared  # A leech alone may well stand off the mat.
    ]
    floats_mm = max(rests_mm, default=0) - luff_lift.mean_mm
    if floats_mm > JOIN.highest_rest_mm:
        raise VisionError(
            _(
                "The sail seems to float {0} mm above the mat, so it has probably moved between "
                "the photos. Take them all again, and move only the camera. If its edges do stand "
                "off the mat, turn it over.",
                shown(max(rests_mm), 0),
            ),
            "moved",
            np.vstack([each.seen_mm[on_luff[each.nodes]] for each in sightings]),
        )
    doubt_mm = max(
        floats_mm - JOIN.usual_rest_mm, -min(rests_mm, default=0) - JOIN.usual_rest_mm / 2, 0
    )
    nodes = np.concatenate([each.nodes for each in sightings])
    leans = np.bincount(nodes, np.concatenate([each.leans for each in sightings]))
    column = doubt_mm * leans / np.bincount(nodes)
    return replace(solution, errors_mm=np.column_stack([solution.errors_mm, column]))

"""Places points in space from the rays that several photos send through them.

A point that stands z off the mat is seen z times the camera's lean away from its place. Photos
from opposite sides lean opposite ways, and so give z. Where they do not, as with one photo, z
keeps the value that is expected of it, and its spread goes into the error. Both are one
generalised least-squares problem.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats, lengths
from vision.join.thresholds import JOIN
from vision.place import Photo


@dataclass(frozen=True, eq=False)
class Sighting:
    """One trace at some nodes: where each is seen, and how far out along its normal that is."""

    photo: Photo
    nodes: np.ndarray
    seen_mm: Floats
    normals: Floats
    offsets_mm: Floats
    sigma_mm: Floats

    @property
    def leans(self) -> Floats:
        return np.sum(self.photo.view.camera.lean(self.seen_mm) * self.normals, axis=1)


@dataclass(frozen=True, eq=False)
class Expected:
    """The nodes' heights before any photo is seen."""

    mean_mm: Floats
    covariance: Floats


@dataclass(frozen=True, eq=False)
class Solution:
    """For each node its offset and height. Each column of `errors_mm` is an independent standard
    error of the offsets. `misses_mm` is what is left of each sighting."""

    offsets_mm: Floats
    errors_mm: Floats
    heights_mm: Floats
    height_sigma_mm: Floats
    misses_mm: list[Floats]


def matern_kernel(points_mm: Floats, over_mm: float) -> Floats:
    """The correlation between every two points of something smooth (Matérn, 3/2)."""
    apart = np.sqrt(3) * lengths(points_mm[:, None] - points_mm) / over_mm
    return (1 + apart) * np.exp(-apart)


def intersected(sightings: Sequence[Sighting], expected: Expected) -> Solution:
    """Every node must be in a sighting."""
    nodes, leans, offsets = (
        np.concatenate([getattr(each, name) for each in sightings])
        for name in ("nodes", "leans", "offsets_mm")
    )
    picks = np.eye(len(expected.mean_mm))[nodes]
    with_height = expected.covariance[:, nodes] * leans
    weights = np.linalg.inv(leans[:, None] * with_height[nodes] + _own_errors(sightings))
    level = offsets - leans * expected.mean_mm[nodes]
    weighted = picks.T @ weights
    covariance = np.linalg.inv(weighted @ picks)
    found = covariance @ weighted @ level
    unexplained = weights - weighted.T @ covariance @ weighted
    heights = expected.mean_mm + with_height @ weights @ (level - found[nodes])
    variances = np.diag(expected.covariance) - np.sum((with_height @ unexplained) * with_height, 1)
    misses = offsets - found[nodes] - leans * heights[nodes]
    return Solution(
        found,
        np.linalg.cholesky((covariance + covariance.T) / 2),
        heights,
        np.sqrt(np.maximum(variances, 0)),
        np.split(misses, np.cumsum([len(each.nodes) for each in sightings])[:-1]),
    )


def _own_errors(sightings: Sequence[Sighting]) -> Floats:
    """The covariance of the sightings that comes from the edges and from the cameras."""
    counts = [len(each.nodes) for each in sightings]
    points = np.vstack([each.seen_mm for each in sightings])
    sigma = np.concatenate([each.sigma_mm for each in sightings])
    traces = np.repeat(np.arange(len(sightings)), counts)
    photos = np.repeat([each.photo.number for each in sightings], counts)
    unmodelled = np.repeat([each.photo.view.unmodelled_mm for each in sightings], counts)
    placing = np.vstack(
        [each.photo.view.errors_mm(each.seen_mm, each.normals) for each in sightings]
    )
    local = (matern_kernel(points, JOIN.local_mm) + np.eye(len(points))) / 2
    along = JOIN.trace_share + JOIN.local_share * local
    return (
        np.outer(sigma, sigma) * (JOIN.common_share + (traces[:, None] == traces) * along)
        + np.outer(unmodelled, unmodelled)
        * (photos[:, None] == photos)
        * matern_kernel(points, JOIN.unmodelled_over_mm)
        + placing @ placing.T
    )

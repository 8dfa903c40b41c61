"""Corrects the stretches of a sail's edges where the cloth is dark or as bright as the field."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calibration.arrays import Floats, lengths
from calibration.plane import Plane
from vision.curves import running_median
from vision.edge import Edge
from vision.edge_model import EdgeModel, Pools

_DOUBTFUL_BLURS = 0.135
_COLOUR_CHANGE_CODES = 25
_FEWEST_POINTS, _MOST_POINTS = 10, 600


def corrected_for_colour(plane: Plane, edges: Sequence[Edge]) -> list[Edge]:
    """One fit serves all the edges. White and frosted cloth need none, and cost nothing."""
    least_bias_mm = _DOUBTFUL_BLURS * max(plane.blur_px, 1) * plane.mm_per_px
    pools = [
        (number, points)
        for number, edge in enumerate(edges)
        for points in _stretches(edge)
        if edge.on_the_mat and np.median(edge.bias_mm[points]) > least_bias_mm
    ]
    if not pools:
        return list(edges)
    shifts, errors = EdgeModel(plane).corrections(
        np.vstack(
            [
                edges[n].frame.to_mat(edges[n].u[at], running_median(edges[n].found[at], 15))
                for n, at in pools
            ]
        ),
        np.vstack([np.tile(edges[n].frame.out, (len(at), 1)) for n, at in pools]),
        np.repeat(np.arange(len(pools)), [len(at) for _, at in pools]),
    )
    found = [edge.found.copy() for edge in edges]
    for (number, points), shift, error in zip(pools, shifts, errors, strict=True):
        doubt = 2 * np.median(edges[number].bias_mm[points])
        found[number][points] += shift * doubt**2 / (doubt**2 + error**2)
    return [replace(edge, found=each) for edge, each in zip(edges, found, strict=True)]


def _stretches(edge: Edge) -> list[Pools]:
    """The seen points, in runs of one colour."""
    seen = np.flatnonzero(edge.seen)
    colours: Floats = np.column_stack([running_median(c, 13) for c in edge.colours[seen].T])
    change = np.pad(lengths(colours[6:] - colours[:-6]), 3)
    peaks = (change > _COLOUR_CHANGE_CODES) & (lengths(np.diff(colours, axis=0, prepend=0)) > 8)
    runs = [run for run in np.split(seen, np.flatnonzero(peaks)) if len(run) >= _FEWEST_POINTS]
    return [part for run in runs for part in np.array_split(run, 1 + len(run) // _MOST_POINTS)]

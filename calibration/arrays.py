"""Array types, and the few operations on points that every module needs."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating]
Flags = NDArray[np.bool_]
Pixels = NDArray[np.uint8]


def lengths(vectors: ArrayLike) -> Floats:
    return np.linalg.norm(vectors, axis=-1)


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(lengths(vectors)[..., None], 1e-12)


def quarter_turn(vectors: Floats) -> Floats:
    """(x, y) to (-y, x): clockwise on the print, where y runs down."""
    return np.stack([-vectors[..., 1], vectors[..., 0]], axis=-1)


def cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def transformed(homography: Floats, points: Floats) -> Floats:
    mapped = points @ homography[:, :2].T + homography[:, 2]
    return mapped[..., :2] / mapped[..., 2:]


def rms(values: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def robust_sigma(residuals: Floats) -> float:
    """The standard deviation of the bulk of zero-mean residuals, whatever the outliers."""
    return 1.4826 * float(np.median(np.abs(residuals)))

"""Locates a step along a short line of pixels, to a fraction of one.

Steps are located in the picture's own codes, in which sharpening and JPEG's coarser colour are
symmetric and move nothing. The lens, however, mixes light before the tone curve, which carries
the brighter side of every edge outward. `tone` says by how much.
"""

import cv2
import numpy as np
from numpy.typing import NDArray

from calibration.arrays import Floats, Pixels

LUMINANCE = np.array([0.299, 0.587, 0.114], np.float32)  # JPEG keeps this mix at full size.
CODE_OFFSET = 14  # With it, sRGB codes are a pure power of light.


def sample_profiles(rgb: Pixels, points_px: Floats, normals: Floats, offsets_px: Floats) -> Floats:
    """(points, offsets, 3) codes along each point's unit normal."""
    points_px, normals, offsets_px = (
        a.astype(np.float32) for a in (points_px, normals, offsets_px)
    )
    x_px = points_px[:, :1] + normals[:, :1] * offsets_px
    y_px = points_px[:, 1:] + normals[:, 1:] * offsets_px
    return cv2.remap(rgb, x_px, y_px, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE).astype(
        np.float32
    )


def value_at(profiles: Floats, index: Floats) -> Floats:
    """Each profile at its own fractional index, or at a row of them."""
    count = profiles.shape[1]
    index = np.fmin(np.fmax(index, 0), count - 1.001)
    low = index.astype(int)
    share = (index - low).astype(profiles.dtype).reshape(*index.shape, *[1] * (profiles.ndim - 2))
    flat = profiles.reshape(-1, *profiles.shape[2:])
    low += count * np.arange(len(profiles)).reshape(-1, *[1] * (index.ndim - 1))
    return flat.take(low, axis=0) * (1 - share) + flat.take(low + 1, axis=0) * share


def step_centres(profiles: Floats, start: NDArray[np.number], plateau: float) -> Floats:
    """The index at which a rising profile is midway between its values `plateau` to each side.

    That holds at the centre of any symmetric blur, and needs the levels only close by, where
    a shadow or a hem has had the least room to change them. NaN where it is not near `start`.
    """
    centre, around = start.astype(float), np.array([-plateau, -0.5, 0, 0.5, plateau])
    for _ in range(5):
        low, before, here, after, high = value_at(profiles, centre[:, None] + around).T
        move = ((low + high) / 2 - here) / np.maximum(after - before, 1e-6)
        centre = centre + np.clip(move, -1, 1)
    inside = (centre >= 1) & (centre <= profiles.shape[1] - 2)
    settled = (np.abs(move) < 0.5) & (np.abs(centre - start) < plateau)
    return np.where(settled & inside, centre, np.nan)


def first_peak(slopes: Floats, least_share: float) -> NDArray[np.intp]:
    """The first summit of each row that reaches a share of its highest one."""
    high = slopes[:, :-1] >= least_share * slopes.max(axis=1, keepdims=True)
    summit = high & (slopes[:, :-1] >= slopes[:, 1:])
    return np.where(summit.any(axis=1), np.argmax(summit, axis=1), slopes.shape[1] - 1)


def plateau_for(blur_px: float) -> float:
    """How far from an edge its two sides have nearly reached their own levels."""
    return max(1.5, 2.2 * blur_px)

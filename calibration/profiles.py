"""Locates a step in brightness along a short line, to a fraction of a pixel.

The lens mixes light, not sRGB codes, so a blurred edge is symmetric only in linear light.
"""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from calibration.arrays import Floats, Pixels

LUMINANCE = np.array([0.299, 0.587, 0.114], np.float32)  # JPEG keeps this mix at full size.
_CODES = np.arange(256) / 255
LINEAR_FROM_SRGB = np.where(
    _CODES <= 0.04045, _CODES / 12.92, ((_CODES + 0.055) / 1.055) ** 2.4
).astype(np.float32)


@dataclass(frozen=True)
class Steps:
    """One entry a profile. `offset_px` is NaN where there is no step."""

    offset_px: Floats
    before: Floats
    after: Floats
    blur_px: Floats


def linear(rgb: Pixels) -> Floats:
    return np.asarray(cv2.LUT(rgb, LINEAR_FROM_SRGB))


def sample_light(rgb: Pixels, x_px: Floats, y_px: Floats) -> Floats:
    """Linear RGB at 2-D arrays of positions, interpolated after the codes are made linear."""
    x_px, y_px = x_px.astype(np.float32), y_px.astype(np.float32)
    left, top = np.floor(x_px), np.floor(y_px)
    across, down = x_px - left, y_px - top
    corners = [(left + dx, top + dy) for dy in (0, 1) for dx in (0, 1)]
    a, b, c, d = (
        linear(cv2.remap(rgb, x, y, cv2.INTER_NEAREST, None, cv2.BORDER_REPLICATE))  # type: ignore[arg-type]
        for x, y in corners
    )
    upper, lower = (cv2.blendLinear(p, q, 1 - across, across) for p, q in ((a, b), (c, d)))
    return np.asarray(cv2.blendLinear(upper, lower, 1 - down, down))


def sample_profiles(rgb: Pixels, points_px: Floats, normals: Floats, offsets_px: Floats) -> Floats:
    """(points, offsets, 3) linear RGB along each point's unit normal."""
    x_px = points_px[:, :1] + normals[:, :1] * offsets_px
    y_px = points_px[:, 1:] + normals[:, 1:] * offsets_px
    return sample_light(rgb, x_px, y_px)


def value_at(profiles: Floats, index: Floats) -> Floats:
    """Each profile at its own fractional index."""
    count = profiles.shape[1]
    index = np.fmin(np.fmax(index, 0), count - 1.001)
    low = index.astype(int)
    share = (index - low).reshape(-1, *[1] * (profiles.ndim - 2))
    flat, low = profiles.reshape(-1, *profiles.shape[2:]), low + count * np.arange(len(profiles))
    return flat.take(low, axis=0) * (1 - share) + flat.take(low + 1, axis=0) * share


def step_centres(profiles: Floats, start: NDArray[np.number], plateau: float) -> Floats:
    """The index at which a rising profile is midway between its values `plateau` to each side.

    That holds at the centre of any symmetric blur, and needs the levels only close by, where
    a shadow or a hem has had the least room to change them. NaN where it is not near `start`.
    """
    centre = start.astype(float)
    for _ in range(4):
        middle = (value_at(profiles, centre - plateau) + value_at(profiles, centre + plateau)) / 2
        slope = value_at(profiles, centre + 0.5) - value_at(profiles, centre - 0.5)
        move = (middle - value_at(profiles, centre)) / np.maximum(slope, 1e-6)
        centre = centre + np.clip(move, -1, 1)
    inside = (centre >= 1) & (centre <= profiles.shape[1] - 2)
    settled = (np.abs(move) < 0.5) & (np.abs(centre - start) < max(plateau, 1.5))
    return np.where(settled & inside, centre, np.nan)


def locate_steps(
    profiles: Floats, offsets_px: Floats, *, search_px: float, plateau_px: float
) -> Steps:
    """The steepest rise of each profile within `search_px` of offset zero."""
    pitch_px = float(offsets_px[1] - offsets_px[0])
    slopes = np.gradient(profiles, axis=1) / pitch_px
    start = np.argmax(np.where(np.abs(offsets_px) <= search_px, slopes, -np.inf), axis=1)
    plateau = plateau_px / pitch_px
    rise = value_at(profiles, start + plateau) - value_at(profiles, start - plateau)
    steepest = np.maximum(slopes[np.arange(len(start)), start], 1e-6)
    blur_px = np.maximum(rise, 0) / steepest / np.sqrt(2 * np.pi)
    plateau = min(plateau, plateau_for(float(np.median(blur_px))) / pitch_px)
    centre = step_centres(profiles, start, plateau)
    before, after = value_at(profiles, centre - plateau), value_at(profiles, centre + plateau)
    return Steps(offsets_px[0] + centre * pitch_px, before, after, blur_px)


def plateau_for(blur_px: float) -> float:
    """How far from an edge its two sides have nearly reached their own levels."""
    return max(1.5, 2.2 * blur_px)


def tone_contrast(first: Floats, second: Floats) -> Floats:
    """From -1 to 1. Sharpening and tone curves shift an edge in proportion to this."""
    a, b = np.sqrt(np.maximum(first, 1e-4)), np.sqrt(np.maximum(second, 1e-4))
    return (a - b) / (a + b)

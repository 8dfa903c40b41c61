"""What the empty field would look like in this photo, and what lies on it.

Light, shade and glare change smoothly, and an object has a sharp edge. So the field is what
can be reached from its rim without crossing an edge, whatever colour the light gives it.
"""

import cv2
import numpy as np

from calibration.arrays import Flags, Floats, Pixels, lengths
from calibration.profiles import CODE_OFFSET
from vision.colour import LEAST_CONTRAST, gain_and_tint, objectness

_EDGE_CODES_A_CELL = 1.5  # Clear film's edge is about twice as steep.
_ABOVE_NOISE = 3.5  # Times a median, which noise alone hardly ever reaches.
_SAME_HUE, _SAME_GAIN = 0.035, (0.6, 1.2)
_MOSTLY_FIELD = 0.3  # Of a region's cells. The others may lie in glare or shade.
_ONE_COLOUR_CODES = 15
# Blurs in cells of the coarse copy, each used only where the one before reaches no field.
_SPREADS = ((0.8, 1.0), (3.0, 1e-2), (10.0, 1e-4))
_DEEPEST_SHADOW = 0.26  # Better a little shadow in the silhouette than holes in black carbon.
_COARSE = 4
_SQUARE = np.ones((3, 3), np.uint8)
_ENOUGH_FOR_A_MEDIAN, _COMPARED = 10_000, 200


def foreground(rgb: Pixels, usable: Pixels, rim: Pixels) -> tuple[Pixels, Floats]:
    """1 where something lies on the field, and a coarse copy of the field's own colours.

    `rim` marks cells that are mostly field.
    """
    size = (rgb.shape[1], rgb.shape[0])
    rgb = np.asarray(cv2.medianBlur(rgb, 3))  # Takes out the printed grid.
    half = np.asarray(
        cv2.GaussianBlur(_halved(rgb).astype(np.float32) + CODE_OFFSET, (3, 3), 0), np.float32
    )
    field = _open_field(half, _halved(usable * 255) == 255, _halved(rim) > 0)
    if not field.any():
        return np.zeros_like(usable), half[::_COARSE, ::_COARSE]
    coarse = _spread(half, field)
    behind = cv2.resize(coarse, half.shape[1::-1]).reshape(-1, 3)
    clear = cv2.resize(field.astype(np.uint8), size, interpolation=cv2.INTER_NEAREST)

    def score(cells: np.ndarray) -> Floats:
        rows, columns = np.divmod(cells, size[0])
        colours = rgb.reshape(-1, 3).take(cells, axis=0).astype(np.float32) + CODE_OFFSET
        own = behind.take(rows // 2 * half.shape[1] + columns // 2, axis=0)
        return objectness(colours, own, _DEEPEST_SHADOW)

    noise = float(np.median(score(_some(np.flatnonzero(clear)))))
    doubtful, mask = np.flatnonzero(usable > clear), np.zeros(usable.size, np.uint8)
    mask[doubtful] = score(doubtful) > max(LEAST_CONTRAST, _ABOVE_NOISE * noise)
    return mask.reshape(usable.shape), coarse


def _some(values: np.ndarray) -> np.ndarray:
    return values[:: 1 + len(values) // _ENOUGH_FOR_A_MEDIAN]


def _halved(image: Pixels) -> Pixels:
    return np.asarray(cv2.resize(image, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA))


def _open_field(colours: Floats, usable: Flags, rim: Flags) -> Flags:
    if not (rim & usable).any():
        return np.zeros_like(usable)
    slopes = [cv2.Sobel(colours, cv2.CV_32F, dx, 1 - dx, scale=1 / 8) for dx in (0, 1)]
    squares = slopes[0] * slopes[0] + slopes[1] * slopes[1]
    steepness = np.sqrt(squares @ np.full(3, 1 / 3, np.float32))
    limit = max(_EDGE_CODES_A_CELL, _ABOVE_NOISE * float(np.median(_some(steepness[usable]))))
    edges = cv2.dilate((steepness > limit).astype(np.uint8), _SQUARE)
    count, regions = cv2.connectedComponents((usable & (edges == 0)).astype(np.uint8), None, 4)
    usual = _commonest(colours[rim & usable])
    gain, tint = gain_and_tint(colours[::2, ::2], usual)
    alike = (tint < _SAME_HUE * lengths(usual)) & (gain > _SAME_GAIN[0]) & (gain < _SAME_GAIN[1])
    sampled = regions[::2, ::2]
    matches = np.bincount(sampled[alike], minlength=count)
    is_field = matches > _MOSTLY_FIELD * np.bincount(sampled.ravel(), minlength=count)
    matches[0] = 0
    is_field[np.argmax(matches)] = True
    is_field[0] = False
    return is_field[regions]


def _commonest(colours: Floats) -> Floats:
    """The colour with the most others near it. A median would blend two large groups."""
    sample = colours[:: max(1, len(colours) // _COMPARED)]
    near = lengths(sample[:, None] - sample) < _ONE_COLOUR_CODES
    return np.median(sample[near[np.argmax(near.sum(axis=1))]], axis=0)


def _spread(colours: Floats, known: Flags) -> Floats:
    """The known colours, smoothed, and carried on under everything else."""
    weight = known.astype(np.float32)
    weighted = cv2.merge([channel * weight for channel in cv2.split(colours)] + [weight])
    small = cv2.resize(weighted, None, fx=1 / _COARSE, fy=1 / _COARSE, interpolation=cv2.INTER_AREA)
    total = np.zeros_like(small) + 1e-9 * small.mean(axis=(0, 1))
    for sigma, share in _SPREADS:
        total += share * cv2.GaussianBlur(small, (0, 0), sigma)
    return total[..., :3] / total[..., 3:]

"""What the empty field would look like in this photo.

Light, shade and glare change smoothly, and an object has a sharp edge. So the field is what
can be reached from its rim without crossing an edge, whatever colour the light gives it.
"""

import cv2
import numpy as np
from numpy.typing import NDArray

from calibration.arrays import Flags, Floats, Pixels, lengths
from vision.colour import CODE_OFFSET, gain_and_tint, objectness

_EDGE_CODES_PER_PX = 2.0
_SAME_HUE = 0.035
_LEAST_CONTRAST = 4.5


def foreground(rgb: Pixels, usable: Pixels, rim: Pixels) -> Pixels:
    """1 where something lies on the field. `rim` marks pixels that are mostly field."""
    size = (rgb.shape[1], rgb.shape[0])
    rgb = np.asarray(cv2.medianBlur(rgb, 3))  # Takes out the printed grid.
    half = cv2.GaussianBlur(_halved(rgb).astype(np.float32) + CODE_OFFSET, (0, 0), 0.8)
    field = _open_field(np.asarray(half), _halved(usable * 255) == 255, _halved(rim) > 0)
    if not field.any():
        return np.zeros_like(usable)
    background = _spread(np.asarray(half), field)
    clear = cv2.resize(field.astype(np.uint8), size, interpolation=cv2.INTER_NEAREST)

    def score(pixels: Flags, every: int = 1) -> tuple[NDArray[np.intp], Floats]:
        at = np.flatnonzero(pixels)[::every]
        rows, columns = np.divmod(at, size[0])
        colours = np.take(rgb.reshape(-1, 3), at, axis=0).astype(np.float32) + CODE_OFFSET
        behind = np.take(background.reshape(-1, 3), rows // 2 * half.shape[1] + columns // 2, 0)
        return at, objectness(colours, behind, brightest=1.15)

    noise = float(np.median(score(clear > 0, every=50)[1]))
    at, scores = score(usable > clear)
    mask = np.zeros(usable.size, np.uint8)
    mask[at] = scores > max(_LEAST_CONTRAST, 3.5 * noise)
    return mask.reshape(usable.shape)


def _halved(image: Pixels) -> Pixels:
    return np.asarray(cv2.resize(image, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA))


def _open_field(colours: Floats, usable: Flags, rim: Flags) -> Flags:
    slopes = [cv2.Sobel(colours, cv2.CV_32F, dx, 1 - dx, scale=1 / 8) for dx in (0, 1)]
    squares = slopes[0] * slopes[0] + slopes[1] * slopes[1]
    steepness = np.sqrt(squares @ np.full(3, 1 / 3, np.float32))
    if not (rim & usable).any():
        return np.zeros_like(usable)
    limit = max(_EDGE_CODES_PER_PX, 3.5 * float(np.median(steepness[usable][::7])))
    edges = cv2.dilate((steepness > limit).astype(np.uint8), np.ones((3, 3), np.uint8))
    count, regions = cv2.connectedComponents((usable & (edges == 0)).astype(np.uint8), None, 4)
    usual = _commonest(colours[rim & usable][::5])
    gain, tint = gain_and_tint(colours[::2, ::2], usual)
    alike = (tint < _SAME_HUE * lengths(usual)) & (gain > 0.6) & (gain < 1.2)
    sampled = regions[::2, ::2]
    matches = np.bincount(sampled[alike], minlength=count)
    is_field = matches > 0.3 * np.bincount(sampled.ravel(), minlength=count)
    matches[0] = 0
    is_field[np.argmax(matches)] = True
    is_field[0] = False
    return is_field[regions]


def _commonest(colours: Floats) -> Floats:
    """The colour with the most others near it. A median would blend two large groups."""
    sample = colours[:: max(1, len(colours) // 300)]
    near = lengths(sample[:, None] - sample) < 15
    return np.median(sample[near[np.argmax(near.sum(axis=1))]], axis=0)


def _spread(colours: Floats, known: Flags) -> Floats:
    """The known colours, smoothed, and carried on under everything else."""
    weight = known.astype(np.float32)
    weighted = cv2.merge([channel * weight for channel in cv2.split(colours)] + [weight])
    small = cv2.resize(weighted, None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA)
    total = np.zeros_like(small) + 1e-9 * small.mean(axis=(0, 1))
    for sigma, share in ((0.8, 1.0), (3.0, 1e-2), (10.0, 1e-4)):
        total += share * cv2.GaussianBlur(small, (0, 0), sigma)
    return np.asarray(cv2.resize(total[..., :3] / total[..., 3:], colours.shape[1::-1]))

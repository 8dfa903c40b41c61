"""What the empty field would look like in this photo, and what lies on it.

Light, shade and glare change smoothly, and an object has a sharp edge. So the field is what
can be reached from its rim without crossing an edge, whatever colour the light gives it.
"""

import cv2
import numpy as np

from calibration.arrays import Flags, Floats, Pixels, lengths
from calibration.profiles import CODE_OFFSET, LUMINANCE
from vision.find.thresholds import FIND

# From red, green and blue to shade, warmth and greenness.
_OPPONENTS = np.array([-LUMINANCE, [0.5, 0, -0.5], [-0.5, 1, -0.5]], np.float32).T
# Blurs in cells of the coarse copy, each used only where the one before reaches no field.
_SPREADS = ((0.8, 1.0), (3.0, 1e-2), (10.0, 1e-4))
_COARSE = 4
_SQUARE, _WIDE_SQUARE = np.ones((3, 3), np.uint8), np.ones((5, 5), np.uint8)


def objectness(codes: np.ndarray, field: np.ndarray) -> Floats:
    """How far colours are from any that light and shade could give the field.

    Lamps differ in warmth much more than in greenness, which is why the mat is green.
    """
    own, ground = (np.log(each + np.float32(CODE_OFFSET)) @ _OPPONENTS for each in (codes, field))
    shade, warmth, green = np.moveaxis(own - ground, -1, 0)
    strength = np.hypot(ground[..., 1], ground[..., 2]) + 1e-6
    kept = (own[..., 1] * ground[..., 1] + own[..., 2] * ground[..., 2]) / strength
    greyed = np.maximum(FIND.least_colour_kept * strength - FIND.least_contrast - kept.clip(0), 0)
    tinted = shade.clip(0, FIND.fullest_tint_shade)
    warmth = np.maximum(np.abs(warmth) - FIND.warmth_per_shade * tinted, 0)
    green = np.maximum(np.abs(green) - FIND.green_per_shade * tinted, 0)
    beyond = np.abs(shade - shade.clip(-FIND.brightest, FIND.deepest_shade))
    return np.sqrt(warmth * warmth + green * green) + beyond + greyed


def foreground(rgb: Pixels, usable: Pixels, rim: Pixels) -> tuple[Pixels, Floats]:
    """1 where something lies on the field, and a coarse copy of the field's own colours.

    `rim` marks cells that are mostly field. Medians take out printed lines, creases and cords.
    """
    rgb = np.asarray(cv2.medianBlur(rgb, 3))
    half = _halved(rgb)
    calm = cv2.medianBlur(half, 5).astype(np.float32)
    cv2.GaussianBlur(calm, (3, 3), 0, calm)
    field = _open_field(calm, _halved(usable * 255) == 255, _halved(rim) > 0)
    if not field.any():
        return np.zeros_like(usable), calm[::_COARSE, ::_COARSE]
    coarse = _spread(calm, field)
    behind = cv2.resize(np.rint(coarse).astype(np.uint8), rgb.shape[1::-1])
    colours, grounds = rgb.reshape(-1, 3), behind.reshape(-1, 3)
    clear = _some(np.flatnonzero(field.repeat(2, 0).repeat(2, 1)))
    noise = float(np.median(objectness(colours[clear], grounds[clear])))
    contrast = np.asarray(cv2.cvtColor(cv2.absdiff(rgb, behind), cv2.COLOR_RGB2GRAY), np.uint8)
    changed, mask = np.flatnonzero(usable & (contrast > 1)), np.zeros(usable.size, np.uint8)
    scores = objectness(colours.take(changed, axis=0), grounds.take(changed, axis=0))
    mask[changed] = scores > FIND.least_contrast + FIND.above_noise * noise
    return _without_halo(mask.reshape(usable.shape), contrast), coarse


def _without_halo(mask: Pixels, contrast: Pixels) -> Pixels:
    """Blur spreads a strong colour, so an outline is put where the contrast has fallen to a third."""
    strong = contrast > np.asarray(cv2.dilate(contrast * mask, _WIDE_SQUARE)) // 3
    core = np.asarray(cv2.erode(mask, _WIDE_SQUARE), np.uint8)
    plain = (contrast > FIND.faint_codes) | np.asarray(cv2.dilate(core, _WIDE_SQUARE), np.uint8)
    return mask & plain & (strong | core)


def _some(values: np.ndarray, count: int = 10_000) -> np.ndarray:
    return values[:: 1 + len(values) // count]


def _halved(image: Pixels) -> Pixels:
    return np.asarray(cv2.resize(image, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA))


def _open_field(colours: Floats, usable: Flags, rim: Flags) -> Flags:
    if not (rim & usable).any():
        return np.zeros_like(usable)
    slopes = [cv2.Sobel(colours, cv2.CV_32F, dx, 1 - dx, scale=1 / 8) for dx in (0, 1)]
    squares = slopes[0] * slopes[0] + slopes[1] * slopes[1]
    steepness = np.sqrt(squares @ np.full(3, 1 / 3, np.float32))
    limit = max(FIND.edge_codes, FIND.above_noise * float(np.median(_some(steepness[usable]))))
    edges = cv2.dilate((steepness > limit).astype(np.uint8), _SQUARE)
    count, regions = cv2.connectedComponents((usable & (edges == 0)).astype(np.uint8), None, 4)
    usual = _commonest(colours[rim & usable])
    alike = objectness(colours[::2, ::2], usual) < FIND.least_contrast
    sampled = regions[::2, ::2]
    matches = np.bincount(sampled[alike], minlength=count)
    is_field = matches > FIND.mostly_field * np.bincount(sampled.ravel(), minlength=count)
    matches[0] = 0
    is_field[np.argmax(matches)] = True
    is_field[0] = False
    return is_field[regions]


def _commonest(colours: Floats) -> Floats:
    """The colour with the most others near it. A median would blend two large groups."""
    sample = _some(colours, 200)
    near = lengths(sample[:, None] - sample) < 15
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

"""What pixels and JPEG do to a line across an edge that runs along a row or a column."""

import numpy as np
from scipy import fft

from calibration.arrays import Floats
from calibration.profiles import LUMINANCE
from vision.simulator.chance import Chance

_PIXELS = 224  # Whole blocks of colour, and enough for the longest line.
_FROM_RGB = np.array(
    [LUMINANCE, ([0, 0, 1] - LUMINANCE) / 1.772, ([1, 0, 0] - LUMINANCE) / 1.402], np.float32
)
# The first rows of the example tables in ITU-T T.81, annex K. Quality 90 scales them by a fifth.
_LUMA_STEPS = np.array([16, 11, 10, 16, 24, 40, 51, 61], np.float32)
_CHROMA_STEPS = np.array([17, 18, 24, 47, 99, 99, 99, 99], np.float32)


def compressed(chance: Chance, codes: Floats, rays_per_px: Floats, noise: Floats | float) -> Floats:
    """A line is pooled along its edge, where it meets the pixels and the blocks in other places."""
    planes = _FROM_RGB @ codes.swapaxes(1, 2)
    phase_px, drift_px = chance.uniform(0, 16), chance.log_uniform(0.05, 3)
    # A block that is the same in every row has coefficients √8 times those of one row.
    coarseness = noise * chance.log_uniform(0.08, 0.4) / chance.uniform(1.3, 8**0.5)
    halved = chance.happens(0.85)[..., None]
    first, second = (
        _once(planes, rays_per_px, phase_px + each, coarseness, halved) for each in (0, drift_px)
    )
    return (np.linalg.inv(_FROM_RGB) @ (first + second)).swapaxes(1, 2) / 2


def _once(
    planes: Floats, rays_per_px: Floats, phase_px: Floats, coarseness: Floats, halved: np.ndarray
) -> Floats:
    pixels = _resampled(planes, (np.arange(_PIXELS, dtype=np.float32) - phase_px) * rays_per_px)
    luma, chroma = pixels[:, :1], pixels[:, 1:]
    small = _quantised((chroma[..., ::2] + chroma[..., 1::2]) / 2, coarseness * _CHROMA_STEPS)
    doubled = small.repeat(2, axis=2)
    doubled[..., 1:-1] = (doubled[..., :-2] + 2 * doubled[..., 1:-1] + doubled[..., 2:]) / 4
    pixels = np.hstack(
        [_quantised(luma, coarseness * _LUMA_STEPS), np.where(halved, doubled, chroma)]
    )
    return _resampled(pixels, np.arange(planes.shape[2], dtype=np.float32) / rays_per_px + phase_px)


def _quantised(planes: Floats, steps: Floats) -> Floats:
    basis, steps = fft.dct(np.eye(8, dtype=np.float32), norm="ortho"), steps[:, None]
    blocks = planes.reshape(len(planes), -1, 8) @ basis
    return ((np.rint(blocks / steps) * steps) @ basis.T).reshape(planes.shape)


def _resampled(planes: Floats, places: Floats) -> Floats:
    count, channels, length = planes.shape
    places = places.clip(0, length - 1.001)[:, None]
    index = places.astype(np.intp) + length * np.arange(count * channels).reshape(
        count, channels, 1
    )
    before, after = planes.take(index), planes.take(index + 1)
    return before + (after - before) * (places % 1)

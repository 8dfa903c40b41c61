"""The figures of a lens profile, which are all that its checks need."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LensFigures:
    """OpenCV's camera model in sensor pixels. `distortion` is k1, k2, p1, p2, k3.

    `focal_sigma` is the relative standard error of fx and fy.
    """

    camera: str
    size_px: tuple[int, int]
    fx: float
    fy: float
    cx: float
    cy: float
    distortion: tuple[float, ...]
    rms_px: float
    focal_sigma: float = 0.0

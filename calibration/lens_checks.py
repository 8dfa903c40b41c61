"""Why a lens profile cannot be trusted, from its own figures. Each fault ends with its remedy."""

import math

import numpy as np

from calibration.lens_figures import LensFigures
from calibration.message import _
from calibration.rounding import shown

# Sharp photos of a flat target fit to 0.2 px at 640 px and 0.5 px at 3264 px. These limits are
# three to five times that. The share is of the picture's long side.
_WORST_RMS_PX, _WORST_RMS_SHARE = 1.0, 1 / 2000
# Pixels are square. Four small views of a ChArUco board still bring fx within 1 % of fy.
_WORST_ASPECT = 0.02
# As a share of the long side. OpenCV's sample camera is 4 % off, and the same four views give 6 %.
_WORST_OFF_CENTRE = 0.1
# They fix the focal length to 3.5 %. Past this limit, a profile knows less than EXIF does.
_VAGUEST_FOCAL = 0.05
# EXIF gives whole millimetres, 4 % of an ultra-wide's 13. Focusing and stabilising add as much each.
_EXIF_TOLERANCE = 0.12
_FOLD_SAMPLES = 500
_WIDEST_RAY = math.tan(math.radians(80))  # No lens that keeps lines straight sees further out.


def worst_rms_px(size_px: tuple[int, int]) -> float:
    return max(_WORST_RMS_PX, _WORST_RMS_SHARE * max(size_px))


def fault_of(lens: LensFigures) -> str | None:
    """The first in order of cause: a poor fit also spoils every later figure."""
    return _misfit(lens) or _vague(lens) or _stretched(lens) or _off_centre(lens) or _folded(lens)


def exif_fault(lens: LensFigures, exif_focal_px: float | None) -> str | None:
    if exif_focal_px is None:
        return None
    if abs(lens.fx / exif_focal_px - 1) <= _EXIF_TOLERANCE:
        return None
    return _(
        "The lens profile has a focal length of {0} px, but the camera recorded {1} px. Make it "
        "again from uncropped photos of a flat target, taken without digital zoom.",
        shown(lens.fx, 0),
        shown(exif_focal_px, 0),
    )


def folds(lens: LensFigures) -> bool:
    """Whether rays stop moving outwards before they reach the picture's furthest corner."""
    k1, k2, _p1, _p2, k3 = lens.distortion
    columns, rows = lens.size_px
    corner = math.hypot(
        max(lens.cx, columns - 1 - lens.cx) / lens.fx, max(lens.cy, rows - 1 - lens.cy) / lens.fy
    )
    ray = np.linspace(0, _WIDEST_RAY, _FOLD_SAMPLES)
    with np.errstate(all="ignore"):  # A stored profile may hold any figures.
        seen = ray * (1 + k1 * ray**2 + k2 * ray**4 + k3 * ray**6)
        outwards = np.logical_and.accumulate(np.diff(seen) > 0)
    return not (seen[1:][outwards] >= corner).any()


def _misfit(lens: LensFigures) -> str | None:
    limit_px = worst_rms_px(lens.size_px)
    if 0 <= lens.rms_px <= limit_px:
        return None
    return _(
        "The lens profile misses its own photos by {0} px RMS, and the limit is {1}. Make it "
        "again from sharp photos, all at one zoom, of a target that is flat and is the one that "
        "you named.",
        shown(lens.rms_px),
        shown(limit_px),
    )


def _vague(lens: LensFigures) -> str | None:
    if lens.focal_sigma <= _VAGUEST_FOCAL:
        return None
    return _(
        "The lens profile fixes the focal length only to {0} %, and the limit is {1} %. Make it "
        "again with the target filling the frame, tilted by 20 to 40° in different directions.",
        shown(100 * lens.focal_sigma, 0),
        shown(100 * _VAGUEST_FOCAL, 0),
    )


def _stretched(lens: LensFigures) -> str | None:
    if (apart := abs(lens.fx / lens.fy - 1)) <= _WORST_ASPECT:
        return None
    return _(
        "The lens profile has fx {0} % from fy, but a camera's pixels are square. Check that the "
        "target is flat and printed to the same scale both ways, and make the profile again with "
        "the target tilted in different directions.",
        shown(100 * apart),
    )


def _off_centre(lens: LensFigures) -> str | None:
    columns, rows = lens.size_px
    off_px = math.hypot(lens.cx - (columns - 1) / 2, lens.cy - (rows - 1) / 2)
    if off_px <= _WORST_OFF_CENTRE * max(columns, rows):
        return None
    return _(
        "The lens profile puts the lens's axis {0} px from the middle of the picture, which is "
        "too far for a camera. Make it again from uncropped photos, with the target tilted in "
        "different directions.",
        shown(off_px, 0),
    )


def _folded(lens: LensFigures) -> str | None:
    if not folds(lens):
        return None
    return _(
        "The lens profile's distortion folds back inside the picture, so it is wrong near the "
        "corners. Make it again with photos that show the target in every corner of the frame."
    )

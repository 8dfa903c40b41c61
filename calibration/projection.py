"""A pinhole and Brown's distortion, in half diagonals from the middle of the picture.

In those units a lens's terms do not depend on its focal length, which a square-on photo of a
plane cannot show.
"""

import cv2
import numpy as np

from calibration.arrays import Floats, lengths

LENS_TERMS = 7  # k1, k2, k3, p1, p2, and the centre's x and y
# What lenses are like, as means and standard deviations. They steady the terms that a few
# markers leave loose, and weigh nothing against a whole mat.
ANY_LENS = (np.zeros(LENS_TERMS), np.array([0.3, 0.3, 0.1, 0.001, 0.001, 0.02, 0.02]))

# A camera's terms. The shift is in metres. Scale is the log of the focal length over the
# distance, so that it stays put while those two trade off.
TURN, SHIFT, SCALE, FOCAL, LENS = np.s_[:3], np.s_[3:5], 5, 6, np.s_[7:14]
CAMERA_TERMS = 14
_FAR_OUTSIDE = 3.0  # Points beyond this may have no inverse; they must not overflow.


def half_diagonal_px(size_px: tuple[int, int]) -> float:
    return float(lengths(size_px)) / 2


def normalised(points_px: Floats, size_px: tuple[int, int]) -> Floats:
    return (points_px - (np.array(size_px) - 1) / 2) / half_diagonal_px(size_px)


def pixels(points: Floats, size_px: tuple[int, int]) -> Floats:
    return points * half_diagonal_px(size_px) + (np.array(size_px) - 1) / 2


def pose(terms: Floats) -> tuple[Floats, Floats]:
    """The rotation and the shift that take space to the camera's own axes."""
    rotation = np.asarray(cv2.Rodrigues(terms[TURN])[0], float)
    return rotation, np.append(terms[SHIFT], np.exp(terms[FOCAL] - terms[SCALE]))


def pinhole(terms: Floats, space_m: Floats) -> Floats:
    """(cameras, terms) and (points, 3) to (cameras, points, 2). Space's z runs into the table."""
    rotations, shifts = map(np.array, zip(*map(pose, terms), strict=True))
    rays = space_m @ rotations.transpose(0, 2, 1) + shifts[:, None]
    # What is behind the camera is put far outside its picture.
    depths = np.maximum(rays[..., 2:], 1e-3)
    return np.exp(terms[:, FOCAL, None, None]) * rays[..., :2] / depths + terms[:, None, -2:]


def distorted(ideal: Floats, lens: Floats) -> Floats:
    k1, k2, k3, p1, p2, centre_x, centre_y = lens
    x, y = ideal[..., 0] - centre_x, ideal[..., 1] - centre_y
    r2 = x * x + y * y
    radial = 1 + r2 * (k1 + r2 * (k2 + r2 * k3))
    return np.stack(
        [
            centre_x + x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x),
            centre_y + y * radial + 2 * p2 * x * y + p1 * (r2 + 2 * y * y),
        ],
        axis=-1,
    )


def undistorted(seen: Floats, lens: Floats) -> Floats:
    ideal = seen
    for _ in range(40):
        error = distorted(ideal, lens) - seen
        ideal = np.clip(ideal - error, -_FAR_OUTSIDE, _FAR_OUTSIDE)
        if not (np.abs(error) > 1e-7).any():
            break
    return ideal

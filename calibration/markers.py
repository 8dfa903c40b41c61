"""Finds a mat's markers in a picture, and their corners to a fraction of a pixel."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from calibration.arrays import Floats, Pixels, cross, lengths, quarter_turn, unit
from calibration.errors import CalibrationError
from calibration.picture import Picture
from calibration.profiles import LUMINANCE, locate_steps, sample_profiles, tone_contrast

_ALONG_SIDE = np.linspace(0.14, 0.86, 7)
_COMFORTABLE_SIDE_PX = 26
_LARGEST_SEARCH_PX = 8200


@dataclass(frozen=True)
class Markers:
    """`corners_px` is (n, 4, 2). `blur_px` is the standard deviation of the edge spread."""

    ids: NDArray[np.integer]
    corners_px: Floats
    blur_px: Floats
    contrast: float


def dictionary_named(name: str) -> cv2.aruco.Dictionary:
    if not hasattr(cv2.aruco, name):
        raise CalibrationError(f"OpenCV has no marker dictionary {name}. Correct the mat file.")
    return cv2.aruco.getPredefinedDictionary(getattr(cv2.aruco, name))


def detect(grey: Pixels, dictionary: str, *, thorough: bool) -> tuple[NDArray[np.integer], Floats]:
    """Ids and rough (n, 4, 2) corners."""
    parameters = cv2.aruco.DetectorParameters()
    parameters.minMarkerPerimeterRate = 48 / max(grey.shape)
    parameters.adaptiveThreshWinSizeMin = 7 if thorough else 19
    parameters.adaptiveThreshWinSizeMax = 47 if thorough else 19
    parameters.adaptiveThreshWinSizeStep = 20
    # The outline of a narrow white band would otherwise swallow the marker inside it.
    parameters.minMarkerDistanceRate = 0.05
    detector = cv2.aruco.ArucoDetector(dictionary_named(dictionary), parameters)
    corners, ids, _ = detector.detectMarkers(grey)
    if ids is None:
        return np.zeros(0, int), np.zeros((0, 4, 2))
    return np.reshape(ids, -1), np.reshape(corners, (-1, 4, 2)).astype(float)


def find_markers(picture: Picture, dictionary: str, wanted: set[int]) -> Markers:
    """Search the small copy first, and the original only where that finds too little."""
    searches = [(picture.shrink, False), (picture.shrink, True)]
    if picture.shrink > 1:
        searches.append((-(-max(picture.size) // _LARGEST_SEARCH_PX), True))
    ids, corners = np.zeros(0, int), np.zeros((0, 4, 2))
    for shrink, thorough in searches:
        found, rough = detect(picture.grey(shrink), dictionary, thorough=thorough)
        keep = np.isin(found, list(wanted))
        if keep.sum() > len(ids):
            ids, corners = found[keep], (rough[keep] + 0.5) * shrink - 0.5
        large = len(ids) >= 8 and _side_px(corners) >= _COMFORTABLE_SIDE_PX * shrink
        if len(ids) >= 0.9 * len(wanted) or (thorough and large):
            break
    if len(ids) == 0:
        return Markers(ids, corners, np.zeros(0), 0.0)
    cells = dictionary_named(dictionary).markerSize + 2
    return _refine(picture, ids, corners, cell_px=_side_px(corners) / cells)


def _side_px(corners: Floats) -> float:
    return float(np.median(lengths(corners - np.roll(corners, 1, axis=1))))


def _refine(picture: Picture, ids: NDArray[np.integer], rough: Floats, cell_px: float) -> Markers:
    """Each side is a line through edge points found in linear light; corners are where they meet.

    A marker with a side that is not straight, as under a sail's corner, is dropped.
    """
    sides = np.roll(rough, -1, axis=1) - rough
    outward = -quarter_turn(unit(sides))
    points = rough[:, :, None] + sides[:, :, None] * _ALONG_SIDE[:, None]
    normals = np.broadcast_to(outward[:, :, None], points.shape).reshape(-1, 2)
    reach_px = max(1.2 * cell_px, 5.0)
    offsets = np.linspace(-reach_px, reach_px, int(np.clip(4 * reach_px, 25, 81)))
    light = sample_profiles(picture.rgb, points.reshape(-1, 2), normals, offsets) @ LUMINANCE
    steps = locate_steps(light, offsets, search_px=0.6 * cell_px, plateau_px=0.5 * cell_px)
    shifts = steps.offset_px.reshape(points.shape[:3])
    centred = _ALONG_SIDE - 0.5
    mean, slope = shifts.mean(axis=2), shifts @ centred / (centred @ centred)
    crooked_px = np.abs(shifts - mean[..., None] - slope[..., None] * centred).max(axis=(1, 2))
    middles = rough + sides / 2 + outward * mean[..., None]
    corners = _meeting_points(middles, sides + outward * slope[..., None])
    good = np.isfinite(corners).all(axis=(1, 2))
    if not good.any():
        return Markers(ids[good], corners[good], np.zeros(0), 0.0)
    good &= crooked_px <= max(0.6, 4 * float(np.median(crooked_px[good])))
    blur_px = np.median(steps.blur_px.reshape(len(ids), -1), axis=1)
    contrast = float(np.nanmedian(tone_contrast(steps.after, steps.before)))
    return Markers(ids[good], corners[good], blur_px[good], contrast)


def _meeting_points(middles: Floats, directions: Floats) -> Floats:
    before, heading = np.roll(middles, 1, axis=1), np.roll(directions, 1, axis=1)
    along = cross(middles - before, directions) / cross(heading, directions)
    return before + heading * along[..., None]

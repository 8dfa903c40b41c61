"""Finds a mat's markers in a picture, and their corners to a fraction of a pixel."""

from collections.abc import Mapping
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from calibration.arrays import Floats, Pixels, cross, lengths, quarter_turn, transformed, unit
from calibration.errors import CalibrationError
from calibration.message import _
from calibration.picture import Picture
from calibration.profiles import (
    LUMINANCE,
    first_peak,
    plateau_for,
    sample_profiles,
    step_centres,
    value_at,
)

FEWEST_MARKERS = 4
_ALONG_SIDE = np.linspace(0.14, 0.86, 9)
_ENOUGH_FOUND = 0.85  # Of the markers that the picture should hold.
_SIDE_SEARCH_CELLS = 0.6
_CALM_CELLS = 0.08  # Noise on a blurred side would otherwise pass for a rise of its own.
# Of the steepest rise near by, which may be a shadow's or the paper's edge.
_LEAST_SIDE_SLOPE = 0.4
_STRAIGHT_PX, _CROOKED_TIMES_USUAL = 0.6, 4
_COMFORTABLE_SIDE_PX = 26
_LARGEST_SEARCH_PX = 8200


@dataclass(frozen=True)
class Markers:
    """`corners_px` is (n, 4, 2). `blur_px` is the standard deviation of the edge spread.

    `levels` are the codes of their black and their paper. `cast` is the paper's colour over its
    brightness: ones in white light.
    """

    ids: NDArray[np.integer]
    corners_px: Floats
    blur_px: Floats
    levels: tuple[float, float]
    cast: Floats


def dictionary_named(name: str) -> cv2.aruco.Dictionary:
    if not hasattr(cv2.aruco, name):
        raise CalibrationError(
            _("OpenCV has no marker dictionary {0}. Write one such as DICT_6X6_250.", name),
            "bad-mat-file",
        )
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
    corners, ids, _rejected = detector.detectMarkers(grey)
    if ids is None:
        return np.zeros(0, int), np.zeros((0, 4, 2))
    return np.reshape(ids, -1), np.reshape(corners, (-1, 4, 2)).astype(float)


def find_markers(picture: Picture, dictionary: str, wanted: Mapping[int, Floats | None]) -> Markers:
    """`wanted` maps ids to their corners on the mat, where those are known.

    The small copy is searched first, and the original only where that finds too little.
    """
    searches = [(picture.shrink, False), (picture.shrink, True)]
    if picture.shrink > 1:
        searches.append((-(-max(picture.size) // _LARGEST_SEARCH_PX), True))
    ids, corners = np.zeros(0, int), np.zeros((0, 4, 2))
    for shrink, thorough in searches:
        found, rough = detect(picture.grey(shrink), dictionary, thorough=thorough)
        keep = np.isin(found, list(wanted))
        if keep.sum() > len(ids):
            ids, corners = found[keep], (rough[keep] + 0.5) * shrink - 0.5
        if len(ids) < 2 * FEWEST_MARKERS:
            continue
        large = _side_px(corners) >= _COMFORTABLE_SIDE_PX * shrink
        if (thorough and large) or len(ids) >= _ENOUGH_FOUND * _held(picture, wanted, ids, corners):
            break
    if len(ids) == 0:
        return Markers(ids, corners, np.zeros(0), (0.0, 0.0), np.ones(3))
    cells = dictionary_named(dictionary).markerSize + 2
    return _refine(picture, ids, corners, cell_px=_side_px(corners) / cells)


def _held(
    picture: Picture,
    wanted: Mapping[int, Floats | None],
    ids: NDArray[np.integer],
    found_px: Floats,
) -> int:
    """How many of the wanted markers lie whole in the picture, going by those that were found."""
    if any(corners is None for corners in wanted.values()):
        return len(wanted)
    found_mm = np.array([wanted[int(number)] for number in ids], float)
    homography, _inliers = cv2.findHomography(found_mm.reshape(-1, 2), found_px.reshape(-1, 2))
    if homography is None:
        return len(wanted)
    all_px = transformed(homography.astype(float), np.array(list(wanted.values()), float))
    return int(((all_px > 0) & (all_px < picture.size)).all(axis=(1, 2)).sum())


def _side_px(corners: Floats) -> float:
    return float(np.median(lengths(corners - np.roll(corners, 1, axis=1))))


def _refine(picture: Picture, ids: NDArray[np.integer], rough: Floats, cell_px: float) -> Markers:
    """Each side is a line through edge points; corners are where the lines meet.

    A marker with a side that is not straight, as under a sail's corner, is dropped.
    """
    sides = np.roll(rough, -1, axis=1) - rough
    outward = -quarter_turn(unit(sides))
    points = rough[:, :, None] + sides[:, :, None] * _ALONG_SIDE[:, None]
    normals = np.broadcast_to(outward[:, :, None], points.shape).reshape(-1, 2)
    offsets, blurs, levels, cast = _border_edges(
        picture.rgb, points.reshape(-1, 2), normals, cell_px
    )
    offsets, centred = offsets.reshape(points.shape[:3]), _ALONG_SIDE - 0.5
    mean, slope = offsets.mean(axis=2), offsets @ centred / (centred @ centred)
    crooked_px = np.abs(offsets - mean[..., None] - slope[..., None] * centred).max(axis=(1, 2))
    middles = rough + sides / 2 + outward * mean[..., None]
    corners = _meeting_points(middles, sides + outward * slope[..., None])
    good = np.isfinite(corners).all(axis=(1, 2))
    if good.any():
        good &= crooked_px <= max(_STRAIGHT_PX, _CROOKED_TIMES_USUAL * np.median(crooked_px[good]))
    blur_px = np.median(blurs.reshape(len(ids), -1), axis=1)
    return Markers(ids[good], corners[good], blur_px[good], levels, cast)


def _border_edges(
    rgb: Pixels, points_px: Floats, normals: Floats, cell_px: float
) -> tuple[Floats, Floats, tuple[float, float], Floats]:
    """The first rise out of the black border at each point, its blur, and the levels and cast."""
    reach_px = max(2 * _SIDE_SEARCH_CELLS * cell_px, 5.0)
    offsets, pitch_px = np.linspace(
        -reach_px, reach_px, int(np.clip(4 * reach_px, 25, 81)), retstep=True
    )
    codes = sample_profiles(rgb, points_px, normals, offsets)
    luma = codes @ LUMINANCE
    slopes = np.gradient(luma, axis=1) / pitch_px
    near = np.abs(offsets) <= _SIDE_SEARCH_CELLS * cell_px
    calm = cv2.GaussianBlur(slopes, (0, 1), _CALM_CELLS * cell_px / pitch_px)
    start = first_peak(np.where(near, calm, 0), _LEAST_SIDE_SLOPE)
    plateau = cell_px / 2 / pitch_px
    rise = value_at(luma, start + plateau) - value_at(luma, start - plateau)
    steepest = np.maximum(slopes[np.arange(len(start)), start], 1e-6)
    blur_px = np.maximum(rise, 0) / steepest / np.sqrt(2 * np.pi)
    plateau = min(plateau, plateau_for(float(np.median(blur_px))) / pitch_px)
    centre = step_centres(luma, start, plateau)
    black, paper = (float(np.median(value_at(luma, start + side * plateau))) for side in (-1, 1))
    white = np.median(value_at(codes, start + plateau), axis=0) + 1
    return offsets[0] + centre * pitch_px, blur_px, (black, paper), white / (white @ LUMINANCE)


def _meeting_points(middles: Floats, directions: Floats) -> Floats:
    before, heading = np.roll(middles, 1, axis=1), np.roll(directions, 1, axis=1)
    along = cross(middles - before, directions) / cross(heading, directions)
    return before + heading * along[..., None]

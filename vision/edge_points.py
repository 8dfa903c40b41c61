"""Locates an object's edge along short lines in the full-size photo."""

from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats, lengths, quarter_turn
from calibration.plane import Plane
from calibration.profiles import (
    LUMINANCE,
    plateau_for,
    sample_profiles,
    step_centres,
    tone_contrast,
    value_at,
)
from vision.colour import LUMA_CHROMA, codes_from_light, objectness

_LEAST_CONTRAST = 4.0
# JPEG keeps colour at half size and coarsely, so it decides only where brightness cannot.
_LUMA_CHROMA_DOUBT = np.array([0.03, 0.09, 0.09])
_SHADOW_DOUBT = 0.12
_JPEG_STEP_CODES = 3.5
_FAINT_BLUR_PX = 1.1


@dataclass(frozen=True)
class EdgePoints:
    """`offset_mm` is outward from each given point, and NaN where no edge was seen.

    `bias_mm` is the standard error that a point shares with its neighbours, which averaging
    does not shrink. `brightness_share` is 1 where brightness placed it and 0 where colour did.
    `inside` is the object's colour there.
    """

    offset_mm: Floats
    bias_mm: Floats
    brightness_share: Floats
    inside: Floats

    @property
    def usual_bias_mm(self) -> float:
        return float(np.median(self.bias_mm[np.isfinite(self.offset_mm)]))


def locate_edge(
    plane: Plane, points_mm: Floats, outward: Floats, reach_mm: float, *, faint: bool = False
) -> EdgePoints:
    """Look `reach_mm` to each side of points that follow one another along an edge.

    A `faint` edge, such as clear film's or a shaded tube's, is averaged more widely.
    """
    points_px = plane.projection.image_from_mat(points_mm)
    directions = plane.projection.image_from_mat(points_mm + outward) - points_px
    px_per_mm = lengths(directions)
    normals = directions / px_per_mm[:, None]
    blur_px = float(np.hypot(plane.blur_px, _FAINT_BLUR_PX if faint else 0))
    plateau_px, pitch_px = plateau_for(blur_px), max(0.5, blur_px / 2.5)
    reach_px = reach_mm / plane.mm_per_px + plateau_px
    offsets = np.arange(-reach_px, reach_px, pitch_px)
    asides = [quarter_turn(normals) * side for side in ((-0.6, 0.6) if faint else (0,))]
    samples = [sample_profiles(plane.picture.rgb, points_px + a, normals, offsets) for a in asides]
    light = sum(samples[1:], samples[0]) / np.float32(len(samples))
    if faint:
        light = np.asarray(cv2.GaussianBlur(light, (0, 1), _FAINT_BLUR_PX / pitch_px), np.float32)
    plateau = plateau_px / pitch_px
    calm = np.asarray(cv2.blur(light, (1, 7 if faint else 3)), np.float32)
    start = _steepest_near(calm, _outermost_change(calm, plateau), plateau)
    inside, outside = value_at(calm, start - 1.2 * plateau), value_at(calm, start + 1.2 * plateau)
    weights, brightness_share = _contrast_direction(inside, outside)
    centre = step_centres((light @ weights[:, :, None])[..., 0], start, plateau)
    contrast = tone_contrast(inside @ LUMINANCE, outside @ LUMINANCE)
    correction_px = plane.dark_bias_px * contrast * brightness_share
    offset_mm = (offsets[0] + centre * pitch_px + correction_px) / px_per_mm
    # A dark edge is the hardest to tell from its own shadow.
    doubt_px = blur_px * (0.07 + 0.12 * np.maximum(-contrast, 0)) + 0.15 * (1 - brightness_share)
    colours = codes_from_light(inside)
    coarseness_px = blur_px * _JPEG_STEP_CODES / (lengths(colours - codes_from_light(outside)) + 1)
    bias_px = np.sqrt(doubt_px**2 + coarseness_px**2 + (0.3 * correction_px) ** 2)
    return EdgePoints(offset_mm, bias_px / px_per_mm, brightness_share, colours)


def _steepest_near(light: Floats, rough: Floats, plateau: float) -> Floats:
    """Dark cloth differs from a shadow only well past its edge, so look further out than in."""
    inside, outside = value_at(light, rough - plateau), value_at(light, rough + 1.5 * plateau)
    rising = (light @ _contrast_direction(inside, outside)[0][:, :, None])[..., 0]
    ahead = np.arange(light.shape[1]) - rough[:, None]
    near = (ahead > -0.8 * plateau) & (ahead < 1.1 * plateau)
    steepest = np.argmax(np.where(near, np.gradient(rising, axis=1), -np.inf), axis=1)
    return np.where(np.isnan(rough), np.nan, steepest)


def _outermost_change(light: Floats, plateau: float) -> Floats:
    """Coming in from the field and past any shadow: the index halfway up the first change."""
    codes = codes_from_light(light)
    field = np.asarray(cv2.blur(codes[:, -3:].mean(axis=1, keepdims=True), (1, 3)))
    score = objectness(codes, field, brightest=1.12)
    index = np.arange(score.shape[1])
    strongest = score.max(axis=1, keepdims=True)
    # Above JPEG's ringing beside a strong edge, yet below clear film beside a white tape.
    least = np.maximum(np.clip(0.45 * strongest, _LEAST_CONTRAST, 15), 0.15 * strongest)
    first = np.where(score > least, index, -1).max(axis=1, keepdims=True)
    level = np.where(index >= first - 2 * plateau, score, 0).max(axis=1, keepdims=True)
    halfway = np.where(score >= level / 2, index, -1).max(axis=1)
    return np.where(first[:, 0] > 0, halfway + 0.5, np.nan)


def _contrast_direction(inside: Floats, outside: Floats) -> tuple[Floats, Floats]:
    """RGB weights under which each edge is a rise of 1, and the share that is brightness.

    It is the least-squares choice where colour is less sure than brightness, and the field
    beside the edge may be in shadow.
    """
    change, shadow = (outside - inside) @ LUMA_CHROMA.T, _SHADOW_DOUBT * outside @ LUMA_CHROMA.T
    doubt = (lengths(change)[:, None] ** 2 + 0.03**2) * _LUMA_CHROMA_DOUBT**2
    overlap = np.sum(shadow * change / doubt, axis=1) / (1 + np.sum(shadow**2 / doubt, axis=1))
    weights = (change - shadow * overlap[:, None]) / doubt
    weights /= np.maximum(np.sum(weights * change, axis=1, keepdims=True), 1e-9)
    return (weights @ LUMA_CHROMA).astype(np.float32), np.clip(weights[:, 0] * change[:, 0], 0, 1)

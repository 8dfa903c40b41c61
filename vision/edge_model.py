"""Places a difficult edge by modelling how the camera would record it.

A tube brightens or darkens towards its edge; dark or coloured cloth may differ from the field
less than its own shadow does. Either draws the steepest change up to a millimetre off the true
edge. So pixels are pooled along the edge into a few fine profiles, and each is fitted with a
shaded step that has been through the camera: blur in linear light, a tone curve, sharpening,
and JPEG's coarser colour. The camera's part is first fitted on the markers, whose edges are known.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calibration.arrays import Floats, quarter_turn, unit
from calibration.plane import Plane
from vision.colour import CODE_OFFSET, LUMA_CHROMA

Pools = NDArray[np.integer]

_BINS = 96
_WHITE = 255 + CODE_OFFSET


class _Term(IntEnum):
    """Lengths are in units of the blur. Each of the two colours takes three places."""

    EDGE = 0
    BLUR = 1
    COLOUR_BLUR = 2
    SHARPENING = 3
    SHARPENING_RADIUS = 4
    GAMMA = 5
    SHADOW = 6  # Two terms: a slope and a bend.
    SHADING = 8  # Three terms: a tube's limb, a slope and a bend.
    FIELD = 11
    BODY = 14


_TERMS = _Term.BODY + 3
_OFFSETS = (np.arange(_BINS) - _BINS / 2 + 0.5) / 4
_FREQUENCIES = 2 * np.pi * np.fft.rfftfreq(_BINS, 1 / 4)


@dataclass(frozen=True)
class _Profiles:
    """(pools, bins, 3) mean codes, and (pools, bins) weights that are zero outside the window."""

    codes: Floats
    weights: Floats


class EdgeModel:
    def __init__(self, plane: Plane) -> None:
        self._plane = plane
        self._unit_px = max(1.0, plane.blur_px)

    def corrections(
        self, points_mm: Floats, outward: Floats, pools: Pools, radius_mm: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """For each pool, how far outward of its points the edge lies, and the standard error.

        `pools` numbers the points' groups from 0. `radius_mm` is given for a round body.
        """
        project = self._plane.projection.image_from_mat
        points_px = project(points_mm)
        across = project(points_mm + outward) - points_px
        normals = quarter_turn(unit(project(points_mm + quarter_turn(outward)) - points_px))
        normals *= np.sign(np.sum(normals * across, axis=1, keepdims=True))
        units_per_mm = np.sum(normals * across, axis=1) / self._unit_px
        sizes = np.bincount(pools)
        scale = np.bincount(pools, units_per_mm) / sizes
        depths = np.full(len(sizes), 5.0)
        if radius_mm is not None:
            depths = np.minimum(np.bincount(pools, radius_mm) / sizes * scale, 6.0)
        profiles = self._pooled(points_px, normals, pools, depths, 5.0)
        mean, sigma = _prior(profiles, self._camera)
        # On a thin tube, a blur that is left free takes the place of the shading and narrows it.
        blur, shading = (0.1, (0, 0.03, 0)) if radius_mm is None else (0.06, (2.0, 2.0, 3.0))
        sigma[:, _Term.EDGE : _Term.SHARPENING] = 2, blur, 0.5
        sigma[:, _Term.SHADOW : _Term.SHADING] = 0.3, 0.15
        sigma[:, _Term.SHADING : _Term.FIELD] = shading
        terms, errors = _fit(profiles, mean, sigma)
        return terms[:, _Term.EDGE] / scale, errors / scale

    @cached_property
    def _camera(self) -> Floats:
        plane = self._plane
        corners = plane.markers.corners_px[plane.fit.used]
        sides = (np.roll(corners, -1, axis=1) - corners).reshape(-1, 1, 2)
        normals = np.repeat(-quarter_turn(unit(sides[:, 0])), 9, axis=0)
        points = corners.reshape(-1, 1, 2) + sides * np.linspace(0.2, 0.8, 9)[:, None]
        points = points.reshape(-1, 2) - normals * plane.fit.swell_px
        reach = float(np.clip(0.07 * plane.mat.marker_mm / plane.mm_per_px / self._unit_px, 2, 6))
        profiles = self._pooled(
            points, normals, np.zeros(len(points), int), np.array([reach]), reach
        )
        usual = np.zeros(_TERMS)
        usual[_Term.BLUR : _Term.SHADOW] = 0.8, 1 / self._unit_px, 0, 1.3 / self._unit_px, 2.4
        mean, sigma = _prior(profiles, usual)
        sigma[:, _Term.EDGE] = 0.04 / plane.mm_per_px / self._unit_px  # Ink spreads.
        sigma[:, _Term.BLUR : _Term.SHADOW] = 0.5, 0, 0.5, 0.3, 0.5
        camera = _fit(profiles, mean, sigma)[0][0]
        camera[_Term.EDGE] = camera[_Term.SHADOW :] = 0
        return camera

    def _pooled(
        self, points_px: Floats, normals: Floats, pools: Pools, depths: Floats, reach: float
    ) -> _Profiles:
        """Whole pixels, binned by their exact distance from the edge, so none is interpolated."""
        steps = np.arange(-6.5, 6.5, 0.9 / self._unit_px)[:, None] * self._unit_px
        last = np.array(self._plane.picture.size) - 1
        pixels = np.round(points_px[:, None] + normals[:, None] * steps).clip(0, last).astype(int)
        distance = np.sum((pixels - points_px[:, None]) * normals[:, None], axis=-1) / self._unit_px
        bins = np.floor(distance * 4 + _BINS / 2).clip(0, _BINS - 1) + _BINS * pools[:, None]
        bins, size = bins.astype(int).ravel(), _BINS * len(depths)
        codes = self._plane.picture.rgb[pixels[..., 1], pixels[..., 0]].reshape(-1, 3)
        counts = np.bincount(bins, minlength=size).reshape(-1, _BINS)
        sums = np.stack([np.bincount(bins, channel, size) for channel in codes.T], axis=-1)
        means = sums.reshape(-1, _BINS, 3) / np.maximum(counts, 1)[..., None] + CODE_OFFSET
        window = (-depths[:, None] < _OFFSETS) & (reach > _OFFSETS)
        # However many pixels a bin has, the model is only good to about a code.
        return _Profiles(means, np.where(window, np.sqrt(counts / (counts + 12)), 0.0))


def _prior(profiles: _Profiles, camera: Floats) -> tuple[Floats, Floats]:
    mean = np.tile(camera, (len(profiles.codes), 1))
    sigma = np.zeros(mean.shape)
    for term, side in ((_Term.FIELD, _OFFSETS > 1), (_Term.BODY, _OFFSETS < -1)):
        weights = (profiles.weights * side)[..., None] + 1e-9
        mean[:, term : term + 3] = (profiles.codes * weights).sum(axis=1) / weights.sum(axis=1)
        sigma[:, term : term + 3] = 80
    return mean, sigma


def _recorded(terms: Floats) -> Floats:
    """(..., terms) to the (..., 3, bins) luma and chroma that the camera would give."""

    def term(index: int, count: int = 1) -> Floats:
        return terms[..., index : index + count, None]

    def blurred(profile: Floats, transfer: Floats) -> Floats:
        return np.fft.irfft(np.fft.rfft(profile) * transfer)

    def gaussian(sigma: Floats) -> Floats:
        return np.exp(-((sigma * _FREQUENCIES) ** 2) / 2)

    gamma = np.clip(term(_Term.GAMMA), 0.8, 4)
    field, body = ((np.maximum(term(t, 3), 1) / _WHITE) ** gamma for t in (_Term.FIELD, _Term.BODY))
    distance = _OFFSETS - term(_Term.EDGE)
    out, deep = np.clip(distance / 5, 0, 1.5), np.clip(-distance / 5, 0, 1.5)
    shadow = 1 + term(_Term.SHADOW) * out + term(_Term.SHADOW + 1) * out**2
    limb = np.sqrt(deep + 0.02) - np.sqrt(0.02)
    shading = sum(term(_Term.SHADING + n) * shape for n, shape in enumerate((limb, deep, deep**2)))
    outside = np.clip(distance * 4 + 0.5, 0, 1)
    light = field * shadow * outside + (body + (body + 0.04) * shading) * (1 - outside)
    codes = _WHITE * np.maximum(blurred(light, gaussian(term(_Term.BLUR))), 1e-4) ** (1 / gamma)
    sharpening = 1 + term(_Term.SHARPENING) * (1 - gaussian(term(_Term.SHARPENING_RADIUS)))
    coarse_colour = gaussian(term(_Term.COLOUR_BLUR) * np.array([[0], [1], [1]]))
    return blurred(LUMA_CHROMA @ codes, sharpening * coarse_colour)


def _fit(profiles: _Profiles, mean: Floats, sigma: Floats) -> tuple[Floats, Floats]:
    """Levenberg-Marquardt on every pool at once, in units of the prior; a zero one holds a term."""
    target = LUMA_CHROMA @ profiles.codes.transpose(0, 2, 1)
    free = np.flatnonzero((sigma > 0).any(axis=0))
    identity, spread = np.eye(len(free)), np.eye(_TERMS)[free]
    pools = len(target)

    def misses(scaled: Floats) -> Floats:
        recorded = _recorded(mean[:, None] + sigma[:, None] * (scaled @ spread))
        weighted = (recorded - target[:, None]) * profiles.weights[:, None, None]
        return np.concatenate([weighted.reshape(pools, scaled.shape[1], -1), scaled], axis=-1)

    scaled, damping = np.zeros((pools, 1, len(free))), np.full((pools, 1, 1), 10.0)
    here = misses(scaled)
    for _ in range(14):
        jacobian = (misses(scaled + 1e-3 * identity) - here) / 1e-3
        normal = jacobian @ jacobian.transpose(0, 2, 1)
        step = np.linalg.solve(normal + damping * identity, -jacobian @ here.transpose(0, 2, 1))
        trial = scaled + step.transpose(0, 2, 1)
        there = misses(trial)
        better = np.sum(there**2, axis=2, keepdims=True) < np.sum(here**2, axis=2, keepdims=True)
        scaled, here = np.where(better, trial, scaled), np.where(better, there, here)
        damping = np.where(better, damping / 4, damping * 8)
        if np.abs(step[:, _Term.EDGE, 0] * sigma[:, _Term.EDGE]).max() < 0.01:
            break
    misfit = np.sum(here[:, 0] ** 2, axis=1) / np.maximum(
        3 * np.sum(profiles.weights**2, axis=1), 1
    )
    variance = np.linalg.inv(normal)[:, _Term.EDGE, _Term.EDGE] * np.maximum(misfit, 1)
    return mean + sigma * (scaled[:, 0] @ spread), sigma[:, _Term.EDGE] * np.sqrt(variance)

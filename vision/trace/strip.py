"""Short lines of pixels across an edge, taken from the original photo."""

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from calibration.arrays import Floats, quarter_turn, unit
from calibration.profiles import CODE_OFFSET, LUMINANCE, plateau_for, sample_profiles, value_at
from calibration.view import View
from vision.curves import Curve
from vision.frame import Frame
from vision.place import Photo

# JPEG keeps colour at half size, and phones smooth it further.
_COLOUR_BLUR_PX = 1.8
_LINE_PITCH_PX = 1.4
_STATION_PX, _POOL_PX, _LEAST_PITCH_MM = 4.0, 6.0, 1.5
REACH_MM = 12.0  # Another photo sees an edge this far off, if it stands 12 mm off the mat.
FEWEST_POINTS = 8
_SHARP_PX = 1.2  # Up to this blur there are two samples to a pixel; beyond it, fewer will do.
_MARGIN_PLATEAUS = 1.5  # So that an edge at the end of the reach still has its two levels.


@dataclass(frozen=True, eq=False)
class Strip:
    """`codes` is (lines, samples, 3), from inside the object outward.

    Positions in it are indices of samples. `field` is the empty field's colour at each line.
    """

    view: View
    codes: Floats
    field: Floats
    pitch_px: float
    px_per_mm: Floats

    @cached_property
    def luma(self) -> Floats:
        return self.codes @ LUMINANCE

    @cached_property
    def evenly_blurred(self) -> Floats:
        """With brightness as blurred as colour is. Where one lags the other, the hue is false."""
        lag = cv2.GaussianBlur(self.luma, (0, 1), _COLOUR_BLUR_PX / self.pitch_px) - self.luma
        return self.codes + lag[..., None]

    @cached_property
    def index(self) -> Floats:
        return np.arange(self.codes.shape[1], dtype=np.float32)

    @property
    def blur(self) -> float:
        return self.view.blur_px / self.pitch_px

    @property
    def plateau(self) -> float:
        """How far from an edge its brightness has settled."""
        return plateau_for(self.view.blur_px) / self.pitch_px

    @property
    def colour_plateau(self) -> float:
        return colour_plateau_px(self.view) / self.pitch_px

    @property
    def per_mm(self) -> Floats:
        return self.px_per_mm / self.pitch_px

    def offset_mm(self, index: Floats) -> Floats:
        return (index - self.index[-1] / 2) / self.per_mm

    def index_of(self, offset_mm: Floats | float) -> Floats:
        return offset_mm * self.per_mm + self.index[-1] / 2

    def pooled(self, lines: int) -> "Strip":
        """Each line averaged with its neighbours, for an edge that is the same far along."""
        return replace(self, codes=np.asarray(cv2.blur(self.codes, (1, lines)), np.float32))

    def colour_at(self, index: Floats) -> Floats:
        return value_at(self.codes, index[:, None] + np.array([-1, 0, 1])).mean(axis=1)


def colour_plateau_px(view: View) -> float:
    return plateau_for(float(np.hypot(view.blur_px, _COLOUR_BLUR_PX)))


def strip_across(
    photo: Photo, points_mm: Floats, along: Floats, out: Floats, reach_mm: float, pool_px: float
) -> Strip:
    """Lines through points on the table, each the mean of `pool_px` along the edge.

    They are square to the edge in the picture, and their offsets are counted along `out`.
    """
    view = photo.view
    points_px, ahead, outward = view.camera.image_from_mat(
        np.stack([points_mm, points_mm + along, points_mm + out])
    )
    tangents = unit(ahead - points_px)
    px_per_mm = np.sum(quarter_turn(tangents) * (outward - points_px), axis=1)
    normals, px_per_mm = quarter_turn(tangents) * np.sign(px_per_mm)[:, None], np.abs(px_per_mm)
    pitch_px = max(1.0, view.blur_px / _SHARP_PX) / 2
    half = int((reach_mm * px_per_mm.max() + _MARGIN_PLATEAUS * colour_plateau_px(view)) / pitch_px)
    offsets_px = np.arange(-half, half + 1) * pitch_px
    count = max(1, round(pool_px / _LINE_PITCH_PX / (2 * pitch_px)))
    asides = (np.arange(count) + 0.5 - count / 2) * pool_px / count
    codes = np.zeros((len(points_px), len(offsets_px), 3), np.float32)
    for aside in asides:
        lines = sample_profiles(
            photo.picture.rgb, points_px + aside * tangents, normals, offsets_px
        )
        cv2.add(codes, lines, codes)
    codes /= count
    field = photo.look.raster.at(photo.look.colours, points_mm) - CODE_OFFSET
    return Strip(view, codes, field, pitch_px, px_per_mm)


def stations(photo: Photo, frame: Frame, guide: Curve, start: float, end: float) -> Floats:
    """The places along a guide at which this photo is to be read."""
    view = photo.view
    u = np.arange(
        start, end, max(_STATION_PX * view.mm_per_px * max(view.blur_px, 1), _LEAST_PITCH_MM)
    )
    return u[view.covers(frame.to_mat(u, guide(u)))]


def strip_along(
    photo: Photo, frame: Frame, guide: Curve, u: Floats, reach_mm: float, pools: float = 1.0
) -> Strip:
    along = frame.along + np.multiply.outer(guide.slope(u), frame.out)
    pool_px = pools * _POOL_PX * max(photo.view.blur_px, 1)
    return strip_across(photo, frame.to_mat(u, guide(u)), along, frame.out, reach_mm, pool_px)

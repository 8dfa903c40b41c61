"""A head that runs to a point, or is cut off too narrow to have an edge of its own."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Floats, unit
from calibration.profiles import CODE_OFFSET, plateau_for
from calibration.view import View
from vision.curves import Curve
from vision.frame import Frame
from vision.place import Photo
from vision.trace.edge import Trace
from vision.trace.ends import END, end_course
from vision.trace.strip import offsets_mm, strip_across

_ROWS_BELOW_PX, TIP_REACH_PX = 25, 70
_WEDGE_SIGMA_PX = 0.25  # Of the wedge's width, from its two edges.
_ROWS_A_PIXEL, _ROWS_ALIKE = 2, 6  # Blur and JPEG make neighbouring rows share their noise.
_MOST_UNEXPLAINED = 0.25
_TIP_FLOOR_PX, _FAINT_CODES = 0.4, 50

_SWELLS = np.linspace(-6, 6, 49)  # Standard errors of the wedge's width.
_LEAST_TAPER, _HAIR_MM = 0.02, 0.1


def colour_spread_mm(view: View) -> float:
    """How far from an edge its colour has settled. JPEG and phones blur colour by about 1.8 px."""
    return plateau_for(float(np.hypot(view.blur_px, 1.8))) * view.mm_per_px


@dataclass(frozen=True)
class Wedge:
    """Luff and leech run on upward, in the luff's frame, where aft is negative."""

    frame: Frame
    luff: Polynomial
    leech: Polynomial
    sigma_mm: float

    def width(self, u: Floats | float) -> Floats:
        return np.asarray(self.luff(u) - self.leech(u))


def wedge_of(luff: Trace, leech: Trace) -> Wedge:
    forward, aft = (end_course(each.u, each.v, each.sigma_mm, END)[0] for each in (luff, leech))
    u = np.linspace(aft.domain[0], aft.domain[1])
    aft_u, aft_v = luff.frame.from_mat(leech.frame.to_mat(u, aft(u)))
    sigma_mm = float(np.hypot(np.median(luff.sigma_mm[-20:]), np.median(leech.sigma_mm[-20:])))
    return Wedge(luff.frame, forward, Polynomial.fit(aft_u, aft_v, 2), sigma_mm)


def fine_top(photo: Photo, wedge: Wedge, frame: Frame, tip_u: float) -> Trace | None:
    """Blur spreads a tip but keeps its sum, so the sum across each row is its width.

    Those widths are held against the wedge, a little wider or narrower and cut off at each height.
    """
    view, pixel = photo.view, photo.view.mm_per_px
    u = tip_u + np.arange(-_ROWS_BELOW_PX, TIP_REACH_PX, 1 / _ROWS_A_PIXEL) * pixel
    middles_mm = wedge.frame.to_mat(u, (wedge.luff(u) + wedge.leech(u)) / 2)
    margin_mm = colour_spread_mm(view)
    inside = np.all(
        [
            photo.look.raster.at(photo.look.seen, middles_mm + way * margin_mm * wedge.frame.along)
            for way in (0, 1)
        ],
        axis=0,
    )
    u = u[(np.cumprod(inside) > 0) & (wedge.width(u) > -margin_mm)]
    if len(u) < _ROWS_A_PIXEL * (_ROWS_BELOW_PX + 2):
        return None
    widths, swell_mm, faintness = _widths_by_colour(photo, wedge, u, margin_mm)
    swells = _SWELLS * _WEDGE_SIGMA_PX * pixel
    shapes = np.maximum(wedge.width(u) + swells[:, None], 0)
    shapes += swell_mm * (1 - np.exp(-shapes / margin_mm * 2))
    steps = (np.arange(len(u)) <= np.arange(len(u))[:, None]).astype(np.float32)
    blur_rows = _ROWS_A_PIXEL * np.hypot(view.blur_px, 1)
    cuts = cv2.GaussianBlur(steps, (0, 1), blur_rows, borderType=cv2.BORDER_REPLICATE)
    explained = ((shapes * widths) @ cuts.T).clip(0) ** 2 / np.maximum(
        shapes**2 @ (cuts**2).T, 1e-9
    )
    misfit = widths @ widths - explained
    if misfit.min() > _MOST_UNEXPLAINED * widths @ widths:
        return None
    chi_squared = (misfit - misfit.min()) / max(misfit.min() / len(u), 1e-12) / _ROWS_ALIKE
    # A patch may change the wedge's colour and so its width, so the prior has heavy tails.
    prior = (1 + (_SWELLS[:, None] ** 2) / 3) ** -2
    posterior = np.exp(-chi_squared / 2) * prior
    apexes = u[np.maximum(np.count_nonzero(shapes, axis=1) - 1, 0)]
    posterior *= u < apexes[:, None] + 2 * margin_mm
    heights = np.minimum(u, apexes[:, None]) + pixel / _ROWS_A_PIXEL / 2
    if not posterior.sum() > 0 or (top_u := np.average(heights, weights=posterior)) > u[-3]:
        return None
    spread = np.sqrt(np.average((heights - top_u) ** 2, weights=posterior))
    taper = max(float(wedge.width(top_u - 1) - wedge.width(top_u)), _LEAST_TAPER)
    pointed = np.exp(-max(float(wedge.width(top_u)), 0) / margin_mm)
    # JPEG wipes out the last of a faint point, which then looks cut off.
    doubt_mm = np.hypot(wedge.sigma_mm, _WEDGE_SIGMA_PX / 2 * pixel)
    lost_mm = doubt_mm + faintness * max(float(wedge.width(top_u)), 0)
    sigma = np.linalg.norm([spread, _TIP_FLOOR_PX * pixel, pointed * lost_mm / taper])
    middle = -float(wedge.luff(top_u) + wedge.leech(top_u)) / 2
    across, level = middle + np.array([-_HAIR_MM, _HAIR_MM]), Polynomial([top_u])
    return Trace(photo, frame, across, level(across), np.full(2, sigma), Curve.of(level, *across))


def _widths_by_colour(
    photo: Photo, wedge: Wedge, u: Floats, margin_mm: float
) -> tuple[Floats, float, float]:
    """How much each row differs from the field, what the tone curve adds, and the cloth's faintness."""
    frame, half_mm = wedge.frame, np.maximum(wedge.width(u), 0) / 2 + margin_mm
    middles_mm = frame.to_mat(u, (wedge.luff(u) + wedge.leech(u)) / 2)
    strip = strip_across(photo, middles_mm, frame.along, frame.out, photo.view.mm_per_px)
    aside_mm = np.abs(offsets_mm(strip))
    within = aside_mm < half_mm[:, None]
    beside = ~within & (offsets_mm(strip) < 0) & (aside_mm < half_mm[:, None] + margin_mm / 2)
    field = np.median(strip.codes[beside], axis=0) if beside.any() else strip.field[0]
    cloth = strip.codes[:_ROWS_BELOW_PX][aside_mm[:_ROWS_BELOW_PX] < 1].mean(axis=0)
    # Of the difference from the field, keep what a shadow on the field could not give.
    change, ray = cloth - field, unit(field + CODE_OFFSET)
    weights = change - ray * (ray @ change)
    sums = np.sum(((strip.codes - field) @ weights) * within, axis=1) * strip.pitch_mm
    shift_mm = photo.view.tone.shift_px(cloth, field, weights)[0] * photo.view.mm_per_px
    faintness = 1 / (1 + (change @ change / _FAINT_CODES**2) ** 2)
    return sums / max(change @ weights, 1e-9), 2 * float(shift_mm), faintness

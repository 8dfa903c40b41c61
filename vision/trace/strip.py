"""Short lines of pixels across an edge, taken from the original photo, and where the edge cuts them."""

from dataclasses import dataclass, replace

import numpy as np

from calibration.arrays import Flags, Floats, cross, unit
from calibration.profiles import sample_profiles
from vision.curves import Curve
from vision.frame import Frame
from vision.place import Photo
from vision.trace.network import CELL_PLACES, SAMPLES, Lines, outputs, weights_of
from vision.trace.thresholds import TRACE

_POOLED = np.linspace(-0.4, 0.4, 5)
_AT_ONCE = 96  # Lines. So few keep the network's work in the processor's cache.
_SIGMAS_A_SCALE = 1.53  # So that 1.96 of them hold 95 % of a Laplace distribution.


@dataclass(frozen=True, eq=False)
class Located:
    """Each line's offset from its middle, or NaN where it has no edge, and its standard error.

    Neighbouring lines share most of that error, so averaging does not shrink it.
    """

    offset_mm: Floats
    sigma_mm: Floats

    @property
    def sound(self) -> Flags:
        return np.isfinite(self.offset_mm) & (self.sigma_mm < TRACE.vaguest_edge_mm)


def strip_across(
    photo: Photo,
    points_mm: Floats,
    along: Floats,
    out: Floats,
    pool_mm: float,
    reach_mm: float = TRACE.reach_mm,
) -> Lines:
    """Lines that run `out` through points on the table, at least `reach_mm` to each side.

    Each is a trimmed mean over `pool_mm` along the edge, which takes out what crosses it.
    """
    view, count = photo.view, len(points_mm)
    points_px = view.camera.image_from_mat(points_mm)
    ahead = view.camera.image_from_mat(points_mm + along) - points_px
    outward = view.camera.image_from_mat(points_mm + out) - points_px
    px_per_mm = np.abs(cross(unit(ahead), outward))
    finest_px = max(TRACE.pitch_px, TRACE.pitch_blurs * view.blur_px)
    pitch_mm = np.maximum(finest_px / px_per_mm, 2 * reach_mm / SAMPLES)
    parts = int(np.ceil((pitch_mm * px_per_mm).max() / finest_px / 1.5))
    offsets = (np.arange(SAMPLES * parts) + 0.5) / parts - SAMPLES / 2
    steps_px = outward * pitch_mm[:, None]
    starts_px = [points_px + aside_mm * ahead for aside_mm in pool_mm * _POOLED]
    pool = np.array(
        [sample_profiles(photo.picture.rgb, each, steps_px, offsets) for each in starts_px]
    )
    codes = (pool.sum(axis=0) - pool.max(axis=0) - pool.min(axis=0)) / (len(pool) - 2)
    lean, same = view.camera.lean(points_mm), np.ones(count)
    return Lines(
        codes if parts == 1 else codes.reshape(count, SAMPLES, parts, 3).mean(axis=2),
        photo.look.raster.at(photo.look.colours, points_mm),
        np.full((count, 2), SAMPLES),
        pitch_mm,
        pitch_mm * px_per_mm,
        same * view.blur_px,
        same * view.tone.ramp_px,
        lean @ out,
        cross(lean, out),
        same,
        same == 0,
    )


def strip_along(
    photo: Photo, frame: Frame, guide: Curve, u: Floats, pool_mm: float, reach_mm: float
) -> Lines:
    along = frame.along + np.multiply.outer(guide.slope(u), frame.out)
    return strip_across(photo, frame.to_mat(u, guide(u)), along, frame.out, pool_mm, reach_mm)


def offsets_mm(lines: Lines) -> Floats:
    return np.multiply.outer(lines.pitch_mm, np.arange(SAMPLES) + 0.5 - SAMPLES / 2)


def stations(photo: Photo, frame: Frame, guide: Curve, u: Floats) -> Floats:
    """Those of the places along a guide that this photo shows."""
    return u[photo.view.covers(frame.to_mat(u, guide(u)))]


def with_spar(lines: Lines, sides_mm: Floats) -> Lines:
    """`sides_mm` is (lines, 2), from each line's middle, and NaN where no spar crosses it."""
    return replace(lines, spar=np.nan_to_num(sides_mm / lines.pitch_mm[:, None], nan=SAMPLES))


def cloth_edge(lines: Lines, *, together: bool = False) -> Located:
    """The end of what lies at the start of each line.

    Lines that are read `together` all have it at about one place, so sure ones settle the others.
    """
    return _estimated("edge", lines, together)[0]


def tube_sides(lines: Lines) -> list[Located]:
    return _estimated("tube", lines, together=False)


def _estimated(name: str, lines: Lines, together: bool) -> list[Located]:
    each, whole = lines.inputs()
    batches = [np.s_[first : first + _AT_ONCE] for first in range(0, len(each), _AT_ONCE)]
    answers = [outputs(weights_of(name), each[batch], whole[batch]) for batch in batches]
    cells, none = (np.concatenate(parts) for parts in zip(*answers, strict=True))
    if together:
        chances = np.exp(cells[..., 0] - np.logaddexp.reduce(cells[..., 0], axis=1, keepdims=True))
        near = np.abs(CELL_PLACES - CELL_PLACES[:, None]) <= 4
        support = TRACE.separate_lines * np.log(near @ chances + 0.01).mean(axis=0)
        cells[..., 0] += support - support.max()
    edges = zip(np.moveaxis(cells, 2, 0), none.T, strict=True)
    return [_likeliest(*edge, lines.pitch_mm) for edge in edges]


def _likeliest(cells: Floats, none: Floats, pitch_mm: Floats) -> Located:
    """The mixture's highest hill. Its spread includes the way to any serious rival."""
    odds, shifts, log_scales = np.moveaxis(cells, 2, 0)
    places, scales = CELL_PLACES + shifts, np.exp(log_scales.clip(-4, 2))
    total, rows = np.logaddexp.reduce(odds, axis=1), np.arange(len(odds))
    chances = np.exp(odds - total[:, None])
    padded = np.pad(chances, ((0, 0), (1, 1)))
    best = rows, np.argmax(chances + (padded[:, :-2] + padded[:, 2:]) / 2, axis=1)
    hill = chances * (np.abs(places.T - places[best]) < 1 + 2 * scales[best]).T + 1e-12
    place, scale = np.average(places, 1, hill / scales), np.average(scales, 1, hill)
    apart = np.abs(places - place[:, None])
    order = rows[:, None], np.argsort(apart, axis=1)
    rival = apart[order][rows, np.argmax(chances[order].cumsum(axis=1) > 1 - TRACE.rival_chance, 1)]
    sigma = np.hypot(_SIGMAS_A_SCALE * scale, rival)
    return Located(np.where(total > none, place, np.nan) * pitch_mm, sigma * pitch_mm)

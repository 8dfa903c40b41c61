"""A spar's two sides and two ends, as one photo sees them."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from calibration.arrays import Flags, Floats
from vision.curves import Curve, fair_curve, filled_in, robust_polynomial, running_median
from vision.find.spars import RoughTube
from vision.place import Photo
from vision.trace.limb import Finish, end_rim
from vision.trace.sides import tube_sides
from vision.trace.strip import FEWEST_POINTS, REACH_MM, stations, strip_across

_CLEAR_OF_THE_END = 1.3  # Sections. Nearer than that, the rim rounds the silhouette off.
_AXIS_STIFFNESS_MM = 60
_END_LINES, _END_SHARE = 9, 0.5
_AXIS_SCATTER = 0.25  # Of the width's error, most of which moves the two sides apart alike.
_AXIS_DEGREE, _STRAIGHT_MM, _MOSTLY_STRAIGHT = 3, 0.35, 0.5
_STEADY_POINTS = 31
_FACE_DOUBT = 0.25  # Of a seen end face, whose foot runs into its own shadow.


@dataclass(frozen=True, eq=False)
class TubeEnd:
    """Where the middle of the end's face would be seen, along the frame."""

    u: float
    sigma_mm: float


@dataclass(frozen=True, eq=False)
class TubeTrace:
    """The seen sides at each `u`, and a curve through their middles.

    `bare` is set where the tube looks like bare metal, whose sides may mirror the field unseen.
    """

    photo: Photo
    u: Floats
    low: Floats
    high: Floats
    sigma_mm: Floats
    middle: Curve
    ends: tuple[TubeEnd | None, TubeEnd | None]
    bare: bool


def trace_tube(photo: Photo, rough: RoughTube, height_mm: float | None = None) -> TubeTrace | None:
    """None where the photo shows too little of it."""
    clear = _CLEAR_OF_THE_END * 2 * rough.half(np.array([rough.start, rough.end]))
    u = stations(photo, rough.frame, rough.middle, rough.start + clear[0], rough.end - clear[1])
    if len(u) < FEWEST_POINTS:
        return None
    sides = tube_sides(photo, rough.frame, _own_axis(photo, rough, u), rough.half, u)
    low, high, finish = sides.low, sides.high, sides.finish
    both = np.isfinite(low + high) & (high > low)
    if both.sum() < FEWEST_POINTS:
        return None
    sigma = running_median(sides.width_sigma_mm[both], FEWEST_POINTS)
    u, low, high = u[both], low[both], high[both]
    middle, kept = _axis_through(u, (low + high) / 2, sigma)
    if kept.sum() < FEWEST_POINTS:
        return None
    u, low, high, sigma = u[kept], low[kept], high[kept], sigma[kept]
    halves = running_median(high - low, _STEADY_POINTS) / 2
    flatness = 1.0 if height_mm is None else height_mm / 2 / float(rough.half.v.max())
    lean = photo.view.camera.lean(rough.frame.to_mat(u, middle(u))) @ rough.frame.out
    halves /= np.hypot(1, flatness * lean)
    ends = [
        _end(photo, rough, middle, (half, flatness * half), sense, finish)
        for half, sense in zip(halves[[0, -1]], (-1, 1), strict=True)
    ]
    return TubeTrace(photo, u, low, high, sigma, middle, (ends[0], ends[1]), finish is Finish.BARE)


def _axis_through(u: Floats, middles: Floats, sigma_mm: Floats) -> tuple[Curve, Flags]:
    """A step in a tube moves both of its sides. One side alone has slipped onto something else."""
    tolerance = _STRAIGHT_MM + _AXIS_SCATTER * float(np.median(sigma_mm))
    kept = np.abs(middles - robust_polynomial(u, middles, _AXIS_DEGREE, tolerance)(u)) < tolerance
    if kept.mean() < _MOSTLY_STRAIGHT:  # A cranked boom, or a wing with a knuckle on one side.
        kept[:] = True
    middle, fair = fair_curve(
        u[kept], middles[kept], _AXIS_SCATTER * sigma_mm[kept], _AXIS_STIFFNESS_MM
    )
    kept[kept] = fair
    return middle, kept


def _own_axis(photo: Photo, rough: RoughTube, u: Floats) -> Curve:
    """The middle of this photo's own silhouette, which parallax sets apart from the others'."""
    raster = photo.look.raster
    reach = REACH_MM + 2 * rough.half.v.max()
    offsets = np.arange(-reach, reach, raster.pitch_mm / 2)
    v = rough.middle(u)[:, None] + offsets
    covered = raster.at(
        photo.look.things, rough.frame.to_mat(np.broadcast_to(u[:, None], v.shape), v)
    )
    with np.errstate(invalid="ignore"):
        shifts = filled_in((covered @ offsets) / covered.sum(axis=1), 0)
    shift = Polynomial.fit(u, running_median(shifts, _STEADY_POINTS), 1)
    return Curve(rough.middle.u, rough.middle.v + shift(rough.middle.u))


def _end(
    photo: Photo,
    rough: RoughTube,
    middle: Curve,
    axes_mm: tuple[float, float],
    sense: int,
    finish: Finish,
) -> TubeEnd | None:
    """`axes_mm` are the section's half width and half height there."""
    frame, raster, (a, b) = rough.frame, photo.look.raster, axes_mm
    beyond = np.arange(-REACH_MM - 2 * a, REACH_MM + 2 * a, raster.pitch_mm / 2)
    u = (rough.start if sense < 0 else rough.end) + sense * beyond
    covered = raster.at(photo.look.things, frame.to_mat(u, middle(u))) > 0
    tip = u[np.argmin(np.append(covered[1:], False))]
    if not (
        covered[0]
        and photo.view.covers(frame.to_mat(tip + sense * beyond[-1:] / 2, middle(tip))).all()
    ):
        return None
    lean_u, lean_v = frame.components(photo.view.camera.lean(frame.to_mat(tip, middle(tip))))
    across = np.linspace(-1, 1, _END_LINES) * _END_SHARE * a
    # Where a ray that passes `across` from the axis's own ray meets the rim, above the axis. Facing
    # away from the camera, the top of the rim sticks out most; facing it, the bottom.
    quadratic, linear = (lean_v / a) ** 2 + 1 / b**2, across * lean_v / a**2
    root = np.sqrt(linear**2 - quadratic * ((across / a) ** 2 - 1))
    parallax = lean_u * (linear + np.sign(sense * lean_u) * root) / quadratic
    axis_u = tip - parallax[_END_LINES // 2]
    rim_mm = frame.to_mat(axis_u + parallax, middle(tip) + across)
    face_mm, along = 2 * b * max(-sense * float(lean_u), 0), np.tile(frame.out, (_END_LINES, 1))
    strip = strip_across(photo, rim_mm, along, sense * frame.along, REACH_MM + face_mm, 1.0)
    found = end_rim(strip.pooled(_END_LINES), face_mm, finish)
    offset_mm, sigma_mm = strip.offset_mm(found.index), found.sigma / strip.per_mm
    if not np.isfinite(offset_mm[at := _END_LINES // 2] + sigma_mm[at]):
        return None
    return TubeEnd(
        float(axis_u + sense * offset_mm[at]), float(np.hypot(sigma_mm[at], _FACE_DOUBT * face_mm))
    )

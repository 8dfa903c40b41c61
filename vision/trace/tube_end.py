"""One end of a spar in one photo: flat, plugged or pointed, and with or without a pin."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from calibration.arrays import Floats
from vision.curves import robust_polynomial, running_median, runs_of
from vision.find.spars import RoughSpar
from vision.place import Photo
from vision.trace.strip import cloth_edge, strip_across
from vision.trace.thresholds import TRACE
from vision.trace.tube import sides_of

# In half widths. The first line runs along the axis, where a pin would be, and the others pass it.
_ACROSS_THE_RIM = np.array([0, -0.7, -0.58, -0.46, -0.34, 0.34, 0.46, 0.58, 0.7])


@dataclass(frozen=True)
class Tail:
    """The last stretch of a spar, where it is narrower than the rest, as a point or a plug is."""

    length_mm: float
    first_width_mm: float
    last_width_mm: float


@dataclass(frozen=True)
class TubeEnd:
    """`u` is where the middle of the end's face would be seen.

    A `pin` beyond it is a fitting, and is left out (J.2.2 b). An `odd` end may be something else
    that lies against the spar.
    """

    u: float
    sigma_mm: float
    tail: Tail | None = None
    pin: bool = False
    odd: bool = False


class _Profile(NamedTuple):
    """The widths at `u`, which is `past` the coarse end. They are zero where there is no tube."""

    sense: int
    u: Floats
    past: Floats
    widths_mm: Floats


def trace_end(photo: Photo, spar: RoughSpar, sense: int, flatness: float) -> TubeEnd | None:
    """`sense` is -1 for the start of the frame and 1 for its end. None where it is not seen."""
    (inboard_mm, beyond_mm), tip = TRACE.end_zone_mm, 0 if sense < 0 else -1
    past = np.arange(-min(inboard_mm, spar.length_mm / 2), beyond_mm, TRACE.end_station_mm)
    sides = sides_of(photo, spar, spar.u[tip] + sense * past, TRACE.end_station_mm / 2, flatness)
    past = sense * (sides.u - spar.u[tip])
    if past.max(initial=0) < TRACE.reach_mm or past.min() > -TRACE.longest_plug_mm:
        return None
    if sense == spar.at_mast:
        lean_u = photo.view.camera.lean(spar.axis_mm[tip]) @ spar.frame.along
        return TubeEnd(float(spar.u[tip] + spar.width_mm / 2 * lean_u), TRACE.gooseneck_doubt_mm)
    aside_mm = np.abs(sides.middle - np.interp(sides.u, spar.u, spar.middle))
    on_axis = sides.sound & (aside_mm < 1 + spar.half[tip] / 2)
    widths_mm = np.where(on_axis, sides.width / np.hypot(1, flatness * spar.lean[tip]), 0)
    end = _end_from(photo, spar, _Profile(sense, sides.u, past, widths_mm), flatness)
    return end or TubeEnd(float(spar.u[tip]), TRACE.reach_mm / 2, odd=True)


def _end_from(photo: Photo, spar: RoughSpar, profile: _Profile, flatness: float) -> TubeEnd | None:
    sense, u, past, widths_mm = profile
    inboard = widths_mm[(past < past[0] / 2) & (widths_mm > 0)]
    body_mm = float(np.median(inboard)) if len(inboard) else spar.width_mm
    shares = running_median(widths_mm, 5) / body_mm
    # Up to the coarse end, a fitting may hide the tube. Past it, the tube must run on unbroken.
    tip = runs_of((shares > 0) | (past < -TRACE.reach_mm), 2)[0].stop
    shoulder = int(np.flatnonzero(np.append(True, shares[:tip] > TRACE.full_share))[-1])
    narrow = shoulder + np.flatnonzero((shares * widths_mm)[shoulder:tip] > 0)
    if len(narrow) * TRACE.end_station_mm < TRACE.shortest_point_mm:
        last_mm = body_mm * np.median(shares[max(shoulder - 10, 0) : shoulder + 1])
        end = _rim(photo, spar, u[max(shoulder - 1, tip - 3)], sense, body_mm / 2, flatness)
        return end and replace(end, odd=bool(last_mm > body_mm + TRACE.swollen_mm))
    rim = _rim(photo, spar, u[narrow[0]], sense, body_mm / 2, flatness)
    if rim and rim.pin:
        return rim
    inner, middle, outer = (body_mm * np.median(part) for part in np.array_split(shares[narrow], 3))
    if min(inner - middle, middle - outer) > TRACE.point_taper * body_mm:
        cone = _Profile(sense, u[narrow], past[narrow], widths_mm[narrow])
        return _point(photo, spar, cone, body_mm)
    if outer < TRACE.pin_share * body_mm:
        return rim and replace(rim, pin=True)
    plug = Tail(float(np.ptp(u[narrow])) + TRACE.end_station_mm, inner, outer)
    end = _rim(photo, spar, u[narrow[-1]], sense, outer / 2, flatness)
    return end and replace(end, tail=plug, odd=plug.length_mm > TRACE.longest_plug_mm)


def _point(photo: Photo, spar: RoughSpar, profile: _Profile, body_mm: float) -> TubeEnd:
    """A cone. Its tip lies between the last width that was seen and where its sides would meet."""
    sense, u, _past, widths_mm = profile
    cone, last = robust_polynomial(sense * u, widths_mm, 1, TRACE.straight_mm), sense * u[-1]
    apex = float(np.clip(cone.roots()[0], last, last + TRACE.reach_mm))
    tip, sigma_mm = (last + apex) / 2, (apex - last) / 3
    rim = _rim(photo, spar, u[-1], sense, max(cone(last), 1) / 3, 1)
    if rim and last - TRACE.end_station_mm < sense * rim.u < apex + TRACE.end_station_mm:
        tip, sigma_mm = sense * rim.u, rim.sigma_mm
    tail = Tail(tip - float((cone - body_mm).roots()[0]), body_mm, max(float(cone(tip)), 0))
    return TubeEnd(sense * tip, float(np.hypot(sigma_mm, TRACE.point_doubt_mm)), tail)


def _rim(
    photo: Photo, spar: RoughSpar, near_u: float, sense: int, a: float, flatness: float
) -> TubeEnd | None:
    """Of a flat end whose half width is `a`."""
    frame, middle, b = spar.frame, float(np.interp(near_u, spar.u, spar.middle)), a * flatness
    lean_u, lean_v = frame.components(photo.view.camera.lean(frame.to_mat(near_u, middle)))
    across = _ACROSS_THE_RIM * a * np.hypot(1, lean_v * flatness)
    # Where a ray that passes `across` from the axis's own ray meets the rim, above the axis. Facing
    # away from the camera, the top of the rim sticks out most; facing it, the bottom.
    quadratic, linear = (lean_v / a) ** 2 + 1 / b**2, across * lean_v / a**2
    root = np.sqrt(linear**2 - quadratic * ((across / a) ** 2 - 1))
    parallax = lean_u * (linear + np.sign(sense * lean_u) * root) / quadratic
    points_mm = frame.to_mat(near_u + 0 * across, middle + across)
    lines = strip_across(photo, points_mm, frame.out, sense * frame.along, a / 4)
    found = cloth_edge(replace(lines, solid=~lines.solid))
    places = np.where(found.sound, near_u + sense * found.offset_mm - parallax, np.nan)
    if found.sound[1:].mean() < 1 / 3:
        return None
    rim_u, face_mm = float(np.nanmedian(places[1:])), 2 * b * max(-sense * float(lean_u), 0)
    own_mm, scatter_mm = np.median(found.sigma_mm[found.sound]), np.nanmedian(abs(places - rim_u))
    sigma_mm = math.hypot(own_mm, scatter_mm, TRACE.face_doubt * face_mm)
    flat = np.mean(abs(places[1:] - rim_u) < TRACE.shortest_pin_mm / 4) > 2 / 3
    return TubeEnd(
        rim_u, sigma_mm, pin=bool(flat and sense * (places[0] - rim_u) > TRACE.shortest_pin_mm)
    )

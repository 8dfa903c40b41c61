"""Measures a spar (J.3, J.4): finds it, traces it, joins the traces and reads the grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from calibration import Mat
from calibration.arrays import Floats
from calibration.message import _
from calibration.rounding import shown
from vision.curves import distance_to
from vision.errors import VisionError
from vision.find.silhouette import find_silhouette
from vision.find.spars import rough_tube
from vision.join.section import sides_unseen
from vision.join.tube import Tube, joined_tube
from vision.place import Photo
from vision.read.intervals import UNSURE_MM, half_width, print_sigma_mm
from vision.stages import Stage
from vision.trace.tube import trace_tube

Heel = Literal["thicker", "thinner"]
Part = Literal["mast", "boom"]

_EVEN_TAPER_MM = 0.5  # J.3 would round to the same sections.
_NARROWEST_PX = 4.5
_SHORTEST_MM = 5
_VAGUE_HEIGHT_MM = 0.75
_SAME_SECTION_MM, _UNEVEN_MM = 0.3, 1.0
_WIDEST_INTERVAL_MM = 1.2  # A section that is less sure could not be rounded to the millimetre.
_MOST_DOUBTED = 0.15  # Of the sections.
_UNSEEN_END_MM = 50  # Sides are traced to within about one and a half sections of an end.
_WIDEST_TUBE_MM = 22
_WIDE_FOR_A_TUBE = _(
    "This is wide for a round tube, and was measured as one. If it is a wing or a groove section, "
    "give its height."
)
_ODD_END = _(
    "Something may lie against an end of the spar. Check on the overlay that m0 is at the heel, "
    "and take E with a tape."
)
_BARE_METAL = _(
    "The spar looks like bare metal, whose sides mirror the mat and cannot be seen. Take its "
    "sections with callipers."
)


@dataclass(frozen=True)
class SparFigures:
    """`length_mm` is from end to end. `ends` are the sections at the first line and the tip."""

    m: tuple[float, ...]
    E: float
    length_mm: float
    ends: tuple[float, float]


@dataclass(frozen=True, eq=False)
class SparMeasurement:
    """`lines_mm` holds the two ends of each section that was read, and last of the tip's."""

    figures: SparFigures
    uncertainty: SparFigures
    by_hand: tuple[str, ...]
    even_taper: bool
    tube: Tube
    lines_mm: Floats
    warnings: tuple[str, ...]


def measure_spar(
    photos: Sequence[Photo],
    pitch_mm: float,
    *,
    deck_mm: float = 0.0,
    heel: Heel = "thicker",
    height_mm: float | None = None,
    part: Part | None = None,
    stages: list[Stage] | None = None,
) -> SparMeasurement:
    """`deck_mm` is from the heel to deck level.

    `height_mm` is how far a wing or groove section stands off the mat at its widest; without
    it the spar is a round tube.
    """
    silhouette = find_silhouette([photo.look for photo in photos], _("spar"))
    rough = rough_tube(silhouette)
    traces = [trace for photo in photos if (trace := trace_tube(photo, rough, height_mm))]
    if not traces:
        raise sides_unseen()
    tube = joined_tube(traces, rough.frame, height_mm)
    if np.median(tube.width_mm) < _NARROWEST_PX * min(t.photo.view.mm_per_px for t in traces):
        raise VisionError(_("Too few pixels across this spar. Move closer, or use callipers."))
    warnings = list(silhouette.warnings)
    if any(trace.bare for trace in traces):
        tube = replace(
            tube, section=replace(tube.section, unsure=np.ones_like(tube.section.unsure))
        )
        warnings.append(_BARE_METAL)
    if height_mm is None and tube.width_mm.max() > _WIDEST_TUBE_MM:
        warnings.append(_WIDE_FOR_A_TUBE)
    found = _read(tube, photos[0].view.mat, pitch_mm, deck_mm, heel, warnings)
    seen_u = np.concatenate([trace.u for trace in traces])
    if rough.swollen_end or distance_to(tube.u[[0, -1]], np.sort(seen_u)).max() > _UNSEEN_END_MM:
        return _length_by_hand(found)
    return found


def _length_by_hand(found: SparMeasurement) -> SparMeasurement:
    """An end that the tube's sides do not lead up to may belong to something else."""
    return replace(
        found,
        uncertainty=replace(found.uncertainty, E=UNSURE_MM, length_mm=UNSURE_MM),
        by_hand=(*found.by_hand, "E"),
        even_taper=False,
        warnings=(*found.warnings, _ODD_END),
    )


def _read(
    tube: Tube, mat: Mat, pitch_mm: float, deck_mm: float, heel: Heel, warnings: Sequence[str]
) -> SparMeasurement:
    tenth = len(tube.u) // 10 + 1
    thinning_mm = float(tube.width_mm[:tenth].mean() - tube.width_mm[-tenth:].mean())
    sense = 1 if (thinning_mm >= 0) == (heel == "thicker") else -1
    heel_u, length = tube.u[::sense][0], float(np.ptp(tube.u))
    if not 0 <= deck_mm < length - _SHORTEST_MM:
        raise VisionError(
            _(
                "The deck level, {0} mm, is not on this spar of {1} mm. Give its distance from "
                "the heel.",
                f"{deck_mm:g}",
                shown(length, 0),
            )
        )
    stations = np.append(np.arange(deck_mm, length, pitch_mm), length)
    u = heel_u + sense * stations
    widths, sigma, unsure = (
        np.interp(u, tube.section.u, each)
        for each in (tube.section.width_mm, tube.section.sigma_mm, tube.section.unsure)
    )
    middles, m = np.interp(u, tube.u, tube.middle), half_width(sigma)
    doubted = (unsure > 0.5) | (m > _WIDEST_INTERVAL_MM)
    doubted |= np.mean(m > _WIDEST_INTERVAL_MM) > _MOST_DOUBTED  # The rest were seen little better.
    m[doubted] = UNSURE_MM
    along = float(half_width(tube.length_sigma_mm, print_sigma_mm(mat, length * tube.frame.along)))
    above_deck = sense * (tube.u - heel_u) >= deck_mm
    taper = np.interp(tube.u, u[[0, -1]][::sense], widths[[0, -1]][::sense])
    even = np.abs(tube.width_mm - taper)[above_deck].max(initial=0) <= _EVEN_TAPER_MM
    return SparMeasurement(
        SparFigures(
            tuple(widths[:-1].tolist()),
            length - float(stations[-2]),
            length,
            (widths[0], widths[-1]),
        ),
        SparFigures(tuple(m[:-1].tolist()), along, along, (m[0], m[-1])),
        tuple(f"m{n}" for n in np.flatnonzero(doubted[:-1])),
        bool(even and not doubted.any()),
        tube,
        np.stack([tube.frame.to_mat(u, middles + side * widths / 2) for side in (-1, 1)], axis=1),
        (*warnings, *_warnings(tube, thinning_mm, length - float(stations[-2]), pitch_mm, along)),
    )


def _warnings(
    tube: Tube, thinning_mm: float, E: float, pitch_mm: float, E_doubt: float
) -> list[str]:
    warnings: list[str] = []
    if tube.from_height_mm > _VAGUE_HEIGHT_MM:
        warnings.append(
            _(
                "The camera's height is poorly known, and the length depends on it. Give the "
                "height, or use a photo that still has its EXIF data."
            )
        )
    if abs(thinning_mm) < _SAME_SECTION_MM and np.ptp(tube.width_mm) > _UNEVEN_MM:
        warnings.append(
            _("Both ends are equally thick. Check on the overlay that m0 is at the heel.")
        )
    if min(E, pitch_mm - E) < E_doubt:
        warnings.append(_("The tip is on a grid line: a tape may find one section more or fewer."))
    return warnings

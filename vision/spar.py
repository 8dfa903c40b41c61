"""Measures a spar (J.3, J.4): finds it, traces it, joins the traces and reads the grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from calibration import Mat
from calibration.arrays import Floats
from calibration.message import _
from calibration.rounding import shown
from vision.errors import VisionError
from vision.find.choice import Part, find_spar
from vision.find.silhouette import Silhouette
from vision.find.thresholds import FIND
from vision.join.tube import Tube, joined_tube
from vision.place import Photo
from vision.read.intervals import UNSURE_MM, half_width, print_sigma_mm
from vision.read.thresholds import READ
from vision.stages import Stage
from vision.trace.spar import trace_spar
from vision.trace.tube import is_a_tube

Heel = Literal["thicker", "thinner"]

_WIDEST_TUBE_MM = 22  # J.1 a
_WIDE_FOR_A_TUBE = _(
    "This is wide for a round tube, and was measured as one. If it is a wing or a groove section, "
    "give its height."
)
_ODD_END = _(
    "Something may lie against an end of the spar. Check on the overlay that m0 is at the heel, "
    "and take E with a tape."
)
_SIDES_UNSEEN = _(
    "The spar's sides cannot be told from what lies beside them. Try softer light, or use "
    "callipers and a tape."
)
_PIN = _(
    "A thin pin at an end was taken for a fitting, and is not in the length. If it is part of the "
    "spar (J.1 c), add it to E."
)
_AT_THE_MAST = _(
    "The boom's inner end is taken at the mast's side. If a gooseneck lies between them, take E "
    "with a tape."
)
_OTHERS = _(
    "Another long thing lies on the field. Check on the overlay that the right one was measured."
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
    stages = [] if stages is None else stages
    silhouette = Silhouette.of([photo.look for photo in photos])
    rough, others = find_spar(
        silhouette, part, lambda spar: height_mm is not None or is_a_tube(photos, spar)
    )
    stages.append(Stage("find", [rough.outline_mm()], [other.axis_mm for other in others]))
    traces = [trace for photo in photos if (trace := trace_spar(photo, rough, height_mm))]
    stages += [trace.stage(rough.frame) for trace in traces]
    if not traces:
        raise VisionError(_SIDES_UNSEEN, "edge-hidden", rough.axis_mm)
    tube = joined_tube(traces, rough.frame, height_mm)
    if np.median(tube.width_mm) < READ.narrowest_px * min(t.photo.view.mm_per_px for t in traces):
        raise VisionError(
            _("Too few pixels across this spar. Move closer, or use callipers."),
            "too-few-pixels",
            tube.axis_mm,
        )
    stages.append(Stage("join", [tube.axis_mm], list(tube.points_mm.values())))
    ends = [end for trace in traces for end in trace.ends if end]
    warnings = [_PIN] * any(end.pin for end in ends) + [_AT_THE_MAST] * abs(rough.at_mast)
    if part is None and any(other.length_mm > FIND.rival_spar[0] for other in others):
        warnings.append(_OTHERS)
    if height_mm is None and tube.width_mm.max() > _WIDEST_TUBE_MM:
        warnings.append(_WIDE_FOR_A_TUBE)
    found = _read(tube, photos[0].view.mat, pitch_mm, deck_mm, heel, warnings)
    return _length_by_hand(found) if tube.odd_end else found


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
    if not 0 <= deck_mm < length - 5:
        raise VisionError(
            _(
                "The deck level, {0} mm, is not on this spar of {1} mm. Give its distance from "
                "the heel.",
                f"{deck_mm:g}",
                shown(length, 0),
            ),
            "deck-level",
        )
    stations = np.append(np.arange(deck_mm, length, pitch_mm), length)
    u = heel_u + sense * stations
    read, middles = tube.section.at(u), np.interp(u, tube.u, tube.middle)
    widths, m = read.width_mm, half_width(read.sigma_mm)
    doubted = read.unsure | (m > READ.widest_interval_mm)
    m[doubted] = UNSURE_MM
    along = float(half_width(tube.length_sigma_mm, print_sigma_mm(mat, length * tube.frame.along)))
    above_deck = sense * (tube.u - heel_u) >= deck_mm
    taper = np.interp(tube.u, u[[0, -1]][::sense], widths[[0, -1]][::sense])
    even = np.abs(tube.width_mm - taper)[above_deck].max(initial=0) <= READ.even_taper_mm
    E = length - float(stations[-2])
    return SparMeasurement(
        SparFigures(tuple(widths[:-1].tolist()), E, length, (widths[0], widths[-1])),
        SparFigures(tuple(m[:-1].tolist()), along, along, (m[0], m[-1])),
        tuple(f"m{n}" for n in np.flatnonzero(doubted[:-1])),
        bool(even and not doubted.any()),
        tube,
        np.stack([tube.frame.to_mat(u, middles + side * widths / 2) for side in (-1, 1)], axis=1),
        (*warnings, *_warnings(tube, thinning_mm, E, pitch_mm, along)),
    )


def _warnings(
    tube: Tube, thinning_mm: float, E: float, pitch_mm: float, E_doubt: float
) -> list[str]:
    warnings: list[str] = []
    if tube.from_height_mm > READ.vague_height_mm:
        warnings.append(
            _(
                "The camera's height is poorly known, and the length depends on it. Give the "
                "height, or use a photo that still has its EXIF data."
            )
        )
    alike_mm, uneven_mm = READ.equal_ends_mm
    if abs(thinning_mm) < alike_mm and np.ptp(tube.width_mm) > uneven_mm:
        warnings.append(
            _("Both ends are equally thick. Check on the overlay that m0 is at the heel.")
        )
    if min(E, pitch_mm - E) < E_doubt:
        warnings.append(_("The tip is on a grid line: a tape may find one section more or fewer."))
    return warnings

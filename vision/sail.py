"""Measures a sail: stages 2 to 6, one after the other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calibration import Mat
from calibration.arrays import Flags, Floats
from calibration.message import _
from vision.find.choice import Part
from vision.find.cloth import find_sail
from vision.find.silhouette import Silhouette
from vision.find.spars import find_spars
from vision.frame import Frame
from vision.join.corners import Edges, outline_of, with_head_checked
from vision.join.edges import joined_edges
from vision.join.height_priors import LUFF, on_a_mast
from vision.outline import Outline
from vision.place import Photo
from vision.read.grid import Pitches, SailGrid, lay_grid
from vision.read.sail import EdgeErrors, SailFigures, figures_of, intervals_of
from vision.read.thresholds import READ
from vision.stages import Stage
from vision.trace.attachments import Attachments, luff_attachments
from vision.trace.sail import Luff, trace_sail
from vision.trace.tube import is_a_tube
from vision.unroll import unrolled

_ON_ITS_MAST = _(
    "The sail is on its mast: widths start at the luff, or at the mast's aft edge where the luff "
    "is in a groove (G.1.4 g)."
)
_BESIDE_ANOTHER = _(
    "Other cloth runs off the field, and was ignored. Check on the overlay that the right sail was "
    "measured."
)


@dataclass(frozen=True, eq=False)
class SailMeasurement:
    """`uncertainty` holds half-widths of 95 % intervals; `by_hand` names figures left to a ruler.

    `headroom` is how much larger the cloth could be at each line, as surely, wherever it is slid.
    `heights_mm` are those of the outline's points. `lift_mm` is the greatest, where the photos
    show it. `points_mm` are the edge points that the outline was fitted to, and `guessed` marks
    those of the outline's own that have no sound ones near.
    """

    figures: SailFigures
    uncertainty: SailFigures
    headroom: SailFigures
    by_hand: tuple[str, ...]
    outline: Outline
    grid: SailGrid
    heights_mm: Floats
    lift_mm: float | None
    points_mm: Floats
    guessed: Flags
    attachments: Attachments | None
    warnings: tuple[str, ...]
    spars: tuple[Part, ...] = ()


def measure_sail(
    photos: Sequence[Photo],
    pitches: Pitches,
    *,
    luff: Luff | None = None,
    tack_mark_mm: Floats | None = None,
    groove_mm: float = 0.0,
    stages: list[Stage] | None = None,
) -> SailMeasurement:
    """`groove_mm` is the width of a bolt rope, or of whatever else the mast's groove holds."""
    stages = [] if stages is None else stages
    silhouette = Silhouette.of([photo.look for photo in photos])
    spars = [spar for spar in find_spars(silhouette) if is_a_tube(photos, spar)]
    stages.append(Stage("spars", [spar.outline_mm() for spar in spars]))
    rough = find_sail(silhouette, spars)
    stages.append(Stage("find", [edge.points_mm for edge in (*rough.sides, rough.foot)]))
    traces = trace_sail(photos, rough, spars, luff, stages)
    luff_lift = LUFF if traces.mast_mm is None else on_a_mast(traces.mast_mm)
    edges = Edges(*joined_edges([traces.luff, traces.leech, traces.foot, traces.top], luff_lift))
    edges = with_head_checked(edges, on_a_mast=traces.mast_mm is not None)
    outline, of_corners = outline_of(edges, rough.body_mm, tack_mark_mm)
    warnings, attachments = [*traces.warnings, *of_corners], None
    four = (edges.luff, edges.leech, edges.foot, edges.top)
    stages.append(Stage("join", [outline.points], [edge.points_mm for edge in four]))
    warnings += [_BESIDE_ANOTHER] * rough.beside_another
    if traces.mast_mm is not None:
        warnings.append(_ON_ITS_MAST)
    elif attachments := luff_attachments(traces.luff, float(np.ptp(edges.luff.u))):
        warnings.append(attachments.report())
    if groove_mm:
        outline = _behind_groove(outline, edges.luff.frame, groove_mm)
        warnings.append(
            _("Widths start {0} mm in from the luff's edge (G.1.4 g).", f"{groove_mm:g}")
        )
    heights = [edge.height_at(at) for edge, at in zip(four, vars(outline).values(), strict=False)]
    sail = read_sail(
        unrolled(outline, edges),
        pitches,
        photos[0].view.mat,
        four,
        outward_errors=[edge.outward for edge in four],
        heights_mm=np.concatenate(heights),
        lift_mm=_lift_mm(edges),
        points_mm=np.vstack([edge.points_mm for edge in four]),
        attachments=attachments,
        warnings=warnings,
    )
    found: dict[Part, object] = {"mast": traces.mast_mm, "boom": rough.boom_of(spars)}
    sail = replace(sail, spars=tuple(name for name, spar in found.items() if spar))
    return sail if traces.mast_mm is None else _beside_a_mast(sail)


def _beside_a_mast(sail: SailMeasurement) -> SailMeasurement:
    """The mast may hide a little of the luff. One that is lost in one place may be misplaced in all."""
    lost = any(symbol.startswith("c") for symbol in sail.by_hand)
    hidden_mm = READ.behind_a_mast_mm[lost]
    wider = tuple(np.hypot(sail.headroom.c, hidden_mm).tolist())
    return replace(sail, headroom=replace(sail.headroom, c=wider))


def read_sail(
    outline: Outline,
    pitches: Pitches,
    mat: Mat,
    errors: Sequence[EdgeErrors],
    *,
    outward_errors: Sequence[EdgeErrors] | None = None,
    heights_mm: Floats,
    lift_mm: float | None,
    points_mm: Floats,
    attachments: Attachments | None = None,
    warnings: Sequence[str] = (),
) -> SailMeasurement:
    grid, notes = lay_grid(outline, pitches), list(warnings)
    uncertainty, by_hand = intervals_of(grid, mat, errors)
    if min(grid.E, pitches.width_mm - grid.E) < uncertainty.E and "E" not in by_hand:
        notes.append(_("The head is on a grid line: a ruler may find one width more or fewer."))
    if lift_mm is None:
        notes.append(
            _(
                "The cloth's height off the mat was assumed, and the intervals allow for a leech "
                "up to 6 mm. A photo from the other long side would measure it and narrow them."
            )
        )
    return SailMeasurement(
        figures_of(grid),
        uncertainty,
        intervals_of(grid, mat, outward_errors or errors, sliding=True)[0],
        tuple(by_hand),
        outline,
        grid,
        heights_mm,
        lift_mm,
        points_mm,
        _guessed(grid, outline, errors),
        attachments,
        tuple(notes),
    )


def _guessed(grid: SailGrid, outline: Outline, errors: Sequence[EdgeErrors]) -> Flags:
    sides = zip(errors, vars(outline).values(), strict=False)
    on_top = grid.frame.from_mat(outline.points)[0] > grid.top_u - 1
    unsure = np.concatenate([edge.unsure_at(side) for edge, side in sides])
    return unsure | (on_top & errors[-1].unsure_at(outline.points))


def _lift_mm(edges: Edges) -> float | None:
    """None unless most of the leech's height was seen."""
    if np.percentile(edges.leech.height_sigma_mm, 90) > READ.known_height_mm:
        return None
    return float(max(edges.luff.heights_mm.max(), edges.leech.heights_mm.max(), 0))


def _behind_groove(outline: Outline, frame: Frame, groove_mm: float) -> Outline:
    luff = outline.luff - frame.out * groove_mm
    foot_u, foot_v = frame.from_mat(outline.foot)
    tack_v, head_v = frame.from_mat(luff[[0, -1]])[1]
    luff[0] = frame.to_mat(float(np.interp(tack_v, foot_v, foot_u)), tack_v)
    luff = np.vstack([luff[0], luff[1:][frame.from_mat(luff[1:])[0] > frame.from_mat(luff[0])[0]]])
    leech = outline.leech[frame.from_mat(outline.leech)[1] < head_v]
    return Outline(
        luff, np.vstack([luff[-1], leech]), np.vstack([outline.foot[foot_v < tack_v], luff[0]])
    )

"""A set of photos to the rule's figures: joins calibration, vision and the Ten Rater's areas."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from rules.core.rounding import whole
from rules.core.working import Worksheet
from rules.ten_rater import areas
from rules.ten_rater.fit import Limits, certified_outline
from rules.ten_rater.screen import Decision
from station.equipment import Setup
from station.languages import _, joined
from station.measuring.comparison import held_against, profile_of
from station.measuring.options import Geometry, Kind, Options, SparLimits
from station.measuring.results import (
    Attachments,
    Comparison,
    EvenTaper,
    MeasuredPart,
    MeasuredPiece,
    MeasuredSail,
    MeasuredSpar,
    SailLengths,
    Sides,
    SparLengths,
)
from station.measuring.sail_area import with_areas
from station.measuring.symbols import symbol_title
from station.measuring.trail import Trail
from station.store import as_json
from vision.draw.drawing import Drawing
from vision.draw.excess import draw_excess
from vision.draw.files import encoded
from vision.draw.overlay import draw_gauge, draw_sail, draw_spar
from vision.errors import VisionError, enough_memory
from vision.find.look import Look
from vision.gauge import measure_gauge
from vision.marked_sail import measure_marked_sail
from vision.marking import Marking, sail_geometry, spar_geometry
from vision.place import Photo
from vision.read.grid import Pitches
from vision.sail import SailMeasurement, measure_sail
from vision.spar import measure_spar
from vision.stages import Stage

PITCHES = Pitches(areas.WIDTH_PITCH_MM, areas.FOOT_PITCH_MM)
Figures = TypeVar("Figures", covariant=True)
Part = TypeVar("Part", bound=MeasuredPart)
Lengths = TypeVar("Lengths", SailLengths, SparLengths)
Files = bytes | Sequence[bytes]


@dataclass(frozen=True)
class Measured(Generic[Figures]):
    """The drawing and the geometry, which shows and corrects the outline, are made when asked for.

    A sail can also be drawn over the certified one that it is compared with.
    """

    figures: Figures
    draw: Callable[[], Drawing]
    geometry: Callable[[], Geometry | None] = lambda: None
    draw_over: Callable[[Limits, Comparison], Drawing] | None = None

    @enough_memory()
    def overlay(self, suffix: str) -> bytes:
        return encoded(self.draw().finish(), suffix)


def inspected(
    found: Measured[Part], certified: Limits | SparLimits, decision: Decision, deck_mm: float = 0
) -> Measured[Part]:
    result = held_against(found.figures, found.geometry(), certified, decision, deck_mm)
    if found.draw_over and isinstance(certified, Limits):
        found = replace(found, draw=partial(found.draw_over, certified, result))
    return replace(found, figures=replace(found.figures, inspection=result))


def require_all_figures(figures: MeasuredPart) -> None:
    """For output whose lists hold only numbers, and so could not mark a guess."""
    if figures.by_hand:
        raise VisionError(
            _(
                "The edge is hidden, or the evidence for it disagrees, at {0}. Uncover it and use "
                "full-size photos in even light, or use the station's page, which keeps the other "
                "figures and takes these from a ruler or callipers.",
                joined(map(symbol_title, figures.by_hand)),
            ),
            "left-to-ruler",
        )


def measure(
    kind: Kind,
    setup: Setup,
    files: Files,
    options: Options,
    looks: Sequence[Look] | None = None,
    trail: Trail | None = None,
) -> Measured[MeasuredPart]:
    """`looks` are those of the files, where they have been made already.

    A `trail` is filled as the work goes, and so outlives a refusal.
    """
    return (sail if kind is Kind.SAIL else spar)(setup, files, options, looks, trail)


@enough_memory()
def sail(
    setup: Setup,
    files: Files,
    options: Options,
    looks: Sequence[Look] | None = None,
    trail: Trail | None = None,
) -> Measured[MeasuredSail]:
    photos, stages = _placed(setup, files, options, looks, trail)
    found, sheet = _sail_in(photos, options, stages), Worksheet()
    c, h, E = _whole(found.figures.c), _whole(found.figures.h), whole(found.figures.E)
    area, tied = areas.sail_areas(sheet, c, E, h), found.attachments
    unrounded, uncertainty = with_areas(
        _to_microns(SailLengths, found.figures), _to_microns(SailLengths, found.uncertainty)
    )
    figures = MeasuredSail(
        c=c,
        h=h,
        E=E,
        luff_mm=whole(found.figures.luff_mm),
        A1=area.A1,
        A2=area.A2,
        A3=area.A3,
        area_mm2=area.total,
        unrounded=unrounded,
        uncertainty=uncertainty,
        views=len(photos),
        by_hand=list(found.by_hand),
        lift_mm=None if found.lift_mm is None else round(found.lift_mm, 1),
        attachments=Attachments(round(tied.share, 4), tied.within_limits) if tied else None,
        spars=list(found.spars) or None,
        calibration=setup.provenance(photos),
        warnings=[*setup.warnings(photos), *found.warnings, *sheet.warnings],
    )
    measured = Measured(
        figures,
        partial(draw_sail, photos, found),
        lambda: Geometry(**sail_geometry(found), profile=profile_of(found)),
        partial(_draw_over, photos, found),
    )
    certified = options.certified
    return inspected(measured, certified, Decision.STRICT) if certified else measured


@enough_memory()
def spar(
    setup: Setup,
    files: Files,
    options: Options,
    looks: Sequence[Look] | None = None,
    trail: Trail | None = None,
) -> Measured[MeasuredSpar]:
    (photos, stages), deck_mm = _placed(setup, files, options, looks, trail), options.deck_mm or 0.0
    found = measure_spar(
        photos,
        PITCHES.width_mm,
        deck_mm=deck_mm,
        heel=options.heel or "thicker",
        height_mm=options.height_mm or None,
        part=options.part,
        stages=stages,
    )
    m, E = _whole(found.figures.m), whole(found.figures.E)
    above_deck_mm, ends = whole(found.figures.length_mm - deck_mm), _whole(found.figures.ends)
    taper = EvenTaper(
        above_deck_mm, ends, areas.tapered_spar_area(Worksheet(), above_deck_mm, ends)
    )
    height_mm = round(photos[0].view.camera.eye_mm[2])
    figures = MeasuredSpar(
        m=m,
        E=E,
        length_mm=whole(found.figures.length_mm),
        area_mm2=areas.spar_area(Worksheet(), m, E),
        even_taper=taper if found.even_taper else None,
        unrounded=_to_microns(SparLengths, found.figures),
        uncertainty=_to_microns(SparLengths, found.uncertainty),
        views=len(photos),
        by_hand=list(found.by_hand),
        calibration=replace(setup.provenance(photos), camera_height_mm=height_mm),
        warnings=[*setup.warnings(photos), *found.warnings],
    )
    draw, certified = partial(draw_spar, photos, found), options.certified
    measured = Measured(figures, draw, lambda: Geometry(**spar_geometry(found)))
    return inspected(measured, certified, Decision.STRICT, deck_mm) if certified else measured


@enough_memory()
def gauge(
    setup: Setup, photo: bytes, at_px: Sequence[float] | None = None, trail: Trail | None = None
) -> Measured[MeasuredPiece]:
    """Without `at_px`, a pixel on it, the piece must lie alone on the field."""
    photos, stages = _placed(setup, photo, Options(), None, trail)
    found = measure_gauge(photos[0], at_px, stages)
    figures = MeasuredPiece(
        round(found.length_mm, 2),
        round(found.width_mm, 2),
        Sides(*np.round(found.uncertainty_mm, 2).tolist()),
        setup.provenance(photos),
        setup.warnings(photos),
    )
    return Measured(figures, partial(draw_gauge, photos, found))


def _placed(
    setup: Setup, files: Files, options: Options, looks: Sequence[Look] | None, trail: Trail | None
) -> tuple[list[Photo], list[Stage] | None]:
    """With the list that the later stages add to."""
    files = [files] if isinstance(files, bytes) else files
    photos = setup.placed(files, looks, options.camera_height_mm)
    if trail is None:
        return photos, None
    trail.photos = photos
    return photos, trail.stages


def _sail_in(
    photos: Sequence[Photo], options: Options, stages: list[Stage] | None
) -> SailMeasurement:
    if options.marking:
        return measure_marked_sail(photos, Marking.from_json(as_json(options.marking)), PITCHES)
    mark_px, camera = options.tack_mark_px, photos[0].view.camera
    return measure_sail(
        photos,
        PITCHES,
        luff=options.luff,
        tack_mark_mm=camera.mat_from_image(np.array(mark_px, float)) if mark_px else None,
        groove_mm=options.groove_mm or 0.0,
        stages=stages,
    )


def _draw_over(
    photos: Sequence[Photo], found: SailMeasurement, limits: Limits, result: Comparison
) -> Drawing:
    lines = {line.symbol: (line.excess_mm, str(line.verdict)) for line in result.lines}
    return draw_excess(photos, found, certified_outline(limits), result.shift_mm, lines)


def _whole(lengths_mm: Sequence[float]) -> list[int]:
    return [whole(length) for length in lengths_mm]


def _to_microns(shape: type[Lengths], found: object) -> Lengths:
    return shape(**{name: np.round(value, 3).tolist() for name, value in vars(found).items()})

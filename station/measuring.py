"""A set of photos to the rule's figures: joins calibration, vision and the Ten Rater's areas."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from rules.core.rounding import whole
from rules.core.working import Worksheet
from rules.ten_rater import areas
from rules.ten_rater.fit import Limits, certified_outline
from station.inspecting import fit_of, inspection_json, spar_lines
from station.setups import MOST_PHOTOS, Setup
from vision.draw.files import encoded
from vision.errors import VisionError, enough_memory
from vision.find.look import Look
from vision.gauge import measure_gauge
from vision.marked_sail import measure_marked_sail
from vision.marking import Marking, sail_geometry, spar_geometry
from vision.place import Photo
from vision.read.grid import Pitches
from vision.sail import SailMeasurement, measure_sail
from vision.spar import SparMeasurement, measure_spar

if TYPE_CHECKING:
    from vision.draw.drawing import Drawing

__all__ = ["MOST_PHOTOS", "Measured", "Options", "Setup", "gauge", "measure", "sail", "spar"]

PITCHES = Pitches(areas.WIDTH_PITCH_MM, areas.FOOT_PITCH_MM)
Options = Mapping[str, Any]
Files = bytes | Sequence[bytes]


@dataclass(frozen=True)
class Measured:
    """`figures` is the JSON of the command line. The rest is worked out only when asked for.

    `geometry` is the outline and the measured lines on the mat, for showing and correcting.
    """

    figures: dict[str, Any]
    draw: Callable[[], "Drawing"]
    geometry: Callable[[], dict[str, Any]] = dict

    def require_all_figures(self) -> None:
        """For output whose lists hold only numbers, and so could not mark a guess."""
        if symbols := ", ".join(self.figures.get("by_hand", ())):
            raise VisionError(
                f"The edge is hidden, or the evidence for it disagrees, at {symbols}. Uncover it and "
                "use full-size photos in even light, or use the station's page, which keeps the "
                "other figures and takes these from a ruler or callipers."
            )

    @enough_memory()
    def overlay(self, suffix: str) -> bytes:
        return encoded(self.draw().finish(), suffix)


@enough_memory()
def measure(
    kind: str, setup: Setup, files: Files, options: Options, looks: Sequence[Look] | None = None
) -> Measured:
    """`looks` are those of the files, where they have been made already."""
    files = [files] if isinstance(files, bytes) else files
    photos = setup.placed(files, looks, options.get("camera_height_mm"))
    found = {"sail": _sail, "spar": _spar, "gauge": _gauge}[kind](photos, options)
    figures = found.figures
    figures["calibration"] = setup.report(photos) | figures.get("calibration", {})
    figures["warnings"] = [*setup.warnings(photos), *figures.get("warnings", ())]
    return found


def sail(setup: Setup, files: Files, options: Options) -> Measured:
    """Options: `luff`, `groove_mm` and `tack_mark_px` in the first photo; or a `marking` by hand.

    With the option `certified`, the figures of `Limits`, the sail is inspected too.
    """
    return measure("sail", setup, files, options)


def spar(setup: Setup, files: Files, options: Options) -> Measured:
    """Options: `deck_mm`, `heel`, `height_mm`, `camera_height_mm`, and a `certified` spar."""
    return measure("spar", setup, files, options)


def gauge(setup: Setup, photo: bytes, options: Options) -> Measured:
    """Option: `at_px`. Without it the piece must lie alone on the field."""
    return measure("gauge", setup, photo, options)


def _sail_in(photos: Sequence[Photo], options: Options) -> SailMeasurement:
    if options.get("marking"):
        return measure_marked_sail(photos, Marking.from_json(options["marking"]), PITCHES)
    mark_px, camera = options.get("tack_mark_px"), photos[0].view.camera
    return measure_sail(
        photos,
        PITCHES,
        luff=options.get("luff") or None,
        tack_mark_mm=camera.mat_from_image(np.array(mark_px, float)) if mark_px else None,
        groove_mm=options.get("groove_mm") or 0.0,
    )


def _sail(photos: Sequence[Photo], options: Options) -> Measured:
    found, sheet = _sail_in(photos, options), Worksheet()
    c, h, E = _whole(found.figures.c), _whole(found.figures.h), whole(found.figures.E)
    area = areas.sail_areas(sheet, c, E, h)
    figures = {"c": c, "h": h, "E": E, "luff_mm": whole(found.figures.luff_mm)}
    figures |= {"A1": area.A1, "A2": area.A2, "A3": area.A3, "area_mm2": area.total}
    figures |= _evidence(photos, found)
    figures["lift_mm"] = None if found.lift_mm is None else round(found.lift_mm, 1)
    figures["warnings"] = [*found.warnings, *sheet.warnings]
    if (attached := found.attachments) is not None:
        figures["attachments"] = {
            "share": round(attached.share, 4),
            "within_limits": attached.within_limits,
        }
    limits = Limits(**options["certified"]) if options.get("certified") else None
    fit = limits and fit_of(found, limits)
    figures |= {"inspection": inspection_json(fit.lines, fit.shift_mm)} if fit else {}

    def draw() -> "Drawing":
        from vision.draw.excess import draw_excess
        from vision.draw.overlay import draw_sail

        if not (limits and fit):
            return draw_sail(photos, found)
        lines = {line.symbol: (line.excess_mm, line.verdict) for line in fit.lines}
        return draw_excess(photos, found, certified_outline(limits), fit.shift_mm, lines)

    return Measured(figures, draw, lambda: sail_geometry(found))


def _spar(photos: Sequence[Photo], options: Options) -> Measured:
    deck_mm = options.get("deck_mm") or 0.0
    found = measure_spar(
        photos,
        PITCHES.width_mm,
        deck_mm=deck_mm,
        heel=options.get("heel") or "thicker",
        height_mm=options.get("height_mm") or None,
    )
    m, E = _whole(found.figures.m), whole(found.figures.E)
    figures: dict[str, Any] = {"m": m, "E": E, "length_mm": whole(found.figures.length_mm)}
    figures["area_mm2"] = areas.spar_area(Worksheet(), m, E)
    above_deck_mm, ends = whole(found.figures.length_mm - deck_mm), _whole(found.figures.ends)
    taper = {"length_mm": above_deck_mm, "ends": ends}
    taper["area_mm2"] = areas.tapered_spar_area(Worksheet(), above_deck_mm, ends)
    figures["even_taper"] = taper if found.even_taper else None
    figures |= _evidence(photos, found)
    figures["calibration"] = {"camera_height_mm": round(photos[0].view.camera.eye_mm[2])}
    figures["warnings"] = list(found.warnings)
    if certified := options.get("certified"):
        figures["inspection"] = inspection_json(spar_lines(figures, certified, deck_mm))

    def draw() -> "Drawing":
        from vision.draw.overlay import draw_spar

        return draw_spar(photos, found)

    return Measured(figures, draw, lambda: spar_geometry(found))


def _gauge(photos: Sequence[Photo], options: Options) -> Measured:
    from vision.draw.overlay import draw_gauge

    found = measure_gauge(photos[0], options.get("at_px"))
    names = ("length_mm", "width_mm")
    figures: dict[str, Any] = {name: round(getattr(found, name), 2) for name in names}
    figures["uncertainty"] = dict(
        zip(names, np.round(found.uncertainty_mm, 2).tolist(), strict=True)
    )
    return Measured(figures, lambda: draw_gauge(photos, found))


def _whole(lengths_mm: Sequence[float]) -> list[int]:
    return [whole(length) for length in lengths_mm]


def _evidence(photos: Sequence[Photo], found: SailMeasurement | SparMeasurement) -> dict[str, Any]:
    unrounded, intervals = (
        {name: np.round(value, 3).tolist() for name, value in vars(each).items()}
        for each in (found.figures, found.uncertainty)
    )
    return {
        "unrounded": unrounded,
        "uncertainty": intervals,
        "views": len(photos),
        "by_hand": list(found.by_hand),
    }

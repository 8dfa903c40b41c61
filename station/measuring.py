"""One photo to the rule's figures: joins calibration, vision and the Ten Rater's areas."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from calibration import Mat, standard_mat
from calibration.lens import Lens
from calibration.plane import Plane, find_plane
from rules.core.rounding import whole
from rules.core.working import Worksheet
from rules.ten_rater import areas
from rules.ten_rater.fit import Limits, certified_outline
from station.inspecting import fit_of, inspection_json, spar_lines
from vision.marking import Marking, sail_geometry, spar_geometry
from vision.photo import read_photo
from vision.sail import SailMeasurement, measure_marked_sail, measure_sail
from vision.sail_grid import Pitches

if TYPE_CHECKING:
    from vision.overlay import Drawing

PITCHES = Pitches(areas.WIDTH_PITCH_MM, areas.FOOT_PITCH_MM)
UNVERIFIED = (
    "The mat's print is unverified: it was taken at its nominal size, and the intervals leave "
    "out the printer's error (0.5 % is 11 mm on a luff). Verify it with a steel tape."
)
Options = Mapping[str, Any]


@dataclass(frozen=True)
class Setup:
    """The calibration that a photo is measured with."""

    mat: Mat
    lens: Lens | None = None

    @classmethod
    def from_json(cls, mat: Options | None, lens: Options | None = None) -> "Setup":
        return cls(
            standard_mat() if mat is None else Mat.from_json(mat),
            None if lens is None else Lens.from_json(lens),
        )

    def plane(self, photo: bytes) -> Plane:
        return find_plane(read_photo(photo), self.mat, self.lens)


@dataclass(frozen=True)
class Measured:
    """`figures` is the JSON of the command line. The rest is worked out only when asked for.

    `geometry` is the outline and the measured lines on the mat, for showing and correcting.
    """

    figures: dict[str, Any]
    draw: Callable[[], "Drawing"]
    geometry: Callable[[], dict[str, Any]] = dict

    def overlay(self, suffix: str) -> bytes:
        from vision.overlay import encoded

        return encoded(self.draw().finish(), suffix)


def sail_in(plane: Plane, options: Options) -> SailMeasurement:
    """Options: `luff`, `groove_mm` and `tack_mark_px`; or a `marking` placed by hand."""
    if options.get("marking"):
        return measure_marked_sail(plane, Marking.from_json(options["marking"]).outline(), PITCHES)
    mark_px = options.get("tack_mark_px")
    return measure_sail(
        plane,
        PITCHES,
        luff=options.get("luff") or "straighter",
        tack_mark_mm=plane.projection.mat_from_image(np.array(mark_px, float)) if mark_px else None,
        groove_mm=options.get("groove_mm") or 0.0,
    )


def sail(
    setup: Setup, photo: bytes, options: Options, second_photo: bytes | None = None
) -> Measured:
    """With the option `certified`, the figures of `Limits`, the sail is inspected too."""
    plane = setup.plane(photo)
    found, sheet = sail_in(plane, options), Worksheet()
    c, h, E = _whole(found.figures.c), _whole(found.figures.h), whole(found.figures.E)
    area = areas.sail_areas(sheet, c, E, h)
    figures = {"c": c, "h": h, "E": E, "luff_mm": whole(found.figures.luff_mm)}
    figures |= {"A1": area.A1, "A2": area.A2, "A3": area.A3, "area_mm2": area.total}
    figures |= _evidence(setup, plane, found.figures, found.uncertainty)
    figures["warnings"] = [*_setup_warnings(setup, plane), *found.warnings, *sheet.warnings]
    if found.attachments is not None:
        attached = found.attachments
        figures["attachments"] = {
            "share": round(attached.share, 4),
            "within_limits": attached.within_limits,
        }
    if second_photo is not None:
        from vision.lift import require_flat

        other = setup.plane(second_photo)
        same_sail = {key: options.get(key) for key in ("luff", "groove_mm")}
        lift = require_flat((plane, found), (other, sail_in(other, same_sail)))
        figures["lift_mm"] = round(lift.height_mm, 1)

    limits = Limits(**options["certified"]) if options.get("certified") else None
    fit = limits and fit_of(found, limits)
    figures |= {"inspection": inspection_json(fit.lines, fit.shift_mm)} if fit else {}

    def draw() -> "Drawing":
        from vision.excess_overlay import draw_excess
        from vision.overlay import draw_sail

        if not (limits and fit):
            return draw_sail(plane, found)
        lines = {line.symbol: (line.excess_mm, line.verdict) for line in fit.lines}
        return draw_excess(plane, found, certified_outline(limits), fit.shift_mm, lines)

    return Measured(figures, draw, lambda: sail_geometry(found))


def spar(setup: Setup, photo: bytes, options: Options) -> Measured:
    """Options: `deck_mm`, `heel`, `height_mm`, `camera_height_mm`, and a `certified` spar."""
    from vision.overlay import draw_spar
    from vision.spar import measure_spar

    plane = setup.plane(photo)
    given = {key: value for key, value in options.items() if value is not None}
    certified = given.pop("certified", None)
    found = measure_spar(plane, PITCHES.width_mm, **given)
    m, E = _whole(found.figures.m), whole(found.figures.E)
    figures: dict[str, Any] = {"m": m, "E": E, "length_mm": whole(found.figures.length_mm)}
    figures["area_mm2"] = areas.spar_area(Worksheet(), m, E)
    above_deck_mm, ends = (
        whole(found.figures.length_mm - given.get("deck_mm", 0)),
        _whole(found.figures.ends),
    )
    taper = {"length_mm": above_deck_mm, "ends": ends}
    taper["area_mm2"] = areas.tapered_spar_area(Worksheet(), above_deck_mm, ends)
    figures["even_taper"] = taper if found.even_taper else None
    figures |= _evidence(setup, plane, found.figures, found.uncertainty)
    figures["calibration"]["camera_height_mm"] = round(found.viewpoint.height_mm)
    figures["warnings"] = [*_setup_warnings(setup, plane), *found.warnings]
    if certified:
        figures["inspection"] = inspection_json(
            spar_lines(figures, certified, given.get("deck_mm", 0))
        )
    return Measured(
        figures,
        lambda: draw_spar(plane, found),
        lambda: spar_geometry(found.sides_mm, found.lines_mm),
    )


def gauge(setup: Setup, photo: bytes, options: Options) -> Measured:
    """Option: `at_px`. Without it the piece must lie alone on the field."""
    from vision.gauge import measure_gauge
    from vision.overlay import draw_gauge

    plane = setup.plane(photo)
    found = measure_gauge(plane, options.get("at_px"))
    names = ("length_mm", "width_mm")
    figures: dict[str, Any] = {name: round(getattr(found, name), 2) for name in names}
    figures["uncertainty"] = dict(
        zip(names, np.round(found.uncertainty_mm, 2).tolist(), strict=True)
    )
    figures["calibration"] = _calibration(setup, plane)
    figures["warnings"] = _setup_warnings(setup, plane)
    return Measured(figures, lambda: draw_gauge(plane, found))


def measure(
    kind: str, setup: Setup, photo: bytes, options: Options, second_photo: bytes | None = None
) -> Measured:
    if kind == "sail":
        return sail(setup, photo, options, second_photo)
    return (spar if kind == "spar" else gauge)(setup, photo, options)


def _whole(lengths_mm: Sequence[float]) -> list[int]:
    return [whole(length) for length in lengths_mm]


def _evidence(setup: Setup, plane: Plane, figures: object, uncertainty: object) -> dict[str, Any]:
    unrounded, intervals = (
        {name: np.round(value, 3).tolist() for name, value in vars(each).items()}
        for each in (figures, uncertainty)
    )
    return {
        "unrounded": unrounded,
        "uncertainty": intervals,
        "calibration": _calibration(setup, plane),
    }


def _calibration(setup: Setup, plane: Plane) -> dict[str, Any]:
    verified = setup.mat.verified
    return {
        "mat": setup.mat.name,
        "verified": verified
        and {"method": verified.method, "by": verified.by, "date": verified.date},
        "lens_profile": plane.lens is not None,
        "markers_used": int(plane.fit.used.sum()),
        "residual_mm": round(plane.residual_mm, 3),
        "mm_per_px": round(plane.mm_per_px, 3),
        "tilt_deg": round(plane.viewpoint.tilt_deg, 1),
    }


def _setup_warnings(setup: Setup, plane: Plane) -> list[str]:
    warnings = [UNVERIFIED] if setup.mat.verified is None else []
    if setup.lens is not None and plane.lens is None:
        warnings.append("The lens profile belongs to another camera or size, and was not used.")
    return warnings

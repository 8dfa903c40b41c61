"""`mat` and `calibrate`."""

import re
from datetime import date
from pathlib import Path

import click

from calibration import Mat, standard_mat
from calibration.print_check import verified_mat
from rules.core.rounding import shown
from station import equipment
from station.cli.common import (
    PATH,
    Number,
    Pair,
    by_option,
    columns,
    json_option,
    report,
)
from station.errors import StationError
from station.inputs import (
    keep_inputs,
    read_bytes,
    read_document,
    typed_number,
    write_file,
    write_json,
)
from station.languages import _
from vision.errors import enough_memory

_TAPE = Number("mm", 0.001, 100_000)


@click.command("mat")
@click.option("-o", "output", type=PATH, default="mat.pdf", show_default=True)
@click.option(
    "--strips",
    type=click.Choice(["a4", "letter"], False),
    help="Marker strips for an office printer.",
)
@json_option
def print_mat(output: Path, strips: str | None, as_json: bool) -> None:
    """Write the standard mat as a PDF at 1:1, and mat.json beside it."""

    description = output.with_name("mat.json")
    if strips is not None:
        write_file(output, equipment.sheet_pdf(strips))
        report(
            as_json,
            {"pdf": str(output)},
            lambda: [f"Wrote {output}. Next: tenrater calibrate table."],
        )
        return
    if output.suffix.lower() == ".json":
        raise StationError(_("The mat is a PDF. Name it so: -o mat.pdf."))
    mat = standard_mat()
    if description.exists() and read_document(description).get("verified"):
        raise StationError(
            _("{0} is a verified mat and would be lost. Choose another folder.", description)
        )
    write_file(output, equipment.sheet_pdf("mat"))
    write_json(description, mat.as_json())
    result = {"pdf": str(output), "description": str(description), "check_mm": dict(mat.check_mm)}
    along, across = (shown(mat.check_mm[key], 0) for key in ("along", "across"))
    advice = f"Print at 100 %. Then tape A to B ({along} mm) and A to D ({across} mm)."
    report(
        as_json,
        result,
        lambda: [f"Wrote {output} and {description}.", advice],
    )


@click.group()
def calibrate() -> None:
    """Verify a mat's print, survey a table, or profile a lens."""


@calibrate.command("mat")
@click.argument("mat_file", type=PATH, metavar="MAT.json")
@click.option("--along", type=_TAPE, required=True, help="A to B.")
@click.option("--across", type=_TAPE, required=True, help="A to D.")
@click.option("--diagonals", type=_TAPE, nargs=2, help="A to C, then B to D: corrects skew.")
@click.option("-o", "output", type=PATH, required=True, metavar="OUT.json")
@by_option
@json_option
def verify_print(
    mat_file: Path,
    along: float,
    across: float,
    diagonals: tuple[float, float] | None,
    output: Path,
    by: str,
    as_json: bool,
) -> None:
    """Correct a mat file by distances taken with a steel tape between its crosses."""

    before = Mat.from_json(read_document(mat_file))
    after = verified_mat(before, along, across, diagonals, by=by, date=date.today().isoformat())
    write_json(output, after.as_json())
    scales = {key: after.check_mm[key] / before.check_mm[key] for key in ("along", "across")}
    lines = [
        f"{key:6} {shown(100 * (scale - 1), 2, signed=True)} %" for key, scale in scales.items()
    ]
    result = {"scale": scales, "skew": after.check_mm.get("skew", 0.0), "mat": str(output)}
    report(as_json, result, lambda: [*lines, f"Wrote {output}."])


@calibrate.command("table")
@click.argument("photos", type=PATH, nargs=-1, required=True)
@click.option(
    "--tape",
    "tapes",
    multiple=True,
    required=True,
    metavar="A-B=MM",
    help="Between two strips' crosses.",
)
@click.option("-o", "output", type=PATH, required=True, metavar="OUT.json")
@by_option
@json_option
@enough_memory()
def survey(
    photos: tuple[Path, ...], tapes: tuple[str, ...], output: Path, by: str, as_json: bool
) -> None:
    """Survey marker strips taped round a table into a mat file."""

    from calibration.survey import Distance, survey_table  # It loads OpenCV.

    keep_inputs(output, *photos)
    distances = []
    for tape in tapes:
        if not (found := re.fullmatch(r"(\d{1,2})-(\d{1,2})=(.*)", tape.strip())):
            raise StationError(
                _("--tape {0}: write two strip numbers and millimetres, as 1-8=2240.", repr(tape))
            )
        distances.append(
            Distance(
                int(found[1]),
                int(found[2]),
                float(typed_number(found[3], "--tape", 0.001, 100_000)),
            )
        )
    read = equipment.pictures((photo.name, read_bytes(photo)) for photo in photos)
    surveyed = survey_table(read, distances, by=by, date=date.today().isoformat())
    write_json(output, surveyed.mat.as_json())
    misses, markers = dict(surveyed.tape_misses_mm), len(surveyed.mat.corners_mm)
    result = {
        "markers": markers,
        "rms_px": surveyed.rms_px,
        "tape_residuals_mm": misses,
        "mat": str(output),
    }
    rows = [
        ("tape", "residual mm"),
        *((name, shown(miss, 2, signed=True)) for name, miss in misses.items()),
    ]
    report(
        as_json,
        result,
        lambda: [
            *columns(rows, "<>"),
            f"{markers} markers, {shown(surveyed.rms_px, 2)} px RMS. Wrote {output}.",
        ],
    )


@calibrate.command("lens")
@click.argument("photos", type=PATH, nargs=-1, required=True)
@click.option("--chessboard", type=Pair("9x6"), help="Inner corners.")
@click.option("--charuco", type=Pair("5x7"), help="Squares.")
@click.option("--square", type=Number("mm", 1, 1000), default=25, show_default=True)
@click.option("--marker", type=Number("mm", 1, 1000), default=12.5, help="A ChArUco marker's side.")
@click.option("--dictionary", default="DICT_6X6_250", show_default=True, help="ChArUco's.")
@click.option(
    "--mat", type=PATH, metavar="FILE", help="With neither board: the mat file. [standard mat]"
)
@click.option("--chart", type=PATH, metavar="OUT.png", help="Draw the coverage and the residuals.")
@click.option("-o", "output", type=PATH, metavar="OUT.json")
@json_option
@enough_memory()
def profile_lens(
    photos: tuple[Path, ...],
    chessboard: tuple[int, int] | None,
    charuco: tuple[int, int] | None,
    square: float,
    marker: float,
    dictionary: str,
    mat: Path | None,
    chart: Path | None,
    output: Path | None,
    as_json: bool,
) -> None:
    """Profile a lens from photos of a chessboard, a ChArUco board or the mat."""

    from calibration import lens_fit  # Both load OpenCV.
    from vision.draw.files import encoded

    for each in (chart, output):
        keep_inputs(each, mat, *photos)
    if chessboard:
        target = lens_fit.chessboard(*chessboard, square)
    elif charuco:
        target = lens_fit.charuco(*charuco, square, marker, dictionary.upper())
    else:
        target = lens_fit.mat_markers(equipment.Setup.from_files(mat).mat)
    fit = lens_fit.fit_lens(
        equipment.pictures((photo.name, read_bytes(photo)) for photo in photos), target
    )
    result = equipment.lens_json(fit)
    if output is not None:
        write_json(output, result)
    if chart is not None:
        write_file(chart, encoded(fit.chart(), ".png"))
    rows = [(key, shown(result[key], 3)) for key in ("fx", "fy", "cx", "cy", "rms_px")]
    rows += [("photos", str(fit.views)), ("coverage", f"{shown(100 * fit.coverage, 0)}%")]
    report(as_json, result, lambda: columns(rows, "<>"))

"""`gauge` and `capture`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from rules.core.rounding import shown
from station import equipment, measuring
from station.cli.common import (
    PATH,
    Number,
    Pair,
    by_option,
    data_option,
    json_option,
    report,
)
from station.cli.measure import measure_folder, photo_options, stages_option
from station.cli.opening import open_station
from station.inputs import read_bytes, write_file
from station.store import merged_json


@click.command()
@click.argument("photo", type=PATH)
@photo_options
@stages_option
@click.option("--at", "at_px", type=Pair("X,Y"), help="A pixel on the piece, in the upright photo.")
@click.option(
    "--known", type=Number("mm", 10, 3000), help="Its true length: log this as the daily check."
)
@data_option
@by_option
def gauge(
    photo: Path,
    mat: Path | None,
    lens: Path | None,
    overlay: Path | None,
    stages: Path | None,
    at_px: tuple[int, int] | None,
    known: float | None,
    data: Path | None,
    by: str,
    as_json: bool,
) -> None:
    """Measure a flat rectangular check piece in PHOTO.

    With --known the check is logged in the station, whose own mat is used unless --mat is
    given, and the exit status is 1 when it is out.
    """
    setup, pictures = equipment.Setup.from_files(mat, lens), measuring.Pictures(overlay, stages)
    pictures.spare(photo, mat, lens)
    if known is None:
        if photo.is_dir():
            measure_folder(photo, setup, partial(measuring.gauge, at_px=at_px), pictures, as_json)
        else:
            piece = pictures.gauged(setup, read_bytes(photo), at_px)
            report(as_json, piece, lambda: _lines(piece))
        return
    station, given = open_station(data), setup if mat or lens else None
    passed, check = station.daily_check.make(read_bytes(photo), known, by, at_px, given, pictures)
    warnings = [*check.figures.warnings, *filter(None, [station.checks.length_warning()])]
    result = merged_json(
        replace(check.figures, warnings=warnings), {"error_mm": check.error, "passed": passed}
    )
    report(
        as_json,
        result,
        lambda: [*_lines(check.figures), f"Logged: {shown(check.error, 2, signed=True)} mm."],
    )
    click.get_current_context().exit(0 if passed else 1)


def _lines(piece: measuring.MeasuredPiece) -> Iterator[str]:
    yield f"length {shown(piece.length_mm, 2):>8} ± {shown(piece.uncertainty.length_mm, 2)} mm"
    yield f"width  {shown(piece.width_mm, 2):>8} ± {shown(piece.uncertainty.width_mm, 2)} mm"


@click.command()
@click.option(
    "--camera", default="0", show_default=True, help="A camera's number, or a video file."
)
@click.option("--size", type=Pair("WxH"), help="Refuse any other size. [its largest]")
@click.option("--mat", type=PATH, metavar="FILE", help="The mat file. [standard mat]")
@click.option("-o", "output", type=PATH, required=True, metavar="OUT.png")
@json_option
def capture(
    camera: str, size: tuple[int, int] | None, mat: Path | None, output: Path, as_json: bool
) -> None:
    """Take one fresh full-size photo with a USB camera."""
    with closing(equipment.Camera(camera, size)) as device:
        preview = device.preview(equipment.Setup.from_files(mat).mat)
        write_file(output, device.photo())
    (wide, high), markers = preview.size_px, preview.markers
    report(
        as_json,
        {"size_px": preview.size_px, "markers": markers},
        lambda: [f"Wrote {output}: {wide} x {high}, {markers} markers."],
    )

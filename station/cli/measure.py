"""`sail`, `spar`, `gauge` and `capture`."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from station.cli.common import (
    PATH,
    Number,
    Pair,
    by_option,
    columns,
    data_option,
    json_option,
    keep_inputs,
    report,
)
from station.cli.startup import load_the_solver_meanwhile
from station.errors import StationError, refusals
from station.figures import flattened
from station.files import read_bytes, read_document, write_file

if TYPE_CHECKING:
    from station.measuring import Measured, Setup

Result = dict[str, Any]
luff_option = click.option(
    "--luff", type=click.Choice(["straighter", "curved"]), help="Which long edge is the luff."
)
groove_option = click.option(
    "--groove", "groove_mm", type=Number("mm", 0, 15), help="Bolt rope to leave out (G.1.4 g)."
)
second_option = click.option("--second", type=PATH, metavar="PHOTO", help="One more view.")
photos_argument = click.argument("photos", type=PATH, nargs=-1, required=True, metavar="PHOTO...")


def photo_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        json_option,
        click.option("--overlay", type=PATH, metavar="OUT.png", help="Draw what was measured."),
        click.option("--lens", type=PATH, metavar="FILE", help="A lens profile."),
        click.option("--mat", type=PATH, metavar="FILE", help="The mat file. [standard mat]"),
    ):
        command = option(command)
    return command


@click.command()
@photos_argument
@photo_options
@luff_option
@groove_option
@click.option(
    "--tack-mark",
    "tack_mark_px",
    type=Pair("X,Y"),
    help="A marked tack point (G.1.4 j), as a pixel of the first photo.",
)
@second_option
def sail(**arguments: Any) -> None:
    """Measure one sail from 1 to 12 photos of it, in any order.

    Given a folder, each photo in it is a sail of its own, and --overlay names a folder too.
    """
    _measure("sail", _sail_lines, **arguments)


@click.command()
@photos_argument
@photo_options
@click.option("--deck", "deck_mm", type=Number("mm", 0, 4000), help="From the heel to deck level.")
@click.option("--heel", type=click.Choice(["thicker", "thinner"]), help="The end at which m0 is.")
@click.option(
    "--height", "height_mm", type=Number("mm", 0, 100), help="Height off the mat, if not round."
)
@click.option(
    "--camera-height",
    "camera_height_mm",
    type=Number("mm", 200, 10_000),
    help="Lens to mat, by tape, for a single photo.",
)
@second_option
def spar(**arguments: Any) -> None:
    """Measure one mast or boom from 1 to 12 photos of it, or one in each photo of a folder."""
    _measure("spar", _spar_lines, **arguments)


@click.command()
@click.argument("photo", type=PATH)
@photo_options
@click.option("--at", "at_px", type=Pair("X,Y"), help="A pixel on the piece, in the upright photo.")
@click.option(
    "--known", type=Number("mm", 10, 3000), help="Its true length: log this as the daily check."
)
@data_option
@by_option
def gauge(photo: Path, known: float | None, data: Path | None, by: str, **arguments: Any) -> None:
    """Measure a flat rectangular check piece in PHOTO.

    With --known the check is logged in the station, whose own mat is used unless --mat is
    given, and the exit status is 1 when it is out.
    """
    if known is None:
        _measure("gauge", _gauge_lines, (photo,), **arguments)
        return
    from station.station import Station, default_folder

    checks, mat, lens = (
        Station(data or default_folder()).checks,
        arguments["mat"],
        arguments["lens"],
    )
    setup = setup_from(mat, lens) if mat or lens else None
    check = checks.check_length(read_bytes(photo), known, by, arguments["at_px"], setup)
    details = check["details"]
    result = details["figures"] | {"error_mm": details["error"], "passed": bool(check["passed"])}
    result["warnings"] += filter(None, [checks.length_warning()])
    report(
        arguments["as_json"],
        result,
        lambda: [*_gauge_lines(result), f"Logged: {details['error']:+.2f} mm."],
    )
    click.get_current_context().exit(0 if check["passed"] else 1)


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
    from contextlib import closing

    from station.camera import Camera

    with closing(Camera(camera, size)) as device:
        preview = device.preview(setup_from(mat).mat)
        write_file(output, device.photo())
    result = {"size_px": preview.size_px, "markers": preview.markers}
    report(
        as_json,
        result,
        lambda: [
            "Wrote {}: {} x {}, {} markers.".format(output, *preview.size_px, preview.markers)
        ],
    )


def setup_from(mat: Path | None, lens: Path | None = None) -> "Setup":
    from station.measuring import Setup

    return Setup.from_json(*(None if path is None else read_document(path) for path in (mat, lens)))


def write_overlay(found: "Measured", path: Path | None) -> None:
    if path is not None:
        write_file(
            path, found.overlay(".jpg" if path.suffix.lower() in (".jpg", ".jpeg") else ".png")
        )


def measured(kind: str, setup: "Setup", photos: Sequence[Path], options: Result) -> "Measured":
    """Refusals count photos by their place, so those of a set end with each one's file."""
    from station import measuring

    if folder := next((photo for photo in photos if photo.is_dir()), None):
        raise StationError(
            f"{folder} is a folder. Name the photos of one object, or a folder alone."
        )
    files = [read_bytes(photo) for photo in photos]
    load_the_solver_meanwhile()
    try:
        return measuring.measure(kind, setup, files, options)
    except refusals():
        if len(photos) > 1:
            for number, photo in enumerate(photos, 1):
                click.echo(f"{number}: {photo}", err=True)
        raise


def _measure(
    kind: str,
    lines: Callable[[Result], Iterator[str]],
    photos: tuple[Path, ...],
    mat: Path | None,
    lens: Path | None,
    overlay: Path | None,
    as_json: bool,
    second: Path | None = None,
    **options: Any,
) -> None:
    setup, photos = setup_from(mat, lens), (*photos, second) if second else photos
    keep_inputs(overlay, *photos, mat, lens)
    if len(photos) == 1 and photos[0].is_dir():
        _measure_folder(kind, photos[0], setup, options, overlay, as_json)
        return
    found = measured(kind, setup, photos, options)
    write_overlay(found, overlay)
    found.require_all_figures()
    report(as_json, found.figures, lambda: lines(found.figures))


def _measure_folder(
    kind: str, folder: Path, setup: "Setup", options: Result, overlays: Path | None, as_json: bool
) -> None:
    import sys

    from station.batch import measure_all, photos_in

    photos = photos_in(folder)
    work = measure_all(kind, photos, setup, options, overlays)
    with click.progressbar(
        work, len(photos), "Measuring", file=sys.stderr, show_pos=True
    ) as progress:
        results = list(progress)
    rows = [(r["photo"], r.get("refused") or _summary(r)) for r in results]
    warnings = sorted({warning for result in results for warning in result.get("warnings", ())})
    report(as_json, {"photos": results, "warnings": warnings}, lambda: columns(rows, "<<"))
    if refused := [result["photo"] for result in results if "refused" in result]:
        raise StationError(f"Refused, each with its cause in the results: {', '.join(refused)}.")


def _summary(result: Result) -> str:
    keys = ("area_mm2", "luff_mm", "length_mm", "width_mm", "c", "m", "E")
    return "  ".join(f"{key} {result[key]}" for key in keys if key in result)


def _figure_lines(result: Result) -> list[str]:
    rows = [
        (
            f.symbol,
            f.value,
            f"{f.within(result['unrounded']):.2f}",
            f"{f.within(result['uncertainty']):.2f}",
        )
        for f in flattened(result)
    ]
    return columns([("", "mm", "measured", "± 95 %"), *rows], "<>>>")


def _sail_lines(result: Result) -> Iterator[str]:
    yield from _figure_lines(result)
    yield "A1 {A1} + A2 {A2} + A3 {A3} = {area_mm2} mm² (K.2.3)".format(**result)
    if result["lift_mm"] is not None:
        yield f"From {result['views']} photos. Edges stand up to {result['lift_mm']} mm off the mat."


def _spar_lines(result: Result) -> Iterator[str]:
    yield from _figure_lines(result)
    yield f"Area {result['area_mm2']} mm² (J.4)"
    if taper := result["even_taper"]:
        yield "An even taper: {length_mm} × ({ends[0]} + {ends[1]}) / 2 = {area_mm2} mm² (J.3)".format(
            **taper
        )


def _gauge_lines(result: Result) -> Iterator[str]:
    for name in ("length", "width"):
        yield f"{name:6} {result[f'{name}_mm']:8.2f} ± {result['uncertainty'][f'{name}_mm']:.2f} mm"


COMMANDS = (sail, spar, gauge, capture)

"""`sail` and `spar`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from rules.core.rounding import shown
from station import equipment, inputs, measuring
from station.cli.common import PATH, Number, Pair, columns, json_option, report
from station.errors import StationError
from station.languages import _
from station.measuring import RANGES_MM, Kind, Options, figures_of
from station.store import merged_json

Command = Callable[..., None]


def _length(flag: str, name: str, help: str) -> Callable[[Command], Command]:
    return click.option(flag, name, type=Number("mm", *RANGES_MM[name]), help=help)


luff_option = click.option(
    "--luff", type=click.Choice(["straighter", "curved"]), help="Which long edge is the luff."
)
groove_option = _length("--groove", "groove_mm", "Bolt rope to leave out (G.1.4 g).")
second_option = click.option("--second", type=PATH, metavar="PHOTO", help="One more view.")
stages_option = click.option(
    "--stages", type=PATH, metavar="DIR", help="Draw each stage there, also when it refuses."
)
photos_argument = click.argument("photos", type=PATH, nargs=-1, required=True, metavar="PHOTO...")


def photo_options(command: Command) -> Command:
    for option in (
        json_option,
        click.option(
            "--overlay",
            type=PATH,
            metavar="OUT.png",
            help="Draw what was measured, or where it was refused.",
        ),
        click.option("--lens", type=PATH, metavar="FILE", help="A lens profile."),
        click.option("--mat", type=PATH, metavar="FILE", help="The mat file. [standard mat]"),
    ):
        command = option(command)
    return command


@click.command()
@photos_argument
@photo_options
@stages_option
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

    Its gear may stay on. Of a whole rig, it measures the sail that lies wholly on the field.

    A sail whose luff is a sleeve round a spar is a double-luff sail. It goes by girths (K.3), which
    no photo shows. A pocket for a stay of up to 2 mm does not make it one (G.1.4 c).

    Given a folder, each photo in it is a sail of its own, and --overlay names a folder too.
    """
    _measure(Kind.SAIL, **arguments)


@click.command()
@photos_argument
@photo_options
@stages_option
@click.option(
    "--part",
    type=click.Choice(["mast", "boom"], case_sensitive=False),
    help="Of an assembled rig: its mast, or the boom of the sail on the field.",
)
@_length("--deck", "deck_mm", "From the heel to deck level.")
@click.option("--heel", type=click.Choice(["thicker", "thinner"]), help="The end at which m0 is.")
@_length("--height", "height_mm", "Height off the mat, if not round.")
@_length("--camera-height", "camera_height_mm", "Lens to mat, by tape, for a single photo.")
@second_option
def spar(**arguments: Any) -> None:
    """Measure one mast or boom from 1 to 12 photos of it, or one in each photo of a folder."""
    _measure(Kind.SPAR, **arguments)


def measured(
    kind: Kind,
    setup: equipment.Setup,
    photos: Sequence[Path],
    options: Options,
    pictures: measuring.Pictures,
) -> measuring.Measured[measuring.MeasuredPart]:
    """Refusals count photos by their place, so those of a set begin with each one's file."""
    files = measuring.read_views(photos)
    measure = partial(measuring.measure, kind, setup, files, options)
    try:
        return pictures.measuring(measure, measuring.Trail(setup, files))
    except inputs.REFUSALS:
        if len(photos) > 1:
            for number, photo in enumerate(photos, 1):
                click.echo(f"{number}: {photo}", err=True)
        raise


def _measure(
    kind: Kind,
    photos: tuple[Path, ...],
    second: Path | None,
    mat: Path | None,
    lens: Path | None,
    overlay: Path | None,
    stages: Path | None,
    as_json: bool,
    **given: Any,
) -> None:
    setup, photos = equipment.Setup.from_files(mat, lens), (*photos, second) if second else photos
    options, pictures = Options(**given), measuring.Pictures(overlay, stages)
    pictures.spare(*photos, mat, lens)
    if len(photos) == 1 and photos[0].is_dir():
        measure = partial(measuring.measure, kind, options=options)
        measure_folder(photos[0], setup, measure, pictures, as_json)
    else:
        found = pictures.finished(measured(kind, setup, photos, options, pictures))
        report(as_json, found, lambda: _lines(found))


def measure_folder(
    folder: Path,
    setup: equipment.Setup,
    measure: Callable[..., measuring.Measured[measuring.MeasuredPart | measuring.MeasuredPiece]],
    pictures: measuring.Pictures,
    as_json: bool,
) -> None:
    photos = measuring.photos_in(folder)
    work = measuring.measure_all(photos, setup, measure, pictures)
    with click.progressbar(work, len(photos), "Measuring", file=sys.stderr, show_pos=True) as bar:
        results = {photo.name: found for found, photo in zip(bar, photos, strict=True)}
    sound = {name: r for name, r in results.items() if not isinstance(r, measuring.Refused)}
    listed = [merged_json({"photo": name}, found) for name, found in results.items()]
    warnings = sorted({warning for found in sound.values() for warning in found.warnings})
    rows = [(name, _summary(found)) for name, found in results.items()]
    report(as_json, {"photos": listed, "warnings": warnings}, lambda: columns(rows, "<<"))
    if refused := ", ".join(name for name in results if name not in sound):
        raise StationError(
            _("Refused, each with its cause in the results: {0}.", refused), "some-refused"
        )


def _summary(found: object) -> str:
    if isinstance(found, measuring.Refused):
        return f"{found.refused} [{found.code}]"
    keys = ("area_mm2", "luff_mm", "length_mm", "width_mm", "c", "m", "E")
    return "  ".join(f"{key} {getattr(found, key)}" for key in keys if hasattr(found, key))


def _lines(found: measuring.MeasuredPart) -> Iterator[str]:
    rows = [
        (
            f.symbol,
            f.within(found),
            shown(f.within(found.unrounded), 2),
            shown(f.within(found.uncertainty), 2),
        )
        for f in figures_of(found)
    ]
    yield from columns([("", "mm", "measured", "± 95 %"), *rows], "<>>>")
    if isinstance(found, measuring.MeasuredSail):
        yield f"A1 {found.A1} + A2 {found.A2} + A3 {found.A3} = {found.area_mm2} mm² (K.2.3)"
        if found.lift_mm is not None:
            yield f"From {found.views} photos. Edges stand up to {found.lift_mm} mm off the mat."
        for part in found.spars or ():
            yield f"These photos also give its {part}: tenrater spar --part {part} PHOTO..."
        return
    yield f"Area {found.area_mm2} mm² (J.4)"
    if taper := found.even_taper:
        first, last = taper.ends
        yield f"An even taper: {taper.length_mm} × ({first} + {last}) / 2 = {taper.area_mm2} mm² (J.3)"

"""`benchmark`."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from station.cli.common import PATH, json_option, report

_PARTS = (
    "traced",
    "print",
    "table",
    "formats",
    "speed",
    "fleet",
    "kills",
    "event",
    "lists",
)


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(_PARTS))
@click.option(
    "--seed", type=click.IntRange(0), default=1000, show_default=True, help="Of the traced scenes."
)
@click.option(
    "--photos", type=PATH, metavar="DIR", help="Real photos: chessboard/ and marker-grid/."
)
@click.option(
    "--cache",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Keep traced renders here, and trace only those that are missing.",
)
@click.option(
    "--renders",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="Use these renders and their truth.json, and trace none.",
)
@json_option
def benchmark(
    parts: tuple[str, ...],
    seed: int,
    photos: Path | None,
    cache: Path | None,
    renders: Path | None,
    as_json: bool,
) -> None:
    """Measure accuracy on renders, speed and durability. All parts take about half an hour."""
    from station.benchmark import event, kills, scenarios, scoring, speed

    if renders and cache:
        raise click.UsageError("Give --renders or --cache, not both.")
    jobs: dict[str, Callable[[], dict[str, Any]]] = {
        "traced": partial(scoring.score_folder, renders)
        if renders
        else partial(scoring.score_traced, seed, cache),
        "print": scenarios.stretched_print,
        "table": scenarios.surveyed_table,
        "formats": scenarios.file_formats,
        "speed": partial(speed.speed, renders or cache),
        "fleet": speed.fleet_growth,
        "kills": kills.kills,
        "event": event.event,
        "lists": event.list_growth,
    }
    results = {} if photos is None else {"photos": scenarios.real_photos(photos)}
    for name in parts or _PARTS:
        click.echo(f"Running {name}.", err=True)
        results[name] = jobs[name]()
    report(as_json, results, lambda: _lines(results))


def _lines(results: dict[str, dict[str, Any]]) -> Iterator[str]:
    def shown(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} {shown(each)}" for key, each in value.items()) or "none"
        return f"{value:.3f}" if isinstance(value, float) else str(value)

    for name, figures in results.items():
        yield name
        for key, value in figures.items():
            if isinstance(value, dict) and any(isinstance(each, dict) for each in value.values()):
                yield f"  {key}"
                yield from (f"    {inner}: {shown(each)}" for inner, each in value.items())
            else:
                yield f"  {key}: {shown(value)}"


COMMANDS = (benchmark,)

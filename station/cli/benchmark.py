"""`benchmark`."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from station.cli.common import PATH, json_option, report

_PARTS = (
    "plain",
    "real",
    "spars",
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
    "--count",
    type=click.IntRange(1),
    default=200,
    show_default=True,
    help="Realistic sails; a quarter as many of the others.",
)
@click.option("--seed", type=click.IntRange(0), default=1000, show_default=True, help="The first.")
@click.option(
    "--photos", type=PATH, metavar="DIR", help="Real photos: chessboard/ and marker-grid/."
)
@click.option(
    "--cache",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Keep renders here.",
)
@json_option
def benchmark(
    parts: tuple[str, ...],
    count: int,
    seed: int,
    photos: Path | None,
    cache: Path | None,
    as_json: bool,
) -> None:
    """Measure accuracy on renders, speed and durability. All parts take about half an hour."""
    from station.benchmark import accuracy, event, kills, scenarios, speed

    jobs: dict[str, Callable[[], dict[str, Any]]] = {
        name: partial(accuracy.accuracy, name, range(seed, seed + max(1, count // share)), cache)
        for name, share in (("plain", 4), ("real", 1), ("spars", 4))
    }
    jobs |= {"print": scenarios.stretched_print, "table": scenarios.surveyed_table}
    jobs |= {
        "formats": scenarios.file_formats,
        "speed": speed.speed,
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
        yield from (f"  {key}: {shown(value)}" for key, value in figures.items())


COMMANDS = (benchmark,)

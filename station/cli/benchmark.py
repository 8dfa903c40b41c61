"""`benchmark`."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import click

from station import trials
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
    "board",
    "screen",
)


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice([*_PARTS, "traced"]))
@click.option(
    "--count",
    type=click.IntRange(1),
    default=200,
    show_default=True,
    help="Of the quick renderer's realistic sails; half as many to screen, a quarter of the rest.",
)
@click.option(
    "--seed", type=click.IntRange(0), default=1000, show_default=True, help="Of the scenes."
)
@click.option(
    "--photos", type=PATH, metavar="DIR", help="Real photos: chessboard/ and marker-grid/."
)
@click.option(
    "--cache",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Keep renders here, and make only those that are missing.",
)
@click.option(
    "--renders",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="Use these renders and their truth.json, and trace none.",
)
@click.option(
    "--cases",
    type=click.Path(exists=True, path_type=Path),
    metavar="DIR",
    help="Score saved cases against their ruler readings, and run only the parts that are named.",
)
@json_option
def benchmark(
    parts: tuple[str, ...],
    count: int,
    seed: int,
    photos: Path | None,
    cache: Path | None,
    renders: Path | None,
    cases: Path | None,
    as_json: bool,
) -> None:
    """Measure accuracy on renders, speed and durability. All parts take about 45 minutes.

    `traced` needs the `trace` extra, and runs only when it is named. `formats` tries HEIC only with
    the `dev` extra.
    """

    if renders and cache:
        raise click.UsageError("Give --renders or --cache, not both.")
    results: dict[str, Mapping[str, object]] = (
        {"photos": trials.real_photos(photos)} if photos else {}
    )
    if cases:
        results["cases"] = trials.run_part("cases", seed, count, None, cases)
    for name in parts or (() if cases else _PARTS):
        click.echo(f"Running {name}.", err=True)
        results[name] = trials.run_part(name, seed, count, cache, renders)
    report(as_json, results, lambda: _lines(results))


def _lines(results: Mapping[str, Mapping[str, object]]) -> Iterator[str]:
    def shown(value: object) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} {shown(each)}" for key, each in value.items()) or "none"
        if isinstance(value, list) and all(isinstance(each, str) for each in value):
            return " ".join(value) or "none"
        return f"{value:.3f}" if isinstance(value, float) else str(value)

    for name, figures in results.items():
        yield name
        for key, value in figures.items():
            if isinstance(value, dict) and any(isinstance(each, dict) for each in value.values()):
                yield f"  {key}"
                yield from (f"    {inner}: {shown(each)}" for inner, each in value.items())
            else:
                yield f"  {key}: {shown(value)}"

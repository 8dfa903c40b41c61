"""Options and output that the commands share."""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from station.errors import StationError
from station.languages import say
from station.typed import typed_number

PATH = click.Path(path_type=Path)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
by_option = click.option(
    "--by", default="", metavar="NAME", help="Who is doing this, for the record."
)
data_option = click.option("--data", type=PATH, metavar="DIR", help="The station's data folder.")


class Number(click.ParamType[float]):
    """Takes a decimal comma, and never NaN or infinity."""

    def __init__(self, unit: str, low: float, high: float) -> None:
        self.name, self._low, self._high = unit, low, high

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        return float(
            typed_number(str(value), param.opts[0] if param else self.name, self._low, self._high)
        )


class Pair(click.ParamType[tuple[int, int]]):
    """Two whole numbers, such as a pixel or a size."""

    def __init__(self, name: str) -> None:
        self.name = name

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[int, int]:
        found = re.fullmatch(
            r" *(-?\d{1,6}(?:\.\d*)?) *[,xX×] *(-?\d{1,6}(?:\.\d*)?) *", str(value)
        )
        if not found:
            self.fail(f"write it as {self.name}, not {value!r}")
        return round(float(found[1])), round(float(found[2]))


def report(as_json: bool, result: Mapping[str, Any], lines: Callable[[], Iterable[str]]) -> None:
    if as_json:
        click.echo(json.dumps(result))
        return
    for line in (*lines(), *(say(f"Warning: {warning}") for warning in result.get("warnings", ()))):
        click.echo(line)


def columns(rows: Sequence[Sequence[object]], align: str) -> list[str]:
    """`align` has < or > for each column."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True)
        ).rstrip()
        for row in cells
    ]


def keep_inputs(output: Path | None, *inputs: Path | None) -> None:
    """An output must never take the place of the evidence that it is made from."""
    if (
        output is not None
        and output.exists()
        and any(p and p.exists() and output.samefile(p) for p in inputs)
    ):
        raise StationError(
            f"{output} is also an input and would be overwritten. Choose another name."
        )

"""Options and output that the commands share."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import click

from station import store
from station.inputs import typed_number
from station.languages import _, say, with_keys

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


def report(as_json: bool, result: object, lines: Callable[[], Iterable[str]]) -> None:
    """Prints `result` as JSON, or else the `lines` and then its warnings."""
    document = store.as_json(result)
    if as_json:
        click.echo(json.dumps(document))
        return
    warnings = (told(_("Warning: {0}", warning)) for warning in document.get("warnings", ()))
    for line in (*lines(), *warnings):
        click.echo(line)


def told(message: object) -> str:
    """In the user's language. A command's figures come from files, so they keep their keys."""
    return say(with_keys(str(message)))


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

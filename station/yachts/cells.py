"""A boat file as flat cells, as a form or a table's row holds it: `hull.Lt`, `sails.2.HLU`."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from rules.core.asking import Question, questions
from rules.core.registry import rule_named
from station.errors import StationError


@cache
def questions_of(rule: str) -> tuple[Question, ...]:
    return tuple(questions(rule_named(rule).model))


def to_figures(rule: str, cells: Mapping[str, str]) -> dict[str, Any]:
    """An empty cell is a figure not given. Numbered rows keep their order and close their gaps."""
    lists = {q.path.lower() for q in questions_of(rule) if q.kind in ("choices", "numbers")}
    figures: dict[str, Any] = {"rule": rule}
    for path, text in cells.items():
        if not (text := text.strip()):
            continue
        *tables, key = path.split(".", 3)
        table = figures
        for name in tables:
            table = table.setdefault(name.lower(), {})
            if not isinstance(table, dict):
                break
        if not isinstance(table, dict) or key in table:
            raise StationError(f"{path}: it clashes with another column. Remove one.")
        table[key] = re.findall(r"[^\s,;]+", text) if path.lower() in lists else text
    return {key: _with_rows(value) for key, value in figures.items()}


def to_cells(figures: Any, path: str = "") -> dict[str, str]:
    if isinstance(figures, list) and figures and isinstance(figures[0], dict):
        figures = dict(enumerate(figures, 1))
    if isinstance(figures, dict):
        nested = (to_cells(value, f"{path}.{key}".lstrip(".")) for key, value in figures.items())
        return {name: text for cells in nested for name, text in cells.items()}
    if isinstance(figures, bool):
        return {path: "yes" if figures else "no"}
    return {path: " ".join(map(str, figures)) if isinstance(figures, list) else str(figures)}


def row_numbers(path: str, cells: Mapping[str, str]) -> list[int]:
    """Of the rows under `path` that hold anything."""
    pattern = re.compile(rf"{re.escape(path)}\.(\d{{1,3}})\.", re.I)
    found = (pattern.match(name) for name, text in cells.items() if text.strip())
    return sorted({int(each[1]) for each in found if each})


def in_cell_names(fault: str, cells: Mapping[str, str]) -> str:
    """A rule says `sails[0].P`, where the user sees `sails.1.P`."""

    def renamed(found: re.Match[str]) -> str:
        numbers = row_numbers(found[1], cells)[int(found[2]) :]
        return f"{found[1]}.{numbers[0]}" if numbers else found[0]

    return re.sub(r"(\w+)\[(\d+)\]", renamed, fault)


def template_columns(rule: str) -> Iterator[str]:
    """Where rows come in kinds, there is one row for each kind, with the columns that it needs."""
    for question in questions_of(rule):
        if question.kind != "rows":
            yield question.path
            continue
        kind = question.columns[0]
        for number, option in enumerate(kind.options, 1):
            for column in question.columns:
                if option in column.ask.when.get(kind.path, [option]):
                    yield f"{question.path}.{number}.{column.path}"


def _with_rows(value: Any) -> Any:
    if isinstance(value, dict) and all(re.fullmatch(r"[0-9]{1,3}", key) for key in value):
        return [value[key] for key in sorted(value, key=int)]
    return value

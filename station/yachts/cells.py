"""A boat file as flat cells, as a form or a table's row holds it: `hull.Lt`, `sails.2.HLU`."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from rules.core.asking import Question, questions
from rules.core.keys import Key
from rules.core.model import Boat
from rules.core.registry import rule_named
from station.errors import StationError
from station.languages import _, with_keys
from station.store import Json, as_json

_ROW = re.compile(r"[^.]+\.\d+\.")


@cache
def questions_of(rule: str) -> tuple[Question, ...]:
    return tuple(questions(rule_named(rule).model))


def to_figures(rule: str, cells: Mapping[str, str]) -> Json:
    """An empty cell is a figure not given. Numbered rows keep their order and close their gaps."""
    lists = {q.path.lower() for q in questions_of(rule) if q.kind in ("choices", "numbers")}
    figures: Json = {"rule": rule}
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
            raise StationError(_("{0}: it clashes with another column. Remove one.", path))
        table[key] = re.findall(r"[^\s,;]+", text) if path.lower() in lists else text
    return {key: _with_rows(value) for key, value in figures.items()}


def to_cells(figures: object, path: str = "") -> dict[str, str]:
    if isinstance(figures, Boat):
        figures = as_json(figures)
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


def asked_cells(boat: Boat) -> Iterator[tuple[str, Question, str]]:
    """The path, question and text of each figure that was given, in the form's order."""
    cells = to_cells(boat)
    for question in questions_of(boat.rule):
        asked = {question.path: question} | {
            f"{question.path}.{number}.{column.path}": column
            for number in row_numbers(question.path, cells)
            for column in question.columns
        }
        yield from ((path, each, cells[path]) for path, each in asked.items() if cells.get(path))


def titled_cells(boat: Boat) -> dict[str, str]:
    return {cell_title(boat, path): text for path, text in to_cells(boat).items()}


def cell_title(boat: Boat, path: str) -> str:
    """The name that the page has for a column such as `sails.2.P`."""
    return boat.title_of([int(key) - 1 if key.isdigit() else key for key in path.split(".")], {})


def without_gaps(rule: str, cells: Mapping[str, str]) -> dict[str, str]:
    """Rows numbered from 1, as a refusal counts them. Empty ones are left out."""
    closed = {path: text for path, text in cells.items() if not _ROW.match(path)}
    for question in questions_of(rule):
        for new, old in enumerate(row_numbers(question.path, cells), 1):
            for column in question.columns:
                text = cells.get(f"{question.path}.{old}.{column.path}", "")
                closed[f"{question.path}.{new}.{column.path}"] = text
    return closed


def in_column_names(fault: str, cells: Mapping[str, str]) -> str:
    """A rule says `sails[0].P`, where a table has the column `sails.1.P`."""

    def renamed(found: re.Match[str]) -> str:
        numbers = row_numbers(found[1], cells)[int(found[2]) :]
        return f"{found[1]}.{numbers[0]}" if numbers else found[0]

    def column(key: Key) -> str:
        return re.sub(r"(\w+)\[(\d+)\]", renamed, str.__str__(key))

    return with_keys(fault, column)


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

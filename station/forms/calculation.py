"""A rating calculation, for any rule: the figures given, the checks and the working."""

from collections.abc import Iterator, Mapping
from typing import Any

from rules import Rating
from rules.core.registry import parse_boat
from station import working
from station.boats import title_of
from station.forms.document import build, table, text
from station.forms.working import checks_table, working_table
from station.yachts.cells import questions_of, row_numbers, to_cells

_STANDING = (
    "This is a calculation from these figures, not a certificate issued by the rating authority."
)


def calculation(figures: Mapping[str, Any], rating: Rating) -> bytes:
    boat = parse_boat(figures).model_dump(mode="json", exclude_none=True)
    given = [("", "Figure", "Clause", "Given"), *_given(rating.rule, to_cells(boat))]
    story = [
        text("Rating calculation", "title"),
        text(f"{rating.title} · {title_of(boat)}", "strong"),
        text(_STANDING),
        text(f"Rating {rating.headline}", "figure"),
        text(f"{working.verdict_text(rating)}.", "strong"),
        *map(text, rating.notes),
        *(text(f"Warning: {warning}") for warning in rating.warnings),
        text("Checks", "heading"),
        checks_table(rating.checks),
        text("Figures given", "heading"),
        table(given, (0.18, 0.4, 0.14, 0.28)),
        *working_table(rating),
    ]
    return build(
        f"Rating calculation {title_of(boat)}", f"{title_of(boat)} · {rating.title}", story
    )


def _given(rule: str, cells: Mapping[str, str]) -> Iterator[tuple[str, ...]]:
    for question in questions_of(rule):
        asked = {question.path: question.ask} | {
            f"{question.path}.{number}.{column.path}": column.ask
            for number in row_numbers(question.path, cells)
            for column in question.columns
        }
        for path, ask in asked.items():
            if cells.get(path):
                yield path, ask.title, ask.clause, f"{cells[path]} {ask.unit}"

"""A rating calculation, for any rule: the figures given, the checks and the working."""

from collections.abc import Iterator, Mapping
from typing import Any

from rules import Rating
from rules.core.registry import parse_boat
from station import working
from station.boats import title_of
from station.forms.document import build, said, table, text
from station.forms.working import checks_table, working_table
from station.languages import say
from station.yachts.cells import questions_of, row_numbers, to_cells

_STANDING = (
    "This is a calculation from these figures, not a certificate issued by the rating authority."
)


def calculation(figures: Mapping[str, Any], rating: Rating) -> bytes:
    boat = parse_boat(figures).model_dump(mode="json", exclude_none=True)
    given = [("", "Figure", "Clause", "Given"), *_given(rating.rule, to_cells(boat))]
    story = [
        said("Rating calculation", "title"),
        text(f"{rating.title} · {title_of(boat)}", "strong"),
        said(_STANDING),
        said(f"Rating {rating.headline}", "figure"),
        said(f"{working.verdict_text(rating)}.", "strong"),
        *map(said, rating.notes),
        *(said(f"Warning: {warning}") for warning in rating.warnings),
        said("Checks", "heading"),
        checks_table(rating.checks),
        said("Figures given", "heading"),
        table(given, (0.18, 0.4, 0.14, 0.28)),
        *working_table(rating),
    ]
    return build(
        f"Rating calculation {title_of(boat)}", f"{title_of(boat)} · {rating.title}", story
    )


def _given(rule: str, cells: Mapping[str, str]) -> Iterator[tuple[str, ...]]:
    for question in questions_of(rule):
        asked = {question.path: question} | {
            f"{question.path}.{number}.{column.path}": column
            for number in row_numbers(question.path, cells)
            for column in question.columns
        }
        for path, each in asked.items():
            if given := cells.get(path):
                if each.kind in ("choice", "choices", "flag"):
                    given = ", ".join(map(say, given.split()))
                ask = each.ask
                yield path, say(ask.title), ask.clause, f"{given} {ask.unit}"

"""A rating's checks and working, as every rule's PDF prints them."""

from collections.abc import Sequence

from reportlab.platypus import Flowable

from rules import Check, Rating
from station import working
from station.forms.document import said, table
from station.languages import say


def checks_table(checks: Sequence[Check]) -> Flowable:
    rows = [
        [*map(say, (c.clause, c.requirement, c.found, working.STATUS_WORDS[c.status]))]
        for c in checks
    ]
    return table([("Clause", "Requirement", "Found", "Result"), *rows], (0.12, 0.5, 0.26, 0.12))


def working_table(rating: Rating) -> list[Flowable]:
    rows: list[tuple[object, ...]] = [("Part", "Clause", "", "Formula", "With", "Value")]
    for part, steps in working.by_part(rating):
        rows += [
            (
                said("" if n else part, "head"),
                *map(say, (s.clause, s.symbol, s.formula)),
                working.inputs_text(s),
                working.value_text(s),
            )
            for n, s in enumerate(steps)
        ]
    return [said("Working", "heading"), table(rows, (0.11, 0.08, 0.13, 0.27, 0.28, 0.13))]

"""A rating's checks and working, as every rule's PDF prints them."""

from collections.abc import Sequence

from reportlab.platypus import Flowable

from rules import Check, Rating
from station.documents.pdf import table, text
from station.documents.rating_text import STATUS_WORDS, by_part, inputs_text, value_text
from station.languages import _


def checks_table(checks: Sequence[Check]) -> Flowable:
    head = (_("Clause"), _("Requirement"), _("Found"), _("Result"))
    rows = [(c.clause, c.requirement, c.found, STATUS_WORDS[c.status]) for c in checks]
    return table([head, *rows], (0.12, 0.5, 0.26, 0.12))


def working_table(rating: Rating) -> list[Flowable]:
    head = (_("Part"), _("Clause"), "", _("Formula"), _("With"), _("Value"))
    rows = [
        (
            text("" if n else part, "head"),
            s.clause,
            s.symbol,
            s.formula,
            inputs_text(s),
            value_text(s),
        )
        for part, steps in by_part(rating)
        for n, s in enumerate(steps)
    ]
    return [
        text(_("Calculation"), "heading"),
        table([head, *rows], (0.11, 0.08, 0.13, 0.27, 0.28, 0.13)),
    ]

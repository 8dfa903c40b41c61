"""Whether a form can print every name on it."""

from rules.core.model import Figures
from station import documents
from station.languages import _, joined, texts_in
from station.store import as_json


def letters_warning(figures: Figures, *names: str) -> str:
    """Empty if the form can print every name."""
    texts = [*(text for _place, text in texts_in(as_json(figures))), *names]
    if not (lacking := documents.unprintable(" ".join(texts))):
        return ""
    return _(
        "No font here has {0}, so the form would print a number in place of each. Spell the name in "
        "Latin letters.",
        joined(f"{each} (U+{ord(each):04X})" for each in lacking[:10]),
    )

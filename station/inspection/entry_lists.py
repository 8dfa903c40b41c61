"""The registration numbers of an event's entries, pasted or from the organiser's table."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from station.errors import StationError
from station.inputs import read_rows, refuse
from station.languages import _

MAX_ENTRIES = 1000
# The best first: a sail number need not be the hull's own. Compared by their letters alone.
_NUMBER_HEADINGS = (
    *("registration", "hullno", "hullnumber", "immatriculation", "registrazione"),
    *("sailno", "sailnumber", "nodevoile", "ndevoile", "numerodevoile", "numerovelico"),
    *("number", "numero"),
)
_NATION_HEADINGS = ("nat", "nation", "country", "pays", "nazione")


def pasted_numbers(text: str) -> list[str]:
    return _listed(text.splitlines())


def entry_numbers(data: bytes, name: str) -> list[str]:
    """From the column under a known heading, or from a bare list of numbers."""
    rows = read_rows(data, name)
    for start, row in rows.items():
        if (column := _column(row, _NUMBER_HEADINGS)) is None:
            continue
        nation = _column(row, _NATION_HEADINGS)
        cells = {n: [*each, *[""] * len(row)] for n, each in rows.items() if n > start}
        refuse(
            [
                _("{0}, row {1} has no number. Add it.", name, n)
                for n in cells
                if not cells[n][column]
            ]
        )
        return _listed(
            f"{each[nation]} {each[column]}"
            if nation is not None and each[column].isdigit()
            else each[column]
            for each in cells.values()
        )
    if any(any(row[1:]) for row in rows.values()):
        raise StationError(
            _("{0} has no column headed Registration or SailNo. Name that column so.", name)
        )
    return _listed(row[0] for row in rows.values())


def _column(row: Sequence[str], headings: Sequence[str]) -> int | None:
    found = [re.sub("[^a-z0-9]", "", unicodedata.normalize("NFKD", cell).lower()) for cell in row]
    return next((found.index(heading) for heading in headings if heading in found), None)


def _listed(numbers: Iterable[str]) -> list[str]:
    listed = list(dict.fromkeys(filter(None, (number.strip()[:200] for number in numbers))))
    if not 0 < len(listed) <= MAX_ENTRIES:
        raise StationError(
            _("The list holds {0} numbers. Give 1 to {1}.", len(listed), MAX_ENTRIES)
        )
    return listed

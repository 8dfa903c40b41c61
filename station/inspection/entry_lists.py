"""Reads an event's entries from the organiser's table, or from numbers that were pasted."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from station.errors import StationError
from station.inputs import read_rows, read_sheets
from station.inspection.numbers import number_in, words_of
from station.languages import _

MAX_ENTRIES, _MOST_TITLE_ROWS = 1000, 50
# Headings are compared by their letters alone. Any of these may stand round a number's own word.
_FILLER = (
    "(?:number|numero|num|nbr|nro|no|nr|nb|n|id|boat|yacht|bateau|barca|imbarcazione|class|classe"
    "|10r|official|dello|della|del|de|du|di|d|la|of|the|s)*"
)
_HULL = (
    "(?:registration|registered|registrazione|registro|register|regn|rego|reg|hull|coque|scafo"
    "|immatriculation|immatricolazione|immat|enregistrement|matricola|matricule|jauge|stazza)"
)
_PERSON = (
    "(?:(?:skipper|helmsman|helm|sailor|competitor|entrant|barreur|coureur|concurrent|timoniere"
    "|concorrente)s?)"
)
# For each column, its patterns, the best first.
_HEADINGS = {
    "registration": [f"(?:{_FILLER}{_HULL})+{_FILLER}"],
    "sail_number": [
        f"{_FILLER}(?:sail|voile|velico|vela){_FILLER}",
        "(?:boat|yacht|race|racing)?number|(?:boat|yacht)n[or]|numero",
    ],
    "nation": [
        "nat|nation|nationality|nationalite|nazione|nazionalita|naz|mna|(?:nat|national|sail)letters"
        "|(?:sail)?(?:country|nation|nat)(?:code|letters)?|(?:code)?pays|paese|(?:sail)?prefix",
    ],
    "skipper": [
        f"{_PERSON}(?:name)?",
        "fullname|name|nomprenom|prenomnom|nometprenom|nominativo|nomeecognome|cognomeenome",
    ],
    "first_name": [f"{_PERSON}?(?:firstname|forename|givenname|prenom|nome)(?:du)?{_PERSON}?"],
    "last_name": [
        f"{_PERSON}?(?:lastname|surname|familyname|nom|nomdefamille|cognome)(?:du)?{_PERSON}?"
    ],
    "owner": ["(?:boat)?owners?(?:name)?|proprietaire|armateur|armatore|proprietario"],
    "state": ["(?:entry|registration)?(?:status|state)|statut|etat|stato|registration"],
    "class": ["(?:boat)?class|classe|fleet|serie"],
}
# What a state, a class, or a line that heads a part of the list, may say.
_NOT_RACING = re.compile(
    "cancel|withdrawn|waiting ?list|waitlist|annul|retire|forfait|liste d attente|ritirat|lista d attesa"
)
_OTHER_CLASS = re.compile(
    r"\b(marblehead|iom|one metre|rg ?65|df ?[69]5|dragon ?(force|flite)|[am] class|classe? [am1]|6 ?m)\b"
)
_OUR_CLASS = re.compile(r"\b(10 ?r|r ?10|(ten|10) ?raters?|classe? 10)\b")
_NUMBERS = ("registration", "sail_number")


@dataclass(frozen=True)
class Row:
    """`row` is its number in the spreadsheet. Any cell may be empty.

    `left_out` has the words by which it is cancelled, waiting, or of another class.
    """

    row: int
    registration: str = ""
    sail_number: str = ""
    nation: str = ""
    skipper: str = ""
    owner: str = ""
    left_out: str = ""


@dataclass(frozen=True)
class EntryList:
    """`columns` has the heading of each that was used. A bare list of hull numbers has none."""

    columns: dict[str, str]
    rows: list[Row]


def read_list(data: bytes, name: str) -> EntryList:
    """From the first sheet that has a heading for numbers, or else as a bare list."""
    for table in read_sheets(data, name):
        if found := _under_headings(table):
            return found
    table = read_rows(data, name)
    if any(any(row[1:]) for row in table.values()):
        raise StationError(
            _("{0} has no column headed Registration or SailNo. Name that column so.", name)
        )
    return _limited({}, [Row(number, row[0][:200]) for number, row in table.items()])


def _under_headings(table: Mapping[int, Sequence[str]]) -> EntryList | None:
    for start, headings in islice(table.items(), _MOST_TITLE_ROWS):
        below = {number: row for number, row in table.items() if number > start}
        places = _places(headings, list(below.values()))
        if any(key in places for key in _NUMBERS):
            columns = {key: headings[place] for key, place in places.items()}
            return _limited(columns, list(_rows(below, places)))
    return None


def _places(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> dict[str, int]:
    keys = ["".join(words_of(heading[:60])) for heading in headings]
    found = {
        column: [n for each in patterns for n, key in enumerate(keys) if re.fullmatch(each, key)]
        for column, patterns in _HEADINGS.items()
    }
    # "Registration" may head an entry's state, date or serial number, and "Hull" a design.
    cells = {n: [cell for row in rows if (cell := _cell(row, n))] for n in found["registration"]}
    hulls = {n: sum(map(_looks_like_a_hull, each)) for n, each in cells.items()}
    useful = [n for n in cells if 2 * hulls[n] >= len(cells[n]) > 0 and not _counts_rows(cells[n])]
    if useful or found["sail_number"]:
        found["registration"] = sorted(useful, key=lambda n: -hulls[n])
    found["state"] = [n for n in found["state"] if n not in found["registration"]]
    if found["skipper"] and (found["first_name"] or not found["last_name"]):  # A whole name.
        found["first_name"] = found["last_name"] = []
    return {column: places[0] for column, places in found.items() if places}


def _looks_like_a_hull(cell: str) -> bool:
    number = number_in(cell)
    return number is not None and len(number.letters) != 2  # Such as Mk 3.


def _counts_rows(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and cells == [str(n) for n in range(1, len(cells) + 1)]


def _rows(table: Mapping[int, Sequence[str]], places: Mapping[str, int]) -> Iterator[Row]:
    part = ""
    for number, cells in table.items():
        given = {column: _cell(cells, place) for column, place in places.items()}
        if len(filled := [cell[:200] for cell in cells if cell]) == 1:
            part = filled[0] if _rules_out(filled[0]) else "" if _is_ours(filled[0]) else part
        said = (given.pop(column, "") for column in ("state", "class"))
        left_out = next(filter(_rules_out, [*said, part]), "")
        names = [given.pop(column, "") for column in ("first_name", "skipper", "last_name")]
        yield Row(number, skipper=" ".join(filter(None, names)), left_out=left_out, **given)


def _rules_out(text: str) -> bool:
    words = " ".join(words_of(text))
    return bool(_NOT_RACING.search(words) or (_OTHER_CLASS.search(words) and not _is_ours(text)))


def _is_ours(text: str) -> bool:
    return bool(_OUR_CLASS.search(" ".join(words_of(text))))


def _cell(cells: Sequence[str], place: int) -> str:
    return " ".join(cells[place].split())[:200] if place < len(cells) else ""


def _limited(columns: dict[str, str], rows: list[Row]) -> EntryList:
    if not 0 < len(rows) <= MAX_ENTRIES:
        raise StationError(_("The list holds {0} numbers. Give 1 to {1}.", len(rows), MAX_ENTRIES))
    return EntryList(columns, rows)

"""An event's board. Each row is kept until its entry changes, so a large board is as quick as a small."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum

from rules.ten_rater.fit import Verdict
from station.inspection.entering import Skipped
from station.inspection.entries import Entry
from station.inspection.events import Events
from station.inspection.numbers import is_same_number, is_same_person, number_in
from station.languages import Text, _, joined
from station.store import PAGE_SIZE, Database
from station.version import VERSION

_TOPICS_SHOWN = 3
_ON_THE_LIST = "event_id = ?1 AND withdrawn_at IS NULL"


class State(StrEnum):
    """The first three are verdicts."""

    PASS = "pass"
    FAIL = "fail"
    CHECK_BY_HAND = "check-by-hand"
    PROMISED = "promised"
    BEGUN = "begun"
    WAITING = "waiting"


@dataclass(frozen=True)
class BoardRow:
    """`id` is its entry's."""

    id: int
    title: Text
    known_as: Text
    state: State
    remaining: Text


@dataclass(frozen=True)
class BoardPage:
    """`counts` are of the whole event."""

    rows: list[BoardRow]
    counts: Counter[State]
    number: int
    pages: int


class Board:
    def __init__(self, database: Database, events: Events) -> None:
        self._database, self._events = database, events

    def page(self, event_id: int, number: int = 0) -> BoardPage:
        self.bring_up_to_date(event_id)
        own = "FROM board_rows WHERE event_id = ?"
        counted = self._database.rows(f"SELECT state, count(*) AS n {own} GROUP BY state", event_id)
        counts = Counter({State(row["state"]): row["n"] for row in counted})
        pages = max(-(-counts.total() // PAGE_SIZE), 1)
        number, query = min(number, pages - 1), f"SELECT * {own} ORDER BY id LIMIT ? OFFSET ?"
        rows = self._database.select(BoardRow, query, event_id, PAGE_SIZE, number * PAGE_SIZE)
        return BoardPage(rows, counts, number, pages)

    def find(self, event_id: int, words: str, *, by_hull: bool = False) -> list[BoardRow]:
        """By its hull's number, its sail number or its skipper's name. `by_hull` takes the first alone."""
        query = (
            "SELECT e.id, coalesce(registration, promised_for) AS hull, sail_number, skipper FROM "
            f"entries e LEFT JOIN certificates c ON c.id = certificate_id WHERE {_ON_THE_LIST}"
        )
        found = [
            row["id"]
            for row in self._database.rows(query, event_id)
            if _is_its_number(words, row["hull"])
            or (not by_hull and _is_its_number(words, row["sail_number"]))
            or (not by_hull and is_same_person(words, row["skipper"]))
        ]
        return [_row(self._events.entry(number)) for number in found[:PAGE_SIZE]]

    def entry_for(self, event_id: int, row: Skipped) -> BoardRow | None:
        """The one that a row of a list has been entered as, since it was passed over."""
        query = (
            f"SELECT id FROM entries WHERE {_ON_THE_LIST} AND sail_number = ?2 AND skipper = ?3 AND "
            "(promised_for = nullif(?4, '') OR certificate_id IN (SELECT value FROM json_each(?5)))"
        )
        given = row.sail_number, row.skipper, row.registration, row.certificates
        number = self._database.value(query, event_id, *given)
        return _row(self._events.entry(number)) if number else None

    def bring_up_to_date(self, event_id: int) -> None:
        query = (
            f"SELECT id FROM entries e WHERE {_ON_THE_LIST} AND NOT EXISTS "
            "(SELECT 1 FROM board_rows WHERE id = e.id AND software = ?2)"
        )
        if not self._database.value(query, event_id, VERSION):
            return
        with self._database.transaction():
            for number in self._database.column(query, event_id, VERSION):
                row = vars(_row(self._events.entry(number)))
                self._database.rows("DELETE FROM board_rows WHERE id = ?", number)
                self._database.add("board_rows", event_id=event_id, software=VERSION, **row)


def _row(entry: Entry) -> BoardRow:
    return BoardRow(entry.id, entry.title, entry.known_as, _state(entry), _remaining(entry))


def _state(entry: Entry) -> State:
    if (verdict := entry.verdict) is not Verdict.NOT_CHECKED:
        return State(verdict)
    if entry.certificate is None:
        return State.PROMISED
    return State.BEGUN if entry.attempts or entry.unjudged else State.WAITING


def _remaining(entry: Entry) -> str:
    """What is in trouble comes first. A boat that has not begun has all of it before it."""
    if entry.trouble or _state(entry) is State.WAITING:
        return entry.trouble
    troubled = (item.topic or item.title for item in entry.due if item.in_trouble)
    topics = list(dict.fromkeys([*troubled, *entry.remaining]))
    first, more = joined(topics[:_TOPICS_SHOWN]), len(topics) - _TOPICS_SHOWN
    return _("{0} and {1} more", first, more) if more > 0 else first


def _is_its_number(words: str, own: str) -> bool:
    typed, number = number_in(words), number_in(own)
    if typed and number:
        return typed.is_on(number) or number.is_on(typed)
    return bool(own and words) and is_same_number(words, own)

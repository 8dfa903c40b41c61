"""Enters the rows of a list that can be entered, and keeps an account of the rest."""

from dataclasses import dataclass

from station.certification import Certificate, Certificates
from station.errors import StationError
from station.inspection.entries import Listing
from station.inspection.entry_lists import EntryList, Row
from station.inspection.events import Events
from station.inspection.hulls import Match, Register, hull_number
from station.inspection.numbers import number_in
from station.languages import Text, _, joined
from station.store import Database

_MOST_OFFERED = 6


@dataclass(frozen=True)
class Skipped:
    """`certificates` are the records of those that it may mean.

    `registration` is its hull's number, where that has no valid certificate here.
    """

    row: int
    cause: Text
    registration: str
    sail_number: str
    skipper: str
    certificates: list[int]


@dataclass(frozen=True)
class Outcome:
    """The fields are the command's JSON keys. The table must see the hulls in `to_confirm`."""

    entered: list[str]
    to_confirm: list[str]
    skipped: list[Skipped]
    columns: dict[str, str]


@dataclass(frozen=True)
class ReadList:
    id: int
    event_id: int
    outcome: Outcome


class Entering:
    def __init__(self, database: Database, events: Events, certificates: Certificates) -> None:
        self._database, self._events, self._certificates = database, events, certificates

    def get(self, number: int) -> ReadList:
        return self._database.load(ReadList, "entry_lists", number)

    def certificates_for(self, words: str) -> list[Certificate]:
        """The valid ones of hulls that have this number, or end in it."""
        number = number_in(words)
        register = Register(self._certificates.valid_hulls(number.digits if number else ""))
        hulls = [*register.numbered(words), *register.ending_in(words)]
        return [self._certificates.get(hull.certificate_id) for hull in hulls]

    def enter_list(self, event_id: int, listed: EntryList, by: str) -> ReadList:
        outcome, rows_by_hull = Outcome([], [], [], listed.columns), dict[int, int]()
        with self._database.transaction():
            self._events.require_open(event_id)
            register = Register(self._certificates.valid_hulls())
            matches = {row: register.match(row) for row in listed.rows}
            # A row that names its hull for sure has the first claim on it.
            for row, match in sorted(matches.items(), key=lambda pair: pair[1].in_doubt):
                if cause := match.cause or self._enter(event_id, row, match, rows_by_hull, by):
                    offered = [hull.certificate_id for hull in match.hulls[:_MOST_OFFERED]]
                    unknown = "" if register.numbered(hull_number(row)) else hull_number(row)
                    given = unknown, row.sail_number, row.skipper
                    outcome.skipped.append(Skipped(row.row, cause, *given, offered))
            for row, match in matches.items():
                if match.hulls and rows_by_hull.get(match.hulls[0].boat_id) == row.row:
                    outcome.entered.append(match.hulls[0].registration)
                    outcome.to_confirm.extend(outcome.entered[-1:] * match.in_doubt)
            outcome.skipped.sort(key=lambda each: each.row)
            number = self._database.record("entry_lists", by, event_id=event_id, outcome=outcome)
        return self.get(number)

    def _enter(
        self, event_id: int, row: Row, match: Match, rows_by_hull: dict[int, int], by: str
    ) -> str:
        """Returns why it could not."""
        hull, listing = match.hulls[0], Listing(row.sail_number, row.skipper, match.in_doubt)
        if earlier := rows_by_hull.get(hull.boat_id):
            return _("Row {0} has {1} already.", earlier, hull.registration)
        certificates = [each.certificate_id for each in match.hulls]
        if len(certificates) > 1:
            query = "SELECT certificate_id FROM entries WHERE event_id = ? AND withdrawn_at IS NULL"
            entered = set(self._database.column(query, event_id))
            certificates = [each for each in certificates if each in entered] or certificates
        if len(certificates) > 1:
            titles = joined((self._certificates.get(n).labelled for n in certificates), _("; "))
            return _("The hull has several valid certificates. Choose one: {0}.", titles)
        try:
            self._events.enter(event_id, certificates[0], by, listing)
        except StationError as refusal:
            return str(refusal)
        rows_by_hull[hull.boat_id] = row.row
        return ""

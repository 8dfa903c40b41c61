"""Finds the hull that a row of an entry list means. It never guesses between two."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from station.certification import Hull
from station.inspection.entry_lists import Row
from station.inspection.nations import national_letters
from station.inspection.numbers import Number, is_same_number, is_same_person, number_in
from station.languages import _, joined

_PERSONAL_DIGITS = 2  # A number this short is mostly the skipper's own, or the end of a hull's.


@dataclass(frozen=True)
class Match:
    """`hulls` has a hull once for each valid certificate. With a `cause`, they are only likely."""

    hulls: list[Hull]
    cause: str = ""
    in_doubt: bool = False


class Register:
    """The hulls that have a valid certificate here."""

    def __init__(self, hulls: Sequence[Hull]) -> None:
        self._numbers = {hull: number_in(hull.registration) for hull in hulls}

    def numbered(self, text: str) -> list[Hull]:
        """With this number, be it given with its letters or without."""
        if number := number_in(text):
            return self._on(number)
        return [hull for hull in self._numbers if is_same_number(hull.registration, text)]

    def ending_in(self, text: str) -> list[Hull]:
        return self._ending(number) if (number := number_in(text)) else []

    def match(self, row: Row) -> Match:
        if row.left_out:
            return Match([], _("The list has it under {0}.", repr(row.left_out)))
        if number := number_in(row.registration):
            return self._by_hull_number(row, number)
        if row.registration and (hulls := self.numbered(row.registration)):
            return Match(hulls)
        # A hull's number that cannot be read is no reason to go by the sail's.
        unread = any(map(str.isdigit, row.registration))
        if not unread and (number := number_in(row.sail_number)):
            return self._by_sail_number(row, _with_nation(number, row))
        given = row.registration or row.sail_number
        return Match(
            [], _("{0} is not a number.", repr(given)) if given else _("It has no number.")
        )

    def _by_hull_number(self, row: Row, number: Number) -> Match:
        """The list's country is the skipper's, and digits alone may be a booking's number."""
        full = _with_nation(number, row)
        hulls = _owned(self._on(number), row) or self._on(full)
        unsure = not number.letters and (not hulls or _is_anothers(hulls[0], row))
        own = _owned(list(self._numbers), row) if unsure else []
        if not hulls:
            return Match([*self._on(number), *own], _no_certificate(full))
        if _count(likely := [*hulls, *own]) > 1:
            return Match(likely, _could_be(full, likely))
        return Match(hulls, in_doubt=unsure)

    def _by_sail_number(self, row: Row, number: Number) -> Match:
        equal, ending = self._on(number), self._ending(number)
        owned = _owned(list(self._numbers), row)
        if _count(agreeing := _owned([*equal, *ending], row)) == 1:
            return Match(agreeing)
        if not (likely := list(dict.fromkeys([*equal, *ending, *owned]))):
            return Match([], _no_certificate(number))
        if _count(likely) > 1:
            return Match(likely, _could_be(number, likely))
        whole = number.letters and len(number.digits) > _PERSONAL_DIGITS
        if equal and (whole or not _is_anothers(equal[0], row)):
            return Match(equal, in_doubt=True)
        cause = _("A sail number may be the skipper's own. The hull could be {0}.", _named(likely))
        return Match(likely, cause)

    def _on(self, number: Number) -> list[Hull]:
        return [hull for hull, own in self._numbers.items() if own and number.is_on(own)]

    def _ending(self, number: Number) -> list[Hull]:
        return [hull for hull, own in self._numbers.items() if own and number.ends(own)]


def hull_number(row: Row) -> str:
    """As far as the row gives one."""
    number = None if row.left_out else number_in(row.registration)
    return _text(_with_nation(number, row)) if number else ""


def _with_nation(number: Number, row: Row) -> Number:
    return replace(number, letters=number.letters or national_letters(row.nation))


def _owned(hulls: Sequence[Hull], row: Row) -> list[Hull]:
    names = [name for name in (row.skipper, row.owner) if name]
    return [hull for hull in hulls if any(is_same_person(hull.owner, name) for name in names)]


def _is_anothers(hull: Hull, row: Row) -> bool:
    return bool(hull.owner and (row.skipper or row.owner) and not _owned([hull], row))


def _count(hulls: Sequence[Hull]) -> int:
    return len({hull.boat_id for hull in hulls})


def _text(number: Number) -> str:
    return f"{number.letters} {number.digits}{number.suffix}".strip()


def _named(hulls: Sequence[Hull]) -> str:
    names = (_("{0} ({1})", h.registration, h.owner) if h.owner else h.registration for h in hulls)
    return joined(list(dict.fromkeys(names))[:5], _(" or "))


def _no_certificate(number: Number) -> str:
    return _("No valid certificate here has the number {0}.", _text(number))


def _could_be(number: Number, hulls: Sequence[Hull]) -> str:
    return _("{0} could be {1}.", _text(number), _named(hulls))

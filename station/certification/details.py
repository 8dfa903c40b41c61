"""Changes to a boat's draft, other than to its sails and spars."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from rules import Rating
from rules.core.registry import rate_parsed
from rules.core.words import word
from rules.ten_rater.boat import TenRater
from rules.ten_rater.checks import open_questions
from station.certification.boat_file import changed
from station.certification.boats import Boats
from station.certification.certificates import Certificates
from station.certification.clashes import ANSWERS
from station.certification.revision import Boat, Draft
from station.certification.weighings import Weighing, Weighings
from station.errors import StationError
from station.languages import _, joined
from station.store import Json, as_json

Table = Literal["limits", "checklist"]


class Details:
    def __init__(self, boats: Boats, weighings: Weighings, certificates: Certificates) -> None:
        self._boats, self._weighings, self._certificates = boats, weighings, certificates

    def set(
        self, number: int, typed: Mapping[str, str], seen: int, by: str, table: Table | None = None
    ) -> None:
        """Only what differs from revision `seen` is stored, so a page left open undoes nobody's work.

        `table` is for keys that are not at the top of the boat file.
        """
        shown = self._boats.get(number, max(seen, 1)).figures
        wanted = _changed(shown, table, {key: text.strip() or None for key, text in typed.items()})
        before, after = _values(shown, table), _values(wanted, table)
        changes = {key: after.get(key) for key in typed if after.get(key) != before.get(key)}
        listed = joined(_told(table, key, value) for key, value in changes.items())
        with self._boats.revising(number, _("Typed: {0}", listed), by, seen) as draft:
            draft.figures = _changed(draft.figures, table, changes)

    def weigh(self, number: int, typed: str | None, by: str) -> Weighing:
        """Without a `typed` weight, the scale's is taken."""
        load = self._weighings.read(typed)
        change = _("Weight {0} kg ({1})", load.kg, load.source.word)
        with self._boats.revising(number, change, by) as draft:
            weighing = self._weighings.record(number, load, by)
            draft.change(weight_kg=load.kg)
            draft.sources = replace(draft.sources, weighing=weighing.id)
        return weighing

    def set_other_area(self, number: int, typed: Mapping[str, str], by: str) -> None:
        """With no area, the one of that name is taken off."""
        area = {key: typed.get(key, "").strip() for key in ("name", "area_mm2", "note", "part_of")}
        name, size = area["name"], area["area_mm2"]
        if re.fullmatch(r"\d{1,3}[.,]\d{3}", size):
            raise StationError(
                _(
                    "{0} could have a decimal mark or a thousands mark. Write whole mm², with no mark.",
                    size,
                )
            )
        change = _("{0}: {1}", name, f"{size} mm²") if size else _("Took off {0}", name)
        with self._boats.revising(number, change, by) as draft:
            others = [each for each in draft.figures.other_areas if each.name != name]
            draft.change(other_areas=[*others, area] if size else others)

    def restore(self, number: int, revision: int, by: str) -> None:
        """An old revision's measurements become the draft again; who owns the boat does not."""
        old = self._boats.get(number, revision)
        with self._boats.revising(number, _("Went back to revision {0}", revision), by) as draft:
            draft.figures, draft.sources = _of_this_hull(old.figures, draft.figures), old.sources

    def can_undo(self, boat: Boat) -> bool:
        before = self._before(boat)
        return before is not None and before != Draft(boat.figures, boat.sources)

    def undo(self, number: int, revision: int, by: str) -> None:
        """`revision` is the last one as its user saw it. The history keeps it."""
        last, boat = self._boats.history(number)[0], self._boats.get(number, revision)
        with self._boats.revising(number, _("Undid revision {0}", revision), by) as draft:
            if Draft(boat.figures, boat.sources) != draft or not (before := self._before(boat)):
                raise StationError(
                    _("Nothing was undone, since the last change is now another: {0}.", last.change)
                )
            draft.figures, draft.sources = before.figures, before.sources

    def _before(self, boat: Boat) -> Draft | None:
        """What a certificate's life did to the owner, the number and the first date stays."""
        if boat.revision < 2:
            return None
        old = self._boats.get(boat.id, boat.revision - 1)
        certified = self._certificates.earliest_day(boat.id) is not None
        return Draft(
            _of_this_hull(old.figures, boat.figures) if certified else old.figures, old.sources
        )

    def all_yes(self, number: int, by: str, *, section_c: bool = False) -> None:
        """For sections D to G, or else for C. It never overwrites an answer or a figure."""
        with self._boats.revising(
            number, _("Answered yes to the rest of the checklist"), by
        ) as draft:
            yes = dict.fromkeys(open_questions(draft.figures, section_c=section_c), "pass")
            draft.figures = _changed(draft.figures, "checklist", yes)


def _of_this_hull(figures: TenRater, now: TenRater) -> TenRater:
    kept = ("owner", "registration", "first_certified")
    return changed(figures, **{key: getattr(now, key) for key in kept})


def what_if(boat: Boat, waterline_mm: str) -> Rating:
    """The rating with another waterline. Nothing is stored."""
    return rate_parsed(changed(boat.figures, waterline_mm=waterline_mm), partial=True)


def _values(figures: TenRater, table: Table | None) -> Json:
    return as_json(getattr(figures, table) if table else figures)


def _changed(figures: TenRater, table: Table | None, changes: Json) -> TenRater:
    if table is not None:
        changes = {table: _values(figures, table) | changes}
    return changed(figures, **changes)


def _told(table: Table | None, key: str, value: object) -> str:
    title = TenRater.title_of((table, key) if table else (key,), {})
    if value is None:
        return _("{0} cleared", title)
    if table == "checklist":
        return _("{0} ({1})", title, ANSWERS[str(value)])
    return joined([title, word(str(value)) if key.endswith("material") else value], " ")

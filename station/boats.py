"""Boats. Every change is a new revision; none is overwritten."""

import copy
import json
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rules import Rating, rate
from rules.core.registry import parse_boat
from station.conflicts import ConflictError, differing, ten_rater_items
from station.errors import StationError
from station.figures import flattened
from station.groups import parts_in
from station.store.database import Database, Row

TEN_RATER = "10r-2018"
PAGE_SIZE = 50
# The reason that the user gave for whatever is being changed now; it goes into the history.
REASON: ContextVar[str] = ContextVar("reason", default="")
# The revision that the user was looking at, or has chosen to overrule; 0 where that is not known.
SEEN: ContextVar[int] = ContextVar("seen", default=0)
LATEST_STATE = (
    "(SELECT state FROM certificate_steps WHERE certificate_id = certificates.id "
    "ORDER BY id DESC LIMIT 1)"
)
_CURRENT = "boats JOIN boat_revisions r ON r.boat_id = boats.id AND r.revision = boats.revision"


@dataclass(frozen=True)
class Boat:
    """`figures` is a boat file. `sources` says where they came from:

    Each group (see `station.groups`) maps a name to its `measurement`, the camera's figures that a ruler
    `corrected`, the symbols that it `confirmed`, and those taken `by_hand` for want of a reading;
    `weighing` is a weighing's id; `absent` lists the usual parts that this boat does not have.
    """

    id: int
    revision: int
    figures: dict[str, Any]
    sources: dict[str, Any]
    at: str
    by: str

    @property
    def title(self) -> str:
        return title_of(self.figures)

    @cached_property
    def rating(self) -> Rating:
        return rate(self.figures, partial=True)

    def part(self, group: str, name: str) -> dict[str, Any] | None:
        return next(
            (p for p in parts_in(self.figures, group) if p["name"].casefold() == name.casefold()),
            None,
        )

    def source(self, group: str, name: str) -> dict[str, Any]:
        return self.sources.get(group, {}).get(name, {})


def title_of(figures: Mapping[str, Any]) -> str:
    return (
        " ".join(filter(None, (figures.get("registration"), figures.get("name")))) or "Unnamed boat"
    )


class Boats:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, figures: Mapping[str, Any], by: str, change: str = "Added") -> Boat:
        checked = checked_figures(figures)
        if not (checked["name"] or checked["registration"]):
            raise StationError("The boat needs a registration number or a name. Give either.")
        with self._database.transaction():
            number = self._database.add("boats", uid=uuid.uuid4().hex, revision=0, search="")
            self._store(number, 1, checked, {}, change, by)
        return self.get(number)

    def get(self, number: int, revision: int | None = None) -> Boat:
        latest = self._database.get("boats", number)["revision"]
        query = "SELECT * FROM boat_revisions WHERE boat_id = ? AND revision = ?"
        return _boat(self._database.rows(query, number, min(revision or latest, latest))[0])

    def find(self, words: str = "", page: int = 0) -> list[Boat]:
        """The newest first."""
        query = (
            f"SELECT r.* FROM {_CURRENT} WHERE instr(search, ?) ORDER BY id DESC LIMIT ? OFFSET ?"
        )
        return [
            _boat(row)
            for row in self._database.rows(query, folded(words), PAGE_SIZE, page * PAGE_SIZE)
        ]

    def titles(self, numbers: Iterable[int]) -> dict[int, str]:
        query = f"SELECT id, figures FROM {_CURRENT} WHERE id IN (SELECT value FROM json_each(?))"
        rows = self._database.rows(query, list(numbers))
        return {row["id"]: title_of(row["figures"]) for row in rows}

    def history(self, number: int) -> list[Row]:
        query = (
            "SELECT revision, change, at, by FROM boat_revisions WHERE boat_id = ? ORDER BY 1 DESC"
        )
        return self._database.rows(query, number)

    @contextmanager
    def revising(self, number: int, change: str, by: str, seen: int = 0) -> Iterator[Boat]:
        """Yields a copy to alter, and stores it if its figures are possible."""
        change += f". Why: {why}" if (why := REASON.get()) else ""
        with self._database.transaction():
            before = self.get(number)
            draft = copy.deepcopy(before)
            yield draft
            figures = checked_figures(draft.figures)
            self._guard_others_work(before, figures, max(seen, SEEN.get()))
            self._guard_identity(before, figures)
            if (figures, draft.sources) != (before.figures, before.sources):
                self._store(number, before.revision + 1, figures, draft.sources, change, by)

    def set_details(
        self, number: int, typed: Mapping[str, str], seen_revision: int, by: str, table: str = ""
    ) -> None:
        """Only what the user altered is stored, so a page left open undoes nobody's work.

        `table` is `limits` or `checklist` for keys that are not at the top of the boat file.
        """

        def within(figures: Row) -> Row:
            return figures[table] if table else figures

        seen = self.get(number, min(max(seen_revision, 1), self.get(number).revision)).figures
        wanted = copy.deepcopy(seen)
        within(wanted).update({key: text.strip() or None for key, text in typed.items()})
        before, after = within(seen), within(checked_figures(wanted))
        changes = {key: after.get(key) for key in typed if after.get(key) != before.get(key)}
        listed = ", ".join(
            f"{key} cleared" if value is None else f"{key} {value}"
            for key, value in changes.items()
        )
        with self.revising(number, f"Typed: {listed}", by, seen_revision) as boat:
            within(boat.figures).update(changes)

    def restore(self, number: int, revision: int, by: str) -> None:
        """An old revision's measurements become the draft again; who owns the boat does not."""
        old = self.get(number, revision)
        with self.revising(number, f"Went back to revision {revision}", by) as boat:
            identity = {
                key: boat.figures.get(key) for key in ("owner", "registration", "first_certified")
            }
            for draft, kept in (
                (boat.figures, old.figures | identity),
                (boat.sources, old.sources),
            ):
                draft.clear()
                draft.update(kept)

    def set_part(
        self,
        number: int,
        group: str,
        part: Mapping[str, Any],
        source: Mapping[str, Any],
        change: str,
        by: str,
    ) -> None:
        """Replaces the sail or spar of that name, or adds it."""
        with self.revising(number, change, by) as boat:
            parts, old = parts_in(boat.figures, group, create=True), boat.part(group, part["name"])
            if old is None:
                parts.append(dict(part))
            else:
                parts[parts.index(old)] = dict(part)
                boat.sources.get(group, {}).pop(old["name"], None)
            boat.sources.setdefault(group, {})[part["name"]] = dict(source)

    def type_part(self, number: int, group: str, part: Mapping[str, Any], by: str) -> None:
        """Figures from a ruler. A part that keeps its shape keeps its photo, with corrections."""
        with self._database.transaction():
            boat = self.get(number)
            alone: Row = {
                "rule": boat.figures["rule"],
                "sails": [],
                "spars": [],
                "alternative_rigs": [],
            }
            parts_in(alone, group, create=True).append(dict(part))
            typed = parts_in(checked_figures(alone), group)[0]
            old = boat.part(group, typed["name"])
            source = _corrected(old, typed, boat.source(group, old["name"])) if old else {}
            self.set_part(number, group, typed, source, f"Typed the figures of {typed['name']}", by)

    def remove_part(self, number: int, group: str, name: str, by: str) -> None:
        """Also for a usual part that was never added: it is then no longer asked for."""
        with self.revising(number, f"The boat has no {name}", by) as boat:
            parts = parts_in(boat.figures, group)
            parts[:] = [part for part in parts if part["name"] != name]
            rigs = boat.figures["alternative_rigs"]
            rigs[:] = [rig for rig in rigs if rig["sails"] or rig["spars"]]
            boat.sources.get(group, {}).pop(name, None)
            boat.sources["absent"] = sorted({*boat.sources.get("absent", []), name.casefold()})

    def _guard_others_work(self, before: Boat, figures: Row, seen: int) -> None:
        if not 0 < seen < before.revision:
            return
        shown, theirs = (
            ten_rater_items(self.get(before.id, seen).figures),
            ten_rater_items(before.figures),
        )
        altered = differing(theirs, ten_rater_items(figures))
        if clashes := [each for each in altered if each.theirs != shown.get(each.what, "")]:
            names = [row["by"] for row in self.history(before.id) if row["revision"] > seen]
            raise ConflictError(", ".join(dict.fromkeys(names)), before.revision, clashes)

    def _guard_identity(self, before: Boat, figures: Row) -> None:
        """A new owner ends a certificate (A.10.2), and a number stays with its hull (A.8.3)."""
        if all(figures[key] == before.figures[key] for key in ("owner", "registration")):
            return
        query = f"SELECT 1 FROM certificates WHERE boat_id = ? AND {LATEST_STATE} IN ('issued', 'paper')"
        if self._database.first(query, before.id):
            raise StationError(
                "This hull has a valid certificate, so its owner and number cannot simply be typed "
                "over. Record a change of owner, or withdraw the certificate, under Certificates."
            )

    def _store(
        self, number: int, revision: int, figures: Row, sources: Row, change: str, by: str
    ) -> None:
        self._database.record(
            "boat_revisions",
            by,
            boat_id=number,
            revision=revision,
            figures=figures,
            sources=sources,
            change=change,
        )
        search = search_text(figures)
        self._database.rows(
            "UPDATE boats SET revision = ?, search = ? WHERE id = ?", revision, search, number
        )


def checked_figures(figures: Mapping[str, Any]) -> Row:
    """In the one spelling that is stored: whole millimetres, and decimals as exact text."""
    if (boat := parse_boat(figures)).rule != TEN_RATER:
        raise StationError(
            f"This needs a Ten Rater, and the boat's rule is {boat.rule}. Give a Ten Rater's file."
        )
    return json.loads(boat.model_dump_json(exclude_none=True))


def _corrected(old: Row, new: Row, source: Row) -> Row:
    before, after = ({f.symbol: f.value for f in flattened(part)} for part in (old, new))
    if "measurement" not in source or before.keys() != after.keys():
        return {}
    camera = before | source["corrected"]
    camera = {key: read for key, read in camera.items() if key not in source.get("by_hand", [])}
    return source | {"corrected": {key: read for key, read in camera.items() if read != after[key]}}


def search_text(figures: Mapping[str, Any]) -> str:
    return "\n".join(folded(figures[key]) for key in ("registration", "name", "owner"))


def folded(text: str) -> str:
    """So that `gbr1038` finds GBR 1038."""
    return "".join(text.casefold().split())


def _boat(row: Row) -> Boat:
    return Boat(
        row["boat_id"], row["revision"], row["figures"], row["sources"], row["at"], row["by"]
    )

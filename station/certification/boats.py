"""The stored boats. Every change is a new revision; none is overwritten."""

import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date

from rules.ten_rater.boat import TenRater
from station.certification.boat_file import ten_rater
from station.certification.clashes import clashes
from station.certification.revision import Boat, Draft
from station.certification.sources import Sources
from station.certification.states import IS_VALID, Role
from station.errors import StationError
from station.inputs import boat_title, folded
from station.languages import Text, _
from station.store import PAGE_SIZE, ConflictError, Database

# The reason that the user gave for whatever is being changed now; it goes into the history.
REASON: ContextVar[str] = ContextVar("reason", default="")
# The revision that the user was looking at, or has chosen to overrule; 0 where that is not known.
SEEN: ContextVar[int] = ContextVar("seen", default=0)
_CURRENT = "boats JOIN boat_revisions r ON r.boat_id = boats.id AND r.revision = boats.revision"
_FIRST_YEAR = 1887  # Of the length and sail area rule.
_ADDED = _("Added")


@dataclass(frozen=True)
class Change:
    """A line of a boat's history."""

    revision: int
    change: Text
    at: str
    by: str


@dataclass(frozen=True)
class Record:
    """A boat's row. With a `role`, it `belongs_to` the record that counts for its hull."""

    id: int
    uid: str
    shared_uid: str | None
    role: Role | None
    belongs_to: int | None
    archived_at: str | None

    @property
    def hull_uid(self) -> str:
        """The same at every station that holds the hull."""
        return self.shared_uid or self.uid

    @property
    def goes_on_as(self) -> int:
        return self.belongs_to if self.role is Role.JOINED and self.belongs_to else self.id

    def require_current(self) -> None:
        if self.role is not None:
            raise StationError(
                _(
                    "Record {0} can only be read, since record {1} counts for this hull. Work on "
                    "that one.",
                    self.id,
                    self.belongs_to,
                )
            )


class Boats:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(
        self,
        boat_file: Mapping[str, object],
        by: str,
        change: str = _ADDED,
        sources: Sources | None = None,
    ) -> Boat:
        figures = ten_rater(boat_file)
        if not (figures.name or figures.registration):
            raise StationError(_("The boat needs a registration number or a name. Give either."))
        self._guard_first_date(None, figures)
        with self._database.transaction():
            number = self._database.add("boats", uid=uuid.uuid4().hex, revision=0, search="")
            self._store(number, 1, Draft(figures, sources or Sources()), change, by)
        return self.get(number)

    def get(self, number: int, revision: int | None = None) -> Boat:
        latest = self._database.row("boats", number)["revision"]
        query = "SELECT * FROM boat_revisions WHERE boat_id = ? AND revision = ?"
        return Boat.from_row(self._database.rows(query, number, min(revision or latest, latest))[0])

    def record(self, number: int) -> Record:
        return self._database.load(Record, "boats", number)

    def belonging_to(self, number: int) -> list[Record]:
        return self._database.select(Record, "SELECT * FROM boats WHERE belongs_to = ?", number)

    def make_belong(self, old: int, new: int, role: Role) -> None:
        """From now on `new` counts for the hull, and has whatever belonged to `old`."""
        self._database.rows("UPDATE boats SET belongs_to = ? WHERE belongs_to = ?", new, old)
        self._database.update("boats", new, role=None, belongs_to=None)
        self._database.update("boats", old, role=role, belongs_to=new)

    def find(self, words: str = "", page: int = 0, *, archived: bool = False) -> list[Boat]:
        """The newest first. A search for `words` finds archived boats too."""
        query = (
            f"SELECT r.* FROM {_CURRENT} WHERE role IS NULL AND instr(search, ?1) AND (?1 != '' OR "
            "(archived_at IS NOT NULL) = ?2) ORDER BY id DESC LIMIT ?3 OFFSET ?4"
        )
        rows = self._database.rows(query, folded(words), archived, PAGE_SIZE, page * PAGE_SIZE)
        return list(map(Boat.from_row, rows))

    def titles(self, numbers: Iterable[int]) -> dict[int, str]:
        query = f"SELECT id, figures FROM {_CURRENT} WHERE id IN (SELECT value FROM json_each(?))"
        return {
            row["id"]: boat_title(row["figures"]["registration"], row["figures"]["name"])
            for row in self._database.rows(query, list(numbers))
        }

    def history(self, number: int) -> list[Change]:
        """The newest first."""
        query = "SELECT revision, change, wording, at, by FROM boat_revisions WHERE boat_id = ?"
        return self._database.select(Change, f"{query} ORDER BY 1 DESC", number)

    @contextmanager
    def revising(self, number: int, change: str, by: str, seen: int = 0) -> Iterator[Draft]:
        """Yields a draft to alter, and stores it unless that would undo someone's work."""
        change = _("{0}. Why: {1}", change, why) if (why := REASON.get()) else change
        with self._database.transaction():
            self.record(number).require_current()
            before = self.get(number)
            yield (draft := Draft(before.figures, before.sources))
            self._guard_others_work(before, draft.figures, max(seen, SEEN.get()))
            self._guard_identity(before, draft.figures)
            self._guard_first_date(before.figures.first_certified, draft.figures)
            if draft != Draft(before.figures, before.sources):
                self._store(number, before.revision + 1, draft, change, by)

    def _guard_others_work(self, before: Boat, figures: TenRater, seen: int) -> None:
        if not 0 < seen < before.revision:
            return
        if found := clashes(self.get(before.id, seen).figures, before.figures, figures):
            names = [each.by for each in self.history(before.id) if each.revision > seen]
            raise ConflictError(", ".join(dict.fromkeys(names)), before.revision, found)

    def _guard_identity(self, before: Boat, figures: TenRater) -> None:
        """A new owner ends a certificate (A.10.2), and a number stays with its hull (A.8.3)."""
        was, now = ((each.owner, each.registration) for each in (before.figures, figures))
        query = f"SELECT 1 FROM certificates WHERE boat_id = ? AND {IS_VALID}"
        if was != now and self._database.value(query, before.id):
            raise StationError(
                _(
                    "This hull has a valid certificate, so its owner and number cannot simply be "
                    "typed over. Record a change of owner, or withdraw the certificate, under "
                    "Certificates."
                )
            )

    def _guard_first_date(self, before: date | None, figures: TenRater) -> None:
        first = figures.first_certified
        if first is None or first == before:
            return
        place = TenRater.place("first_certified")
        if first > self._database.today():
            raise StationError(_("{0}: {1} is in the future. Check the date.", place, first))
        if first.year < _FIRST_YEAR:
            raise StationError(
                _("{0}: {1} is before the class began. Check the date.", place, first)
            )

    def _store(self, number: int, revision: int, draft: Draft, change: str, by: str) -> None:
        self._database.record(
            "boat_revisions",
            by,
            boat_id=number,
            revision=revision,
            figures=draft.figures,
            sources=draft.sources.as_json(),
            change=change,
        )
        self._database.update("boats", number, revision=revision, search=search_text(draft.figures))


def search_text(figures: TenRater) -> str:
    return "\n".join(map(folded, (figures.registration, figures.name, figures.owner)))

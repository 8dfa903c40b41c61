"""One thing to inspect, and the attempts at it. Every attempt stays; the last one counts."""

from dataclasses import dataclass, field
from enum import StrEnum

from rules.ten_rater.fit import Verdict
from station.certification import Part
from station.errors import StationError
from station.languages import Text, _
from station.measuring import Comparison, Measurement

_ANSWERS = {Verdict.PASS: _("Yes"), Verdict.FAIL: _("No")}


@dataclass(frozen=True)
class Voiding:
    attempt_id: int
    reason: Text
    at: str
    by: str


@dataclass(frozen=True)
class Attempt:
    """A row of `attempts`, with its measurement and whatever made it void."""

    id: int
    entry_id: int
    item: str
    verdict: Verdict
    found: Text
    measurement_id: int | None
    weighing_id: int | None
    comparison: Comparison | None
    at: str
    by: str
    measurement: Measurement | None = None
    void: Voiding | None = None


class ItemKind(StrEnum):
    SAIL = "sail"
    SPAR = "spar"
    WEIGHT = "weight"
    QUESTION = "question"


@dataclass(frozen=True)
class Item:
    """`certified` is the part that it is held against: for another rig's sail, its parent.

    `listed` has its own figures, where the certificate has them. `rig` is empty for the certified
    rig. `topic` stands for it in a short list. A question with a `doubt` needs its own answer,
    given after the attempt numbered `since`.
    """

    key: str
    kind: ItemKind
    title: str
    clause: str
    attempts: list[Attempt] = field(default_factory=list)
    certified: Part | None = None
    listed: Part | None = None
    rig: str = ""
    topic: str = ""
    doubt: str = ""
    since: int = 0

    @property
    def last(self) -> Attempt | None:
        return next((each for each in reversed(self.attempts) if not each.void), None)

    @property
    def photographed(self) -> Measurement | None:
        """As it was last."""
        standing = (each for each in reversed(self.attempts) if not each.void)
        return next((each.measurement for each in standing if each.measurement), None)

    @property
    def verdict(self) -> Verdict:
        last = self.last
        if last and (last.id > self.since or last.verdict is Verdict.FAIL):
            return last.verdict
        return Verdict.CHECK_BY_HAND if self.doubt else Verdict.NOT_CHECKED

    def require_seen(self, seen: int | None) -> None:
        """`seen` is the last attempt that the user's page showed. Nobody overrules a later one unawares."""
        if seen is not None and (last := self.last) and last.id > seen:
            raise StationError(
                _(
                    "{0}: {1} recorded something else since this page was opened. Look at that, and "
                    "then answer again. It says: {2}",
                    self.title,
                    last.by,
                    last.found if self.kind is not ItemKind.QUESTION else _ANSWERS[last.verdict],
                )
            )

    @property
    def stays_ashore(self) -> bool:
        return self.last is not None and self.last.verdict is Verdict.NOT_CHECKED

    @property
    def in_trouble(self) -> bool:
        return self.verdict in (Verdict.FAIL, Verdict.CHECK_BY_HAND)

    @property
    def is_part(self) -> bool:
        return self.kind in (ItemKind.SAIL, ItemKind.SPAR)

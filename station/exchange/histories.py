"""How two histories of one boat stand to each other. Each is a package's records, or as good as."""

import json
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from station.certification import AWAITING_ISSUE, VALID, State, ten_rater
from station.store import Json

# Each station has its own numbers for these.
_NUMBERS = ("id", "mat_id", "lens_id", "parent_id")
_HEAD = ("serial", "revision", "measured_on", "replaces", "at", "by")
_STEP = ("state", "day", "pdf", "seal", "at", "by")
_ENDED = "ended"


def content_of(row: Json) -> str:
    """Of a measurement or a weighing. What an earlier format lacks, a later one leaves empty."""
    return json.dumps({k: v for k, v in row.items() if v and k not in _NUMBERS}, sort_keys=True)


@dataclass(frozen=True)
class History:
    records: Json

    @cached_property
    def revisions(self) -> list[object]:
        rows = self.records["revisions"]
        return [(ten_rater(row["figures"]), row["at"], row["by"]) for row in rows]

    @cached_property
    def certificates(self) -> dict[int, Json]:
        return {each["serial"]: each for each in self.records["certificates"]}

    def agrees_with(self, other: "History") -> bool:
        """They can be one: neither rewrites the other, and at most one has more of certificates."""
        lives = (
            _starts_alike(self._life(serial), other._life(serial))
            for serial in self.certificates.keys() & other.certificates.keys()
        )
        both_went_on = self._has_more_than(other) and other._has_more_than(self)
        return _starts_alike(self.revisions, other.revisions) and all(lives) and not both_went_on

    def covers(self, other: "History") -> bool:
        """It says all that the other does, if not in the same rows."""
        ends = (
            _facts(each) <= _facts(self.certificates.get(n))
            for n, each in other.certificates.items()
        )
        return self.underlies(other) and all(ends)

    def underlies(self, other: "History") -> bool:
        """The other has nothing more than scanned codes and ends of certificates, which can be added."""
        scanned = {c["revision"] for c in other.certificates.values() if _was_scanned(c)}
        drafted = ((n, each) for n, each in enumerate(other.revisions) if n + 1 not in scanned)
        return all(self.revisions[n : n + 1] == [each] for n, each in drafted) and all(
            _facts(each) - {_ENDED} <= _facts(self.certificates.get(serial))
            for serial, each in other.certificates.items()
            if serial in self.certificates or not _was_scanned(each)
        )

    def codes_beyond(self, other: "History") -> list[str]:
        """Of its scanned certificates that the other lacks, the oldest first."""
        beyond = (c for n, c in sorted(self.certificates.items()) if n not in other.certificates)
        return [each["steps"][0]["seal"] for each in beyond if each["steps"][0].get("seal")]

    def _life(self, serial: int) -> list[object]:
        if (certificate := self.certificates.get(serial)) is None:
            return []
        return [_of(certificate, _HEAD), *(_of(step, _STEP) for step in certificate["steps"])]

    def _has_more_than(self, other: "History") -> bool:
        return any(len(self._life(n)) > len(other._life(n)) for n in self.certificates)


def _was_scanned(certificate: Json) -> bool:
    return certificate["steps"][0]["state"] == State.SCANNED


def _facts(certificate: Json | None) -> set[Hashable]:
    if certificate is None:
        return set()

    def fact(step: Json) -> Hashable:
        if step["state"] in VALID:
            return step.get("seal") or _of(step, _STEP)
        return _of(certificate, _HEAD) if step["state"] in AWAITING_ISSUE else _ENDED

    return set(map(fact, certificate["steps"]))


def _of(row: Json, keys: Iterable[str]) -> tuple[Hashable, ...]:
    return tuple(row.get(key) for key in keys)


def _starts_alike(one: Sequence[object], other: Sequence[object]) -> bool:
    return all(a == b for a, b in zip(one, other, strict=False))

"""Two people changed the same thing. Neither wins until the later one has seen both."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from station.errors import StationError
from station.languages import _


@dataclass(frozen=True)
class Clash:
    what: str
    theirs: str
    yours: str


class ConflictError(StationError):
    """`revision` is theirs. Whoever has seen it may save over it."""

    def __init__(self, by: str, revision: int, clashes: Iterable[Clash]) -> None:
        self.revision, self.clashes = revision, list(clashes)
        super().__init__(
            _("{0} changed this since the page was opened. Your change was not saved.", by or "?")
        )


def differing(theirs: Mapping[str, str], yours: Mapping[str, str]) -> list[Clash]:
    clashes = (Clash(key, theirs.get(key, ""), yours.get(key, "")) for key in {**theirs, **yours})
    return [clash for clash in clashes if clash.theirs != clash.yours]

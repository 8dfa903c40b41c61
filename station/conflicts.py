"""Two people changed the same thing. Neither wins until the later one has seen both."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from station.errors import StationError
from station.groups import all_parts, part_title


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
            f"{by or '?'} changed this since the page was opened. Your change was not saved."
        )


def differing(theirs: Mapping[str, str], yours: Mapping[str, str]) -> list[Clash]:
    clashes = (Clash(key, theirs.get(key, ""), yours.get(key, "")) for key in {**theirs, **yours})
    return [clash for clash in clashes if clash.theirs != clash.yours]


def ten_rater_items(figures: Mapping[str, Any]) -> dict[str, str]:
    """Whatever can be changed on its own, as text. A sail or a spar is one item."""
    items = {
        key: str(value) for key, value in figures.items() if not isinstance(value, list | dict)
    }
    items |= {key: str(value) for key, value in (figures["limits"] | figures["checklist"]).items()}
    for group, part in (*all_parts(figures), *(("", area) for area in figures["other_areas"])):
        title = part_title(group, part["name"])
        items[f"{title} ({group[:4]})" if title in items else title] = _text(part)
    return items


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key} {_text(each)}" for key, each in value.items() if key != "name")
    return " ".join(map(str, value)) if isinstance(value, list) else str(value)

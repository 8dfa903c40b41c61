"""Where a part stands in a boat file: `sails`, `spars`, or `sails:B` for alternative rig B's."""

from collections.abc import Iterator, Mapping
from typing import Any

Part = dict[str, Any]


def group_of(kind: str, part: Mapping[str, Any]) -> str:
    return f"{kind}s:{part['rig']}" if part.get("rig") else f"{kind}s"


def parts_in(figures: Mapping[str, Any], group: str, *, create: bool = False) -> list[Part]:
    """The list itself. With `create`, a rig that is not there yet is added."""
    key, _, name = group.partition(":")
    if not name:
        return figures[key]
    rigs = figures["alternative_rigs"]
    rig = next((each for each in rigs if each["name"] == name), None)
    if rig is None:
        rig = {"name": name, "sails": [], "spars": []}
        if create:
            rigs.append(rig)
    return rig[key]


def all_parts(figures: Mapping[str, Any]) -> Iterator[tuple[str, Part]]:
    for suffix in ("", *(f":{rig['name']}" for rig in figures["alternative_rigs"])):
        for group in (f"sails{suffix}", f"spars{suffix}"):
            yield from ((group, part) for part in parts_in(figures, group))


def part_title(group: str, name: str) -> str:
    return f"{name} (rig {rig})" if (rig := group.partition(":")[2]) else name

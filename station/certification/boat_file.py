"""A Ten Rater's figures, read and changed. Each change passes the rule's own checks again."""

from collections.abc import Mapping, Sequence

from rules.core.registry import parse_boat
from rules.ten_rater.boat import TenRater
from station.certification.groups import Group, Part
from station.errors import StationError
from station.languages import _
from station.store import as_json

TEN_RATER = "10r-2018"


def ten_rater(document: Mapping[str, object]) -> TenRater:
    if not isinstance(boat := parse_boat(document), TenRater):
        raise StationError(
            _(
                "This needs a Ten Rater, and the boat's rule is {0}. Give a Ten Rater's file.",
                boat.rule,
            )
        )
    return boat


def changed(figures: TenRater, **changes: object) -> TenRater:
    """A value may be text as it was typed. None clears a figure."""
    return TenRater.parse(as_json(figures) | as_json(changes))


def with_parts(
    figures: TenRater, group: Group, parts: Sequence[Part | Mapping[str, object]]
) -> TenRater:
    """In place of that group's. An alternative rig comes with its first part, and goes with its last."""
    listed = {f"{group.kind}s": parts}
    if not group.rig:
        return changed(figures, **listed)
    rigs = {rig.name: as_json(rig) for rig in figures.alternative_rigs}
    rigs[group.rig] = rigs.get(group.rig, {"name": group.rig}) | listed
    left = [rig for rig in rigs.values() if rig.get("sails") or rig.get("spars")]
    return changed(figures, alternative_rigs=left)


def part_in(group: Group, document: Mapping[str, object]) -> Part:
    """Read as the only part of a boat, so that a refusal names it as it would there."""
    return group.parts(with_parts(TenRater(rule=TEN_RATER), group, [document]))[0]

"""What a Ten Rater's measurement still lacks, in the order that it is usually done."""

from dataclasses import dataclass
from enum import StrEnum

from rules.ten_rater.boat import TenRater
from rules.ten_rater.names import part_name
from station.certification.groups import SAILS, SPARS, Group
from station.certification.revision import Boat
from station.certification.sources import Sources
from station.languages import _
from station.measuring import Label


class Work(StrEnum):
    PART = "part"
    HULL = "hull"
    WEIGHT = "weight"


@dataclass(frozen=True)
class Task:
    """A part has its `group` and `label`. An `optional` one is one that a boat may lack."""

    work: Work
    title: str
    group: Group | None = None
    label: Label | None = None
    optional: bool = False


def remaining(boat: Boat) -> list[Task]:
    figures = boat.figures
    others = (
        (Work.HULL, _("waterline length"), figures.waterline_mm),
        (Work.WEIGHT, _("weight"), figures.weight_kg),
    )
    parts = {task.title.casefold(): task for task in (*_taken_off(boat), *_parts(boat))}
    return [
        *(t for name, t in parts.items() if not (t.optional and name in boat.sources.absent)),
        *(Task(work, title) for work, title, given in others if given is None),
    ]


def absent_from(figures: TenRater) -> frozenset[str]:
    """For figures that were certified elsewhere: what they do not list, the boat does not have."""
    tasks = remaining(Boat(0, 0, figures, Sources(), "", ""))
    return frozenset(task.title.casefold() for task in tasks if task.optional)


def boom_name(sail: str) -> str:
    usual = {"mainsail": "main boom", "jib": "jib boom"}
    return usual.get(sail) or _("{0} boom", part_name(sail))


def _taken_off(boat: Boat) -> list[Task]:
    return [
        _part(Group(each.what), Label(each.name, each.kind, each.extends))
        for each in boat.sources.removals
    ]


def _parts(boat: Boat) -> list[Task]:
    sails, spars = [sail.name for sail in boat.figures.sails], boat.figures.spars
    tasks = [] if sails else [_part(SAILS, Label("mainsail"), optional=False)]
    if len(sails) < 2:
        tasks.append(_part(SAILS, Label("mainsail" if "jib" in sails else "jib")))
    if not any(spar.kind == "mast" for spar in spars):
        rigid = any(sail.kind == "rigid" for sail in boat.figures.sails)
        tasks.append(_part(SPARS, Label("mast", "mast"), optional=rigid))
    extended = {(spar.extends or "").casefold() for spar in spars}
    for sail in sails:
        name = boom_name(sail)
        if sail.casefold() not in extended and boat.part(SPARS, name) is None:
            tasks.append(_part(SPARS, Label(name, "boom", sail)))
    return tasks


def _part(group: Group, label: Label, *, optional: bool = True) -> Task:
    return Task(Work.PART, label.title, group, label, optional)

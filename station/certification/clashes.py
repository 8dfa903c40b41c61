"""Where a change to a boat would undo someone else's."""

from rules.core.model import Figures
from rules.core.words import word
from rules.ten_rater.boat import TenRater
from station.certification.groups import all_parts
from station.languages import _, joined
from station.store import Clash, as_json, differing

ANSWERS = {"pass": _("yes"), "fail": _("no")}


def clashes(shown: TenRater, theirs: TenRater, yours: TenRater) -> list[Clash]:
    """`shown` is what the user was looking at, and `theirs` what is stored now."""
    before = _items(shown)
    altered = differences_between(theirs, yours)
    return [each for each in altered if each.theirs != before.get(each.what, "")]


def differences_between(theirs: TenRater, yours: TenRater) -> list[Clash]:
    return differing(_items(theirs), _items(yours))


def _items(figures: TenRater) -> dict[str, str]:
    """Whatever can be changed on its own, as text under its title. A sail or a spar is one item."""
    document = as_json(figures)
    items = {
        TenRater.title_of((key,), {}): str(value)
        for key, value in document.items()
        if key != "rule" and not isinstance(value, list | dict)
    }
    for table in ("limits", "checklist"):
        for key, value in document[table].items():
            items[TenRater.title_of((table, key), {})] = ANSWERS.get(value, str(value))
    for group, part in all_parts(figures):
        title = group.title(part.name)
        items[_("{0} ({1})", title, group.kind.word) if title in items else title] = _text(part)
    for area in figures.other_areas:
        items[_("{0} ({1})", area.name, _("area")) if area.name in items else area.name] = _text(
            area
        )
    return items


def _text(part: Figures) -> str:
    def shown(key: str, value: object) -> str:
        if isinstance(value, Figures):
            return _text(value)
        if isinstance(value, list):
            return " ".join(map(str, value))
        return word(str(value)) if key in ("kind", "part_of") else str(value)

    given = ((key, value) for key, value in part if value is not None and key != "name")
    return joined(
        (joined([part.title_of((key,), {}), shown(key, value)], " ") for key, value in given),
        _("; "),
    )

"""Finds the templates of sentences that were stored as plain English, before store format 3.

A sentence is converted only if it fits one template, in one way. Any other is shown as it is.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from typing import Any

from rules.core.message import _
from station.languages.showing import FIELD, translations
from station.languages.stored import Place, packed, texts_in


def N_(template: str) -> str:
    """gettext's marker for a template that is filled later."""
    return template


_CHANGES = (
    N_("Added"),
    N_("Read from {0}"),
    N_("Typed: {0}"),
    N_("Typed the figures of {0}"),
    N_("Accepted {0} from {1}"),
    N_("Accepted {0} from {1}, with {2} corrected by ruler"),
    N_("The boat has no {0}"),
    N_("Weight {0} kg ({1})"),
    N_("Made {0} a virtual sail, the largest of itself and {1}"),
    N_("Took off {0}"),
    N_("Went back to revision {0}"),
    N_("Given the next registration number"),
    N_("First certified"),
    N_("Sold to {0}"),
    N_("Typed in from its paper certificate"),
)
_NOTES = (
    N_("Measured {0}"),
    N_("Form received {0}. First certified {1}"),
    N_("By certificate {0}"),
    N_("Sold to {0}"),
)
_FINDINGS = (
    N_("Within the certificate."),
    N_("Within the certificate, with the sail moved {0} mm."),
    N_("Over, in mm: {0}."),
    N_("Over, in mm: {0}, with the sail moved {1} mm."),
    N_("Too close to call: {0}."),
    N_("Too close to call: {0}, with the sail moved {1} mm."),
    N_("By ruler: {0}."),
    N_("By ruler: {0}. Over at {1}."),
    N_("By hand."),
    N_("By hand. {0}"),
    N_("{0} kg ({1}); the most allowed is {2} kg."),
)
_TEMPLATES = {
    ("boat_revisions", "change"): _CHANGES,
    ("certificate_steps", "note"): _NOTES,
    ("attempts", "found"): _FINDINGS,
    ("races", "label"): (N_("Race {0}"),),
}
_WHOLE_SENTENCES = ("refusal", "daily_check", "warnings")  # Under these keys, in any table.
_USERS_WORDS = ("Read from {0}", "Sold to {0}", "By hand. {0}", "Race {0}", "Took off {0}")
_OUR_WORDS = {"mainsail", "jib", "mast", "main boom", "jib boom", "typed", "scale", "simulated"}
# A value holds none of the joints by which one message was added to another.
_VALUE = r"((?:(?!\. [A-Z]|, with ).)+{})"
_FEWEST_WORDS = 4  # "{0} is there." would fit too much.


def former_wording(table: str, row: Mapping[str, Any]) -> list[list[object]]:
    """The `wording` that this row would have had."""
    found = ((place, _recognised(table, place, text)) for place, text in texts_in(dict(row)))
    return [[list(place), packed(message)] for place, message in found if message]


def _recognised(table: str, place: Place, text: str) -> str | None:
    key = next(each for each in reversed(place) if isinstance(each, str))
    change, _joint, why = text.partition(". Why: ")
    if why and key == "change":
        return (fit := _fitted(change, _CHANGES, _OUR_WORDS)) and _("{0}. Why: {1}", fit, why)
    if (table, key) in _TEMPLATES:
        return _fitted(text, _TEMPLATES[table, key], _OUR_WORDS)
    return _fitted(text, _sentences(), translations("fr")) if key in _WHOLE_SENTENCES else None


def _fitted(text: str, templates: Iterable[str], ours: Collection[str]) -> str | None:
    fits = {
        (template, found.groups())
        for template in templates
        if text.startswith(template.partition("{")[0])
        for pattern in _patterns(template)
        if (found := pattern.fullmatch(text))
    }
    if len(fits) != 1:
        return None
    template, values = fits.pop()
    own = () if template in _USERS_WORDS else ours
    return _(template, *(_(each) if each in own and "{" not in each else each for each in values))


@cache
def _patterns(template: str) -> list[re.Pattern[str]]:
    """One takes the longest values and one the shortest: they differ if it fits in two ways."""
    if (numbers := FIELD.findall(template)) != [str(n) for n in range(len(numbers))]:
        return []
    fixed = [re.escape(words) for words in FIELD.split(template)[::2]]
    return [re.compile(_VALUE.format(greed).join(fixed)) for greed in ("", "?")]


@cache
def _sentences() -> list[str]:
    return [
        template
        for template in translations("fr")
        if template.endswith((".", "?")) and len(FIELD.sub("", template).split()) >= _FEWEST_WORDS
    ]

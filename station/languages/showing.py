"""Shows a message in the reader's language."""

import re
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import TypeGuard

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po

from rules.core.keys import Key
from rules.core.message import Message, _

LANGUAGES = {"en": "English", "fr": "Français", "it": "Italiano"}
LANGUAGE: ContextVar[str] = ContextVar("language", default="en")
FOLDER = Path(__file__).parent
FIELD = re.compile(r"\{(\d+)\}")


def say(text: object) -> str:
    """A message in the reader's language, with each figure named as the page names it.

    Anything else, such as what a user wrote, stays as it is.
    """
    text = str(text)
    if isinstance(text, Key):
        return say(text.title)
    if not is_message(text):
        return text
    template = translations(LANGUAGE.get()).get(text.template, text.template)
    return template.format(*map(say, text.values))


def with_keys(text: str, named: Callable[[Key], str] = str.__str__) -> str:
    """For a file that the user wrote: a message whose figures keep their keys, or are `named`."""
    if isinstance(text, Key):
        return named(text)
    if not is_message(text):
        return text
    return _(text.template, *(with_keys(value, named) for value in text.values))


def lines_of(text: str) -> Sequence[str]:
    """Of a message that was `joined` by line ends."""
    return text.values[::2] if is_message(text) and set(text.values[1::2]) == {"\n"} else [text]


def is_message(text: object) -> TypeGuard[Message]:
    """Each package that stands alone has a class of its own, so the type cannot tell."""
    return isinstance(text, str) and hasattr(text, "template")


@cache
def translations(language: str) -> dict[str, str]:
    """With the obsolete entries, since stored records hold their templates."""
    if language == "en":
        return {}
    known = catalog(language)
    entries = (*known.obsolete.values(), *known)
    return {str(each.id): str(each.string) for each in entries if each.id and each.string}


def catalog(language: str) -> Catalog:
    with (FOLDER / f"{language}.po").open("rb") as file:
        return read_po(file)

"""English, French and Italian. Records and JSON are in English; text is translated as it is shown."""

from contextvars import ContextVar
from functools import cache
from pathlib import Path

from station.languages.catalog import Catalog

LANGUAGES = {"en": "English", "fr": "Français", "it": "Italiano"}
LANGUAGE: ContextVar[str] = ContextVar("language", default="en")
FOLDER = Path(__file__).parent


def say(text: object) -> str:
    """A finished English message of ours in the reader's language. Not for what a user wrote."""
    return _catalog(LANGUAGE.get()).say(str(text))


def phrase(template: str, *values: object) -> str:
    """`template` has {0}, {1} and so on where the values go."""
    return _catalog(LANGUAGE.get()).fill(template, [str(value) for value in values])


def part_name(name: str) -> str:
    """Translated only if it is a name that the station itself offers."""
    return _catalog(LANGUAGE.get()).part_name(name)


def translations(language: str) -> dict[str, str]:
    from babel.messages.pofile import read_po

    with (FOLDER / f"{language}.po").open("rb") as file:
        return {str(each.id): str(each.string) for each in read_po(file) if each.id and each.string}


@cache
def _catalog(language: str) -> Catalog:
    return Catalog({} if language == "en" else translations(language))

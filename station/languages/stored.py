"""Messages in a record. Its fields stay English, and its `wording` holds their templates."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Annotated, Any

from rules.core.message import _
from station.languages.showing import FIELD, is_message

Place = tuple[str | int, ...]
_LONGEST_TEXT = 1_000_000


class _Untouched:
    """Has pydantic pass a text on as it is. It would otherwise copy a message to a plain str."""

    def __get_pydantic_core_schema__(self, *_source: object) -> dict[str, object]:
        return {"type": "is-instance", "cls": str}


# For a stored field that may be a message.
Text = Annotated[str, _Untouched()]


def wording_of(record: object) -> list[list[object]]:
    """For each message in a JSON value: the keys that lead to it, then its template and values."""
    return [[list(place), packed(text)] for place, text in texts_in(record) if is_message(text)]


def restore_messages(record: Any, wording: Sequence[Any]) -> None:
    """Only where a message reads as the English in its place, since a package may hold anything."""
    for entry in wording:
        with suppress(LookupError, TypeError, ValueError, RecursionError):
            (*way, last), packed = entry
            table = record
            for key in way:
                table = table[key]
            if table[last] == (message := _unpacked(packed)):
                table[last] = message


def texts_in(value: object, place: Place = ()) -> Iterator[tuple[Place, str]]:
    if isinstance(value, str):
        yield place, value
    elif isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from texts_in(each, (*place, key))


def packed(text: str) -> object:
    return [text.template, *map(packed, text.values)] if is_message(text) else text


def _unpacked(packed: Any) -> str:
    if isinstance(packed, str):
        return packed
    template, values = packed[0], [_unpacked(each) for each in packed[1:]]
    length = sum(len(values[int(number)]) for number in FIELD.findall(template))
    # str.format would follow {0.name} into an object.
    if {"{", "}"} & set(FIELD.sub("", template)) or length > _LONGEST_TEXT:
        raise ValueError(template)
    return _(template, *values)

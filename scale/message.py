"""Marks text for translation. Each package that stands alone has its own copy of this marker."""

from collections.abc import Iterable


class Message(str):
    """English text that keeps its template and values, so that it can be shown in any language."""

    template: str
    values: tuple[str, ...]

    def __str__(self) -> str:
        return self  # So that `str(error)` keeps them too.


def _(template: str, *values: object) -> Message:
    """`template` has {0}, {1} and so on. A value may be a message; format a number first."""
    texts = tuple(map(str, values))
    message = Message(template.format(*texts))
    message.template, message.values = template, texts
    return message


def joined(parts: Iterable[object], between: str = ", ") -> Message:
    """As `between.join(parts)`, which would lose their templates."""
    pieces = [piece for part in parts for piece in (between, part)][1:]
    return _("".join(f"{{{n}}}" for n in range(len(pieces))), *pieces)

"""Marks text for translation. Each package that stands alone has its own copy of this marker."""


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

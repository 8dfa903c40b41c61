"""A key of a boat file within a message. A page shows its title instead."""

from collections.abc import Sequence


class Key(str):
    """The text that a file has.

    `title` is what a page shows in its place, and is empty where a page needs nothing there.
    `path` leads from the top of the document to the figure, and is empty where it is not known.
    """

    title: str  # type: ignore[assignment]  # Hides str.title(), which a key has no use for.
    path: tuple[str | int, ...]

    def __str__(self) -> str:
        return self  # So that a message keeps it whole among its values.


def keyed(text: str, title: str, path: Sequence[str | int] = ()) -> Key:
    key = Key(text)
    key.title, key.path = title, tuple(path)
    return key

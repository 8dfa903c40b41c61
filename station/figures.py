"""A part's figures as the flat list that people read and type: c0, c1, ..., E, h0, ..."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

KEYS = {"sail": ("c", "E", "h", "luff_mm"), "spar": ("m", "E")}
TAPER_KEYS = ("length_mm", "ends")
_SYMBOLS = {"luff_mm": "luff", "length_mm": "length"}


@dataclass(frozen=True)
class Figure:
    """`index` is its place in the list under `key`, or None where the key holds one number."""

    key: str
    index: int | None
    value: Any

    @property
    def symbol(self) -> str:
        if self.key == "ends":
            return ("m0", "mn")[self.index or 0]
        return _SYMBOLS.get(self.key, self.key) + ("" if self.index is None else str(self.index))

    def within(self, table: Mapping[str, Any]) -> Any:
        return table[self.key] if self.index is None else table[self.key][self.index]

    def put(self, table: dict[str, Any], value: object) -> None:
        if self.index is None:
            table[self.key] = value
        else:
            table[self.key][self.index] = value


def flattened(part: Mapping[str, Any]) -> list[Figure]:
    figures = []
    for key in ("c", "m", "E", "h", "luff_mm", *TAPER_KEYS):
        if isinstance(value := part.get(key), list):
            figures += [Figure(key, index, each) for index, each in enumerate(value)]
        elif value is not None:
            figures.append(Figure(key, None, value))
    return figures

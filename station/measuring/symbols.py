"""A part's figures as the flat list that people read and type: c0, c1, ..., E, h0, ..."""

from collections.abc import Iterable
from dataclasses import dataclass

from station.languages import _

_KEYS = ("c", "m", "E", "h", "luff_mm", "length_mm", "ends")
_SYMBOLS = {"luff_mm": "luff", "length_mm": "length"}
_WORDS = {"luff": _("luff"), "length": _("length")}


@dataclass(frozen=True)
class Figure:
    """`index` is its place in the list under `key`, or None where the key holds one number."""

    key: str
    index: int | None

    @property
    def symbol(self) -> str:
        if self.key == "ends":
            return ("m0", "mn")[self.index or 0]
        return _SYMBOLS.get(self.key, self.key) + ("" if self.index is None else str(self.index))

    @property
    def title(self) -> str:
        return symbol_title(self.symbol)

    def within(self, lengths: object) -> float:
        value = getattr(lengths, self.key)
        return value if self.index is None else value[self.index]


def symbol_title(symbol: str) -> str:
    return _WORDS.get(symbol, symbol)


def figures_of(part: object) -> list[Figure]:
    """Those that a sail or a spar has, be it typed, certified or measured."""
    figures = []
    for key in _KEYS:
        if isinstance(value := getattr(part, key, None), list):
            figures += [Figure(key, index) for index in range(len(value))]
        elif value is not None:
            figures.append(Figure(key, None))
    return figures


def by_symbol(part: object) -> dict[str, int]:
    """A part's figures in whole millimetres."""
    return {figure.symbol: int(figure.within(part)) for figure in figures_of(part)}


def by_key(values: Iterable[tuple[Figure, int]]) -> dict[str, int | list[int]]:
    """As a boat file holds them."""
    lists: dict[str, list[int]] = {}
    single = {}
    for figure, value in values:
        if figure.index is None:
            single[figure.key] = value
        else:
            lists.setdefault(figure.key, []).append(value)
    return {**single, **lists}

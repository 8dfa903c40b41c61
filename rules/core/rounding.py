"""Halves round away from zero, in exact arithmetic. Python's `round` goes to even."""

from decimal import ROUND_HALF_UP, Decimal


def rounded(value: Decimal, places: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def whole(value: Decimal | float) -> int:
    return int(rounded(Decimal(value), 0))


def shown(value: Decimal | float, places: int = 1, *, signed: bool = False) -> str:
    """For a reader. A float counts as the decimal that it prints as, and a zero has no sign."""
    figure = rounded(Decimal(str(value)), places)
    return f"{figure:{'+' if signed else ''}f}" if figure else f"{abs(figure):f}"

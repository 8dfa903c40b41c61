"""Halves round away from zero, in exact arithmetic. Python's `round` goes to even."""

from decimal import ROUND_HALF_UP, Decimal


def rounded(value: Decimal, places: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def whole(value: Decimal | float) -> int:
    return int(rounded(Decimal(value), 0))

"""Halves round away from zero, in exact arithmetic. Python's `round` goes to even."""

from decimal import ROUND_HALF_UP, Decimal, localcontext


def rounded(value: Decimal, places: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def whole(value: Decimal | float) -> int:
    return int(rounded(Decimal(value), 0))


def shown(value: Decimal | float, places: int = 1, *, signed: bool = False) -> str:
    """For a reader. A float's binary noise does not decide a half, and a zero has no sign."""
    figure = Decimal(str(value if isinstance(value, Decimal) else round(float(value), 9)))
    with localcontext(rounding=ROUND_HALF_UP):
        text = f"{figure:{'+' if signed else ''}.{places}f}"
    return text if Decimal(text) else text.lstrip("+-")

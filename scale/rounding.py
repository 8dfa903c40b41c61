"""Halves round away from zero, as in `rules`. Each package that stands alone has its own copy."""

from decimal import ROUND_HALF_UP, Decimal, localcontext


def shown(value: Decimal | float, places: int = 1, *, signed: bool = False) -> str:
    """For a reader. A float's binary noise does not decide a half, and a zero has no sign."""
    figure = Decimal(str(value if isinstance(value, Decimal) else round(float(value), 9)))
    with localcontext(rounding=ROUND_HALF_UP):
        text = f"{figure:{'+' if signed else ''}.{places}f}"
    return text if Decimal(text) else text.lstrip("+-")

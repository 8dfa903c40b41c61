"""The figures of a Ten Rater. Lengths are rounded to whole millimetres as they enter (H.4.1).

The ranges only keep out slips of the pen and of the unit. The rule's limits are checks.
"""

from collections import Counter
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rules.core.model import Boat, Figures, Keyword, Text, whole_mm, within
from rules.core.rounding import whole
from rules.ten_rater.areas import WIDTH_PITCH_MM

Name = Annotated[Text, Field(min_length=1)]
Widths = Annotated[list[Annotated[int, whole_mm(0, 3000)]], Field(max_length=60)]
Sections = Annotated[list[Annotated[int, whole_mm(1, 600)]], Field(min_length=1, max_length=60)]
AboveTopLine = Annotated[int, whole_mm(0, WIDTH_PITCH_MM)]

# One width too many or too few moves the head by a whole pitch.
_MISCOUNT_MM = WIDTH_PITCH_MM - 10


def halves(girths: list[int]) -> list[int]:
    """K.3.2 h, rounded as a calculated length (H.4.3)."""
    return [whole(Decimal(girth) / 2) for girth in girths]


class Girths(Figures):
    """K.3.2: distances right round an element, at the lines where a soft sail has c and h."""

    g: Annotated[Widths, Field(min_length=1)]
    E: AboveTopLine
    h: Widths = []


class Sail(Figures):
    """A soft sail, measured by K.2."""

    name: Name
    luff_mm: Annotated[int, whole_mm(100, 4000)]
    c: Annotated[Widths, Field(min_length=2)]
    E: AboveTopLine
    h: Widths

    @property
    def luff_from_widths_mm(self) -> int:
        """The head is E above the top line, and the tack h0 below the datum line."""
        return WIDTH_PITCH_MM * (len(self.c) - 1) + self.E + (self.h[0] if self.h else 0)

    @model_validator(mode="after")
    def _is_a_sail(self) -> Self:
        if max(self.c) < 5 or min(self.c[:-1]) == 0:
            raise ValueError("c has a width of almost nothing. Write millimetres, not metres")
        if abs(self.luff_from_widths_mm - self.luff_mm) >= _MISCOUNT_MM:
            raise ValueError(
                f"{len(self.c)} widths in c and E = {self.E} make a luff of about "
                f"{self.luff_from_widths_mm} mm, but luff_mm is {self.luff_mm}. "
                "Look for a missing or doubled width"
            )
        return self


class Spar(Figures):
    """Either `m` and `E` (J.4), or `length_mm` and `ends` (J.3)."""

    name: Name
    kind: Annotated[Literal["mast", "boom", "other"], Keyword]
    extends: Name | None = None
    m: Sections | None = None
    E: AboveTopLine | None = None
    length_mm: Annotated[int, whole_mm(5, 4000)] | None = None
    ends: Annotated[Sections, Field(min_length=2, max_length=2)] | None = None
    girths: Girths | None = None

    @property
    def largest_section_mm(self) -> int:
        return max(self.m or self.ends or [])

    @model_validator(mode="after")
    def _has_one_method(self) -> Self:
        given = [key for key in ("m", "E", "length_mm", "ends") if getattr(self, key) is not None]
        if given not in (["m", "E"], ["length_mm", "ends"]):
            raise ValueError(
                f"has {' and '.join(given) or 'no figures'}. "
                "Give either m and E (J.4), or length_mm and ends (J.3)"
            )
        return self


class TenRater(Boat):
    waterline_mm: Annotated[int, whole_mm(300, 3000)] | None = None
    weight_kg: Annotated[Decimal, within("0.5", 50, "kg")] | None = None
    draught_mm: Annotated[int, whole_mm(100, 2000)] | None = None
    sails: Annotated[list[Sail], Field(max_length=50)] = []
    spars: Annotated[list[Spar], Field(max_length=50)] = []

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        for group, parts in (("sails", self.sails), ("spars", self.spars)):
            for name, count in Counter(part.name.casefold() for part in parts).items():
                if count > 1:
                    raise ValueError(f"{count} {group} are called {name!r}. Rename one")
        return self

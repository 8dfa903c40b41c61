"""The figures of a Ten Rater. Lengths are rounded to whole millimetres as they enter (H.4.1).

The ranges only keep out slips of the pen and of the unit. The rule's limits are checks.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, create_model, model_validator

from rules.core.asking import Ask, ask_of
from rules.core.message import _, joined
from rules.core.model import Boat, Day, Figures, Keyword, Text, in_range, number, whole_mm, within
from rules.core.rounding import whole
from rules.core.words import option, word
from rules.ten_rater.areas import WIDTH_PITCH_MM
from rules.ten_rater.fit import Limits
from rules.ten_rater.limits import CHECKLIST, LIMITS
from rules.ten_rater.names import part_name, quoted_name

Name = Annotated[Text, Field(min_length=1)]
Answer = Annotated[Literal["pass", "fail"], Keyword]
Material = Annotated[
    Literal["wood", "composite", "aluminium", "steel", "brass", "lead", "tungsten"], Keyword
]
Widths = Annotated[list[Annotated[int, whole_mm(0, 3000)]], Field(max_length=60)]
Sections = Annotated[list[Annotated[int, whole_mm(1, 600)]], Field(min_length=1, max_length=60)]
AboveTopLine = Annotated[int, whole_mm(0, WIDTH_PITCH_MM)]

# One width too many or too few moves the head by a whole pitch.
_MISCOUNT_MM = WIDTH_PITCH_MM - 10


def halves(girths: list[int]) -> list[int]:
    """K.3.2 h, rounded as a calculated length (H.4.3)."""
    return [whole(Decimal(girth) / 2) for girth in girths]


class _Measures(Figures):
    """Figures that a page calls by the rulebook's letters: c3, E, mn."""

    @classmethod
    def _title(cls, key: str, index: int | None) -> str:
        if key == "ends" and index is not None:
            return "mn" if index else "m0"
        if cls._shows_symbol(key) and index is not None:
            return f"{key}{index}"
        if cls._shows_symbol(key) and key == "E":
            return key
        return ask.title if (ask := ask_of(cls, key)) else key

    @classmethod
    def _shows_symbol(cls, key: str) -> bool:
        return key in ("c", "E", "h", "m")

    @classmethod
    def _row_titles(cls, kind: str, number: int, name: str, within: list[str]) -> list[str]:
        return [part_name(name) or joined((kind, number), " "), *within]


class Girths(_Measures):
    """K.3.2: distances right round an element, at the lines where a soft sail has c and h."""

    g: Annotated[Widths, Field(min_length=1), Ask(_("Girths 2g0 to 2gn"), "K.3.2", "mm")]
    E: Annotated[AboveTopLine, Ask(_("Height above the top girth"), "K.3.2", "mm")]
    h: Annotated[Widths, Ask(_("Girths at the foot"), "K.3.2", "mm")] = []

    @classmethod
    def _shows_symbol(cls, key: str) -> bool:
        return key == "g"  # Its E and h would be taken for those of its sail or spar.


class Sail(_Measures):
    """A soft sail has `c`, `E` and `h` (K.2); the other kinds have `girths` (K.3).

    A rigid sail's `luff_mm` is from deck level to its top (G.1.3 b). A `virtual` one has the largest
    figures of several.
    """

    name: Annotated[Name, Ask(_("Name"))]
    kind: Annotated[Literal["soft", "double-luff", "rigid"], Keyword, Ask(_("Kind"))] = "soft"
    luff_mm: Annotated[Annotated[int, whole_mm(100, 4000)], Ask(_("Luff length"), "G.1.3", "mm")]
    c: Annotated[
        Annotated[Widths, Field(min_length=2)] | None, Ask(_("Cross widths"), "K.2.2 d", "mm")
    ] = None
    E: Annotated[AboveTopLine | None, Ask(_("Height above the top line"), "K.2.3", "mm")] = None
    h: Annotated[Widths | None, Ask(_("Foot heights"), "K.2.2 e", "mm")] = None
    girths: Annotated[Girths | None, Ask(_("Girths"), "K.3")] = None
    luff_perpendicular_mm: Annotated[
        Annotated[int, whole_mm(5, 3000)] | None, Ask(_("Luff perpendicular"), unit="mm")
    ] = None
    attachments_mm: Annotated[
        Annotated[list[Annotated[int, whole_mm(1, 500)]], Field(max_length=200)] | None,
        Ask(_("Lengths of luff attachments"), "G.1.4 h", "mm"),
    ] = None
    virtual: Annotated[bool | None, Ask(_("Virtual sail"), "A.9")] = None

    @property
    def figures(self) -> Limits:
        """Widths, or the half girths that stand for them (K.3.3)."""
        if (girths := self.girths) is not None:
            return Limits(halves(girths.g), girths.E, halves(girths.h), self.luff_perpendicular_mm)
        return Limits(self.c or [], self.E or 0, self.h or [], self.luff_perpendicular_mm)

    @property
    def attachments_count(self) -> bool:
        """They are too long or too uneven for G.1.4 h to ignore them."""
        lengths = self.attachments_mm or [0]
        return 10 * sum(lengths) > self.luff_mm or max(lengths) > 2 * min(lengths)

    @property
    def luff_from_widths_mm(self) -> int:
        """The head is E above the top line, and the tack h0 below the datum line."""
        return (
            self.luff_mm if self.kind == "rigid" else self.figures.top_mm + self.figures.depth_mm(0)
        )

    @model_validator(mode="after")
    def _is_a_sail(self) -> Self:
        given = [key for key in ("c", "E", "h", "girths") if getattr(self, key) is not None]
        wanted = ["c", "E", "h"] if self.kind == "soft" else ["girths"]
        if given != wanted:
            needed, found = joined(map(option, wanted)), joined(map(option, given)) or _("none")
            raise ValueError(
                _("a {0} sail needs {1}, and this has {2}", word(self.kind), needed, found)
            )
        widths = self.figures.c
        if len(widths) < 2 or max(widths) < 5 or min(widths[:-1]) == 0:
            raise ValueError(_("c has a width of almost nothing. Write millimetres, not metres"))
        if (
            max(abs(self.luff_from_widths_mm - self.luff_mm), self.figures.top_mm - self.luff_mm)
            >= _MISCOUNT_MM
        ):
            raise ValueError(
                _(
                    "{0} widths in c and E = {1} make a sail about {2} mm high, but {3} is {4}. "
                    "Look for a missing or doubled width",
                    len(widths),
                    self.figures.E,
                    self.figures.top_mm,
                    self.named("luff_mm"),
                    self.luff_mm,
                )
            )
        return self


class AlternativeSail(Sail):
    """`within_profile` is a person's answer, for a sail that C.8.1 c governs."""

    parent: Annotated[Name, Ask(_("Its parent on the certificate"), "C.8.1")]
    certified: Annotated[Day | None, Ask(_("Sail certified on"), "C.8.1")] = None
    within_profile: Annotated[Answer | None, Ask(_("Within its parent's profile"), "C.8.1 c")] = (
        None
    )


class Spar(_Measures):
    """Either `m` and `E` (J.4), or `length_mm` and `ends` (J.3).

    A fitting that is faired in or oversize is part of its spar (J.1 c), and is of kind `other`.
    """

    name: Annotated[Name, Ask(_("Name"))]
    kind: Annotated[
        Annotated[Literal["mast", "boom", "other", "spreader", "rigging", "fitting"], Keyword],
        Ask(_("Kind"), "J.2"),
    ]
    extends: Annotated[Name | None, Ask(_("Sail that it extends"), "J.1")] = None
    m: Annotated[Sections | None, Ask(_("Sections"), "J.4", "mm")] = None
    E: Annotated[AboveTopLine | None, Ask(_("Length above the top line"), "J.4", "mm")] = None
    length_mm: Annotated[
        Annotated[int, whole_mm(5, 4000)] | None, Ask(_("Length above the deck"), "J.3", "mm")
    ] = None
    ends: Annotated[
        Annotated[Sections, Field(min_length=2, max_length=2)] | None,
        Ask(_("Sections at both ends"), "J.3", "mm"),
    ] = None
    girths: Annotated[Girths | None, Ask(_("Girths"), "K.3")] = None

    @property
    def largest_section_mm(self) -> int:
        return max(self.m or self.ends or [])

    def within(self, other: "Spar") -> bool:
        """No longer, and nowhere thicker at the lines that it cuts or at its far end."""
        lines = [*range(0, self.whole_length_mm, WIDTH_PITCH_MM), self.whole_length_mm]
        if self.m:  # Its tip is not recorded, and may be thinner than its last section.
            lines = [WIDTH_PITCH_MM * n for n in range(len(self.m))]
        fits = all(self._section_mm(at) <= other._section_mm(at) for at in lines)
        return fits and self.whole_length_mm <= other.whole_length_mm

    @property
    def whole_length_mm(self) -> int:
        return self.length_mm or WIDTH_PITCH_MM * (len(self.m or []) - 1) + (self.E or 0)

    def _section_mm(self, at_mm: int) -> int:
        if self.ends is None:
            return (self.m or [])[min(at_mm // WIDTH_PITCH_MM, len(self.m or []) - 1)]
        return whole(
            self.ends[0] + Decimal((self.ends[1] - self.ends[0]) * at_mm) / self.whole_length_mm
        )

    @model_validator(mode="after")
    def _has_one_method(self) -> Self:
        given = [key for key in ("m", "E", "length_mm", "ends") if getattr(self, key) is not None]
        if given not in (["m", "E"], ["length_mm", "ends"]):
            found = joined(map(self.named, given), _(" and ")) or _("no figures")
            taper = map(self.named, ("length_mm", "ends"))
            raise ValueError(
                _("has {0}. Give either m and E (J.4), or {1} and {2} (J.3)", found, *taper)
            )
        return self


Spars = Annotated[list[Spar], Field(max_length=50)]


class OtherArea(Figures):
    """K.3.1 b: an end plate or the like, by any fit method, which the note records."""

    name: Annotated[Name, Ask(_("Name"))]
    area_mm2: Annotated[
        int,
        BeforeValidator(lambda value: whole(number(value))),
        Field(ge=1, le=10**6),
        Ask(_("Area"), "K.3.1 b", "mm²"),
    ]
    note: Annotated[str, Field(min_length=1, max_length=1000), Ask(_("Measurements and method"))]
    part_of: Annotated[Literal["sails", "rig"], Keyword, Ask(_("Part of"))] = "rig"

    @classmethod
    def _row_titles(cls, kind: str, number: int, name: str, within: list[str]) -> list[str]:
        return [name or joined((kind, number), " "), *within]


class AlternativeRig(Figures):
    name: Annotated[Name, Ask(_("Name"))]
    sails: Annotated[
        list[AlternativeSail], Field(max_length=50), Ask(_("Sail"), "K", group=_("Sails"))
    ] = []
    spars: Annotated[Spars, Ask(_("Spar"), "J", group=_("Spars"))] = []

    @classmethod
    def _row_titles(cls, kind: str, number: int, name: str, within: list[str]) -> list[str]:
        if not within:
            return [_("Rig {0}", name or number)]
        return [_("{0} (rig {1})", within[0], name or number), *within[1:]]

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        _require_distinct(sails=self.sails, spars=self.spars)
        return self


def _limit_figure(unit: str) -> object:
    """A figure in too large a unit would pass any upper limit: tungsten is 19.3 in g/cm³."""

    def validate(value: object) -> int:
        exact, least = number(value), Decimal("0.1") if unit == "mm" else Decimal(100)
        if exact == 0 and unit == "mm":
            return 0
        return whole(in_range(exact, least, Decimal(25_000), unit))

    return Annotated[int, BeforeValidator(validate)] | None


def _table(name: str, kinds: Mapping[str, object]) -> Any:
    fields: dict[str, Any] = {key: (kind, None) for key, kind in kinds.items()}
    return create_model(name, __base__=Figures, **fields)


_Limits = _table(
    "Limits",
    {
        key: Annotated[_limit_figure(each.unit), Ask(each.what, each.clause, each.unit)]
        for key, each in LIMITS.items()
    },
)
_Checklist = _table(
    "Checklist",
    {
        key: Annotated[Answer | None, Ask(each.requirement, each.clause)]
        for key, each in CHECKLIST.items()
    },
)


class TenRater(Boat):
    waterline_mm: Annotated[
        Annotated[int, whole_mm(300, 3000)] | None,
        Ask(_("Waterline length"), "H.1", "mm", _("Hull")),
    ] = None
    weight_kg: Annotated[
        Annotated[Decimal, within("0.5", 50, "kg")] | None, Ask(_("Weight"), "H.3", "kg")
    ] = None
    draught_mm: Annotated[
        Annotated[int, whole_mm(100, 2000)] | None, Ask(_("Draught"), "C.4.2", "mm")
    ] = None
    first_certified: Annotated[Day | None, Ask(_("Hull first certified"), "C.8.1")] = None
    hull_material: Annotated[Material | None, Ask(_("Densest hull material"), "D.2.2 a")] = None
    appendage_material: Annotated[
        Material | None, Ask(_("Densest appendage material"), "E.2.1")
    ] = None
    sails: Annotated[
        Annotated[list[Sail], Field(max_length=50)], Ask(_("Sail"), "K", group=_("Sails"))
    ] = []
    spars: Annotated[Spars, Ask(_("Spar"), "J", group=_("Spars"))] = []
    other_areas: Annotated[
        list[OtherArea],
        Field(max_length=50),
        Ask(_("Other area"), "K.3.1 b", group=_("Other areas")),
    ] = []
    alternative_rigs: Annotated[
        list[AlternativeRig],
        Field(max_length=20),
        Ask(_("Alternative rig"), "C.7.1", group=_("Alternative rigs")),
    ] = []
    limits: Annotated[_Limits, Ask(_("Limits"))] = _Limits()  # type: ignore[valid-type]
    checklist: Annotated[_Checklist, Ask(_("Checklist"))] = _Checklist()  # type: ignore[valid-type]

    def dates_from_before(self, day: date) -> bool:
        """A hull with no first date is a new one."""
        return self.first_certified is not None and self.first_certified < day

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        _require_distinct(parts=[*self.sails, *self.other_areas], rigs=self.alternative_rigs)
        _require_distinct(parts=[*self.spars, *self.other_areas])
        return self


def _require_distinct(**groups: Sequence[Any]) -> None:
    for group, parts in groups.items():
        for name, count in Counter(part.name.casefold() for part in parts).items():
            if count > 1:
                called = repr(name) if group == "rigs" else quoted_name(name)
                raise ValueError(
                    _("{0} {1} are called {2}. Rename one", count, word(group), called)
                )

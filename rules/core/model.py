"""The base of every boat model: reads figures as people type them and names what is wrong."""

import difflib
import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from rules.core.asking import Ask
from rules.core.dates import day
from rules.core.errors import RuleError
from rules.core.rounding import rounded, whole

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)")
_LARGEST = Decimal(10) ** 12
_WANTED = {
    "greater_than_equal": "must be at least {}",
    "less_than_equal": "must be at most {}",
    "too_short": "needs at least {} entries",
    "too_long": "may have at most {} entries",
    "string_too_long": "may have at most {} letters",
    **dict.fromkeys(("bool_parsing", "bool_type"), "must be true or false"),
    **dict.fromkeys(("int_parsing", "int_type", "int_from_float"), "must be a whole number"),
    **dict.fromkeys(("list_type", "tuple_type"), "must be a list"),
    **dict.fromkeys(("dict_type", "model_type"), "must be a table of keys and values"),
    "string_type": "must be text",
}


def number(value: object) -> Decimal:
    """The exact number that was written. Text may have a decimal comma."""
    if isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
        value = Decimal(value.strip().replace(",", "."))
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        raise ValueError(f"{str(value)[:40]!r} is not a number. Write digits, without the unit")
    exact = Decimal(str(value)) if isinstance(value, float) else Decimal(value)
    if not exact.is_finite() or exact.copy_abs() > _LARGEST:
        raise ValueError(f"{exact:.3g} is not a measurement. Write the figure that was taken")
    return exact


def within(low: str | int, high: str | int, unit: str = "") -> BeforeValidator:
    """Refuses what no boat can have, which is nearly always a figure in another unit."""

    def validate(value: object) -> Decimal:
        return in_range(number(value), Decimal(low), Decimal(high), unit)

    return BeforeValidator(validate)


def metres(low: str | int, high: str | int, *, to_cm: bool = False) -> BeforeValidator:
    def validate(value: object) -> Decimal:
        length = in_range(number(value), Decimal(low), Decimal(high), "m")
        return rounded(length, 2) if to_cm else length

    return BeforeValidator(validate)


def whole_within(low: int, high: int) -> BeforeValidator:
    def validate(value: object) -> int:
        if (exact := in_range(number(value), Decimal(low), Decimal(high), "")) % 1:
            raise ValueError(f"{exact} is not a whole number")
        return int(exact)

    return BeforeValidator(validate)


def whole_mm(low: int, high: int) -> BeforeValidator:
    """As `within`, then rounded to the nearest millimetre."""

    def validate(value: object) -> int:
        return whole(in_range(number(value), Decimal(low), Decimal(high), "mm"))

    return BeforeValidator(validate)


def in_range(value: Decimal, low: Decimal, high: Decimal, unit: str) -> Decimal:
    if low <= value <= high:
        return value
    hint = ""
    if unit == "mm" and value > 0 and low <= value * 1000 <= high:
        hint = " It looks like metres: write millimetres."
    elif unit in ("m", "kg") and low <= value / 1000 <= high:
        given, wanted = ("millimetres", "metres") if unit == "m" else ("grams", "kilograms")
        hint = f" It looks like {given}: write {wanted}."
    most = f"{high} {unit}".rstrip()
    raise ValueError(f"{value} is outside {low} to {most}" + "." + hint)


def _keyword(value: object) -> object:
    return str(value).strip().lower() if isinstance(value, str | int | Decimal | float) else value


def _text(value: object) -> object:
    return str(value) if type(value) is int else value


Year = whole_within(1800, 2100)
Day = Annotated[date, BeforeValidator(day)]
Keyword = BeforeValidator(_keyword)
Text = Annotated[str, BeforeValidator(_text), Field(max_length=200)]


class Figures(BaseModel):
    """A group of figures. Keys may be in any letter case; an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, given: object) -> object:
        if not isinstance(given, Mapping):
            return given
        matched: dict[str, object] = {}
        for key, value in given.items():
            name = cls._field_for(str(key).strip())
            if name in matched:
                raise ValueError(f"{name} is given twice. Remove one")
            matched[name] = value
        return matched

    @classmethod
    def _field_for(cls, key: str) -> str:
        if key in cls.model_fields:
            return key
        alike = [name for name in cls.model_fields if name.lower() == key.lower()]
        if len(alike) == 1:
            return alike[0]
        by_lower = {name.lower(): name for name in cls.model_fields}
        near = alike or [by_lower[k] for k in difflib.get_close_matches(key.lower(), by_lower, 1)]
        known = ", ".join(cls.model_fields)
        remedy = f"Did you mean {' or '.join(near)}?" if near else f"The keys here are: {known}"
        raise ValueError(f"unknown key {key[:40]!r}. {remedy}")

    def require(self, why: str, *keys: str) -> None:
        if missing := [key for key in keys if getattr(self, key) is None]:
            raise ValueError(f"{', '.join(missing)} is missing. {why} needs {', '.join(keys)}")

    @classmethod
    def parse(cls, document: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(document)
        except ValidationError as error:
            faults = [_describe(fault, document) for fault in error.errors()[:10]]
            raise RuleError("\n".join(faults)) from None


class Boat(Figures):
    """What a boat has under every rule."""

    rule: Annotated[str, Keyword]
    name: Annotated[Text, Ask("Boat name", group="Boat")] = ""
    registration: Annotated[Text, Ask("Sail number or registration")] = ""
    owner: Annotated[Text, Ask("Owner")] = ""
    helm: Annotated[Text | None, Ask("Helm")] = None
    club: Annotated[Text | None, Ask("Club")] = None
    nation: Annotated[Text | None, Ask("National letters")] = None

    @field_validator("name", "registration", "owner", mode="before")
    @classmethod
    def _blank_for_null(cls, value: object) -> object:
        return "" if value is None else value


def _describe(fault: ErrorDetails, document: Mapping[str, Any]) -> str:
    if fault["type"] == "missing":
        message = "is missing. Add it"
    elif fault["input"] == "" and fault["type"].endswith("too_short"):
        message = "is empty"
    elif fault["type"] == "literal_error":
        allowed = re.findall(r"'([^']*)'", str(fault["ctx"]["expected"]))
        near = difflib.get_close_matches(str(fault["input"])[:60], allowed, 1)
        message = f"{str(fault['input'])[:40]!r} is not one of {', '.join(allowed)}."
        message += f" Did you mean {near[0]}?" if near else ""
    elif fault["type"] == "value_error":
        message = str(fault["ctx"]["error"])
    else:
        message = f"{_wanted(fault)}; found {str(fault['input'])[:40]!r}"
    place = _place(fault["loc"], document)
    message += "" if message.endswith((".", "?")) else "."
    return f"{place}: {message}" if place else message


def _wanted(fault: ErrorDetails) -> str:
    """In our own words, which are translated. A rarer fault keeps pydantic's."""
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "too_long" and isinstance(fault["input"], str):
        kind = "string_too_long"
    limits = (context[key] for key in ("ge", "le", "min_length", "max_length") if key in context)
    return _WANTED[kind].format(*limits) if kind in _WANTED else fault["msg"]


def _place(location: tuple[int | str, ...], document: Any) -> str:
    """`sails[1] (jib).c[3]`: the path to a figure, with the names that the user gave."""
    place = ""
    for key in location:
        if isinstance(key, int):
            document = document[key] if isinstance(document, list) else None
            name = document.get("name") if isinstance(document, Mapping) else None
            place += f"[{key}]" + (f" ({str(name)[:40]})" if name else "")
        else:
            document = document.get(key) if isinstance(document, Mapping) else None
            place += f".{key}" if place else key
    return place

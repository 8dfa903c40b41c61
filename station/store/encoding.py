"""A typed value as JSON, for the store and for output."""

from collections.abc import Mapping
from dataclasses import Field, fields, is_dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from typing import Any

Json = dict[str, Any]
# As a field's metadata: it is written even when it is None.
ALWAYS = {"always": True}


def as_json(value: object) -> Any:
    """A field that is None by default is left out while it is None. Messages stay messages."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Decimal | date):
        return str(value)
    if is_dataclass(value):
        written = (each for each in fields(value) if _is_written(each, getattr(value, each.name)))
        return {each.name: as_json(getattr(value, each.name)) for each in written}
    if isinstance(value, Mapping):
        return {key: as_json(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(each) for each in value]
    if dump := getattr(value, "model_dump", None):  # A rule's figures, without loading pydantic.
        return dump(mode="json", exclude_none=True)
    return value


def merged_json(*parts: object) -> Json:
    """One object with the keys of them all."""
    return {key: value for part in parts for key, value in as_json(part).items()}


def _is_written(field: Field[Any], value: object) -> bool:
    return value is not None or field.default is not None or field.metadata == ALWAYS

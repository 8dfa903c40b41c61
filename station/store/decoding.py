"""Stored JSON as a typed value."""

from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

Value = TypeVar("Value")


def from_json(kind: type[Value], document: object) -> Value:
    """Keys that the type does not know are passed over. A wrong shape raises `ValueError`."""
    return _adapter(kind).validate_python(document)  # type: ignore[arg-type]


@cache
def _adapter(kind: type[Any]) -> TypeAdapter[Any]:
    return TypeAdapter(kind)

"""What pydantic found wrong, in words that say what to do about it."""

import difflib
import re
from collections.abc import Mapping
from typing import Any

from pydantic_core import ErrorDetails

from rules.core.keys import keyed
from rules.core.message import _, joined


def describe(fault: ErrorDetails, document: Mapping[str, Any], title: str) -> str:
    """`title` is what a page calls the place of the fault."""
    message = _complaint(fault)
    if not message.endswith((".", "?")):
        message = joined((message, "."), "")
    place = _place(fault["loc"], document)
    return _("{0}: {1}", keyed(place, title, fault["loc"]), message) if place else message


def _complaint(fault: ErrorDetails) -> str:
    if fault["type"] == "missing":
        return _("is missing. Add it")
    if fault["input"] == "" and fault["type"].endswith("too_short"):
        return _("is empty")
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    given = fault["input"]
    found = repr((" ".join(map(str, given)) if isinstance(given, list) else str(given))[:40])
    if fault["type"] != "literal_error":
        return _("{0}; found {1}", _wanted(fault), found)
    allowed = re.findall(r"'([^']*)'", str(fault["ctx"]["expected"]))
    near = difflib.get_close_matches(str(fault["input"])[:60], allowed, 1)
    message = _("{0} is not one of {1}.", found, ", ".join(allowed))
    return joined((message, _("Did you mean {0}?", near[0])), " ") if near else message


def _wanted(fault: ErrorDetails) -> str:
    """In our own words, which are translated. A rarer fault keeps pydantic's."""
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "too_long" and isinstance(fault["input"], str):
        kind = "string_too_long"
    most = context.get("max_length")
    return {
        "greater_than_equal": _("must be at least {0}", context.get("ge")),
        "less_than_equal": _("must be at most {0}", context.get("le")),
        "too_short": _("needs at least {0} entries", context.get("min_length")),
        "too_long": _("may have at most {0} entries", most),
        "string_too_long": _("may have at most {0} letters", most),
        **dict.fromkeys(("bool_parsing", "bool_type"), _("must be true or false")),
        **dict.fromkeys(("int_parsing", "int_type", "int_from_float"), _("must be a whole number")),
        **dict.fromkeys(("list_type", "tuple_type"), _("must be a list")),
        **dict.fromkeys(("dict_type", "model_type"), _("must be a table of keys and values")),
        "string_type": _("must be text"),
    }.get(kind, fault["msg"])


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

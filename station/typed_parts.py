"""A sail or spar as the text of a form's fields, and back."""

from collections.abc import Mapping
from typing import Any

from station.errors import StationError
from station.typed import typed_list

_LISTS = {"sail": ("c", "h"), "spar": ("m", "ends")}
_NUMBERS = {"sail": ("E", "luff_mm"), "spar": ("E", "length_mm")}


def identity_from(kind: str, form: Mapping[str, str]) -> dict[str, Any]:
    part = {"name": form.get("name", "").strip()}
    if not 0 < len(part["name"]) <= 200:
        raise StationError(f"The {kind} needs a name of up to 200 letters. Give one.")
    if kind == "spar":
        part["kind"] = form.get("kind", "")
        if part["kind"] not in ("mast", "boom", "other"):
            raise StationError("Say whether the spar is a mast, a boom or another kind.")
        if form.get("extends") and part["kind"] != "mast":
            part["extends"] = form["extends"]
    return part


def part_from(kind: str, form: Mapping[str, str]) -> dict[str, Any]:
    """The rule's own model checks the figures, and names any that are missing."""
    given = {key: text for key, value in form.items() if (text := value.strip())}
    part: dict[str, Any] = identity_from(kind, form) | ({"h": []} if kind == "sail" else {})
    part |= {key: typed_list(given[key]) for key in _LISTS[kind] if key in given}
    part |= {key: given[key] for key in _NUMBERS[kind] if key in given}
    if "girths_g" in given:
        part["girths"] = {key: typed_list(given.get(f"girths_{key}", "")) for key in ("g", "h")}
        part["girths"]["E"] = given.get("girths_E", "")
    return part


def texts_of(part: Mapping[str, Any]) -> dict[str, str]:
    girths = {f"girths_{key}": value for key, value in part.get("girths", {}).items()}
    return {
        key: " ".join(map(str, value)) if isinstance(value, list) else str(value)
        for key, value in {**part, **girths}.items()
    }

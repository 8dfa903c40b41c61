"""A sail or spar as the text of a form's fields, and back."""

from collections.abc import Mapping
from typing import Any

from station.errors import StationError
from station.typed import typed_list, typed_number

SPAR_KINDS = {
    "mast": "Mast",
    "boom": "Boom",
    "other": "Other spar, or a faired or oversize fitting",
    "spreader": "Spreader (left out)",
    "fitting": "Fitting (left out)",
    "rigging": "Rigging (left out under 2 mm)",
}
_LISTS = {"sail": ("c", "h", "attachments_mm"), "spar": ("m", "ends")}
_NUMBERS = {"sail": ("E", "luff_mm", "luff_perpendicular_mm"), "spar": ("E", "length_mm")}


def identity_from(kind: str, form: Mapping[str, str]) -> dict[str, Any]:
    part = {"name": form.get("name", "").strip()}
    if not 0 < len(part["name"]) <= 200:
        raise StationError(f"The {kind} needs a name of up to 200 letters. Give one.")
    if rig := form.get("rig", "").strip()[:40]:
        part["rig"] = rig
        if kind == "sail":
            part["parent"] = form.get("parent", "")
            if not part["parent"]:
                raise StationError(
                    "An alternative sail needs a parent. Measure the certified sail first."
                )
    if kind == "spar":
        part["kind"] = form.get("kind", "")
        if part["kind"] not in SPAR_KINDS:
            raise StationError("Say whether the spar is a mast, a boom or another kind.")
        if form.get("extends") and part["kind"] != "mast":
            part["extends"] = form["extends"]
    return part


def part_from(kind: str, form: Mapping[str, str]) -> dict[str, Any]:
    """The rule's own model checks the figures, and names any that are missing."""
    given = {key: text for key, value in form.items() if (text := value.strip())}
    part = {key: value for key, value in identity_from(kind, form).items() if key != "rig"}
    if kind == "sail":
        part["kind"] = given.get("kind", "soft")
        part |= {"h": []} if part["kind"] == "soft" else {}
        part |= {
            key: given[key]
            for key in ("certified", "within_profile")
            if key in given and "parent" in part
        }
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


def paper_certificate(form: Mapping[str, str], sails: int, spars: int) -> dict[str, Any]:
    """A boat file from one page of fields, where `sail0_c` is the first sail's widths."""
    keys = ("registration", "name", "owner", "waterline_mm", "weight_kg", "draught_mm")
    figures: dict[str, Any] = {key: text for key in keys if (text := form.get(key, "").strip())}
    for kind, count, telling in (
        ("sail", sails, ("c",)),
        ("spar", spars, ("m", "length_mm", "ends")),
    ):
        figures[f"{kind}s"] = []
        for number in range(count):
            prefix = f"{kind}{number}_"
            fields = {
                key.removeprefix(prefix): text
                for key, text in form.items()
                if key.startswith(prefix)
            }
            if any(fields.get(key, "").strip() for key in (*telling, "E", "h")):
                figures[f"{kind}s"].append(part_from(kind, fields))
    for sail in figures["sails"]:
        if "luff_mm" not in sail:  # Not every paper certificate states it.
            lines, rest = len(sail.get("c", "")) - 1, [sail.get("E", ""), *sail["h"][:1]]
            sail["luff_mm"] = 200 * lines + sum(
                typed_number(each, f"{sail['name']}: E or h0", 0, 3000) for each in rest
            )
    return figures | {"rule": "10r-2018"}

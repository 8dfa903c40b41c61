"""A sail or spar as the text of a form's fields, and back."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from rules.core.registry import rate_parsed
from rules.core.rounding import shown
from rules.ten_rater.areas import WIDTH_PITCH_MM
from rules.ten_rater.boat import TenRater
from rules.ten_rater.checks import open_questions
from rules.ten_rater.names import part_name
from station.certification.boat_file import TEN_RATER, ten_rater
from station.certification.groups import Part
from station.errors import StationError
from station.inputs import typed_list, typed_number
from station.languages import _, joined
from station.measuring import Kind, Label
from station.store import Json, as_json

SPAR_KINDS = {
    "mast": _("Mast"),
    "boom": _("Boom"),
    "other": _("Other spar, or a faired or oversize fitting"),
    "spreader": _("Spreader (left out)"),
    "fitting": _("Fitting (left out)"),
    "rigging": _("Rigging (left out under 2 mm)"),
}
_ROUNDING = Decimal("0.01")  # A paper may round its rating either way.
_LISTS = {Kind.SAIL: ("c", "h", "attachments_mm"), Kind.SPAR: ("m", "ends")}
_NUMBERS = {Kind.SAIL: ("E", "luff_mm", "luff_perpendicular_mm"), Kind.SPAR: ("E", "length_mm")}


def label_from(kind: Kind, form: Mapping[str, str]) -> Label:
    name, rig = form.get("name", "").strip(), form.get("rig", "").strip()[:40] or None
    if not 0 < len(name) <= 200:
        raise StationError(_("The {0} needs a name of up to 200 letters. Give one.", kind.word))
    if kind is Kind.SAIL:
        if rig and not form.get("parent"):
            raise StationError(
                _("An alternative sail needs a parent. Measure the certified sail first.")
            )
        return Label(name, rig=rig, parent=form["parent"] if rig else None)
    if (spar := form.get("kind", "")) not in SPAR_KINDS:
        raise StationError(_("Say whether the spar is a mast, a boom or another kind."))
    return Label(name, spar, None if spar == "mast" else form.get("extends") or None, rig)


def part_from(kind: Kind, form: Mapping[str, str]) -> Json:
    """As a boat file would hold it. The rule checks the figures, and names any that are missing."""
    given = {key: text for key, value in form.items() if (text := value.strip())}
    part = as_json(replace(label_from(kind, form), rig=None))
    if kind is Kind.SAIL:
        part["kind"] = given.get("kind", "soft")
        part |= {"h": []} if part["kind"] == "soft" else {}
        part |= {"virtual": True} if "virtual" in given else {}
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


def texts_of(part: Part) -> dict[str, str]:
    given = as_json(part)
    girths = {f"girths_{key}": value for key, value in given.pop("girths", {}).items()}
    return {
        key: " ".join(map(str, value)) if isinstance(value, list) else str(value)
        for key, value in (given | girths).items()
    }


def paper_certificate(form: Mapping[str, str], sails: int, spars: int) -> Json:
    """A boat file from one page of fields, where `sail0_c` is the first sail's widths."""
    keys = ("registration", "name", "owner", "waterline_mm", "weight_kg", "draught_mm")
    figures: Json = {
        key: text for key in (*keys, "first_certified") if (text := form.get(key, "").strip())
    }
    for kind, count, telling in (
        (Kind.SAIL, sails, ("c",)),
        (Kind.SPAR, spars, ("m", "length_mm", "ends")),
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
            rest = zip(("E", "h0"), [sail.get("E", ""), *sail["h"][:1]], strict=False)
            sail["luff_mm"] = WIDTH_PITCH_MM * (len(sail.get("c", "")) - 1) + sum(
                typed_number(text, joined([part_name(sail["name"]), symbol]), 0, 3000)
                for symbol, text in rest
            )
    figures["rule"] = TEN_RATER
    boat = ten_rater(figures)
    if not form.get("unrated"):
        _require_rating(boat, form.get("rating", ""))
    answers = dict.fromkeys(open_questions(boat), "pass") if form.get("all_yes") else {}
    return figures | {"checklist": answers}


def _require_rating(boat: TenRater, stated: str) -> None:
    """The paper's own rating shows up a slip in any figure, and a part that was left out."""
    worked = rate_parsed(boat, partial=True).values.get("rating")
    if worked and abs(typed_number(stated, _("The paper's rating"), 0, 100) - worked) > _ROUNDING:
        raise StationError(
            _(
                "These figures give a rating of {0}, but the paper says {1}. Look for a slip, or a "
                "part that was left out.",
                shown(worked, 3),
                stated.strip(),
            )
        )

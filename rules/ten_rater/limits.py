"""The limits of sections C to G: a number where the rule has one, and otherwise a question."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from rules.core.message import _


@dataclass(frozen=True)
class Limit:
    clause: str
    what: str
    low: int | None
    high: int | None
    unit: str = "mm"

    @property
    def requirement(self) -> str:
        if self.low is not None and self.high is not None:
            return _("{0} from {1} to {2} {3}", self.what, self.low, self.high, self.unit)
        if self.high is None:
            return _("{0} at least {1} {2}", self.what, self.low, self.unit)
        return _("{0} at most {1} {2}", self.what, self.high, self.unit)

    def allows(self, value: int) -> bool:
        return (self.low is None or value >= self.low) and (self.high is None or value <= self.high)


@dataclass(frozen=True)
class Question:
    """`when` is where a person can answer it. Those for `racing` are no part of certification."""

    clause: str
    requirement: str
    when: Literal["afloat", "ashore", "racing"] = "ashore"


IN_FORCE_FROM = date(2018, 11, 1)  # This edition. D.1.1 and G.1.1 spare what is older.
DIMENSIONS_RULE_FROM = date(2016, 7, 1)  # C.8.1 a, c
LEAD_KG_M3 = 11340
# The densest of each kind, in kg/m³. Tungsten is 19,300 pure, and 17,000 or more as ballast.
MATERIALS = {
    "wood": 1300,
    "composite": 2200,
    "aluminium": 2900,
    "steel": 8100,
    "brass": 8900,
    "lead": LEAD_KG_M3,
    "tungsten": 19300,
}
# For each limit on a density, the boat's key that names the material in its place.
MATERIAL_KEYS = {
    "hull_density_kg_m3": "hull_material",
    "appendage_density_kg_m3": "appendage_material",
}
LUFF = Limit("G.1.3", _("Longest luff"), 1990, 2200)
DRAUGHT = Limit("C.4.2", _("Draught"), None, 700)
OTHER_RIGS_LUFF = Limit("C.8.1 d", _("longest luff"), 990, None)

# By their keys in a boat file's `limits` table.
LIMITS = {
    "number_height_mm": Limit("C.5.2", _("Height of the hull's number"), 20, None),
    "appendage_offset_mm": Limit(
        "C.6.2 a", _("Appendages' distance from the centreplane"), None, 15
    ),
    "insignia_height_mm": Limit("C.8.2 b", _("Insignia's height"), 24, 30),
    "insignia_width_mm": Limit("C.8.2 b", _("Width of the insignia's 0 and R"), 24, 30),
    "insignia_thickness_mm": Limit("C.8.2 b", _("Insignia's thickness"), 5, 8),
    "mark_length_mm": Limit("D.2.1", _("Waterline marks' length"), 30, None),
    "mark_width_mm": Limit("D.2.1", _("Waterline marks' width"), 2, None),
    "hull_density_kg_m3": Limit("D.2.2 a", _("Densest hull material"), None, LEAD_KG_M3, "kg/m³"),
    "bumper_length_mm": Limit("D.2.2 b", _("Length of the elastomer bow"), 15, None),
    "bumper_thickness_mm": Limit(
        "D.2.2 c", _("Elastomer's thickness where the bow is over 20°"), 5, None
    ),
    "hollow_depth_mm": Limit("D.2.3 b", _("Deepest hollow that is not excepted"), None, 1),
    "appendage_density_kg_m3": Limit(
        "E.2.1", _("Densest appendage material"), None, LEAD_KG_M3, "kg/m³"
    ),
}

# By their keys in a boat file's `checklist` table.
QUESTIONS = {
    "forward_waterline": Question(
        "C.4.1 a", _("The waterline ends at or aft of the forward mark"), "afloat"
    ),
    "aft_waterline": Question(
        "C.4.1 b", _("The waterline ends at or forward of the aft mark"), "afloat"
    ),
    "immersed_hull": Question(
        "C.4.1 c", _("No immersed part of the hull passes the marks"), "afloat"
    ),
    "marks_above_water": Question("C.4.1 d", _("Neither waterline mark is under water"), "afloat"),
    "number_legible": Question("C.5.2", _("The number is clear and legible on the outside")),
    "appendages_within_marks": Question(
        "C.6.2 b", _("No appendage cuts the waterplane beyond the marks")
    ),
    "appendages_fixed": Question("C.6.2 c", _("No appendage extends or retracts")),
    "rig_within_hull": Question("C.7.2 a", _("The rig projects past neither end of the hull")),
    "sail_identification": Question("C.8.2 a", _("Sail identification follows the racing rules")),
    "insignia_place": Question("C.8.2 b", _("The insignia is above the three-quarter leech line")),
    "luff_in_groove": Question(
        "C.8.3 a", _("Any bolt rope or slides are set in the spar's groove")
    ),
    "no_automation": Question(
        "C.9.1 a, b", _("Rig and steering are automated by mechanical means only")
    ),
    "no_camera": Question("C.9.1 c", _("There is no camera on board")),
    "number_permanent": Question(
        "D.1.2", _("The number is permanent, on a fixed part of the hull")
    ),
    "marks_placed": Question(
        "D.2.1", _("Both waterline marks cross the centreplane and show afloat")
    ),
    "monohull": Question("D.2.3 a", _("The hull is a monohull")),
    "tack_marks": Question("G.1.2", _("Each tack is marked with the date and the area")),
    "luff_fittings": Question(
        "G.1.4 c, f, h", _("Stays, stiffeners and attachments left out are within limits")
    ),
    "one_competitor": Question("C.2.1", _("One competitor controls the boat throughout"), "racing"),
    "advertising": Question("C.3.1", _("Any advertising follows World Sailing's code"), "racing"),
    "as_certified": Question(
        "C.4.4 a", _("Hull, appendages and ballast are the certified ones"), "racing"
    ),
    "same_hull": Question(
        "C.5.1", _("The hull and its shape stay the same for the event"), "racing"
    ),
    "same_appendages": Question("C.6.1", _("The same appendages are used for the event"), "racing"),
    "no_reefing": Question("C.8.3 b", _("No sail is reefed"), "racing"),
    "no_pictures": Question(
        "C.9.1 d, e", _("No pictures are used, and only allowed data is sent"), "racing"
    ),
    "radio_in_place": Question("C.9.2", _("Radio gear keeps its place and its weight"), "racing"),
}

# A limit can also be answered yes or no, under its key less the unit.
ANSWER_KEYS = {key: key.removesuffix("_mm").removesuffix("_kg_m3") for key in LIMITS}
CHECKLIST = QUESTIONS | {
    ANSWER_KEYS[key]: Question(limit.clause, limit.requirement) for key, limit in LIMITS.items()
}

WEIGHT_TOLERANCE_KG = "0.05"  # C.4.3, upward only.


def certifies(clause: str) -> bool:
    """Section C is no part of certification (the preamble of Part 2)."""
    return not clause.startswith("C")

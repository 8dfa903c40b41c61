"""What an event can check of section C, and the yes-or-no questions that this brings."""

from enum import StrEnum

from rules.ten_rater.limits import DRAUGHT, LIMITS, OTHER_RIGS_LUFF, QUESTIONS, Limit, Question
from station.languages import _

OTHER_LUFFS, RIGHT_HULL, PUT_RIGHT = "other_luffs", "right_hull", "put_right"


class Check(StrEnum):
    SAILS = "sails"
    SPARS = "spars"
    WEIGHT = "weight"
    FLOTATION = "flotation"
    DRAUGHT = "draught"
    HULL_NUMBER = "hull-number"
    APPENDAGES = "appendages"
    RIG = "rig"
    OTHER_RIGS = "other-rigs"
    INSIGNIA = "insignia"
    TACK_MARKS = "tack-marks"
    EQUIPMENT = "equipment"

    @property
    def word(self) -> str:
        return _WORDS[self]

    @property
    def questions(self) -> dict[str, Question]:
        return _QUESTIONS.get(self, {})


_WORDS = {
    Check.SAILS: _("sails"),
    Check.SPARS: _("spars"),
    Check.WEIGHT: _("weight"),
    Check.FLOTATION: _("flotation"),
    Check.DRAUGHT: _("draught"),
    Check.HULL_NUMBER: _("hull number"),
    Check.APPENDAGES: _("keel and rudder"),
    Check.RIG: _("how the rig is set"),
    Check.OTHER_RIGS: _("other rigs"),
    Check.INSIGNIA: _("insignia and sail numbers"),
    Check.TACK_MARKS: _("tack marks"),
    Check.EQUIPMENT: _("equipment on board"),
}
# A club has no tank, and no time for spars.
CLUB_DAY = (
    *(Check.SAILS, Check.WEIGHT, Check.HULL_NUMBER),
    *(Check.OTHER_RIGS, Check.INSIGNIA, Check.TACK_MARKS),
)
PRESETS = {"championship": tuple(Check), "club": CLUB_DAY}


def _asked(*keys: str) -> dict[str, Question]:
    return {key: QUESTIONS[key] for key in keys}


def _within(limit: Limit) -> Question:
    return Question(limit.clause, limit.requirement)


_HIGH, _THICK = LIMITS["insignia_height_mm"], LIMITS["insignia_thickness_mm"]
_INSIGNIA = _(
    "The insignia's 0 and R are {0} to {1} mm high and wide, in lines {2} to {3} mm thick",
    *(_HIGH.low, _HIGH.high, _THICK.low, _THICK.high),
)
_QUESTIONS = {
    Check.FLOTATION: {key: each for key, each in QUESTIONS.items() if each.when == "afloat"},
    Check.DRAUGHT: {"draught": _within(DRAUGHT)},
    Check.HULL_NUMBER: {
        **_asked("number_legible"),
        "number_height": _within(LIMITS["number_height_mm"]),
    },
    Check.APPENDAGES: {
        **_asked("as_certified"),
        "appendage_offset": _within(LIMITS["appendage_offset_mm"]),
        **_asked("appendages_within_marks", "appendages_fixed"),
    },
    Check.RIG: _asked("rig_within_hull", "luff_in_groove"),
    Check.OTHER_RIGS: {
        "other_spars": Question("C.7.1", _("No other rig's spars exceed the certified rig's")),
        OTHER_LUFFS: Question(
            OTHER_RIGS_LUFF.clause,
            _("Every other rig has a sail with a luff of {0} mm or more", OTHER_RIGS_LUFF.low),
        ),
    },
    Check.INSIGNIA: {
        **_asked("advertising", "sail_identification", "insignia_place"),
        "insignia_size": Question(_HIGH.clause, _INSIGNIA),
    },
    Check.TACK_MARKS: _asked("tack_marks"),
    Check.EQUIPMENT: _asked("no_automation", "no_camera"),
}

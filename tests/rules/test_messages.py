"""What a rating says keeps its template, and each key in it knows its name on a page."""

import copy
import pickle
import re

import pytest

from rules import RULE_NAMES, RuleError, rate
from rules.core.asking import questions
from rules.core.keys import Key
from rules.core.message import Message, _
from rules.core.registry import parse_boat, rate_parsed, rule_named
from rules.core.words import word
from rules.ten_rater.boat import TenRater
from rules.ten_rater.names import part_name
from tests.boats import MAST, PLANK, boat
from tests.yachts import JCH, yacht

JIB = PLANK | {"name": "jib"}
BAD_C3 = JIB | {"c": [490, 490, 490, "x", *[490] * 7]}


def refusal(figures):
    with pytest.raises(RuleError) as error:
        rate(figures)
    return str(error.value)


def on_a_page(text):
    if isinstance(text, Key):
        return on_a_page(text.title)
    return text.template.format(*map(on_a_page, text.values)) if isinstance(text, Message) else text


@pytest.mark.parametrize(
    ("figures", "in_a_file", "title"),
    [
        (boat(waterline_mm=1), "waterline_mm", "Waterline length"),
        (boat(first_certified="x"), "first_certified", "Hull first certified"),
        (boat(limits={"mark_width_mm": "x"}), "limits.mark_width_mm", "Waterline marks' width"),
        (boat(sails=[PLANK, BAD_C3]), "sails[1] (jib).c[3]", "jib, c3"),
        (boat(sails=[PLANK, JIB | {"name": ""}]), "sails[1].name", "Sail 2, Name"),
        (boat(spars=[MAST | {"ends": [0, 9]}]), "spars[0] (mast).ends[0]", "mast, m0"),
        (boat(spars=[MAST | {"ends": [9, 0]}]), "spars[0] (mast).ends[1]", "mast, mn"),
        (
            boat(spars=[MAST | {"girths": {"g": [9, "x"], "E": 0}}]),
            "spars[0] (mast).girths.g[1]",
            "mast, g1",
        ),
        (
            boat(alternative_rigs=[{"name": "B", "sails": [BAD_C3 | {"parent": "main"}]}]),
            "alternative_rigs[0] (B).sails[0] (jib).c[3]",
            "jib (rig B), c3",
        ),
        (yacht("cim-2026", hull={"Lt": 1}), "hull.Lt", "Lt Hull length"),
        (yacht("cim-2026", launched=3), "launched", "Year of launch"),
        (yacht("jch-2023", sails=[JCH["sails"][0] | {"P": 0}]), "sails[0].P", "Sail 1, P Hoist"),
    ],
)
def test_the_place_of_a_fault_has_its_name_on_the_page(figures, in_a_file, title):
    place = refusal(figures).values[0].values[0]
    assert (place, place.title) == (in_a_file, title)


def test_each_fault_is_a_value_of_the_refusal_and_has_its_path():
    faults = refusal(boat(waterline_mm=1, sails=[BAD_C3])).values[::2]
    assert [fault.values[0].path for fault in faults] == [("waterline_mm",), ("sails", 0, "c", 3)]


@pytest.mark.parametrize(
    ("figures", "in_a_file", "shown"),
    [
        (boat(waterline_mm=None), "the waterline length (waterline_mm).", "the waterline length."),
        (boat(sails=[PLANK | {"luff_mm": 1500}]), "luff_mm is 1500", "“Luff length” is 1500"),
        (
            yacht("jch-2023", hull="centreboarder"),
            "TE_board_up is missing",
            "“Draught, board up” is missing",
        ),
        (yacht("cim-2026", mainsail="gaff"), "sails.Es is missing", "Es is missing"),
        (yacht("cim-2018", equipment=["hull-epoxy"]), "equipment: this", "Charged in Pv: this"),
    ],
)
def test_a_key_within_a_sentence_has_its_name_on_the_page(figures, in_a_file, shown):
    message = refusal(figures)
    assert in_a_file in message
    assert shown in on_a_page(message)
    assert in_a_file not in on_a_page(message)


def test_a_title_needs_no_document_and_an_unknown_key_is_its_own():
    assert TenRater.title_of(("waterline_mm",), {}) == "Waterline length"
    assert TenRater.title_of(("spars", 2, "E"), {}) == "Spar 3, E"
    assert TenRater.title_of(("colour",), {}) == "colour"


@pytest.mark.parametrize("rule", RULE_NAMES)
def test_every_choice_with_letters_is_a_word(rule):
    asked = [each for q in questions(rule_named(rule).model) for each in (q, *q.columns)]
    options = [option for each in asked for option in each.options if re.search("[a-z]", option)]
    assert options
    assert [option for option in options if not isinstance(word(option), Message)] == []


def test_word_leaves_other_text_and_messages_alone():
    message = _("{0}", "gaff")
    assert word("gaff").template == "gaff"
    assert word(message) is message
    assert type(word("LWL")) is str


def test_only_an_offered_name_of_a_part_is_a_message():
    assert part_name("jib boom").template == "jib boom"
    assert [type(part_name(name)) for name in ("Jib", "main", "rig")] == [str, str, str]


def test_a_users_name_among_the_inputs_is_not_taken_for_a_word():
    step = next(step for step in rate(boat(sails=[PLANK, JIB])).steps if step.clause == "K.1")
    own, offered = map(word, step.inputs)
    assert (own, own.template, type(own.values[0])) == ("main", "{0}", str)
    assert offered.values[0].template == "jib"


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_messages_and_keys_survive_copying(copied):
    check = copied(rate(boat())).checks[0]
    assert (check.found.template, check.found.values) == ("{0} mm² of {1} mm²", ("20000", "100000"))
    place = str(copied(RuleError(refusal(boat(sails=[BAD_C3]))))).values[0].values[0]
    assert (place.path, place.title.values[0].template) == (("sails", 0, "c", 3), "jib")


def test_a_parsed_boat_is_rated_as_its_file_is():
    assert rate_parsed(parse_boat(boat())).headline == "10.00"
    assert rate_parsed(parse_boat(boat(sails=[])), partial=True).missing == ("a sail",)

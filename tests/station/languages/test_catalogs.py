import ast
import re
from collections import Counter
from pathlib import Path

import pytest

from rules.core.words import word
from station.languages.extraction import extracted
from station.languages.showing import FIELD, is_message, translations
from station.yachts import handicap_rules, questions_of
from tests.station.languages.reading import OTHERS

ROOT = Path(__file__).parents[3]
PACKAGES = ("rules", "scale", "calibration", "vision", "station", "web")
REFUSALS = {"StationError", "NotFoundError", "RuleError", "ScaleError", "CalibrationError"}
REFUSALS |= {"VisionError"}


@pytest.fixture(scope="module")
def templates():
    return {each.id for each in extracted() if each.id}


@pytest.fixture(scope="module")
def calls():
    """Each call of a plain name in the source: its place, that name and its first argument."""
    return [
        (f"{path.relative_to(ROOT)}:{node.lineno}", node.func.id, node.args[0])
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.args
    ]


@OTHERS
def test_every_message_is_translated(language, templates):
    """Run `python -m station.languages.extraction`, then fill in the empty entries."""
    assert len(templates) > 1000
    assert sorted(templates - translations(language).keys()) == []


@OTHERS
def test_translations_keep_every_field_figure_and_clause(language):
    def facts(text):
        figures = re.findall(r"\b[A-L]\.\d[\d.]*\d|\d+(?:\.\d+)?|--\w+|`.*?`", FIELD.sub("", text))
        return Counter(figures), sorted(FIELD.findall(text))

    sentences = {key: text for key, text in translations(language).items() if " " in key}
    assert [key for key, text in sentences.items() if facts(key) != facts(text)] == []


def test_babel_finds_every_marked_text(templates, calls):
    """It passes over some markers within other calls. Give such a message a name of its own."""
    marked = [(place, first) for place, name, first in calls if name == "_"]
    texts = [(place, first.value) for place, first in marked if isinstance(first, ast.Constant)]
    assert [place for place, text in texts if text not in templates] == []


def test_no_refusal_is_left_unmarked(calls):
    plain = ast.Constant | ast.JoinedStr | ast.BinOp
    found = [place for place, name, first in calls if name in REFUSALS and isinstance(first, plain)]
    assert [place for place in found if "trials" not in place] == []


def test_every_choice_on_a_form_has_a_word():
    options = {
        option
        for rule in handicap_rules()
        for question in questions_of(rule)
        for each in (question, *question.columns)
        for option in each.options
    }
    assert "gaff" in options
    assert [key for key in options if re.search("[a-z]", key) and not is_message(word(key))] == []

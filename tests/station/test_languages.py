import json
import re
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rules import RuleError, rate
from station.languages import LANGUAGE, part_name, phrase, say, translations
from station.languages.catalog import FIELD
from station.languages.extraction import messages
from tests.boats import boat, pdf_text
from tests.yachts import yacht

OTHERS = pytest.mark.parametrize("language", ["fr", "it"])


@contextmanager
def reading(language):
    token = LANGUAGE.set(language)
    yield
    LANGUAGE.reset(token)


@OTHERS
def test_every_message_is_translated(language):
    """Run `python -m station.languages.extraction`, then fill in the empty entries."""
    assert sorted(messages().keys() - translations(language).keys()) == []


@OTHERS
def test_translations_keep_every_field_figure_and_clause(language):
    def facts(text):
        figures = re.findall(r"\b[A-L]\.\d[\d.]*\d|\d+(?:\.\d+)?|--\w+|`.*?`", FIELD.sub("", text))
        return Counter(figures), sorted(number for number, _ in FIELD.findall(text))

    sentences = {key: text for key, text in translations(language).items() if " " in key}
    assert [key for key, text in sentences.items() if facts(key) != facts(text)] == []


@OTHERS
def test_each_finished_message_finds_its_own_translation(language):
    values = [f"{number}07" for number in range(1, 7)]
    wrong = []
    with reading(language):
        for english, translation in translations(language).items():
            finished, expected = (
                FIELD.sub(lambda field: values[int(field[1])], text)
                for text in (english, translation)
            )
            if say(finished).replace("\xa0", "") != expected.replace("\xa0", ""):
                wrong.append((finished, say(finished)))
    assert wrong == []


def test_messages_within_messages_are_translated_and_names_are_not():
    with reading("it"):
        assert say("The form cannot be completed. Still missing: weight, the measurer's name.") == (
            "Il modulo non può essere completato. Manca: peso, il nome dello stazzatore."
        )
        assert say("t.csv, row 2, SailNo: 'E' is not in the fleet. Correct it.") == (
            "t.csv, riga 2, SailNo: 'E' non è nella flotta. Correggilo."
        )
        assert say(
            "hull: 'dragn' is not one of dragon, scow, centreboarder. Did you mean dragon?"
        ) == ("hull: 'dragn' non è tra dragon, scow, centreboarder. Intendevi dragon?")
        assert say("Sold to Mast and Boom") == "Venduta a Mast and Boom"
        assert phrase("Weigh {0}", "Pass") == "Pesa Pass"
        assert part_name("jib (rig B)") == "fiocco (armo B)"
        assert part_name("Issue") == "Issue"


@pytest.mark.parametrize(
    ("figures", "refusal"),
    [
        (yacht("cim-2026", launched=3), "launched: 3 non è tra 1800 e 2100."),
        (yacht("cim-2026", mainsail="x"), "'x' non è tra bermudan, gaff"),
        (yacht("cim-2026", one_design="x"), "one_design: deve essere true o false; trovato: 'x'."),
        (boat(name="x" * 201), "può avere al massimo 200 lettere"),
    ],
)
def test_a_refused_figure_is_explained_and_its_choices_stay_as_typed(figures, refusal):
    with pytest.raises(RuleError) as error:
        rate(figures)
    with reading("it"):
        assert refusal in say(error.value)


@OTHERS
@given(st.lists(st.sampled_from([*". ,;:{}0\n", " and ", "Rating ", "mm", "7", "é", "{1}"])))
def test_any_text_keeps_its_digits(language, pieces):
    text = "".join(pieces)
    with reading(language):
        assert re.findall(r"\d", say(text)) == re.findall(r"\d", text)


def test_command_refuses_and_prints_in_the_chosen_language_but_json_stays(tenrater, monkeypatch):
    Path("boat.json").write_text(json.dumps(boat(waterline_mm=1.25)))
    assert "Cela ressemble à des mètres" in tenrater("--lang", "fr", "rate", "boat.json", status=2)
    Path("boat.json").write_text(json.dumps(boat(name="Mast")))
    english = tenrater("rate", "boat.json", "--json")
    monkeypatch.setenv("TENRATER_LANG", "it")
    assert tenrater("rate", "boat.json", "--json") == english
    tenrater("rate", "boat.json", "--pdf", "form.pdf")
    text = pdf_text(Path("form.pdf").read_bytes())
    assert "Modulo di stazza e certificato" in text
    assert "Mast" in text

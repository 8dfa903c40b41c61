import json
import pickle
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rules import RuleError, rate
from rules.core.registry import parse_boat
from station.certification import SAILS, Group
from station.errors import StationError
from station.languages import _, joined, say, with_keys
from station.languages.showing import FIELD, translations
from station.measuring import Kind
from station.yachts import Course, rated, read_lines, score
from tests.boats import PLANK, boat, pdf_text
from tests.station.languages.reading import OTHERS, reading
from tests.yachts import yacht


def refusal_of(action, *arguments):
    with pytest.raises((RuleError, StationError)) as error:
        action(*arguments)
    return error.value


@OTHERS
def test_each_finished_message_finds_its_own_translation(language):
    values = [f"{number}07" for number in range(1, 9)]
    wrong = []
    with reading(language):
        for english, translation in translations(language).items():
            expected = FIELD.sub(lambda field: values[int(field[1])], translation)
            if say(_(english, *values)) != expected:
                wrong.append(english)
    assert wrong == []


def test_messages_within_messages_are_translated_and_names_are_not():
    lacking = joined([_("weight"), _("the measurer's name")])
    fleet = [rated(parse_boat(yacht("jch-2023", name="A")))]
    lines = read_lines(b"SailNo,Elapsed\nE,1:00:00", "t.csv")
    with reading("it"):
        assert say(_("The form cannot be completed. Still missing: {0}.", lacking)) == (
            "Il modulo non può essere completato. Manca: peso, il nome dello stazzatore."
        )
        assert say(refusal_of(score, fleet, lines, Course(method="time"))) == (
            "t.csv, riga 2, SailNo: 'E' non è nella flotta. Correggilo."
        )
        misspelt = say(with_keys(str(refusal_of(rate, yacht("cim-2026", origin_class="dragn")))))
        assert re.fullmatch(r"origin_class: 'dragn' non è tra .*\. Intendevi dragon\?", misspelt)
        assert say(_("Sold to {0}", "Mast and Boom")) == "Venduta a Mast and Boom"
        assert say(_("Weigh {0}", "Pass")) == "Pesa Pass"
        assert say(Group(Kind.SAIL, "B").title("jib")) == "fiocco (armo B)"
        assert say(SAILS.title("Issue")) == "Issue"


def test_a_users_text_that_reads_like_ours_stays_as_it_is():
    with reading("fr"):
        assert (say("Issued"), say("Sold to {0}")) == ("Issued", "Sold to {0}")
        assert say(_("Sold to {0}", "{1} {0.real}")) == "Vendu à {1} {0.real}"


def test_a_refusal_crosses_to_another_process_and_its_str_is_english():
    error = pickle.loads(pickle.dumps(StationError(_("Sold to {0}", _("mainsail")))))
    with reading("it"):
        assert (str(error), say(error)) == ("Sold to mainsail", "Venduta a randa")


def test_a_figure_is_named_as_on_the_page_unless_it_is_from_a_file():
    sail = PLANK | {"name": "mainsail", "c": [490, 490, 490, "x", *[490] * 7]}
    error = refusal_of(rate, boat(sails=[sail], waterline_mm=1.25))
    places = [line.partition(":")[0] for line in say(error).splitlines()]
    assert places == ["Waterline length", "mainsail, c3"]
    with reading("it"):
        assert "\nranda, c3: " in say(error)
        keys = [line.partition(":")[0] for line in say(with_keys(str(error))).splitlines()]
    assert keys == ["waterline_mm", "sails[0] (mainsail).c[3]"]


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
        assert refusal in say(with_keys(str(error.value)))


@OTHERS
@given(st.lists(st.sampled_from([*". ,;:{}0\n", " and ", "Rating ", "mm", "7", "é", "{1}"])))
def test_any_text_keeps_its_digits(language, pieces):
    text = "".join(pieces)
    with reading(language):
        assert re.findall(r"\d", say(_("Sold to {0}", text))) == re.findall(r"\d", text)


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

import re

import pytest
from playwright.sync_api import expect

from tests.boats import pdf_text
from tests.web.steps import PAGES, measure, press, upload

_PDFS = """
/boats/1/form.pdf /boats/1/labels.pdf /certificates/1.pdf /events/1/report.pdf
/calibration/print/mat.pdf /yachts/2/calculation.pdf /yachts/3/calculation.pdf
/yachts/4/calculation.pdf
"""
PDFS = _PDFS.split()
# Common in our English, and no word of French or Italian. A boat file's keys stay English.
ENGLISH = re.compile(
    r"(?<![\w.-])(the|and|is|of|with|not|to|for|by|from|this|boat|sail|weight|jib)(?![\w.-])", re.I
)


@pytest.fixture
def station(station_with_sets):
    return station_with_sets


def english_in(client, path):
    answer = client.get(path)
    if path in PDFS:
        return ENGLISH.findall(pdf_text(answer.data))
    spoken = re.findall(r'(?:alt|aria-label|placeholder|data-busy)="(.*?)"', answer.text)
    return ENGLISH.findall(" ".join([*spoken, re.sub(r"<[^>]*>", " ", answer.text)]))


@pytest.mark.parametrize("language", ["fr", "it"])
def test_no_page_or_pdf_is_left_in_english(client, language):
    assert all(english_in(client, path) for path in ("/boats/1", *PDFS))
    client.get(f"/?lang={language}")
    left = {path: words for path in (*PAGES, *PDFS) if (words := english_in(client, path))}
    assert left == {}


def test_browser_language_is_the_default_and_a_choice_overrules_it(client):
    italian = {"Accept-Language": "de,it-CH;q=0.8,en;q=0.5"}
    assert '<html lang="it"' in client.get("/", headers=italian).text
    assert client.get("/photos?lang=fr&boat=GBR+1").location.endswith("/photos?boat=GBR+1")
    assert '<html lang="fr"' in client.get("/", headers=italian).text


def test_work_done_in_french_is_stored_in_english_and_reads_in_italian(page, station):
    press(page, "Français")
    page.get_by_label("Enregistrement").fill("FRA 7")
    page.get_by_label("Votre nom").fill("Jo")
    press(page, "Ajouter le bateau")
    boat_page = page.url
    press(page, "Photographier : grand-voile")
    upload(page, "nothing")
    expect(page.get_by_role("alert")).to_contain_text("Aucune voile n'a été trouvée sur le tapis")
    press(page, "Italiano")
    expect(page.get_by_role("alert")).to_contain_text("Non è stata trovata alcuna vela sul tappeto")
    press(page, "Scatta un'altra foto")
    expect(page.get_by_role("alert")).to_have_count(0)
    measure(page, "mainsail")
    page.get_by_label("c2", exact=True).fill("312,0")
    press(page, "Accetta")
    expect(page.get_by_role("heading", name="Prossimo passo: fiocco")).to_be_visible()
    (sail,) = station.boats.get(int(boat_page.rsplit("/", 1)[1])).figures.sails
    assert (sail.name, sail.c[2]) == ("mainsail", 312)

"""The main job, done by the program that INSTALLED_TENRATER names. `.ci/run` installs one and runs this."""

import os
import re
import subprocess

import pytest
from playwright.sync_api import expect

from station.trials.samples.demo import SUBJECTS
from tests.boats import pdf_text
from tests.web.steps import downloaded, press


@pytest.fixture
def demo_address(tmp_path):
    command = [os.environ["INSTALLED_TENRATER"], "demo", "--port", "0", "--no-browser"]
    apart = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    with subprocess.Popen(command, cwd=tmp_path, env=apart, stdout=subprocess.PIPE) as demo:
        try:
            yield demo.stdout.readline().split()[-1].decode()
        finally:
            demo.terminate()


def test_from_photos_and_a_weighing_to_a_form_in_french(browser, demo_address):
    page, missing = browser.new_page(locale="fr-FR"), []
    page.on("response", lambda answer: answer.status >= 400 and missing.append(answer.url))
    page.goto(demo_address)
    page.get_by_label("Nom du bateau").fill("Ελπίδα Надежда")
    page.get_by_label("Votre nom").fill("Zoë")
    press(page, "Ajouter le bateau")
    for part in ("grand-voile", "foc", "mât", "bôme de grand-voile", "bôme de foc"):
        press(page, f"Photographier\xa0: {part}")
        press(page, f"Utiliser l'image de synthèse\xa0: {part}")
        if part == "grand-voile":
            expect(page.locator("g.stand")).to_have_text("2")
            press(page, f"Utiliser l'image de synthèse\xa0: {part}")
            luff = float(page.get_by_label("guindant", exact=True).input_value())
            assert luff == pytest.approx(SUBJECTS["mainsail"].shape.luff, abs=1.5)
        press(page, "Accepter")
    page.get_by_label("Longueur de flottaison").first.fill("1200,0")
    page.get_by_label("Tirant d'eau").first.fill("680")
    page.keyboard.press("Enter")
    press(page, "Peser le bateau")
    press(page, "Prendre ce poids")
    expect(page.get_by_role("heading", name="Tout est mesuré")).to_be_visible()

    text = pdf_text(downloaded(page, "Télécharger le formulaire"))
    for words in ("Formulaire de mesure", "Ελπίδα Надежда", "Zoë", "5.43 kg", "1200 mm"):
        assert words in text
    area_m2 = float(re.search(r"Surface totale, S (\S+) m²", text)[1])
    assert float(page.locator("#rating").inner_text()) == pytest.approx(
        8 * 1.2 * area_m2, abs=0.005
    )
    assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded", "loaded"]
    assert missing == []

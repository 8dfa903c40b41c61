import json
from pathlib import Path

from tests.boats import PLANK, boat, pdf_text


def test_users_text_stays_text_in_the_pdf(tenrater):
    name = '<b>Ωμέγα & Ярость</b> <img src="x">'
    Path("a.json").write_text(json.dumps(boat(name=name, sails=[PLANK | {"name": "<i>"}])))
    tenrater("rate", "a.json", "--pdf", "a.pdf")
    assert all(
        words in pdf_text("a.pdf")
        for words in (name, "<i> (soft sail)", "A.10.1", "Official measurer")
    )

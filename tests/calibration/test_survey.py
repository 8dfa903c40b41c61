import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from station.measuring import MeasuredSail
from station.store import from_json
from station.trials.benchmark.scenarios import SURVEY_TAPES, SURVEY_VIEWS, TABLE_CLOTH
from station.trials.render.things import Sail, photograph
from station.trials.samples.prints import taped_strips
from tests.scenes import assert_matches_the_drawing


def test_strips_round_a_table_become_a_mat_file(tenrater):
    strips, crosses = taped_strips(seed=3)
    photos = [Path(f"{number}.jpg") for number in range(len(SURVEY_VIEWS))]
    for path, view in zip(photos, SURVEY_VIEWS, strict=True):
        path.write_bytes(photograph([strips], view, floor=TABLE_CLOTH))
    true = {
        pair: round(float(np.hypot(*(crosses[pair[0]] - crosses[pair[1]]))), 0)
        for pair in SURVEY_TAPES
    }

    def survey(distances, status=0):
        tapes = [f"--tape={a}-{b}={mm}" for (a, b), mm in distances.items()]
        return tenrater(
            "calibrate", "table", *photos, *tapes, "-o", "table.json", "--by", "Jo", status=status
        )

    assert "disagree" in survey(true | {(1, 8): true[1, 8] + 10}, status=2)
    assert "Write millimetres" in survey(true | {(1, 9): 75}, status=2)
    assert "do not fix the table's shape" in survey(dict(list(true.items())[:4]), status=2)
    assert "Strip 23" in survey(true | {(1, 23): 900}, status=2)
    assert not Path("table.json").exists()

    survey(true)
    assert json.loads(Path("table.json").read_text())["verified"]["by"] == "Jo"
    sail = replace(Sail(), cloth="black")
    Path("sail.jpg").write_bytes(photograph([strips, sail], floor=TABLE_CLOTH))
    figures = tenrater("sail", "sail.jpg", "--mat", "table.json", "--json")
    assert_matches_the_drawing(from_json(MeasuredSail, figures), sail.shape)
    assert figures["calibration"]["verified"]["method"] == "survey"
    assert not any("unverified" in warning for warning in figures["warnings"])

    lens = tenrater(
        "calibrate", "lens", *photos, "--mat", "table.json", "-o", "lens.json", "--json"
    )
    assert lens["fx"] == pytest.approx(SURVEY_VIEWS[0].focal_px, rel=0.01)
    with_lens = tenrater("sail", "sail.jpg", "--mat", "table.json", "--lens", "lens.json", "--json")
    assert with_lens["calibration"]["lens_profile"]
    assert_matches_the_drawing(from_json(MeasuredSail, with_lens), sail.shape)

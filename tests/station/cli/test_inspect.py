"""`inspect` with no sail named, and under the screen."""

import json
from pathlib import Path

import pytest

from station.trials.benchmark import screening
from tests.three_rigs import figures, photo


@pytest.fixture
def inspect(tenrater):
    Path("boat.json").write_text(json.dumps(figures()))

    def run(name, *more, status=0):
        Path("a.jpg").write_bytes(photo(name))
        return tenrater("inspect", "boat.json", "a.jpg", *more, status=status)

    return run


def test_strict_stays_the_default_and_the_screen_passes_the_certified_sail(inspect):
    strict = inspect("A jib", "--json")
    assert (strict["matched"], strict["verdict"]) == ("jib", "check-by-hand")
    assert len(strict["check_by_hand"]) > 3
    screen = inspect("A jib", "--decision", "screen", "--json")
    assert (screen["matched"], screen["verdict"], screen["check_by_hand"]) == ("jib", "pass", [])
    assert 0 < screen["could_miss_mm"] <= 2.5


def test_a_sail_that_has_grown_is_still_found_and_fails(inspect):
    said = inspect("A main with more roach", "--decision", "screen", "--overlay", "a.png", status=1)
    assert "held against 'mainsail', by the screen rule" in said
    assert Path("a.png").exists()


def test_another_rigs_sail_needs_its_parent_named(inspect):
    refusal = inspect("B jib with a long foot", status=2)
    assert "none of the certified ones" in refusal
    assert "--sail: 'mainsail', 'jib'" in refusal
    assert (
        inspect("B jib with a long foot", "--sail", "JIB", "--json", status=1)["matched"] == "jib"
    )


def test_the_shared_sets_pass_with_no_ruler_and_no_render_passes_three_millimetres_more(shared):
    sets = screening.screen_folder(shared / "renders")
    for name in ("sail-four", "sail-pair", "sail-rigged-pair", "spar-four"):
        assert sets[name]["legal_passed"] == sets[name]["legal"] > 0, name
    assert [(each["tightened"] > 0, each["tightened_passed"]) for each in sets.values()] == [
        (True, 0)
    ] * len(sets)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_sail_laid_anew_passes_and_neither_an_enlarged_one_nor_a_wide_b_sail_does(seed):
    tally = screening.one_seed(seed)
    passed = [tally[f"{key}_passed"] for key in ("legal", "enlarged", "other_rigs", "tightened")]
    assert passed == [1, 0, 0, 0]

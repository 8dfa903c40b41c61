"""The stable Python interface."""

import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import station as tenrater_station
from station import MeasuredSail, MeasuredSpar, StationError, measure_sail, measure_spar
from station.store import as_json
from tests.scenes import MAINSAIL_FIGURES, photo_of
from tests.station.sets import leave_c3_to_a_ruler, pair

MANUAL = (Path(__file__).parents[3] / "docs/commands.md").read_text("utf-8")


def saved(name, photo):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(photo)
    return name


def test_the_manuals_example_runs(tenrater, capsys):
    tenrater("mat")
    Path("mat.json").rename("club-mat.json")
    for name, photo in pair():
        saved(f"fleet/GBR 7/{name}", photo)
    saved("fleet/GBR 8/empty.jpg", photo_of("nothing"))
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.S)[1], {})
    first, second = capsys.readouterr().out.splitlines()
    assert re.fullmatch(r"GBR 7: \d{6} mm², c0 (379\.[5-9]|380\.[0-4]) ± 0\.\d", first)
    assert second.startswith("GBR 8: refused. No sail was found")


def test_the_manual_lists_the_stable_names():
    listed = re.search(r"^\| `station` \| (.*) \|$", MANUAL, re.M)[1]
    assert sorted(re.findall(r"`(\w+)`", listed)) == tenrater_station.__all__


def test_a_sail_and_a_spar_are_what_the_commands_give(tenrater):
    sail = measure_sail(saved("sail.jpg", photo_of("mainsail")), overlay="seen.jpg")
    assert isinstance(sail, MeasuredSail)
    assert sail.unrounded.c == pytest.approx(MAINSAIL_FIGURES["c"], abs=1)
    assert as_json(sail) == tenrater("sail", "sail.jpg", "--json")
    assert Path("seen.jpg").read_bytes().startswith(b"\xff\xd8")
    spar = measure_spar([Path(saved("mast.jpg", photo_of("mast")))], deck_mm=60.5)
    assert isinstance(spar, MeasuredSpar)
    assert (len(spar.m), spar.m[0], spar.length_mm) == (11, 16, pytest.approx(2260, abs=2))


@pytest.mark.parametrize(
    ("photos", "options", "cause"),
    [
        ([], {}, "0 photos were given"),
        ("missing.jpg", {}, "Cannot read missing.jpg"),
        (".", {}, "is a folder"),
        ("text.jpg", {"groove_mm": True}, "'True' is not a number"),
        ("text.jpg", {}, "not a photo"),
        ("text.jpg", {"mat": "text.jpg"}, "not valid TOML"),
        ("text.jpg", {"overlay": "text.jpg"}, "would be overwritten"),
        ("text.jpg", {"luff": "left"}, "luff: 'left' is not one of straighter, curved"),
        ("text.jpg", {"groove_mm": -2}, "groove_mm: -2 is outside 0 to 15"),
        ("text.jpg", {"groove_mm": float("nan")}, "groove_mm: 'nan' is not a number"),
    ],
)
def test_every_refusal_is_a_station_error(tenrater, photos, options, cause):
    saved("text.jpg", b"words")
    with pytest.raises(StationError, match=cause):
        measure_sail(photos, **options)


def test_a_guess_is_never_handed_over_as_a_figure(tenrater, monkeypatch):
    leave_c3_to_a_ruler(monkeypatch)
    with pytest.raises(StationError, match="disagrees, at c3"):
        measure_sail(saved("sail.jpg", photo_of("mainsail")))


@pytest.mark.parametrize("deck_mm", [Decimal(60), Decimal("6E1"), Fraction(60), np.int64(60), "60"])
def test_a_length_may_be_any_kind_of_number(tenrater, deck_mm):
    spar = measure_spar(saved("mast.jpg", photo_of("mast")), deck_mm=deck_mm)
    assert 200 * (len(spar.m) - 1) + spar.E == pytest.approx(2260 - 60, abs=2)


def test_an_overlay_replaces_an_overlay_but_never_a_photo(tenrater):
    photo = photo_of("mast")
    with pytest.raises(StationError, match="is a camera's photo"):
        measure_spar(saved("mast.jpg", photo), overlay=saved("other.jpg", photo))
    assert Path("other.jpg").read_bytes() == photo
    measure_spar("mast.jpg", overlay="seen.jpg")
    first = Path("seen.jpg").read_bytes()
    measure_spar("mast.jpg", overlay="seen.jpg", deck_mm=60)
    assert Path("seen.jpg").read_bytes() != first

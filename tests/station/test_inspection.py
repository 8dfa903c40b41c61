"""Rendered sails against certificates worked from the drawn shapes."""

import csv
import io
import json
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from rules.core.rounding import whole
from station import measuring
from station.errors import StationError
from station.event_reports import report_csv, report_pdf
from station.inspections import limits_of
from station.render.shapes import SailShape
from station.render.things import Sail
from station.samples import cases
from tests.boats import boat, pdf_text
from tests.scenes import BORDERLINE, MAINSAIL_FIGURES, NOMINAL, photo_of, scene

FULL = SailShape()


def certified(shape):
    truth = {key: [whole(value) for value in values] for key, values in shape.truth().items()}
    return {"name": "main"} | truth | {"E": truth["E"][0], "luff_mm": truth["luff_mm"][0]}


def inspected(photo, certificate):
    return measuring.sail(NOMINAL, photo, {"certified": limits_of(certificate)}).figures[
        "inspection"
    ]


@pytest.mark.parametrize("seed", [0, 1, 3, 4])
def test_certified_sail_never_fails_its_own_certificate(seed):
    case = cases.real_sail(seed)
    assert inspected(case.photo(), certified(case.subject.shape))["verdict"] != "fail"


def test_own_certificate_of_a_sail_whose_clew_is_below_its_tack():
    shape = replace(FULL, clew=(389, -45))
    assert inspected(scene(Sail(shape)), certified(shape))["verdict"] != "fail"


def test_three_millimetres_smaller_passes_and_three_too_much_at_one_width_fails():
    smaller = replace(FULL, luff=2080, clew=(383, 17), head_width=18)
    assert inspected(scene(Sail(smaller)), certified(FULL))["verdict"] == "pass"
    tight = certified(FULL)
    tight["c"][5] -= 3
    result = inspected(scene(Sail(FULL)), tight)
    assert [line["symbol"] for line in result["lines"] if line["verdict"] == "fail"] == ["c5"]
    assert result["excess_mm"]["c5"] == pytest.approx(3, abs=0.7)


def test_deep_foot_passes_on_a_small_sail_by_sliding_and_fails_on_a_full_one():
    deep = replace(FULL, foot_round=52)
    small = inspected(
        scene(Sail(replace(deep, luff=1500, clew=(370, 20), roach=35))), certified(FULL)
    )
    assert (small["verdict"], small["shift_mm"]) == ("pass", pytest.approx(30, abs=2))
    assert inspected(scene(Sail(deep)), certified(FULL))["verdict"] == "fail"


def test_inspect_command(tenrater):
    Path("sail.jpg").write_bytes(photo_of("mainsail"))
    for change, status, verdict in ((3, 0, "pass"), (-3, 1, "fail")):
        sail = {"name": "main", "luff_mm": 2108, "E": 91} | {
            k: [v + change * (k == "c" or change > 0) for v in MAINSAIL_FIGURES[k]] for k in "ch"
        }
        Path("boat.json").write_text(json.dumps(boat(sails=[sail])))
        result = tenrater(
            "inspect",
            "boat.json",
            "--sail",
            "Main",
            "sail.jpg",
            "--overlay",
            "a.png",
            "--json",
            status=status,
        )
        assert (result["verdict"], result["excess_mm"]["LP"]) == (
            verdict,
            pytest.approx(-change, abs=0.2),
        )
    assert "Its sails are: main" in tenrater(
        "inspect", "boat.json", "--sail", "jib", "sail.jpg", status=2
    )


@pytest.fixture
def entry_id(station):
    mast = {"name": "mast", "kind": "mast", "length_mm": 2264, "ends": [17, 11]}
    figures = boat(
        registration="GBR 7",
        name="=1+1",
        weight_kg=5.43,
        sails=[{"name": "main"} | BORDERLINE],
        spars=[mast],
    )
    certificate = station.certificates.from_paper(figures, date(2020, 1, 1), "Jo")
    return station.events.enter(station.events.add("Nationals", "Jo"), certificate.id, "Jo")


@pytest.mark.parametrize(
    ("kg", "verdict"), [("5.48", "pass"), ("5.484", "pass"), ("5.485", "fail"), ("4", "pass")]
)
def test_weight_may_be_five_hundredths_over(station, entry_id, kg, verdict):
    station.inspections.weigh(entry_id, kg, "Jo")
    assert station.events.entry(entry_id).item("weight").verdict == verdict


def test_ruler_decides_and_every_attempt_stays(station, entry_id):
    inspections = station.inspections
    attempt = inspections.photograph(entry_id, "sails/main", ("a", photo_of("mainsail")), {}, "Jo")
    assert inspections.attempt(attempt)["verdict"] == "check-by-hand"
    lines = station.measurements.get(1).figures["inspection"]["lines"]
    exact = {line["symbol"]: str(line["limit_mm"]) for line in lines if line["verdict"] != "pass"}
    with pytest.raises(StationError, match="is empty"):
        inspections.by_ruler(attempt, {}, "Jo")
    inspections.by_ruler(attempt, exact | {"c0": "380.5"}, "Jo")
    inspections.by_ruler(attempt, exact, "Jo")
    inspections.photograph(entry_id, "spars/mast", ("a", photo_of("mast")), {}, "Jo")
    entry = station.events.entry(entry_id)
    assert (entry.verdict, entry.remaining) == ("not-checked", ["weight", "flotation"])
    rows = list(csv.DictReader(io.StringIO(report_csv(station, 1).decode("utf-8-sig"))))
    assert [row["Verdict"] for row in rows[:5]] == [
        "check-by-hand",
        "fail",
        "pass",
        "pass",
        "not-checked",
    ]
    assert rows[0]["Boat"] == "'=1+1"
    assert all(
        words in pdf_text(report_pdf(station, 1))
        for words in ("c0 381 of 380", "FAIL", "print not verified")
    )


def test_spar_over_its_certificate_fails():
    for spar, over in (
        ({"length_mm": 2250, "ends": [16, 10]}, "length"),
        ({"m": [16, 14, *[16] * 10], "E": 64}, "m1"),
    ):
        lines = measuring.spar(NOMINAL, photo_of("mast"), {"certified": spar}).figures[
            "inspection"
        ]["lines"]
        assert [line["symbol"] for line in lines if line["verdict"] == "fail"] == [over]


def test_withdrawn_certificate_clears_nobody(station, entry_id):
    station.certificates.withdraw(1, "Hull altered", "Office")
    assert station.events.entry(entry_id).verdict == "fail"


def test_a_hull_is_entered_once_and_on_one_certificate(station):
    first, second = (
        station.certificates.from_paper(boat(registration="GBR 7"), date(2020, 1, 1), "Jo").id
        for _ in range(2)
    )
    event, other_event = (station.events.add(name, "Jo") for name in ("Nationals", "Worlds"))
    entered = station.events.enter(event, first, "Jo")
    assert station.events.enter(event, first, "Jo") == entered
    with pytest.raises(StationError, match="certificate 1 is already entered"):
        station.events.enter(event, second, "Jo")
    assert station.events.enter(other_event, second, "Jo") != entered
    station.events.take_off(entered, "Jo")
    assert station.events.entry(station.events.enter(event, second, "Jo")).certificate.serial == 2

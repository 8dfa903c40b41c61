import csv
import io

import pytest

from rules.ten_rater.fit import Verdict
from rules.ten_rater.screen import Decision
from station.errors import StationError
from station.inspection import Check
from station.measuring import Options
from tests.boats import boat, on_paper, pdf_text
from tests.scenes import BORDERLINE, MAINSAIL_FIGURES
from tests.station.sets import GUESS_MM, leave_c3_to_a_ruler, one_photo

AS_RELEASED = [Check.SAILS, Check.SPARS, Check.WEIGHT, Check.FLOTATION]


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
    certificate = on_paper(station, figures)
    event = station.events.add("Nationals", "Jo", Decision.STRICT, AS_RELEASED)
    return station.events.enter(event, certificate.id, "Jo")


@pytest.mark.parametrize(
    ("kg", "verdict"), [("5.48", "pass"), ("5.484", "pass"), ("5.485", "fail"), ("5.16", "pass")]
)
def test_weight_may_be_five_hundredths_over(station, entry_id, kg, verdict):
    station.attempts.weigh(entry_id, kg, "Jo")
    assert station.events.entry(entry_id).item("weight").verdict == verdict


@pytest.mark.parametrize("kg", ["0.543", "4.53", "5.15"])
def test_a_weight_far_under_is_questioned_and_can_be_confirmed(station, entry_id, kg):
    station.attempts.weigh(entry_id, kg, "Jo")
    weight = station.events.entry(entry_id).item("weight")
    assert (weight.verdict, "far under" in weight.last.found) == ("check-by-hand", True)
    station.attempts.confirm_weight(weight.last.id, "Jo")
    assert station.events.entry(entry_id).item("weight").verdict == "pass"


def test_a_stale_page_cannot_confirm_a_weight_over_a_failure(station, entry_id):
    for kg in ("0.543", "5.6"):
        station.attempts.weigh(entry_id, kg, "Jo")
    for attempt in (1, 2):
        with pytest.raises(StationError, match="no longer the last"):
            station.attempts.confirm_weight(attempt, "Jo")


def test_ruler_decides_and_every_attempt_stays(station, entry_id):
    attempts = station.judging
    attempt = attempts.photograph(entry_id, "sails/main", one_photo(), Options(), "Jo")
    assert attempt.verdict is Verdict.CHECK_BY_HAND
    lines = attempt.comparison.lines
    exact = {line.symbol: str(line.limit_mm) for line in lines if line.verdict is not Verdict.PASS}
    with pytest.raises(StationError, match="is empty"):
        attempts.by_ruler(attempt.id, {}, "Jo")
    attempts.by_ruler(attempt.id, exact | {"c0": "380.5"}, "Jo")
    attempts.by_ruler(attempt.id, exact | {"c0": "380"}, "Jo")
    attempts.photograph(entry_id, "spars/mast", one_photo("mast"), Options(), "Jo")
    entry = station.events.entry(entry_id)
    assert (entry.verdict, entry.remaining) == (Verdict.NOT_CHECKED, ["weight", "flotation"])
    rows = list(csv.DictReader(io.StringIO(station.reports.as_csv(1).decode("utf-8-sig"))))
    assert [row["Verdict"] for row in rows[:5]] == [
        "check-by-hand",
        "fail",
        "pass",
        "pass",
        "not-checked",
    ]
    assert rows[0]["Boat"] == "'=1+1"
    assert all(
        words in pdf_text(station.reports.as_pdf(1))
        for words in ("c0 381 of 380", "FAIL", "print not verified")
    )


def test_withdrawn_certificate_clears_nobody(station, entry_id):
    station.issuing.withdraw(1, "Hull altered", "Office")
    assert station.events.entry(entry_id).verdict is Verdict.FAIL


def test_a_hull_is_entered_once_and_on_one_certificate(station):
    first, second = (on_paper(station, boat(registration="GBR 7")).id for _ in range(2))
    event, other_event = (station.events.add(name, "Jo") for name in ("Nationals", "Worlds"))
    entered = station.events.enter(event, first, "Jo")
    assert station.events.enter(event, first, "Jo") == entered
    with pytest.raises(StationError, match="certificate 1 is already entered"):
        station.events.enter(event, second, "Jo")
    assert station.events.enter(other_event, second, "Jo") != entered
    station.events.take_off(entered, "Jo")
    assert station.events.entry(station.events.enter(event, second, "Jo")).certificate.serial == 2


def test_an_inspection_does_not_quote_it(station, monkeypatch):
    leave_c3_to_a_ruler(monkeypatch)
    figures = boat(registration="GBR 7", sails=[{"name": "main"} | MAINSAIL_FIGURES])
    certificate = on_paper(station, figures)
    entry = station.events.enter(station.events.add("Nationals", "Jo"), certificate.id, "Jo")
    attempts = station.judging
    first = attempts.photograph(entry, "sails/main", one_photo(), Options(), "Jo")
    found = first.found
    assert (found.startswith("Left to a ruler: c3"), str(GUESS_MM) in found) == (True, False)
    assert attempts.by_ruler(first.id, {"c3": "277"}, "Jo").verdict is Verdict.PASS

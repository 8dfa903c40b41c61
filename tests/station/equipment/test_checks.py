from datetime import datetime

from station.station import Station
from tests.scenes import photo_of


def test_daily_check_holds_for_its_day(tmp_path):
    now = [datetime.fromisoformat("2026-05-01T09:00+02:00")]
    station = Station(tmp_path, clock=lambda: now[0])
    station.daily_check.make(photo_of("check piece"), 500, "Jo")
    assert station.checks.length_warning() is None
    now[0] = datetime.fromisoformat("2026-05-02T09:00+02:00")
    assert station.checks.length_warning() == "No check piece was measured on 2026-05-02."

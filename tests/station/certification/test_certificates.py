from datetime import date, datetime

import pytest

from station.certification import State, label_sheet
from station.errors import StationError
from station.station import Station
from tests.boats import added as add
from tests.boats import pdf_text

MEASURED = date(2026, 3, 1)


@pytest.fixture
def now():
    return [datetime.fromisoformat("2026-04-15T10:00+00:00")]


@pytest.fixture
def station(tmp_path, now):
    return Station(tmp_path, clock=lambda: now[0])


def issue(station, certificate, received=MEASURED):
    station.issuing.issue(certificate.id, received, "Office")
    return station.certificates.get(certificate.id)


def certify(station, number, replaces=None):
    return issue(station, station.issuing.complete(number, MEASURED, replaces, "Jo"))


def states(station, number):
    return [each.state for each in station.certificates.of_boat(number)]


def test_four_week_limit(station):
    completed = station.issuing.complete(add(station), MEASURED, None, "Jo")
    with pytest.raises(StationError, match="had to arrive by 2026-03-29"):
        issue(station, completed, date(2026, 3, 30))
    assert issue(station, completed, date(2026, 3, 29)).valid


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"waterline_mm": 1251}, "fails H.2"),
        ({"weight_kg": None}, "weight"),
        ({"owner": ""}, "owner"),
    ],
)
def test_unfit_boat_cannot_be_completed(station, changes, message):
    with pytest.raises(StationError, match=message):
        station.issuing.complete(add(station, **changes), MEASURED, None, "Jo")


def test_issued_certificate_never_changes_and_a_correction_replaces_it(station):
    number = add(station)
    first = certify(station, number)
    pdf = station.archive.get(first.steps[-1].pdf)
    station.details.set(number, {"waterline_mm": "1240"}, 99, "Jo")
    certify(station, number)
    assert states(station, number) == [State.ISSUED, State.ISSUED]  # A.12.1 c
    certify(station, number, replaces=1)
    assert states(station, number) == [State.REPLACED, State.ISSUED, State.ISSUED]
    again = station.certificates.get(first.id)
    assert (again.boat.figures.waterline_mm, station.papers.certificate_form(again)) == (
        1250,
        pdf,
    )
    with pytest.raises(StationError, match="cannot be issued"):
        issue(station, again)


def test_new_owner_ends_it_and_the_renewal_keeps_the_first_date(station, now):
    number = add(station)
    certify(station, number)
    with pytest.raises(StationError, match="change of owner"):
        station.details.set(number, {"owner": "Lee"}, 99, "Jo")
    station.details.set(number, {"waterline_mm": "1100"}, 99, "Jo")  # A draft in progress.
    now[0] = datetime.fromisoformat("2028-06-01T10:00+00:00")
    station.registry.change_owner(number, "Lee", "FRA 2", "Office")
    assert states(station, number) == [State.OWNER_CHANGED, State.RENEWAL]
    renewed = issue(station, station.certificates.of_boat(number)[1], date(2028, 6, 1))
    text = pdf_text(station.archive.get(renewed.steps[-1].pdf))
    assert all(
        words in text
        for words in (
            "FRA 2",
            "Lee",
            "Issued 2028-06-01 by Office",
            "measurement 2026-03-01 by Jo",
            "Hull first certified 2026-04-15",
            "1250 mm",
        )
    )
    draft = station.boats.get(number).figures
    assert (draft.waterline_mm, draft.owner, draft.first_certified) == (
        1100,
        "Lee",
        date(2026, 4, 15),
    )


def test_withdrawal_needs_a_reason_and_is_final(station):
    certificate = certify(station, add(station))
    with pytest.raises(StationError, match="reason"):
        station.issuing.withdraw(certificate.id, "", "Office")
    station.issuing.withdraw(certificate.id, "Hull altered", "Office")
    assert station.certificates.valid_hulls() == []


def test_numbers_run_from_one_and_stay_with_their_hull(station):
    assert station.registry.next_number("gbr") == "GBR 1"
    certify(station, add(station))
    assert station.registry.next_number("GBR") == "GBR 8"
    with pytest.raises(StationError, match="A.8.3"):
        station.issuing.complete(add(station, registration="gbr7"), MEASURED, None, "Jo")


def test_labels(station):
    text = pdf_text(label_sheet(station.boats.get(add(station)), MEASURED))
    assert all(words in text for words in ("0.980 m²", "2026-03-01"))

import io
import zipfile
from pathlib import Path

import pytest

from station.errors import StationError
from station.inspection import Check
from station.store import problems
from tests.boats import added, certified, fit_to_certify, on_paper, pdf_text
from tests.released.using import members, pages_of, tables
from tests.station.sets import one_photo, photographed


def send(sender, receiver, boat_id=1, **options):
    return receiver.transfer.import_boat(
        sender.transfer.export_boat(boat_id).data, "Ann", **options
    )


def states(station, boat_id=1):
    return [each.state for each in station.certificates.of_boat(boat_id)]


def recertify(station, kg):
    station.details.weigh(1, kg, "Bo")
    return certified(station, 1, replaces=1)


@pytest.fixture
def abroad(station, other):
    """The other station, once it has a boat that was certified here."""
    certified(station)
    assert send(station, other).outcome == "new"
    return other


def test_a_boat_certified_again_elsewhere_comes_back(station, abroad):
    stale = station.transfer.export_boat(1).data
    added(station, registration="GBR 8")
    station.details.weigh(
        2, "6", "Jo"
    )  # So that the two stations number their weighings differently.
    recertify(abroad, "5.8")
    with pytest.raises(StationError, match="needs the station's own computer"):
        send(abroad, station, may_issue=False)
    assert (send(abroad, station).outcome, states(station)) == ("extended", ["replaced", "issued"])
    assert str(station.weighings.get(station.boats.get(1).sources.weighing).kg) == "5.80"
    assert abroad.keys.fingerprint in station.certificates.get(2).provenance.words
    assert station.certificates.get(1).provenance.words == "Signed by this station."
    before = tables(station.database.path)
    assert {send(abroad, station).outcome, station.transfer.import_boat(stale).outcome} == {
        "unchanged"
    }
    assert (tables(station.database.path), send(station, abroad).outcome) == (before, "unchanged")


def test_photos_taken_at_either_station_are_no_divergence(station, abroad):
    photographed(station, 1, one_photo("nothing"), by="Jo")
    photographed(abroad, 1, one_photo("nothing"), by="Bo")
    abroad.issuing.withdraw(1, "Hull altered", "Bo")
    assert (send(abroad, station).outcome, states(station)) == ("extended", ["withdrawn"])
    assert [each.by for each in station.measurements.of_boat(1)] == ["Bo", "Jo"]


def test_the_same_end_recorded_at_both_is_no_divergence(station, abroad):
    station.issuing.withdraw(1, "Hull altered", "Jo")
    abroad.issuing.withdraw(1, "Sunk", "Bo")
    assert send(abroad, station).outcome == "unchanged"


def test_histories_that_diverged_are_both_kept_until_one_is_chosen(station, abroad):
    event = station.events.add("Open", "Jo", checks=[Check.DRAUGHT])
    entry = station.events.enter(event, recertify(station, "5.6").id, "Jo")
    station.attempts.answer(entry, {}, "Jo", all_yes=True)
    assert station.board.page(event).counts == {"pass": 1}
    recertify(abroad, "5.8")
    rival = send(abroad, station)
    assert (rival.outcome, states(station, rival.boat.id)) == (
        "diverged",
        ["replaced", "set-aside"],
    )
    assert (send(abroad, station).boat.id, station.board.page(event).counts) == (
        rival.boat.id,
        {"begun": 1},
    )
    assert [[c.change for c in line.changes] for line in station.choices.lines(1)] == [
        ["Weight 5.60 kg (typed)"],
        ["Weight 5.80 kg (typed)"],
    ]
    station.choices.choose(rival.boat.id, "Jo")
    (boat,), (hull,) = station.boats.find(), station.certificates.valid_hulls()
    assert (str(boat.figures.weight_kg), hull.boat_id) == ("5.80", rival.boat.id)
    assert (station.board.page(event).counts, send(station, abroad, boat.id).outcome) == (
        {"fail": 1},
        "unchanged",
    )
    station.choices.choose(1, "Jo")
    assert (states(station), station.choices.waiting()) == (["replaced", "issued"], [])
    assert send(abroad, station).outcome == "unchanged"


def test_a_scanned_boat_gets_its_whole_history_and_keeps_its_entry(station, other):
    scanned = other.scanning.take_in(certified(station).issue.seal, "Ann").certificate
    entry = other.events.enter(other.events.add("Open", "Ann"), scanned.id, "Ann")
    other.attempts.weigh(entry, "5.5", "Ann")
    assert states(station, send(other, station).boat.id) == ["issued"]
    whole = send(station, other)
    (boat,), kept = other.boats.find(), other.events.entry(entry)
    assert (whole.outcome, boat.figures.checklist.monohull) == ("extended", "pass")
    assert (kept.certificate.state, kept.item("weight").verdict) == ("issued", "pass")


def test_a_register_hands_over_every_certificate(station, other, tenrater, measured):
    certified(station)
    on_paper(station, fit_to_certify(registration="GBR 8"))
    photographed(station, 2, one_photo())
    export = ("export", "--all", "-o", "all.zip", "--data", station.folder, "--json")
    assert tenrater(*export)["boats"] == 2
    assert Path("all.zip").stat().st_size < 200_000
    assert tenrater("verify", "all.zip", "--json")["signed_by"] == station.keys.fingerprint

    def outcomes():
        return [
            b["outcome"]
            for b in tenrater("import", "all.zip", "--data", other.folder, "--json")["boats"]
        ]

    assert (outcomes(), problems(other.database, other.archive)) == (["new", "new"], [])
    assert other.papers.certificate_form(
        other.certificates.get(1)
    ) == station.papers.certificate_form(station.certificates.get(1))
    with pytest.raises(StationError, match="main of GBR 7.*stayed at the station"):
        other.overlays.get(1)
    certified(station, 2, replaces=1)
    tenrater(*export)
    assert (outcomes(), states(other)) == (["extended", "unchanged"], ["replaced", "issued"])
    assert (send(station, other, 2).words, other.overlays.get(1)) == (
        "Files put back: 2.",
        station.overlays.get(2),
    )


def test_a_register_with_a_boat_taken_out_is_refused(station, other):
    certified(station)
    files = members(io.BytesIO(station.transfer.export_register()[0].data))
    files["register.json"] = files["register.json"].replace(b'"boats": [', b'"boats": [], "was": [')
    with zipfile.ZipFile(forged := io.BytesIO(), "w") as packed:
        for name, data in files.items():
            packed.writestr(name, data)
    with pytest.raises(StationError, match="signature does not hold"):
        other.transfer.import_register(forged.getvalue())


def test_shared_packages_of_the_first_format(shared, station, tenrater):
    def imported(name):
        file = shared / f"cases/packages/boat-{name}.zip"
        return tenrater("import", file, "--data", station.folder, "--json")["outcome"]

    names = ("first", "recertified", "first", "recertified")
    assert list(map(imported, names)) == ["new", "extended", "unchanged", "unchanged"]
    assert (states(station), station.certificates.get(2).boat.rating.headline) == (
        ["replaced", "issued"],
        "9.81",
    )
    assert imported("weight-edited") == "diverged"


def test_an_unsigned_import_says_so_wherever_something_rests_on_it(shared, station):
    station.transfer.import_boat((shared / "cases/packages/boat-weight-edited.zip").read_bytes())
    station.attempts.weigh(
        station.events.enter(station.events.add("Open", "Jo"), 1, "Jo"), "6.9", "Jo"
    )
    paths = "/ /boats/1 /boats/1/certificates /certificates/1 /events/1 /entries/1 /attempts/1"
    with pages_of(station.folder) as client:
        shown = {path: client.get(path).text for path in (*paths.split(), "/events/1/report.csv")}
    shown["report"] = pdf_text(station.reports.as_pdf(1))
    assert [
        where for where, text in shown.items() if not ("unsigned" in text and "imported" in text)
    ] == []


@pytest.mark.parametrize("trusted", [True, False])
def test_a_trusted_stations_withdrawal_holds_whichever_history_counts(station, abroad, trusted):
    if trusted:
        abroad.keys.trust(station.keys.fingerprint, "Registrar", "Bo")
    code = station.certificates.get(1).issue.seal
    abroad.details.set(1, {"name": "Wren"}, 99, "Bo")
    station.details.weigh(1, "6", "Jo")
    station.issuing.withdraw(1, "Hull altered", "Jo")
    assert send(station, abroad).outcome == "diverged"
    assert abroad.scanning.look_up(code).standing == ("replaced" if trusted else "disputed")
    abroad.choices.choose(1, "Bo")
    assert abroad.certificates.get(1).valid != trusted


def test_choosing_a_scan_again_does_not_revive_it(station, other):
    other.keys.trust(station.keys.fingerprint, "Registrar", "Bo")
    other.scanning.take_in(certified(station).issue.seal, "Bo")
    station.issuing.withdraw(1, "Hull altered", "Jo")
    send(station, other)
    other.choices.choose(1, "Bo")
    assert (states(other), other.certificates.valid_hulls()) == (["withdrawn"], [])


def test_a_file_that_is_older_than_a_scan_is_no_divergence(station, other):
    certified(station)
    stale = station.transfer.export_boat(1).data
    scanned = other.scanning.take_in(recertify(station, "5.8").issue.seal, "Bo").certificate
    entry = other.events.enter(other.events.add("Open", "Bo"), scanned.id, "Bo")
    taken = other.transfer.import_boat(stale)
    assert (taken.outcome, states(other, taken.boat.id)) == ("extended", ["replaced", "scanned"])
    assert other.transfer.import_boat(stale).outcome == "unchanged"
    assert (send(station, other).outcome, other.choices.waiting()) == ("extended", [])
    assert other.events.entry(entry).certificate.state == "issued"


def test_a_paper_under_a_hulls_former_number_waits_for_a_choice(station, other):
    paper = on_paper(other, fit_to_certify())
    station.registry.change_owner(certified(station).boat.id, "Bob", "FRA 77", "Jo")
    station.issuing.issue(2, station.database.today(), "Jo")
    other.scanning.take_in(station.certificates.get(2).issue.seal, "Bo")
    whole = send(station, other).boat
    assert (
        [each.id for each in other.choices.waiting()],
        other.certificates.get(paper.id).valid,
    ) == ([whole.id], False)

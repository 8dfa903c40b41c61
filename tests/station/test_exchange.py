import io
import json
import re
import zipfile
from datetime import date
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scale.simulator import Simulator, settling_to
from station.certificate_forms import certificate_form
from station.errors import StationError
from station.exchange import package
from station.exchange.transfer import export_boat, import_boat
from station.exchange.verification import problems, rating_text
from station.station import Station
from tests.boats import boat
from tests.scenes import photo_of
from tests.waiting import eventually
from vision import VisionError

FORMAT_1 = Path(__file__).parent / "stores/package-1.zip"


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    station = Station(tmp_path_factory.mktemp("first"))
    station.calibrations.verify_print(2400, 750, None, "Jo")
    number = station.boats.add(boat(registration="GBR 7", owner="Kim", draught_mm=600), "Jo").id
    for kind, part, photo in (
        ("sail", {"name": "main"}, "mainsail"),
        ("spar", {"name": "mast", "kind": "mast"}, "mast"),
    ):
        taken = station.measurements.take(number, kind, part, ("a.jpg", photo_of(photo)), {}, "Jo")
        station.measurements.accept(taken.id, {"c2": "312"}, "Jo")
    for name in ("jib", "main boom"):
        station.boats.remove_part(number, "sails", name, "Jo")
    with Simulator("generic-st-gs", settling_to(5.425, 0)) as scale:
        station.weighings.start(scale.port)
        eventually(lambda: station.weighings.watcher.snapshot().weighing)
        station.weighings.weigh(number, "Jo")
        station.close()
    made = station.certificates.complete(number, date.today(), None, "Jo")
    station.certificates.issue(made.id, date.today(), "Office", partial(certificate_form, station))
    return export_boat(station, number)


def forged(data, change):
    """As someone who also mends the hashes would."""
    opened = package.unpacked(data)
    files = {name: opened.file(name) for name in package.files_named(opened.records)}
    change(opened.records, files)
    return package.packed(opened.records, files)


def test_another_station_takes_it_whole_under_its_own_numbers(exported, station, tenrater):
    station.calibrations.verify_print(2401, 750, None, "Lee")
    other = station.boats.add(boat(name="Other"), "Lee").id
    station.measurements.take(other, "sail", {"name": "x"}, ("b", photo_of("nothing")), {}, "Lee")
    imported = import_boat(station, exported)
    measurement = station.measurements.get(imported.source("sails", "main")["measurement"])
    assert station.measurements.original(measurement.id) == photo_of("mainsail")
    assert (measurement.mat_id, station.calibrations.in_use()["mat_id"]) == (2, 1)
    assert station.certificates.issued_pdf(station.certificates.valid_for("7")[0]).startswith(
        b"%PDF"
    )
    with pytest.raises(StationError, match="already here"):
        import_boat(station, exported)
    tenrater("export", "gbr7", "-o", "again.zip", "--data", station.folder)
    assert tenrater("verify", "again.zip", "--json")["measurements"] == 2
    assert tenrater("import", "again.zip", "--data", "third", "--json")["boat"] == "GBR 7"


def narrower_everywhere(records, _):
    """Every record of c3 agrees with the forgery. Only the photo does not."""
    figures = records["measurements"][0]["figures"]
    figures["c"][3] -= 2
    figures["unrounded"]["c"][3] -= 2
    for revision in records["revisions"][1:]:
        revision["figures"]["sails"][0]["c"][3] -= 2
    records["ratings"] = [rating_text(revision["figures"]) for revision in records["revisions"]]


def narrower_on_the_form(records, _):
    records["revisions"][-1]["figures"]["sails"][0]["c"][3] -= 2
    records["ratings"][-1] = rating_text(records["revisions"][-1]["figures"])


FORGERIES = {
    "the photo gives": narrower_everywhere,
    "but its photo gave": narrower_on_the_form,
    "does not match its hash": lambda r, files: files.update(
        {r["measurements"][0]["photo"]: photo_of("nothing")}
    ),
    "is missing": lambda r, files: files.pop(r["measurements"][0]["photo"]),
    "rating works out at": lambda r, _: r["revisions"][-1]["figures"].update(waterline_mm=1200),
    "raw frames": lambda r, _: r["weighings"][0].update(kg="5.53"),
}


@pytest.mark.parametrize("finding", FORGERIES)
def test_verify_catches_it(exported, tenrater, finding):
    Path("boat.zip").write_bytes(forged(exported, FORGERIES[finding]))
    assert finding in " ".join(tenrater("verify", "boat.zip", "--json", status=1)["problems"])


def by_another_version(change_mm, half_width_mm):
    """That version read c3 so much narrower, with this interval."""

    def change(records, _):
        measurement = records["measurements"][0]
        measurement["software"], figures = "0.1.5", measurement["figures"]
        figures["unrounded"]["c"][3] -= change_mm
        figures["c"][3] -= change_mm
        figures["uncertainty"]["c"][3] = half_width_mm
        for revision in records["revisions"][1:]:
            revision["figures"]["sails"][0]["c"][3] -= change_mm
        records["ratings"] = [rating_text(revision["figures"]) for revision in records["revisions"]]

    return change


@pytest.mark.parametrize(("half_width_mm", "unconfirmed"), [(3.99, 0), (0.3, 1)])
def test_another_versions_reading_is_held_to_both_intervals_and_never_called_altered(
    exported, tenrater, half_width_mm, unconfirmed
):
    Path("boat.zip").write_bytes(forged(exported, by_another_version(4, half_width_mm)))
    result = tenrater("verify", "boat.zip", "--json")
    assert (result["problems"], len(result["unconfirmed"])) == ([], unconfirmed)
    assert all(re.search(r": c3 272\.\d / 276\.\d\.$", each) for each in result["unconfirmed"])


def test_a_refusal_today_leaves_an_old_measurement_unconfirmed(tenrater, monkeypatch):
    def refuse(*_):
        raise VisionError("Too few pixels.")

    monkeypatch.setattr("station.measuring.measure", refuse)
    shown = tenrater("verify", FORMAT_1)
    assert all(
        words in shown for words in ("1 of 1 measurements are unconfirmed", "Too few pixels")
    )
    assert "Verified" not in shown


def test_naming_the_first_version_hides_no_forgery(exported, tenrater):
    def relabelled(records, _):
        records["measurements"][0]["software"] = "0.1.0"

    def narrower(records, _):
        figures = records["measurements"][0]["figures"]
        figures["c"][3] = figures["unrounded"]["c"][3] = 275

    for data, finding in (
        (forged(exported, relabelled), "not made by the version that it names"),
        (forged(FORMAT_1.read_bytes(), narrower), "c3 is not the length of its stored line"),
    ):
        Path("boat.zip").write_bytes(data)
        assert finding in tenrater("verify", "boat.zip", status=1)


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def test_edited_records_fail_their_hash(exported):
    with zipfile.ZipFile(io.BytesIO(exported)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["records.json"] = members["records.json"].replace(b"Kim", b"Lee")
    assert problems(package.unpacked(zipped(members)), remeasure=False) == [
        "records.json does not match its hash."
    ]


def test_damaged_or_foreign_file_changes_nothing(exported, station):
    for data in (
        b"PK",
        exported[: len(exported) // 2],
        exported[:500_000] + b"x" + exported[500_001:],
        zipped({"../notes.txt": "x"}),
        zipped({"records.json": json.dumps({"format": package.FORMAT, "version": 99})}),
        forged(exported, narrower_on_the_form),
        forged(exported, lambda r, _: r["measurements"][0].update(photo="../../a.jpg")),
        forged(exported, lambda r, _: r["certificates"][0].update(revision=99)),
    ):
        with pytest.raises(StationError):
            import_boat(station, data)
    assert (
        station.boats.find(),
        station.calibrations.all("mat"),
        list(station.archive.folder.iterdir()),
    ) == ([], [], [])


@settings(max_examples=40)
@given(st.data())
def test_any_wrong_value_is_taken_or_refused_cleanly(exported, tmp_path_factory, data):
    def spoil(records, _):
        table = records
        while True:
            key = data.draw(
                st.sampled_from(list(table) if isinstance(table, dict) else range(len(table)))
            )
            if not (
                isinstance(table[key], dict | list) and table[key] and data.draw(st.integers(0, 5))
            ):
                break
            table = table[key]
        table[key] = data.draw(st.sampled_from([None, "x", -1, 10**30, [], {}]))

    station = Station(tmp_path_factory.mktemp("fuzz"))
    try:
        import_boat(station, forged(exported, spoil))
    except StationError:
        assert station.boats.find() == []
    else:
        assert len(station.boats.find()) == 1

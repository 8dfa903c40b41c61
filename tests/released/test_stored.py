"""What users stored with a release opens, whole. Each file here was written by a release."""

import io
import json
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest

from tests.released.using import HERE, STORES, members, pages_of, tables, tenrater, unpacked_records

BACKUPS = [STORES / "format-1.zip", *sorted(HERE.glob("store-*.zip"))]
PACKAGES = [STORES / "package-1.zip", *sorted(HERE.glob("package-*.zip"))]
HISTORY = (
    *("attempts", "boat_revisions", "calibrations", "certificate_steps", "certificates"),
    *("checks", "measurements", "races", "weighings", "yachts"),
)
WITH_PAGES = (
    *("attempts", "boats", "certificates", "entries"),
    *("events", "measurements", "races", "yachts"),
)
JSON_COLUMNS = (
    *("details", "document", "figures", "marking", "more_photos"),
    *("options", "part", "sources", "wording"),
)


def lost(old, new, path=""):
    """Where `new` lacks or changes something of `old`. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        below = [(f"{path}.{key}", old[key], new.get(key, ...)) for key in old]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        below = [(f"{path}[{n}]", *pair) for n, pair in enumerate(zip(old, new, strict=True))]
    else:
        return [] if old == new else [f"{path}: was {old!r:.80}, is {new!r:.80}"]
    return [each for place, was, now in below for each in lost(was, now, place)]


def not_on_disk(files, folder):
    kept = {path.name: path.read_bytes() for path in (folder / "photos").iterdir()}
    return [name for name, data in files.items() if kept.get(name) != data]


@pytest.fixture(scope="module", params=BACKUPS, ids=lambda path: path.stem)
def store(request, tmp_path_factory):
    """A backup's own rows and files, and the station that it was restored to."""
    backup, scratch = request.param, tmp_path_factory.mktemp("store")
    assert tenrater("restore", backup, "--data", scratch / "data", "--json")["problems"] == []
    rows, files = tables(unpacked_records(backup, scratch)), members(backup, "photos/")
    with pages_of(scratch / "data") as client:
        yield SimpleNamespace(rows=rows, files=files, folder=scratch / "data", client=client)


def test_every_row_is_unchanged(store):
    now = tables(store.folder / "station.sqlite")
    # Opening a station may add rows, such as a key among the settings.
    first = {name: rows[: len(store.rows.get(name, ()))] for name, rows in now.items()}
    assert lost(store.rows, first) == []


def test_every_file_is_on_disk_byte_for_byte(store):
    assert store.files
    assert not_on_disk(store.files, store.folder) == []


def test_overlays_charts_and_issued_certificates_are_served_byte_for_byte(store):
    rows = store.rows
    named = {f"/measurements/{m['id']}/overlay.jpg": m["overlay"] for m in rows["measurements"]}
    named |= {
        f"/certificates/{step['certificate_id']}.pdf": step["pdf"]
        for step in rows["certificate_steps"]
        if step["pdf"]
    }
    named |= {
        f"/calibration/{row['id']}/chart.png": json.loads(row["document"]).get("chart")
        for row in rows["calibrations"]
    }
    served = {path: store.files[name] for path, name in named.items() if name}
    assert served
    assert [path for path, data in served.items() if store.client.get(path).data != data] == []


def test_original_photos_are_served_byte_for_byte_in_their_boats_export(store):
    """The only route that serves them unaltered: photo.jpg keeps nothing but the pixels."""
    for row in store.rows["measurements"]:
        export = store.client.get(f"/boats/{row['boat_id']}/export.zip")
        files = members(io.BytesIO(export.data), "files/")
        more = [each["file"] for each in json.loads(row.get("more_photos") or "[]")]
        names = filter(None, (row["photo"], row["second_photo"], *more))
        assert [name for name in names if files.get(name) != store.files[name]] == []


def test_every_record_has_its_page(store):
    paths = [f"/{t}/{row.get('number', row['id'])}" for t in WITH_PAGES for row in store.rows[t]]
    assert [path for path in paths if store.client.get(path).status_code != 200] == []


@pytest.mark.parametrize("change", ["UPDATE {} SET by = 'Someone else'", "DELETE FROM {}"])
def test_history_is_still_append_only(store, change):
    with closing(sqlite3.connect(store.folder / "station.sqlite")) as connection:
        for table in (name for name in HISTORY if store.rows[name]):
            with pytest.raises(sqlite3.IntegrityError, match=f"{table} is append-only"):
                connection.execute(change.format(table))


def unnumbered(records):
    """A package's records, with each id replaced by its record's place in its list."""
    lists = {"mat_id": "calibrations", "lens_id": "calibrations"}
    lists |= {"parent_id": "measurements", "measurement": "measurements", "weighing": "weighings"}

    def placed(value, key=None):
        if isinstance(value, dict):
            return {k: placed(item, k) for k, item in value.items() if k != "id"}
        if isinstance(value, list):
            return [placed(item) for item in value]
        if key in lists and isinstance(value, int):
            return [row["id"] for row in records[lists[key]]].index(value)
        return value

    kept = ("uid", "revisions", "calibrations", "measurements", "weighings", "certificates")
    return placed({key: records[key] for key in kept})


def as_in_a_package(folder):
    """The records of a station that has only one boat."""
    rows = tables(folder / "station.sqlite")
    for row in (row for table in rows.values() for row in table):
        row |= {key: json.loads(row[key]) for key in JSON_COLUMNS if row.get(key) is not None}
    for row in rows["certificates"]:
        for key in ("steps", "labels"):
            row[key] = [s for s in rows[f"certificate_{key}"] if s["certificate_id"] == row["id"]]
    (boat,) = rows["boats"]
    return rows | {"uid": boat["uid"], "revisions": rows["boat_revisions"]}


@pytest.fixture(scope="module", params=PACKAGES, ids=lambda path: path.stem)
def package(request, tmp_path_factory):
    """A package's own records and files, and the empty station that it was imported to."""
    file, folder = request.param, tmp_path_factory.mktemp("package") / "data"
    tenrater("import", file, "--data", folder)
    records, files = json.loads(members(file)["records.json"]), members(file, "files/")
    return SimpleNamespace(file=file, records=records, files=files, folder=folder)


def test_an_imported_boat_has_every_record_and_file(package):
    assert lost(unnumbered(package.records), unnumbered(as_in_a_package(package.folder))) == []
    assert package.files
    assert not_on_disk(package.files, package.folder) == []


def test_exported_again_it_has_every_record_and_file(package, tmp_path):
    registration = package.records["revisions"][-1]["figures"]["registration"]
    tenrater("export", registration, "-o", again := tmp_path / "a.zip", "--data", package.folder)
    records, files = json.loads(members(again)["records.json"]), members(again, "files/")
    assert lost(unnumbered(package.records), unnumbered(records)) == []
    assert records["ratings"] == package.records["ratings"]
    assert [name for name, data in package.files.items() if files.get(name) != data] == []
    assert tenrater("verify", again, "--json")["problems"] == []


def test_a_released_package_verifies(package):
    assert tenrater("verify", package.file, "--json")["verified"]

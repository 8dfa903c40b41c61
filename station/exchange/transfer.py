"""Exports a boat with its whole history, and imports one under this station's own numbers."""

import sqlite3

from station.boats import Boat, checked_figures, search_text
from station.errors import StationError
from station.evidence import evidence_for
from station.exchange import package
from station.exchange.package import Json, Package
from station.exchange.verification import problems, rating_text
from station.station import Station
from station.version import VERSION


def export_boat(station: Station, boat_id: int) -> bytes:
    database = station.database

    def rows(table: str, column: str, value: int, *without: str) -> list[Json]:
        found = database.rows(f"SELECT * FROM {table} WHERE {column} = ? ORDER BY rowid", value)
        return [{k: v for k, v in row.items() if k not in (column, *without)} for row in found]

    with database.transaction():
        records: Json = {"format": package.FORMAT, "version": package.VERSION, "software": VERSION}
        records["uid"] = database.get("boats", boat_id)["uid"]
        records["revisions"] = rows("boat_revisions", "boat_id", boat_id)
        records |= {
            table: rows(table, "boat_id", boat_id)
            for table in ("measurements", "weighings", "certificates")
        }
        for certificate in records["certificates"]:
            certificate["steps"] = rows(
                "certificate_steps", "certificate_id", certificate.pop("id"), "id"
            )
    used = {row[key] for row in records["measurements"] for key in ("mat_id", "lens_id")} - {None}
    records["calibrations"] = [station.calibrations.get(number) for number in sorted(used)]
    records["ratings"] = [rating_text(revision["figures"]) for revision in records["revisions"]]
    return package.packed(
        records, {name: station.archive.get(name) for name in package.files_named(records)}
    )


def import_boat(station: Station, data: bytes) -> Boat:
    """All of it or nothing. The photos are not measured again; `tenrater verify` does that."""
    opened = package.unpacked(data)
    if found := problems(opened, remeasure=False):
        raise StationError(
            f"This package has been altered, and nothing was imported. {' '.join(found[:5])}"
        )
    with station.database.transaction():
        if known := station.database.first(
            "SELECT id FROM boats WHERE uid = ?", opened.records["uid"]
        ):
            raise StationError(
                f"This boat is already here, as record {known['id']}. Nothing was changed."
            )
        for certificate in opened.records["certificates"]:
            station.certificates.require_free(certificate["registration"], None)
        try:
            boat = _insert(station, opened)
            for revision in {
                boat.revision,
                *(c.boat.revision for c in station.certificates.of_boat(boat.id)),
            }:
                evidence_for(station, station.boats.get(boat.id, revision))  # Its pages must open.
        except (
            LookupError,
            TypeError,
            AttributeError,
            ValueError,
            OverflowError,
            sqlite3.IntegrityError,
        ):
            raise package.not_a_package("its records do not hang together") from None
        for name in package.files_named(opened.records):
            station.archive.put(opened.file(name), name)
    return boat


def _insert(station: Station, opened: Package) -> Boat:
    database, records = station.database, opened.records
    latest = records["revisions"][-1]
    if [each["revision"] for each in records["revisions"]] != list(
        range(1, latest["revision"] + 1)
    ):
        raise ValueError("A revision is missing.")
    search = search_text(latest["figures"])
    boat_id = database.add("boats", uid=records["uid"], revision=latest["revision"], search=search)

    def add(table: str, row: Json, **changes: object) -> int:
        return database.add(
            table, **{k: v for k, v in (row | changes).items() if k not in ("id", "steps")}
        )

    calibrations: dict[int | None, int | None] = {None: None}
    for row in records["calibrations"]:
        same = database.first(
            "SELECT id FROM calibrations WHERE document = ? AND at = ?", row["document"], row["at"]
        )
        calibrations[row["id"]] = same["id"] if same else add("calibrations", row)
    measurements: dict[int | None, int | None] = {None: None}
    for row in records["measurements"]:
        links = {key: calibrations[row[key]] for key in ("mat_id", "lens_id")}
        measurements[row["id"]] = add(
            "measurements", row, boat_id=boat_id, parent_id=measurements[row["parent_id"]], **links
        )
    weighings = {row["id"]: add("weighings", row, boat_id=boat_id) for row in records["weighings"]}
    for row in records["revisions"]:
        sources = row["sources"]
        if "weighing" in sources:
            sources["weighing"] = weighings[sources["weighing"]]
        for source in (
            s
            for group in sources.values()
            if isinstance(group, dict)
            for s in group.values()
            if "measurement" in s
        ):
            source["measurement"] = measurements[source["measurement"]]
        add("boat_revisions", row, boat_id=boat_id, figures=checked_figures(row["figures"]))
    for row in records["certificates"]:
        number = add("certificates", row, boat_id=boat_id)
        for step in row["steps"]:
            add("certificate_steps", step, certificate_id=number)
    return station.boats.get(boat_id)

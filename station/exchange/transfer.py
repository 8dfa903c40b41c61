"""Exports a boat with its whole history, and imports one under this station's own numbers."""

import sqlite3

from station.certification import Boat, Boats, Certificates, Papers, search_text
from station.errors import StationError
from station.exchange import package
from station.exchange.package import Export, Package
from station.exchange.verification import examined, rating_text
from station.languages import _, joined
from station.store import Archive, Database, Json
from station.version import VERSION

Numbers = dict[int | None, int | None]  # From a record's number in the package to its number here.
_OF_A_CERTIFICATE = ("steps", "labels")
_UNSOUND = (
    LookupError,
    TypeError,
    AttributeError,
    ValueError,
    OverflowError,
    sqlite3.IntegrityError,
)


class Transfer:
    def __init__(
        self,
        database: Database,
        archive: Archive,
        boats: Boats,
        certificates: Certificates,
        papers: Papers,
    ) -> None:
        self._database, self._archive, self._boats = database, archive, boats
        self._certificates, self._papers = certificates, papers

    def export_boat(self, boat_id: int) -> Export:
        records: Json = {"format": package.FORMAT, "version": package.VERSION, "software": VERSION}
        with self._database.transaction():
            records["uid"] = self._database.row("boats", boat_id)["uid"]
            records["revisions"] = self._rows("boat_revisions", "boat_id", boat_id)
            for table in ("measurements", "weighings", "certificates"):
                records[table] = self._rows(table, "boat_id", boat_id)
            for each in records["certificates"]:
                number = each.pop("id")
                for key in _OF_A_CERTIFICATE:
                    each[key] = self._rows(f"certificate_{key}", "certificate_id", number, "id")
        used = {row[key] for row in records["measurements"] for key in ("mat_id", "lens_id")} - {
            None
        }
        records["calibrations"] = [self._database.row("calibrations", n) for n in sorted(used)]
        records["ratings"] = [
            rating_text(Boat.from_row(row | {"boat_id": boat_id}).rating)
            for row in records["revisions"]
        ]
        files = {name: self._archive.get(name) for name in package.files_named(records)}
        return package.packed(records, files)

    def import_boat(self, data: bytes) -> Boat:
        """All of it or nothing. The photos are not measured again; `tenrater verify` does that."""
        opened = package.unpacked(data)
        if found := examined(opened, remeasure=False).problems:
            listed = joined(found[:5], " ")
            raise StationError(
                _("This package has been altered, and nothing was imported. {0}", listed)
            )
        with self._database.transaction():
            self._require_new(opened)
            try:
                boat = self._boats.get(_insert(self._database, opened.records))
                for each in (boat, *(c.boat for c in self._certificates.of_boat(boat.id))):
                    self._papers.evidence(each)  # Its pages must open.
            except _UNSOUND:
                raise package.not_a_package(_("its records do not hang together")) from None
            for name in package.files_named(opened.records):
                self._archive.put(opened.file(name), name)
        return boat

    def _rows(self, table: str, column: str, value: int, *without: str) -> list[Json]:
        found = self._database.rows(
            f"SELECT * FROM {table} WHERE {column} = ? ORDER BY rowid", value
        )
        return [{k: v for k, v in row.items() if k not in (column, *without)} for row in found]

    def _require_new(self, opened: Package) -> None:
        if known := self._database.value(
            "SELECT id FROM boats WHERE uid = ?", opened.records["uid"]
        ):
            raise StationError(
                _("This boat is already here, as record {0}. Nothing was changed.", known)
            )
        for certificate in opened.records["certificates"]:
            self._certificates.require_free(certificate["registration"], None)


def _insert(database: Database, records: Json) -> int:
    """Returns the boat's number here."""

    def add(table: str, row: Json, **changes: object) -> int:
        columns = {k: v for k, v in (row | changes).items() if k not in ("id", *_OF_A_CERTIFICATE)}
        return database.add(table, **columns)

    revisions = [Boat.from_row(row | {"boat_id": 0}) for row in records["revisions"]]
    if [each.revision for each in revisions] != list(range(1, len(revisions) + 1)):
        raise ValueError("A revision is missing.")
    search = search_text(revisions[-1].figures)
    boat_id = database.add("boats", uid=records["uid"], revision=len(revisions), search=search)
    calibrations: Numbers = {None: None}
    for row in records["calibrations"]:
        query = "SELECT id FROM calibrations WHERE document = ? AND at = ?"
        same = database.value(query, row["document"], row["at"])
        calibrations[row["id"]] = same or add("calibrations", row)
    measurements: Numbers = {None: None}
    for row in records["measurements"]:
        links = {key: calibrations[row[key]] for key in ("mat_id", "lens_id")}
        links |= {"boat_id": boat_id, "parent_id": measurements[row["parent_id"]]}
        measurements[row["id"]] = add("measurements", row, **links)
    weighings: Numbers = {None: None}
    weighings |= {row["id"]: add("weighings", row, boat_id=boat_id) for row in records["weighings"]}
    for row, boat in zip(records["revisions"], revisions, strict=True):
        sources = _renumbered(row["sources"], measurements, weighings)
        add("boat_revisions", row, boat_id=boat_id, figures=boat.figures, sources=sources)
    for row in records["certificates"]:
        number = add("certificates", row, boat_id=boat_id)
        for key in _OF_A_CERTIFICATE:
            for each in row.get(key, ()):
                add(f"certificate_{key}", each, certificate_id=number)
    return boat_id


def _renumbered(sources: Json, measurements: Numbers, weighings: Numbers) -> Json:
    """In its JSON, so that all else stays as it was written."""
    if "weighing" in sources:
        sources["weighing"] = weighings[sources["weighing"]]
    for group in (each for each in sources.values() if isinstance(each, dict)):
        for source in (each for each in group.values() if "measurement" in each):
            source["measurement"] = measurements[source["measurement"]]
    return sources

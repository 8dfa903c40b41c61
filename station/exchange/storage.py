"""A boat's rows as a package holds them, and back under this station's own numbers."""

import uuid
from collections.abc import Callable, Sequence

from station.certification import Boat, Role, search_text
from station.exchange.histories import content_of
from station.store import OF_A_HULL, Archive, Database, Json

Numbers = dict[int | None, int | None]  # From a record's number in the package to its number here.
_OF_A_CERTIFICATE = ("steps", "labels")


class Storage:
    def __init__(self, database: Database, archive: Archive) -> None:
        self._database, self._archive = database, archive

    def read(self, boat_id: int) -> Json:
        """Call it within a transaction."""
        records: Json = {"revisions": self._rows("boat_revisions", "boat_id = ?", boat_id)}
        for table in ("measurements", "weighings"):
            records[table] = self._rows(table, OF_A_HULL, boat_id)
        records["certificates"] = self._rows("certificates", "boat_id = ?", boat_id)
        for each in records["certificates"]:
            own = "certificate_id = ?", each.pop("id"), "id", "certificate_id", "arrival_id"
            each |= {key: self._rows(f"certificate_{key}", *own) for key in _OF_A_CERTIFICATE}
        used = {row[key] for row in records["measurements"] for key in ("mat_id", "lens_id")}
        numbers = sorted(used - {None})
        return records | {"calibrations": [self._database.row("calibrations", n) for n in numbers]}

    def new_record(self, uid: str, rival_of: int | None = None) -> int:
        """It needs a revision before the transaction ends."""
        taken = self._database.value("SELECT 1 FROM boats WHERE uid = ?", uid)
        names = {"uid": uuid.uuid4().hex, "shared_uid": uid} if taken else {"uid": uid}
        number = self._database.add("boats", revision=0, search="", **names)
        if rival_of is not None:
            self._database.update("boats", number, role=Role.RIVAL, belongs_to=rival_of)
        return number

    def extend(self, boat_id: int, records: Json, arrival: Callable[[], int]) -> bool:
        """Adds what a history that agrees with the stored one has besides. Returns whether it had any."""
        stored = self.read(boat_id)
        measurements, weighings = self._evidence(boat_id, records, stored)
        self._revisions(boat_id, records["revisions"], measurements, weighings)
        known = {each["serial"]: each for each in stored["certificates"]}
        for row in records["certificates"]:
            self._certificate(boat_id, row, known.get(row["serial"]), arrival)
        return self.read(boat_id) != stored

    def add_evidence(self, boat_id: int, records: Json) -> bool:
        """Only its photos and weighings. Returns whether it had any that were not here."""
        self._evidence(boat_id, records, stored := self.read(boat_id))
        return self.read(boat_id) != stored

    def _rows(self, table: str, condition: str, value: int, *without: str) -> list[Json]:
        found = self._database.rows(
            f"SELECT * FROM {table} WHERE {condition} ORDER BY rowid", value
        )
        return [{k: v for k, v in row.items() if k not in ("boat_id", *without)} for row in found]

    def _add(self, table: str, row: Json, **changes: object) -> int:
        columns = {k: v for k, v in (row | changes).items() if k not in ("id", *_OF_A_CERTIFICATE)}
        return self._database.add(table, **columns)

    def _evidence(self, boat_id: int, records: Json, stored: Json) -> tuple[Numbers, Numbers]:
        calibrations: Numbers = {None: None}
        calibrations |= {row["id"]: self._calibration(row) for row in records["calibrations"]}
        measurements = _already_here(records["measurements"], stored["measurements"])
        for row in (each for each in records["measurements"] if each["id"] not in measurements):
            links = {key: calibrations[row[key]] for key in ("mat_id", "lens_id")}
            links |= {"boat_id": boat_id, "parent_id": measurements[row["parent_id"]]}
            measurements[row["id"]] = self._add("measurements", row, **links)
        weighings = _already_here(records["weighings"], stored["weighings"])
        for row in (each for each in records["weighings"] if each["id"] not in weighings):
            weighings[row["id"]] = self._add("weighings", row, boat_id=boat_id)
        return measurements, weighings

    def _calibration(self, row: Json) -> int:
        """A boat travels without the photos that its calibrations were fitted to."""
        query = "SELECT id FROM calibrations WHERE document = ? AND at = ?"
        if same := self._database.value(query, row["document"], row["at"]):
            return same
        photos = row["document"].get("photos", ())
        self._archive.files.leave_elsewhere(n for n in photos if not self._archive.has(n))
        return self._add("calibrations", row)

    def _revisions(
        self, boat_id: int, rows: Sequence[Json], measurements: Numbers, weighings: Numbers
    ) -> None:
        if [row["revision"] for row in rows] != list(range(1, len(rows) + 1)):
            raise ValueError("A revision is missing.")
        for row in rows[self._database.row("boats", boat_id)["revision"] :]:
            figures = Boat.from_row(row | {"boat_id": boat_id}).figures
            sources = _renumbered(row["sources"], measurements, weighings)
            self._add("boat_revisions", row, boat_id=boat_id, figures=figures, sources=sources)
            now = {"revision": row["revision"], "search": search_text(figures)}
            self._database.update("boats", boat_id, **now)

    def _certificate(
        self, boat_id: int, row: Json, stored: Json | None, arrival: Callable[[], int]
    ) -> None:
        query = "SELECT id FROM certificates WHERE boat_id = ? AND serial = ?"
        number = (
            self._database.value(query, boat_id, row["serial"])
            if stored
            else self._add("certificates", row, boat_id=boat_id)
        )
        steps, labels = (stored["steps"], stored["labels"]) if stored else ((), ())
        for step in row["steps"][len(steps) :]:
            self._add("certificate_steps", step, certificate_id=number, arrival_id=arrival())
        for label in row.get("labels", ()):
            if label not in labels and all(label["at"] >= each["at"] for each in labels):
                self._add("certificate_labels", label, certificate_id=number)


def _already_here(rows: Sequence[Json], stored: Sequence[Json]) -> Numbers:
    unmatched: dict[str, list[int]] = {}
    for row in stored:
        unmatched.setdefault(content_of(row), []).append(row["id"])
    numbers: Numbers = {None: None}
    for row in rows:
        if same := unmatched.get(content_of(row)):
            numbers[row["id"]] = same.pop(0)
    return numbers


def _renumbered(sources: Json, measurements: Numbers, weighings: Numbers) -> Json:
    """In its JSON, so that all else stays as it was written."""

    def renumbered(source: Json) -> Json:
        taken = "measurement" in source
        return source | {"measurement": measurements[source["measurement"]]} if taken else source

    groups = {key: group for key, group in sources.items() if isinstance(group, dict)}
    changed: Json = {k: {name: renumbered(s) for name, s in g.items()} for k, g in groups.items()}
    if "weighing" in sources:
        changed["weighing"] = weighings[sources["weighing"]]
    return sources | changed

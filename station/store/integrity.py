"""Whether the records are sound, and every file that they name is there and unaltered."""

from station.errors import StationError
from station.store.archive import Archive
from station.store.database import Database

# Not the photos that a calibration was fitted to: an exported boat travels without them.
_NAMED_FILES = """
SELECT photo AS name FROM measurements
UNION SELECT second_photo FROM measurements
UNION SELECT json_extract(value, '$.file') FROM measurements, json_each(more_photos)
UNION SELECT json_extract(value, '$.file') FROM photo_sets, json_each(photos)
UNION SELECT overlay FROM measurements
UNION SELECT pdf FROM certificate_steps
UNION SELECT json_extract(details, '$.photo') FROM checks
UNION SELECT json_extract(document, '$.chart') FROM calibrations
"""


def named_files(database: Database) -> list[str]:
    return [row["name"] for row in database.rows(_NAMED_FILES) if row["name"]]


def problems(database: Database, archive: Archive) -> list[str]:
    found = [
        f"The records are damaged: {row['integrity_check']}."
        for row in database.rows("PRAGMA integrity_check")
        if row["integrity_check"] != "ok"
    ]
    found += [
        f"Row {row['rowid']} of {row['table']} refers to a missing one of {row['parent']}."
        for row in database.rows("PRAGMA foreign_key_check")
    ]
    for name in named_files(database):
        try:
            archive.get(name)
        except StationError as error:
            found.append(str(error))
    return found

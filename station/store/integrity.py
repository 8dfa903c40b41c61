"""Whether the records are sound, and every file that they name is there and unaltered."""

from station.errors import StationError
from station.languages import _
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
    return [name for name in database.column(_NAMED_FILES) if name]


def problems(database: Database, archive: Archive) -> list[str]:
    found: list[str] = [
        _("The records are damaged: {0}.", row["integrity_check"])
        for row in database.rows("PRAGMA integrity_check")
        if row["integrity_check"] != "ok"
    ]
    found += [
        _(
            "Row {0} of {1} refers to a missing one of {2}.",
            row["rowid"],
            row["table"],
            row["parent"],
        )
        for row in database.rows("PRAGMA foreign_key_check")
    ]
    for name in named_files(database):
        try:
            archive.get(name)
        except StationError as error:
            found.append(str(error))
    return found

"""Whether the records are sound, and every file that they name is there and unaltered."""

from station.errors import StationError
from station.languages import _
from station.store.archive import Archive
from station.store.database import Database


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
    for name in archive.files.expected():
        try:
            archive.get(name)
        except StationError as error:
            found.append(str(error))
    return found

"""Which files the records name, and what each of them is to a user."""

from collections.abc import Iterable

from rules.ten_rater.names import part_name
from station.inputs import boat_title
from station.languages import _, joined
from station.store.database import Database

_USES = """
WITH uses (name, what, number, boat_id, part) AS (
    SELECT file, 'photo', id, boat_id, json_extract(part, '$.name')
        FROM photo_uses JOIN measurements ON id = measurement_id
    UNION ALL SELECT overlay, 'overlay', id, boat_id, json_extract(part, '$.name') FROM measurements
    UNION ALL SELECT pdf, 'certificate', serial, boat_id, NULL
        FROM certificate_steps JOIN certificates c ON c.id = certificate_id
    UNION ALL SELECT json_extract(value, '$.file'), 'set', s.id, boat_id,
        json_extract(subject, '$.part.name') FROM photo_sets s, json_each(photos)
    UNION ALL SELECT json_extract(details, '$.photo'), 'check', id, NULL, NULL FROM checks
    UNION ALL SELECT json_extract(document, '$.chart'), 'chart', id, NULL, NULL FROM calibrations
    UNION ALL SELECT value, 'calibration', c.id, NULL, NULL
        FROM calibrations c, json_each(document, '$.photos') WHERE type = 'text'
)
"""
_BOAT = """
SELECT json_extract(figures, '$.registration') AS registration, json_extract(figures, '$.name') AS name
FROM boat_revisions WHERE boat_id = ? ORDER BY revision DESC LIMIT 1
"""


class StoredFiles:
    """A file is `elsewhere` if its record came here without it. It is then no loss."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def expected(self) -> list[str]:
        """An overlay can be drawn again, so one that has been is not missed."""
        query = (
            f"{_USES} SELECT DISTINCT name FROM uses WHERE name IS NOT NULL AND name NOT IN "
            "(SELECT name FROM files_elsewhere UNION SELECT name FROM redrawn_overlays) ORDER BY 1"
        )
        return self._database.column(query)

    def named(self, start: str) -> list[str]:
        """Those that begin with this hash, whatever suffix they were given."""
        query = f"{_USES} SELECT DISTINCT name FROM uses WHERE substr(name, 1, 64) = ?"
        return self._database.column(query, start)

    def is_elsewhere(self, name: str) -> bool:
        return bool(self._database.value("SELECT 1 FROM files_elsewhere WHERE name = ?", name))

    def leave_elsewhere(self, names: Iterable[str]) -> None:
        query = "INSERT OR IGNORE INTO files_elsewhere SELECT value FROM json_each(?)"
        self._database.rows(query, list(names))

    def arrived(self, name: str) -> None:
        self._database.rows("DELETE FROM files_elsewhere WHERE name = ?", name)

    def lack_of(self, name: str, *, damaged: bool) -> str:
        """What is missing, and the remedy."""
        uses = self._database.rows(f"{_USES} SELECT * FROM uses WHERE name = ? LIMIT 1", name)
        what = self._called(uses[0]) if uses else _("A stored file")
        if self.is_elsewhere(name) and not damaged:
            return _(
                "{0} stayed at the station that made it. Export the boat there, and import it here.",
                what,
            )
        fault = _("{0} has been altered or damaged ({1}).", what, name)
        if not damaged:
            fault = _("{0} is missing ({1}).", what, name)
        remedy = _(
            "Take it from a backup, an export or the camera, and use Status → Put files back."
        )
        if uses and uses[0]["what"] == "overlay":
            remedy = _("Open that measurement's page, which draws it again from its photos.")
        return joined([fault, remedy], " ")

    def _called(self, use: dict[str, str]) -> str:
        boat = next((boat_title(**row) for row in self._database.rows(_BOAT, use["boat_id"])), "")
        part, number = part_name(str(use["part"])), use["number"]
        return {
            "photo": _("A photo of the {0} of {1}, measurement {2},", part, boat, number),
            "overlay": _("The overlay of the {0} of {1}, measurement {2},", part, boat, number),
            "set": _("A photo of the {0} of {1}", part, boat),
            "certificate": _("The issued PDF of {0}, certificate {1},", boat, number),
            "check": _("The photo of daily check {0}", number),
            "chart": _("The chart of calibration {0}", number),
            "calibration": _("A photo of calibration {0}", number),
        }[use["what"]]

"""The store's format. Entry n takes it from version n to n + 1; a released entry never changes."""


def _append_only(*tables: str) -> str:
    return "".join(
        f"CREATE TRIGGER {table}_no_{verb} BEFORE {verb} ON {table} "
        f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END;\n"
        for table in tables
        for verb in ("update", "delete")
    )


_FIRST = """
CREATE TABLE settings (key TEXT PRIMARY KEY, value JSON TEXT NOT NULL);

CREATE TABLE calibrations (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL, -- mat, lens or cell
    document JSON TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);

CREATE TABLE checks (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL, -- length, mass or ruler
    passed INTEGER NOT NULL,
    details JSON TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
CREATE INDEX checks_by_kind ON checks (kind, id);

CREATE TABLE boats (
    id INTEGER PRIMARY KEY,
    uid TEXT NOT NULL UNIQUE, -- the same on every station that holds this boat
    revision INTEGER NOT NULL,
    search TEXT NOT NULL -- registration, name and owner, case-folded
);

CREATE TABLE boat_revisions (
    boat_id INTEGER NOT NULL REFERENCES boats,
    revision INTEGER NOT NULL,
    figures JSON TEXT NOT NULL, -- a boat file
    sources JSON TEXT NOT NULL, -- where each figure came from
    change TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL,
    PRIMARY KEY (boat_id, revision)
);

CREATE TABLE measurements (
    id INTEGER PRIMARY KEY,
    boat_id INTEGER NOT NULL REFERENCES boats,
    kind TEXT NOT NULL, -- sail or spar
    part JSON TEXT NOT NULL, -- its name, with any kind, extends, rig and parent
    photo TEXT NOT NULL, -- a name in the archive, like second_photo and overlay
    photo_name TEXT NOT NULL,
    second_photo TEXT,
    overlay TEXT,
    mat_id INTEGER REFERENCES calibrations, -- NULL is the standard mat at nominal size
    lens_id INTEGER REFERENCES calibrations,
    options JSON TEXT NOT NULL,
    figures JSON TEXT, -- NULL where it was refused
    marking JSON TEXT,
    refusal TEXT,
    parent_id INTEGER REFERENCES measurements,
    event TEXT, -- its name, for a photo taken at an inspection
    daily_check TEXT, -- what was wrong with it when the photo came in
    software TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
CREATE INDEX measurements_by_boat ON measurements (boat_id, id);
CREATE INDEX measurements_by_time ON measurements (at);
CREATE INDEX measurements_by_measurer ON measurements (by, at);
CREATE INDEX measurements_by_event ON measurements (event, at);

CREATE TABLE weighings (
    id INTEGER PRIMARY KEY,
    boat_id INTEGER NOT NULL REFERENCES boats,
    kg TEXT NOT NULL,
    source TEXT NOT NULL, -- scale, simulated or typed
    details JSON TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);

CREATE TABLE certificates (
    id INTEGER PRIMARY KEY,
    boat_id INTEGER NOT NULL REFERENCES boats,
    serial INTEGER NOT NULL, -- from 1 for each hull
    revision INTEGER NOT NULL,
    registration TEXT NOT NULL, -- case-folded, without spaces
    measured_on TEXT NOT NULL,
    replaces INTEGER, -- a serial
    at TEXT NOT NULL,
    by TEXT NOT NULL,
    UNIQUE (boat_id, serial),
    FOREIGN KEY (boat_id, revision) REFERENCES boat_revisions
);
CREATE INDEX certificates_by_registration ON certificates (registration);

CREATE TABLE certificate_steps (
    id INTEGER PRIMARY KEY,
    certificate_id INTEGER NOT NULL REFERENCES certificates,
    state TEXT NOT NULL,
    day TEXT NOT NULL,
    note TEXT NOT NULL,
    pdf TEXT, -- in the archive: the certificate as it was issued
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
CREATE INDEX steps_by_certificate ON certificate_steps (certificate_id, id);

CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);

CREATE TABLE entries (
    id INTEGER PRIMARY KEY,
    event_id INTEGER NOT NULL REFERENCES events,
    certificate_id INTEGER NOT NULL REFERENCES certificates,
    at TEXT NOT NULL,
    by TEXT NOT NULL,
    withdrawn_at TEXT,
    withdrawn_by TEXT
);
CREATE INDEX entries_by_event ON entries (event_id);

CREATE TABLE attempts (
    id INTEGER PRIMARY KEY,
    entry_id INTEGER NOT NULL REFERENCES entries,
    item TEXT NOT NULL,
    verdict TEXT NOT NULL, -- pass, fail or check-by-hand
    found TEXT NOT NULL,
    measurement_id INTEGER REFERENCES measurements,
    weighing_id INTEGER REFERENCES weighings,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
CREATE INDEX attempts_by_entry ON attempts (entry_id, id);

CREATE TABLE phones (
    id INTEGER PRIMARY KEY,
    digest TEXT NOT NULL UNIQUE, -- SHA-256 of the token in its cookie
    removed INTEGER NOT NULL DEFAULT 0,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
"""
_FIRST += "".join(
    f"""
CREATE TABLE {table} (
    id INTEGER PRIMARY KEY, -- one revision
    number INTEGER NOT NULL, -- the boat or race
    rule TEXT NOT NULL,
    label TEXT NOT NULL,
    document JSON TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
CREATE INDEX {table}_by_number ON {table} (number, id);
"""
    for table in ("yachts", "races")
)
_HISTORY = ("calibrations", "checks", "boat_revisions", "measurements", "weighings")
_FIRST += _append_only(
    *_HISTORY, "certificates", "certificate_steps", "attempts", "yachts", "races"
)

# more_photos lists the views after the first, each with its file in the archive and its name.
# Nothing is written to second_photo any more.
_SECOND = """
ALTER TABLE measurements ADD COLUMN more_photos JSON TEXT NOT NULL DEFAULT '[]';

CREATE TABLE photo_sets (
    id INTEGER PRIMARY KEY, -- work in hand, not history: it changes as photos come and go
    boat_id INTEGER NOT NULL REFERENCES boats,
    subject JSON TEXT NOT NULL,
    entry_id INTEGER REFERENCES entries, -- with item, for a set taken at an inspection
    item TEXT,
    photos JSON TEXT NOT NULL,
    measurement_id INTEGER REFERENCES measurements, -- of the set as it now stands
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
CREATE INDEX photo_sets_by_boat ON photo_sets (boat_id, entry_id);
"""

# These tables' rows may hold messages. `wording` has the place, template and values of each.
FIRST_WORDED = (*_HISTORY, "certificate_steps", "attempts", "races", "photo_sets")
FIRST_WITH_WORDING = 3
_THIRD = "".join(f"ALTER TABLE {table} ADD COLUMN wording JSON TEXT;\n" for table in FIRST_WORDED)
# A set that follows an earlier measurement now holds that one's calibration under one key.
_THIRD += """
UPDATE photo_sets SET subject = json_set(subject, '$.conditions', json_object(
    'mat_id', json_extract(subject, '$.mat_id'),
    'lens_id', json_extract(subject, '$.lens_id'),
    'daily_check', json_extract(subject, '$.daily_check')
)) WHERE json_type(subject, '$.mat_id') IS NOT NULL;
"""

# Stored events keep the rule and the items that they were run with.
_FOURTH = """
ALTER TABLE events ADD COLUMN decision TEXT NOT NULL DEFAULT 'strict';
ALTER TABLE events ADD COLUMN checks JSON TEXT NOT NULL
    DEFAULT '["sails", "spars", "weight", "flotation"]';
ALTER TABLE events ADD COLUMN archived_at TEXT;

CREATE TABLE new_entries (
    id INTEGER PRIMARY KEY,
    event_id INTEGER NOT NULL REFERENCES events,
    certificate_id INTEGER REFERENCES certificates, -- NULL while it is only promised
    at TEXT NOT NULL,
    by TEXT NOT NULL,
    withdrawn_at TEXT,
    withdrawn_by TEXT,
    promised_for TEXT NOT NULL DEFAULT '', -- the hull's number, as the promise gave it
    sail_number TEXT NOT NULL DEFAULT '',
    skipper TEXT NOT NULL DEFAULT '',
    hull_in_doubt INTEGER NOT NULL DEFAULT 0 -- found by sail number, under another's name
);
INSERT INTO new_entries (id, event_id, certificate_id, at, by, withdrawn_at, withdrawn_by)
    SELECT * FROM entries;
DROP TABLE entries;
ALTER TABLE new_entries RENAME TO entries;
CREATE INDEX entries_by_event ON entries (event_id);
CREATE INDEX entries_by_certificate ON entries (certificate_id);
CREATE INDEX photo_sets_by_entry ON photo_sets (entry_id);

CREATE TABLE entry_lists (
    id INTEGER PRIMARY KEY,
    event_id INTEGER NOT NULL REFERENCES events,
    outcome JSON TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL,
    wording JSON TEXT
);

-- A verdict of not-checked is for a part that stays ashore.
-- Where it is NULL, an attempt's photo has the comparison among its figures.
ALTER TABLE attempts ADD COLUMN comparison JSON TEXT;
CREATE INDEX attempts_by_measurement ON attempts (measurement_id);

CREATE TABLE voidings (
    id INTEGER PRIMARY KEY,
    attempt_id INTEGER NOT NULL UNIQUE REFERENCES attempts,
    reason TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL,
    wording JSON TEXT
);

CREATE TABLE certificate_labels (
    id INTEGER PRIMARY KEY, -- a certificate's last one holds
    certificate_id INTEGER NOT NULL REFERENCES certificates,
    label TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
CREATE INDEX labels_by_certificate ON certificate_labels (certificate_id, id);

CREATE TABLE photo_uses ( -- an index of the measurements' views
    file TEXT NOT NULL,
    measurement_id INTEGER NOT NULL REFERENCES measurements,
    PRIMARY KEY (file, measurement_id)
);
CREATE INDEX photo_uses_by_measurement ON photo_uses (measurement_id);
INSERT INTO photo_uses SELECT photo, id FROM measurements
    UNION SELECT second_photo, id FROM measurements WHERE second_photo IS NOT NULL
    UNION SELECT json_extract(value, '$.file'), m.id FROM measurements m, json_each(more_photos);
CREATE TRIGGER photo_uses_follow AFTER INSERT ON measurements BEGIN
    INSERT INTO photo_uses SELECT NEW.photo, NEW.id
        UNION SELECT NEW.second_photo, NEW.id WHERE NEW.second_photo IS NOT NULL
        UNION SELECT json_extract(value, '$.file'), NEW.id FROM json_each(NEW.more_photos);
END;

CREATE TABLE board_rows ( -- worked out from the rest, and dropped whenever that changes
    id INTEGER PRIMARY KEY REFERENCES entries,
    event_id INTEGER NOT NULL,
    software TEXT NOT NULL,
    title TEXT NOT NULL,
    known_as TEXT NOT NULL,
    state TEXT NOT NULL,
    remaining TEXT NOT NULL,
    wording JSON TEXT
);
CREATE INDEX board_rows_by_event ON board_rows (event_id, software, state);
"""
_OF_ITS_CERTIFICATE = "id IN (SELECT id FROM entries WHERE certificate_id = NEW.certificate_id)"
_FOURTH += "".join(
    f"CREATE TRIGGER board_follows_{change.lower().replace(' ', '_')} AFTER {change} "
    f"BEGIN DELETE FROM board_rows WHERE {rows}; END;\n"
    for change, rows in {
        "UPDATE ON events": "event_id = NEW.id",
        "UPDATE ON entries": "id = NEW.id",
        "UPDATE ON photo_sets": "id = NEW.entry_id",
        "INSERT ON attempts": "id = NEW.entry_id",
        "INSERT ON voidings": "id = (SELECT entry_id FROM attempts WHERE id = NEW.attempt_id)",
        "INSERT ON certificate_steps": _OF_ITS_CERTIFICATE,
        "INSERT ON certificate_labels": _OF_ITS_CERTIFICATE,
    }.items()
)
_FOURTH += _append_only("entry_lists", "voidings", "certificate_labels")

_FIFTH = """
-- A record with a role is no longer, or not yet, the hull's own: that is the one it belongs to.
ALTER TABLE boats ADD COLUMN role TEXT; -- joined, rival or set-aside
ALTER TABLE boats ADD COLUMN belongs_to INTEGER REFERENCES boats;
ALTER TABLE boats ADD COLUMN shared_uid TEXT; -- what it travels under, where uid had to differ
ALTER TABLE boats ADD COLUMN archived_at TEXT;
CREATE INDEX boats_by_hull ON boats (belongs_to);

CREATE TABLE arrivals (
    id INTEGER PRIMARY KEY,
    boat_id INTEGER NOT NULL REFERENCES boats,
    way TEXT NOT NULL, -- package, register or code
    signed_by TEXT, -- a station's fingerprint
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
CREATE INDEX arrivals_by_boat ON arrivals (boat_id, id);
ALTER TABLE certificate_steps ADD COLUMN arrival_id INTEGER REFERENCES arrivals;
ALTER TABLE certificate_steps ADD COLUMN seal TEXT; -- the text of its QR code

CREATE TABLE choices ( -- between two histories of a hull
    id INTEGER PRIMARY KEY,
    boat_id INTEGER NOT NULL REFERENCES boats,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);

CREATE TABLE trusts (
    id INTEGER PRIMARY KEY, -- a fingerprint's last one holds
    fingerprint TEXT NOT NULL,
    name TEXT NOT NULL,
    trusted INTEGER NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
ALTER TABLE phones ADD COLUMN may_issue INTEGER NOT NULL DEFAULT 0;

CREATE TABLE sendings (digest TEXT PRIMARY KEY, location TEXT, day TEXT NOT NULL);
CREATE INDEX sendings_by_day ON sendings (day);
CREATE TABLE files_elsewhere (name TEXT PRIMARY KEY);
CREATE TABLE redrawn_overlays (name TEXT PRIMARY KEY, file TEXT NOT NULL);

DELETE FROM board_rows;
CREATE TRIGGER board_follows_trusts AFTER INSERT ON trusts BEGIN DELETE FROM board_rows; END;
CREATE TRIGGER board_follows_roles AFTER UPDATE OF role ON boats WHEN OLD.role IS NOT NEW.role
    BEGIN DELETE FROM board_rows; END;
"""
_FIFTH += _append_only("arrivals", "choices", "trusts")
FIRST_WITH_FILES_ELSEWHERE = 5

# A condition on the rows of a boat and of the records that were joined to it.
OF_A_HULL = (
    "boat_id IN (SELECT ?1 UNION SELECT id FROM boats WHERE belongs_to = ?1 AND role = 'joined')"
)
# A form that has only written these may be acted on again.
WORK_IN_HAND = ("photo_sets", "board_rows")
WORDED = (*FIRST_WORDED, "entry_lists", "voidings", "board_rows")
MIGRATIONS = (_FIRST, _SECOND, _THIRD, _FOURTH, _FIFTH)

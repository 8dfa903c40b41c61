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
    part JSON TEXT NOT NULL, -- its name and, for a spar, kind and extends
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
    software TEXT NOT NULL,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
CREATE INDEX measurements_by_boat ON measurements (boat_id, id);

CREATE TABLE weighings (
    id INTEGER PRIMARY KEY,
    boat_id INTEGER NOT NULL REFERENCES boats,
    kg TEXT NOT NULL,
    source TEXT NOT NULL, -- scale, simulated or typed
    details JSON TEXT NOT NULL,
    check_id INTEGER REFERENCES checks,
    at TEXT NOT NULL,
    by TEXT NOT NULL
);
""" + _append_only("calibrations", "checks", "boat_revisions", "measurements", "weighings")

MIGRATIONS = (_FIRST,)

"""SQLite, opened for each piece of work so that any thread may use it."""

import json
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from pathlib import Path
from typing import Any

from station.errors import NotFoundError, StationError
from station.store.schema import MIGRATIONS

Row = dict[str, Any]
Clock = Callable[[], datetime]
_APPLICATION_ID = int.from_bytes(b"10Rs")
_LARGEST_ID = 2**63 - 1

sqlite3.register_converter("JSON", json.loads)


def local_time() -> datetime:
    return datetime.now().astimezone()


class Database:
    """Dicts and lists go into JSON columns and come back from them."""

    def __init__(self, path: Path, clock: Clock = local_time) -> None:
        self.path, self.clock = path, clock
        self._open: ContextVar[sqlite3.Connection | None] = ContextVar("connection", default=None)
        self._migrate()

    def rows(self, query: str, *values: object) -> list[Row]:
        with self._connection() as connection:
            cursor = connection.execute(query, _stored(values))
            names = [column[0] for column in cursor.description or ()]
            return [dict(zip(names, row, strict=True)) for row in cursor]

    def first(self, query: str, *values: object) -> Row | None:
        return next(iter(self.rows(query, *values)), None)

    def get(self, table: str, number: int) -> Row:
        row = self.first(f"SELECT * FROM {table} WHERE id = ?", min(number, _LARGEST_ID))
        if row is None:
            raise NotFoundError(f"There is no record {number} ({table}). Check the link.")
        return row

    def add(self, table: str, **columns: object) -> int:
        """Table and column names come from the code, never from a user."""
        query = (
            f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
        )
        with self._connection() as connection:
            return connection.execute(query, _stored(list(columns.values()))).lastrowid or 0

    def record(self, table: str, by: str, **columns: object) -> int:
        """As `add`, stamped with who did it and when."""
        return self.add(table, by=by, at=self.now(), **columns)

    def now(self) -> str:
        return self.clock().isoformat(timespec="seconds")

    def today(self) -> date:
        return self.clock().date()

    def setting(self, key: str) -> Any:
        row = self.first("SELECT value FROM settings WHERE key = ?", key)
        return None if row is None else row["value"]

    def set_setting(self, key: str, value: object) -> None:
        self.rows("REPLACE INTO settings VALUES (?, ?)", key, json.dumps(value))

    def copy_to(self, path: Path) -> None:
        """As it stands at one moment, whatever is being written."""
        with self._connection() as connection, closing(sqlite3.connect(path)) as copy:
            connection.backup(copy)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All of it is stored, or none. One within another joins it."""
        if self._open.get() is not None:
            yield
            return
        with self._connection() as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            token = self._open.set(connection)
            try:
                yield
            finally:
                self._open.reset(token)

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        if (joined := self._open.get()) is not None:
            yield joined
            return
        try:
            with closing(
                sqlite3.connect(self.path, 30, sqlite3.PARSE_DECLTYPES, isolation_level=None)
            ) as connection:
                connection.executescript("PRAGMA foreign_keys = ON; PRAGMA synchronous = FULL")
                yield connection
        except sqlite3.DatabaseError as error:
            if isinstance(error, sqlite3.IntegrityError | sqlite3.ProgrammingError):
                raise
            raise StationError(
                f"The records in {self.path} cannot be used: {error}. Nothing was changed. Check "
                "the free space and the folder's permissions."
            ) from None

    def _migrate(self) -> None:
        with self._connection() as connection:
            version, owner, tables = (
                connection.execute(query).fetchone()[0]
                for query in (
                    "PRAGMA user_version",
                    "PRAGMA application_id",
                    "SELECT count(*) FROM sqlite_master",
                )
            )
            if tables and owner != _APPLICATION_ID:
                raise StationError(f"{self.path} is not a tenrater store. Choose another folder.")
            if version > len(MIGRATIONS):
                raise StationError(
                    f"{self.path} was written by a newer tenrater (format {version}) and was left "
                    "untouched. Upgrade tenrater to open it."
                )
            if 0 < version < len(MIGRATIONS):
                self.copy_to(self.path.with_suffix(f".format-{version}.bak"))
            connection.execute("PRAGMA journal_mode = WAL")
            for reached, script in enumerate(MIGRATIONS[version:], version + 1):
                connection.executescript(
                    f"BEGIN; {script} PRAGMA application_id = {_APPLICATION_ID}; "
                    f"PRAGMA user_version = {reached}; COMMIT;"
                )


def _stored(values: Sequence[object]) -> list[object]:
    return [json.dumps(value) if isinstance(value, dict | list) else value for value in values]

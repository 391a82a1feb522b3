"""Connections and transactions, the same on SQLite and Postgres."""

import secrets
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from itertools import batched
from pathlib import Path
from typing import Any

from filelock import FileLock
from sqlalchemy import Connection, Executable, Table, bindparam, exc

from app.store import failures
from app.store.engines import LOCK_WAIT_SECONDS, LOG_BYTES, engine_for

Transaction = Connection

# So many values are few enough for an IN clause.
CHUNK = 2000
WANTED: Any = bindparam("wanted", expanding=True)

# Writes wait as long as a checkpoint does.
_WAIT_FOR_READS_MS = 50
# Writes wait for a vacuum too, and a file of this size takes about a second.
_MOST_VACUUMED_BYTES = 64 << 20


class Database:
    """One process's connections to the database. The driver's errors leave it as ours."""

    def __init__(self, url: str) -> None:
        self.engine = engine_for(url)
        self.is_sqlite = self.engine.dialect.name == "sqlite"
        # SQLite has one writer, and its own way of waiting is to sleep and poll.
        self._writer = threading.Lock()
        self._file = Path(self.engine.url.database or "").resolve()
        self._writer_of_all = FileLock(f"{self._file}-write.lock")
        self.wants_vacuum = False

    def close(self) -> None:
        """Close every idle connection."""
        self.engine.dispose()

    def checkpoint(self) -> None:
        """Copy a long write-ahead log into SQLite's file. Reads go on meanwhile."""
        if self._log_bytes() > LOG_BYTES:
            with self._turn(), self.autocommit() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)")

    def empty_log(self) -> None:
        """Copy SQLite's log into its file and cut it to nothing, unless a long read needs it.

        Only then is what was deleted overwritten in the one, and gone from the other. A
        vacuum also clears the stray copies of rows that SQLite leaves when it rearranges a page.
        """
        if self._log_bytes() or (self.wants_vacuum and self.is_sqlite):
            with self._turn(patience=1), self.autocommit() as connection:
                wanted, self.wants_vacuum = self.wants_vacuum, False
                if wanted and self._file.stat().st_size <= _MOST_VACUUMED_BYTES:
                    connection.exec_driver_sql("VACUUM")
                connection.exec_driver_sql(f"PRAGMA busy_timeout = {_WAIT_FOR_READS_MS}")
                try:
                    connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
                finally:
                    connection.exec_driver_sql(f"PRAGMA busy_timeout = {LOCK_WAIT_SECONDS * 1000}")

    def _log_bytes(self) -> int:
        with suppress(FileNotFoundError):
            return Path(f"{self._file}-wal").stat().st_size if self.is_sqlite else 0
        return 0

    @contextmanager
    def autocommit(self) -> Iterator[Connection]:
        """Lend a connection outside any transaction, for single statements."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except (exc.DBAPIError, exc.TimeoutError, self.engine.dialect.loaded_dbapi.Error) as error:
            if known := failures.explained(error, self.engine):
                raise known from None
            raise

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        """Open a transaction that sees the database as it is at its first query."""
        with self.autocommit() as connection:
            isolation = "" if self.is_sqlite else " ISOLATION LEVEL REPEATABLE READ READ ONLY"
            connection.exec_driver_sql("BEGIN" + isolation)
            try:
                yield connection
            finally:
                connection.rollback()

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """Open a transaction that commits at the end, and rolls back on an error."""
        turn = self._turn() if self.is_sqlite else nullcontext()
        with turn, self.autocommit() as connection:
            connection.exec_driver_sql(
                "BEGIN IMMEDIATE"
                if self.is_sqlite
                else "BEGIN ISOLATION LEVEL READ COMMITTED; "
                f"SET LOCAL lock_timeout = '{LOCK_WAIT_SECONDS}s'"
            )
            try:
                yield connection
                connection.commit()
            finally:
                connection.rollback()

    @contextmanager
    def _turn(self, patience: float = LOCK_WAIT_SECONDS) -> Iterator[None]:
        """Keep out all other writes and checkpoints, of this process and of others.

        SQLite lets the two overlap, which up to 3.51.2 can corrupt the file ("the WAL-reset bug").
        """
        with ExitStack() as held:
            if not self._writer.acquire(timeout=patience):
                raise failures.busy()
            held.callback(self._writer.release)
            try:
                held.enter_context(self._writer_of_all.acquire(patience, 0.001))
            except TimeoutError:
                raise failures.busy() from None
            yield


def new_stamp() -> int:
    """Return a random number. Unlike a counter's, it is not used again after a failover."""
    return secrets.randbits(63)


def insert_many(tx: Transaction, table: Table, rows: Sequence[Sequence[Any]]) -> None:
    """Insert rows, given in the order of the table's columns, by the driver's quickest way."""
    if not rows:
        return
    names = ", ".join(f'"{column.name}"' for column in table.columns)
    if tx.dialect.name == "sqlite":
        marks = ", ".join("?" * len(table.columns))
        tx.exec_driver_sql(f"INSERT INTO {table.name} ({names}) VALUES ({marks})", list(rows))
        return
    cursor: Any = tx.connection.cursor()
    with cursor, cursor.copy(f"COPY {table.name} ({names}) FROM STDIN (FORMAT BINARY)") as copy:
        types = {int: "int8", float: "float8", str: "text", bytes: "bytea"}
        copy.set_types([types[column.type.python_type] for column in table.columns])
        for row in rows:
            copy.write_row(row)


def in_chunks(
    tx: Transaction, statement: Executable, wanted: Iterable[object], **parameters: object
) -> list[Any]:
    """Run a statement that has `in_(WANTED)` for any number of values, and return its rows."""
    rows: list[Any] = []
    for chunk in batched(wanted, CHUNK, strict=False):
        result = tx.execute(statement, {"wanted": chunk, **parameters})
        rows += result.all() if result.returns_rows else ()
    return rows

"""Connections and transactions, the same on SQLite and Postgres."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import Connection, Table, exc

from app.store import failures
from app.store.engines import LOCK_WAIT_SECONDS, LOG_BYTES, engine_for

Transaction = Connection
Item = TypeVar("Item")


class Database:
    """One process's connections to the database. The driver's errors leave it as ours."""

    def __init__(self, url: str) -> None:
        self.engine = engine_for(url)
        self.is_sqlite = self.engine.dialect.name == "sqlite"
        # SQLite has one writer, and its own way of waiting is to sleep and poll.
        self._writer = threading.Lock()
        self._checkpointer = threading.Lock()

    def close(self) -> None:
        """Close every idle connection."""
        self.engine.dispose()

    def checkpoint(self) -> None:
        """Copy a long write-ahead log into SQLite's file, while reads and writes go on."""
        if self.is_sqlite:
            log = Path(f"{Path(self.engine.url.database or '').resolve()}-wal")
            with self._checkpointer, suppress(FileNotFoundError):
                if log.stat().st_size > LOG_BYTES:
                    with self.autocommit() as connection:
                        connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)")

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
    def _turn(self) -> Iterator[None]:
        if not self._writer.acquire(timeout=LOCK_WAIT_SECONDS):
            raise failures.busy()
        try:
            yield
        finally:
            self._writer.release()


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


def in_chunks(items: Sequence[Item], size: int = 2000) -> Iterator[list[Item]]:
    """Split items into lists short enough for an IN clause."""
    rest = iter(items)
    while chunk := list(islice(rest, size)):
        yield chunk

"""From a URL to an engine. Engines commit by themselves: `Database` says where transactions are."""

import re
import sqlite3
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DisconnectionError

from whowrote.errors import InvalidError, UnavailableError

# How long a write waits for its turn before it is told to come back later.
LOCK_WAIT_SECONDS = 120

# SQLite's write-ahead log is cut back to this size. The upkeep copies a longer one into the
# database between writes. A commit does it only past so many pages (256 MiB).
LOG_BYTES, _MOST_LOG_PAGES = 16 << 20, 16384

_POSTGRES_NAMES = ("postgres", "postgresql", "postgresql+psycopg")
# Several hosts, or a socket's escaped folder, in the place of the host: SQLAlchemy reads neither.
_LIBPQ_ONLY = re.compile(r"postgres(ql(\+psycopg)?)?://([^@]*@)?[^@/?]*(,|%2[Ff])[^@]*$")
_OLDEST_SQLITE = (3, 35)  # the first with RETURNING
_COMMON = {"isolation_level": "AUTOCOMMIT", "hide_parameters": True, "pool_use_lifo": True}
# Without these, a database that vanishes from the network is waited for for a quarter of an hour.
_POSTGRES_DEFAULTS = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
    "client_encoding": "utf8",
}


def engine_for(address: str) -> Engine:
    """Make the engine for a URL of SQLite or Postgres. It connects when it is first used."""
    if _LIBPQ_ONLY.match(address):
        return _postgres_engine(URL.create("postgresql", query=_libpq_options(address)))
    try:
        url = make_url(address)
    except ArgumentError, ValueError:
        raise _bad_url("is not a URL") from None
    if url.drivername in _POSTGRES_NAMES:
        return _postgres_engine(url)
    if url.drivername != "sqlite":
        raise _bad_url("names a kind of database that is not supported")
    if not url.database or url.database == ":memory:":
        raise _bad_url("names no file")
    return _sqlite_engine(url, Path(url.database).expanduser().absolute())


def _bad_url(fault: str) -> InvalidError:
    return InvalidError(
        "bad_database_url",
        f"WHOWROTE_DATABASE_URL {fault}. "
        "Use sqlite:///path/to/file.db or postgresql://user:password@host/database.",
    )


def _libpq_options(address: str) -> dict[str, str]:
    from psycopg import ProgrammingError
    from psycopg.conninfo import conninfo_to_dict

    try:
        options = conninfo_to_dict("postgresql://" + address.partition("://")[2])
    except ProgrammingError:
        raise _bad_url("is not a URL that libpq can read") from None
    return {name: str(value) for name, value in options.items()}


def _postgres_engine(url: URL) -> Engine:
    url = url.set(drivername="postgresql+psycopg", query={**_POSTGRES_DEFAULTS, **url.query})
    try:
        engine = create_engine(url, pool_size=8, max_overflow=24, **_COMMON)
    except ArgumentError:
        raise _bad_url("has hosts and ports that do not pair up") from None
    event.listen(engine, "connect", _prepare_only_if_direct)
    event.listen(engine, "checkout", _replace_if_closed)
    return engine


def _prepare_only_if_direct(connection: Any, _: object) -> None:
    """Behind a pooler such as PgBouncer, a prepared statement stays on a session that we lose.

    A pooler shows itself by greeting us with a process id of its own making.
    """
    serving = connection.execute("SELECT pg_backend_pid()").fetchone()[0]
    connection.rollback()
    if serving != connection.info.backend_pid:
        connection.prepare_threshold = None


def _replace_if_closed(connection: Any, *_: object) -> None:
    """A server that hung up has left its last words and an end of file. A ping costs a trip."""
    try:
        connection.pgconn.consume_input()
        connection.pgconn.consume_input()
    except connection.OperationalError:
        raise DisconnectionError from None


def _sqlite_engine(url: URL, file: Path) -> Engine:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        detail = (
            f"This Python has SQLite {sqlite3.sqlite_version}, and whowrote needs 3.35 or later. "
            "Use a newer Python or system, or Postgres."
        )
        raise UnavailableError("database_unavailable", detail)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        # Closing a descriptor would drop every lock that this process holds on the file.
        if not file.exists():
            file.touch(mode=0o600)
    except OSError as error:
        detail = f"The database file {file} cannot be made: {error.strerror}."
        raise UnavailableError("database_unavailable", detail) from None
    engine = create_engine(
        url.set(database=str(file)),
        pool_size=8,
        max_overflow=-1,
        connect_args={"timeout": LOCK_WAIT_SECONDS},
        **_COMMON,
    )
    event.listen(engine, "connect", _set_up_sqlite)
    return engine


def _set_up_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.executescript(
        f"""
        PRAGMA synchronous = FULL;
        PRAGMA secure_delete = ON;
        PRAGMA cache_size = -16384;
        PRAGMA journal_size_limit = {LOG_BYTES};
        PRAGMA wal_autocheckpoint = {_MOST_LOG_PAGES};
        """
    )

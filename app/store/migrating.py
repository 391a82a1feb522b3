"""Bringing a database up to this release's tables, safely when several processes start at once."""

from contextlib import nullcontext
from pathlib import Path

from filelock import FileLock
from sqlalchemy import Connection, inspect, text

from app.store.database import Database
from app.store.tables import metadata
from whowrote.errors import ConflictError, UnavailableError

_PACKAGE = Path(__file__).resolve().parents[1]
# Inside the package once installed; beside it in a checkout.
FOLDER = (
    _PACKAGE / "migrations"
    if (_PACKAGE / "migrations").is_dir()
    else _PACKAGE.parent / "migrations"
)
# Every release has these, so they tell our database from one that also uses Alembic.
_FIRST_TABLES = {"alembic_version", "corpora", "texts"}
_POSTGRES_LOCK = int.from_bytes(b"whowrote")


def migrate(database: Database) -> None:
    """Make or upgrade the tables. A newer release's database, or another program's, is refused."""
    # A file is named for its revision, which spares an ordinary start the import of Alembic.
    known = sorted(file.name.partition("_")[0] for file in FOLDER.glob("versions/[0-9]*.py"))
    # Switching SQLite to WAL fails at once, rather than waits, if another process is at it.
    with FileLock(f"{database.engine.url.database}.lock") if database.is_sqlite else nullcontext():
        with database.autocommit() as connection:
            stored = _stored_revision(connection)
            if stored is not None and stored not in known:
                raise ConflictError(
                    "database_too_new",
                    f"The database (format {stored}) was written by a newer release of whowrote "
                    f"than this one (format {known[-1]}). Upgrade whowrote; nothing was changed.",
                )
            if database.is_sqlite:
                connection.exec_driver_sql("PRAGMA page_size = 16384")
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            else:
                _require_unicode(connection)
        if stored != known[-1]:
            _upgrade(database)


def _stored_revision(connection: Connection) -> str | None:
    tables = set(inspect(connection).get_table_names())
    if not tables >= _FIRST_TABLES:
        if taken := sorted(tables & {"alembic_version", *metadata.tables}):
            raise ConflictError(
                "database_in_use",
                f"The database has another application's table {taken[0]}; nothing was changed. "
                "Give whowrote a database of its own, or on Postgres a schema of its own, by "
                "adding ?options=-csearch_path%3DSCHEMA to WHOWROTE_DATABASE_URL.",
            )
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return revision


def _require_unicode(connection: Connection) -> None:
    encoding = connection.scalar(text("SHOW server_encoding"))
    if encoding not in ("UTF8", "SQL_ASCII"):
        detail = f"The database's encoding is {encoding}. Create one with ENCODING 'UTF8'."
        raise UnavailableError("database_unavailable", detail)


def _upgrade(database: Database) -> None:
    from alembic import command
    from alembic.config import Config

    with database.writing() as tx:
        if not database.is_sqlite:
            tx.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _POSTGRES_LOCK})
        config = Config(attributes={"connection": tx})
        config.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
        command.upgrade(config, "head")

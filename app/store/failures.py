"""What a database driver's errors mean to a user.

The driver's own words are never passed on: they may hold parts of the URL, or of a text.
"""

import re

from sqlalchemy import Engine, exc

from whowrote.errors import StorageFullError, UnavailableError, WhowroteError

# SQLite reports a quota, or a full disk under its log's index, as a failed write.
_FULL = ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE", "53100")
_CAUSE_BY_CODE = {
    "SQLITE_NOTADB": "the file is not a SQLite database",
    "SQLITE_CORRUPT": "the file is damaged, and must be restored from a backup",
    "SQLITE_CANTOPEN": "the file or its folder cannot be opened",
    "SQLITE_READONLY": "the file is read-only",
    "SQLITE_READONLY_DIRECTORY": "the file's folder is read-only",
    "25006": "it is read-only, as a standby is",
    "25P03": "it ended a transaction that had paused (idle_in_transaction_session_timeout)",
    "25P04": "it ended a transaction that took too long (transaction_timeout)",
    "57014": "it cancelled a statement, as statement_timeout does",
    "57P05": "it closed an idle connection (idle_session_timeout)",
    "3F000": "no schema on its search_path exists or is open to this user",
    "42501": "the user lacks a right. It must own whowrote's tables, and to make them it needs "
    "GRANT CREATE ON SCHEMA public",
}
# A failure to connect has no code, only libpq's words or the server's. The first match counts.
_CAUSE_BY_WORDS = {
    r"authentication failed|no password supplied": "the user's name or password was refused",
    r'database ".*" does not exist|no such database': "the server has no database of that name",
    r'role ".*" does not exist|no such user': "the server has no user of that name",
    r"permission denied for database|not permitted to log in": "the user may not connect to it",
    r"pg_hba\.conf": "the server's pg_hba.conf does not admit this user from here, or wants TLS",
    r"too many (clients|connections)|connection slots|no more connections": "it has no "
    "connection to spare (max_connections)",
    r"invalid .*(option|value)|unsupported startup": "an option in the URL is not understood",
    r"system is (starting|shutting|in recovery|not yet)": "it is starting or stopping",
    r"certificate|support SSL|SSL error|SSL negotiation": "TLS could not be set up "
    "(see sslmode, sslrootcert and the server's certificate)",
    r"is read-only|hot standby": "no host takes writes",
    r"resolve host|translate host name": "the host's name is not known",
    r"timeout expired|timed out": "the host does not answer in time",
    r"Connection refused|No such file": "nothing listens at that address",
}


def explained(error: BaseException, engine: Engine) -> WhowroteError | None:
    """Return the error to show for a driver's, or None if that is a fault of ours."""
    cause = getattr(error, "orig", error)
    code = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None) or ""
    if code in _FULL:
        detail = "The database's disk is full, so nothing was stored. Free space and try again."
        return StorageFullError("storage_full", detail)
    if code.startswith("SQLITE_BUSY") or code == "55P03" or isinstance(error, exc.TimeoutError):
        return busy()
    driver = engine.dialect.loaded_dbapi
    out_of_reach = isinstance(cause, driver.OperationalError | driver.InterfaceError)
    reason = _CAUSE_BY_CODE.get(code)
    if not code and getattr(error, "statement", None) is None:
        matches = (why for words, why in _CAUSE_BY_WORDS.items() if re.search(words, str(cause)))
        reason = next(matches, None)
    if not (reason or out_of_reach):
        return None
    why = f": {reason}" if reason else f" ({code})" if code else ""
    return UnavailableError(
        "database_unavailable",
        f"The database does not answer or cannot be used{why}. "
        "Try again; if this lasts, check it and WHOWROTE_DATABASE_URL.",
    )


def busy() -> UnavailableError:
    """Return the error for a write that waited too long for its turn."""
    return UnavailableError("database_busy", "Other writes are holding the database. Try again.")

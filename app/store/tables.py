"""The tables as they are today. `migrations/` says how they came to be; a test compares the two.

Texts and JSON are stored as UTF-8 bytes, so that both databases take the same ones.
"""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

metadata = MetaData()

# SQLite numbers rows by itself only in a column that is spelt INTEGER.
_RowId = BigInteger().with_variant(Integer, "sqlite")


def _number(name: str, *, key: bool = False) -> Column[int]:
    return Column(name, BigInteger, primary_key=key, autoincrement=False, nullable=False)


def _added_number(name: str) -> Column[int]:
    return Column(name, BigInteger, nullable=False, server_default="0")


def _row_id() -> Column[int]:
    return Column("id", _RowId, primary_key=True)


# A deleted corpus keeps its row, so that its revisions and author ids never repeat.
corpora = Table(
    "corpora",
    metadata,
    _row_id(),
    Column("name", Text, nullable=False, unique=True),
    Column("deleted", Boolean, nullable=False),
    _number("revision"),
    Column("settings", LargeBinary),  # null for the defaults
    Column("tuned", Boolean, nullable=False),
    _number("texts"),
    _number("authors"),
    _number("last_author_id"),
    _number("learnt_version"),  # random, and new with each fit
    _added_number("changed_texts"),  # since a tuning
    _added_number("stamp"),  # of its revision
    _added_number("views_version"),  # random, and new whenever its views are all made anew
    _added_number("deleted_at"),  # the last revision that removed a text, or a word of style
    sqlite_autoincrement=True,
)

# A database that went back in time uses its revisions again, but with other stamps.
revisions = Table(
    "revisions",
    metadata,
    _number("corpus_id", key=True),
    _number("revision", key=True),
    _number("stamp"),
)

authors = Table(
    "authors",
    metadata,
    _number("corpus_id", key=True),
    _number("id", key=True),
    Column("name", Text, nullable=False),
    _number("texts"),
    _number("revision"),
    Index("authors_by_revision", "corpus_id", "revision"),
)

texts = Table(
    "texts",
    metadata,
    _row_id(),
    _number("corpus_id"),
    _number("author_id"),
    Column("key", LargeBinary, nullable=False),
    Column("digest", LargeBinary, nullable=False),
    Column("name", Text),
    _number("characters"),
    _number("tokens"),
    Column("body", LargeBinary, nullable=False),
    Column("work", Text),
    # A job counts the texts anew ahead of a change of settings. Once its view is in use, `recount`
    # stands for `tokens`.
    Column("recount_view_id", BigInteger),
    Column("recount", BigInteger),
    Index("texts_by_corpus", "corpus_id", "id"),
    Index("texts_by_author", "corpus_id", "author_id", "id"),
    Index("texts_by_key", "key", unique=True),
    Index("texts_by_digest", "digest"),
    sqlite_autoincrement=True,
)

# One way of tokenising a corpus's texts. The next three tables can be rebuilt from the texts.
views = Table(
    "views",
    metadata,
    _row_id(),
    _number("corpus_id"),
    Column("tokens", LargeBinary, nullable=False),
    Column("tokeniser", Text, nullable=False),
    _number("folded_at"),  # the revision at which its P0 changes last became one
    Column("job_id", BigInteger),  # null while in use; else the job that writes it, or 0
    Column("index_file", Text),  # the name of a file that may hold its index
    _added_number("stamp"),  # of the last write by its job
    sqlite_autoincrement=True,
)

vocabulary = Table(
    "vocabulary",
    metadata,
    _number("view_id", key=True),
    _number("block", key=True),
    Column("hashes", LargeBinary, nullable=False),
    Column("spellings", LargeBinary, nullable=False),
)

profiles = Table(
    "profiles",
    metadata,
    _number("view_id", key=True),
    _number("author_id", key=True),
    _number("revision"),
    _number("tokens"),
    _number("types"),
    Column("alpha", Double, nullable=False),
    Column("theta", Double, nullable=False),
    Column("counts", LargeBinary, nullable=False),
    Index("profiles_by_revision", "view_id", "revision"),
)

# The P0 table of a view is the sum of its rows here.
p0_changes = Table(
    "p0_changes",
    metadata,
    _row_id(),
    _number("view_id"),
    _number("revision"),
    Column("change", LargeBinary, nullable=False),
    Index("p0_changes_by_revision", "view_id", "revision"),
    sqlite_autoincrement=True,
)

learnt = Table(
    "learnt",
    metadata,
    _number("corpus_id", key=True),
    _number("revision"),
    Column("model", LargeBinary, nullable=False),
)

jobs = Table(
    "jobs",
    metadata,
    _row_id(),
    _number("corpus_id"),
    Column("kind", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("progress", Double, nullable=False),
    Column("created", Double, nullable=False),  # seconds since 1970
    _number("attempt"),
    _number("heartbeat"),
    Column("request", LargeBinary, nullable=False),
    Column("error", LargeBinary),
    Column("result", LargeBinary),
    _added_number("stamp"),  # of its attempt
    _added_number("revision"),  # of its corpus, when the attempt began
    Index("jobs_by_status", "status"),
    sqlite_autoincrement=True,
)

"""The first tables, and the corpus `default`."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _row_id() -> sa.Column[int]:
    return sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True)


def _keys(*names: str) -> list[sa.Column[int]]:
    return [sa.Column(name, sa.BigInteger, primary_key=True, autoincrement=False) for name in names]


def _required(kind: type[sa.types.TypeEngine[Any]], *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def upgrade() -> None:
    counters = ("texts", "authors", "last_author_id", "learnt_version")
    corpora = op.create_table(
        "corpora",
        _row_id(),
        sa.Column("name", sa.Text, nullable=False, unique=True),
        *_required(sa.Boolean, "deleted"),
        *_required(sa.BigInteger, "revision"),
        sa.Column("settings", sa.LargeBinary),
        *_required(sa.Boolean, "tuned"),
        *_required(sa.BigInteger, *counters),
        sqlite_autoincrement=True,
    )
    default = {"name": "default", "deleted": False, "revision": 0, "tuned": False}
    op.bulk_insert(corpora, [default | dict.fromkeys(counters, 0)])

    op.create_table(
        "authors",
        *_keys("corpus_id", "id"),
        *_required(sa.Text, "name"),
        *_required(sa.BigInteger, "texts", "revision"),
        sa.Index("authors_by_revision", "corpus_id", "revision"),
    )
    op.create_table(
        "texts",
        _row_id(),
        *_required(sa.BigInteger, "corpus_id", "author_id"),
        *_required(sa.LargeBinary, "key", "digest"),
        sa.Column("name", sa.Text),
        *_required(sa.BigInteger, "characters", "tokens"),
        *_required(sa.LargeBinary, "body"),
        sa.Index("texts_by_corpus", "corpus_id", "id"),
        sa.Index("texts_by_author", "corpus_id", "author_id", "id"),
        sa.Index("texts_by_key", "key", unique=True),
        sa.Index("texts_by_digest", "digest"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "views",
        _row_id(),
        *_required(sa.BigInteger, "corpus_id"),
        *_required(sa.LargeBinary, "tokens"),
        *_required(sa.Text, "tokeniser"),
        *_required(sa.BigInteger, "folded_at"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "vocabulary", *_keys("view_id", "block"), *_required(sa.LargeBinary, "hashes", "spellings")
    )
    op.create_table(
        "profiles",
        *_keys("view_id", "author_id"),
        *_required(sa.BigInteger, "revision", "tokens", "types"),
        *_required(sa.Double, "alpha", "theta"),
        *_required(sa.LargeBinary, "counts"),
        sa.Index("profiles_by_revision", "view_id", "revision"),
    )
    op.create_table(
        "p0_changes",
        _row_id(),
        *_required(sa.BigInteger, "view_id", "revision"),
        *_required(sa.LargeBinary, "change"),
        sa.Index("p0_changes_by_revision", "view_id", "revision"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "learnt",
        *_keys("corpus_id"),
        *_required(sa.BigInteger, "revision"),
        *_required(sa.LargeBinary, "model"),
    )
    op.create_table(
        "jobs",
        _row_id(),
        *_required(sa.BigInteger, "corpus_id"),
        *_required(sa.Text, "kind", "status"),
        *_required(sa.Double, "progress", "created"),
        *_required(sa.BigInteger, "attempt", "heartbeat"),
        *_required(sa.LargeBinary, "request"),
        sa.Column("error", sa.LargeBinary),
        sa.Column("result", sa.LargeBinary),
        sa.Index("jobs_by_status", "status"),
        sqlite_autoincrement=True,
    )

    if op.get_bind().dialect.name == "postgresql":
        # Postgres would spend longer compressing these than the service does computing them.
        for table, column in (
            ("texts", "body"),
            ("profiles", "counts"),
            ("vocabulary", "hashes"),
            ("vocabulary", "spellings"),
            ("p0_changes", "change"),
            ("learnt", "model"),
        ):
            op.execute(f"ALTER TABLE {table} ALTER COLUMN {column} SET STORAGE EXTERNAL")

"""A random stamp for each revision, and a purge of what earlier deletions left in each corpus."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    for table, column in (
        ("corpora", "stamp"),
        ("corpora", "views_version"),
        ("corpora", "deleted_at"),
        ("views", "stamp"),
        ("jobs", "stamp"),
        ("jobs", "revision"),
    ):
        op.add_column(table, sa.Column(column, sa.BigInteger, nullable=False, server_default="0"))
    op.create_table(
        "revisions",
        sa.Column("corpus_id", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("revision", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("stamp", sa.BigInteger, nullable=False),
    )
    op.execute(sa.text("UPDATE corpora SET stamp = :stamp").bindparams(stamp=secrets.randbits(63)))
    op.execute("INSERT INTO revisions SELECT id, revision, stamp FROM corpora")
    op.execute(
        sa.text(
            "INSERT INTO jobs"
            " (corpus_id, kind, status, progress, created, attempt, heartbeat, request)"
            " SELECT id, 'purge', 'queued', 0, 0, 0, 0, :request FROM corpora"
            " WHERE revision > 0 AND NOT deleted"
        ).bindparams(request=b"{}")
    )

"""The rows of corpora, of their authors, and of what was fitted to them."""

from collections.abc import Sequence
from contextlib import closing
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, delete, insert, select, text, update

from app.store.database import WANTED, Transaction, in_chunks, insert_many
from app.store.tables import authors, corpora, learnt, p0_changes, revisions, views
from whowrote.authors import AuthorRow


class CorpusRow(NamedTuple):
    """A corpus's row. Every change to the corpus shows in it, so it tells a stale snapshot."""

    id: int
    name: str
    deleted: bool
    revision: int
    settings: bytes | None
    tuned: bool
    texts: int
    authors: int
    last_author_id: int
    learnt_version: int
    changed_texts: int
    stamp: int
    views_version: int
    deleted_at: int


_BY_NAME = f"SELECT {', '.join(CorpusRow._fields)} FROM corpora WHERE name = "
_LOCKED = select(corpora).where(corpora.c.name == bindparam("name")).with_for_update()
_ADD = text(
    "INSERT INTO corpora"
    " (name, deleted, tuned, revision, texts, authors, last_author_id, learnt_version)"
    " VALUES (:name, TRUE, FALSE, 0, 0, 0, 0, 0) ON CONFLICT DO NOTHING"
)
_UPDATE = update(corpora).where(corpora.c.id == bindparam("corpus"))
_ADD_REVISION = insert(revisions)
_STAMP = select(revisions.c.stamp).where(
    revisions.c.corpus_id == bindparam("corpus"), revisions.c.revision == bindparam("revision")
)
_DELETE_AUTHORS = delete(authors).where(
    authors.c.corpus_id == bindparam("corpus"), authors.c.id.in_(WANTED)
)


def find(connection: Connection, name: str) -> CorpusRow | None:
    """Return a corpus's row, even that of a deleted one."""
    # Every request asks this, and the driver alone answers in a fraction of the time.
    mark = "?" if connection.dialect.name == "sqlite" else "%s"
    with closing(connection.connection.cursor()) as cursor:
        cursor.execute(_BY_NAME + mark, (name,))
        row = next(map(CorpusRow._make, cursor.fetchall()), None)
    return row and row._replace(deleted=bool(row.deleted), tuned=bool(row.tuned))


def lock(tx: Transaction, name: str) -> CorpusRow:
    """Wait for the corpus's other writers. A new corpus gets its row, marked as deleted."""
    row = tx.execute(_LOCKED, {"name": name}).first()
    if row is None:
        tx.execute(_ADD, {"name": name})
        row = tx.execute(_LOCKED, {"name": name}).one()
    return CorpusRow(*row)


def save(tx: Transaction, before: CorpusRow, row: CorpusRow) -> None:
    """Store a corpus's row, and if its revision is new, the stamp of that."""
    if row.revision != before.revision:
        stamp = {"corpus_id": row.id, "revision": row.revision, "stamp": row.stamp}
        tx.execute(_ADD_REVISION, stamp)
    fields: dict[str, Any] = row._asdict()
    del fields["name"]
    fields["corpus"] = fields.pop("id")
    tx.execute(_UPDATE, fields)


def has_been(connection: Connection, earlier: CorpusRow) -> bool:
    """Return whether a revision is in the corpus's past. One that a failover lost is not."""
    found = connection.scalar(_STAMP, {"corpus": earlier.id, "revision": earlier.revision})
    return bool(found == earlier.stamp)


def clear(tx: Transaction, corpus_id: int) -> None:
    """Remove a corpus's authors, fit and past, so that no process's memory builds on them."""
    for table in (authors, learnt, revisions):
        tx.execute(delete(table).where(table.c.corpus_id == corpus_id))


def existing(connection: Connection) -> list[CorpusRow]:
    """Return the corpora that are not deleted, by name."""
    rows = connection.execute(select(corpora).where(~corpora.c.deleted))
    return sorted((CorpusRow(*row) for row in rows), key=lambda row: row.name)


def last_written(connection: Connection) -> str | None:
    """Return the name of the corpus whose texts changed last."""
    view = select(p0_changes.c.view_id).order_by(p0_changes.c.id.desc()).limit(1)
    corpus = select(views.c.corpus_id).where(views.c.id == view.scalar_subquery())
    name = select(corpora.c.name).where(corpora.c.id == corpus.scalar_subquery())
    return connection.execute(name).scalar_one_or_none()


def authors_since(tx: Transaction, corpus_id: int, revision: int) -> list[AuthorRow]:
    """Return the authors who were added or changed after a revision."""
    statement = select(authors.c.id, authors.c.name, authors.c.texts).where(
        authors.c.corpus_id == corpus_id, authors.c.revision > revision
    )
    return [AuthorRow(*row) for row in tx.execute(statement).all()]


def author_ids(tx: Transaction, corpus_id: int) -> Sequence[int]:
    """Return the ids of a corpus's authors."""
    return tx.scalars(select(authors.c.id).where(authors.c.corpus_id == corpus_id)).all()


def delete_authors(tx: Transaction, corpus_id: int, ids: Sequence[int]) -> None:
    """Remove some authors' rows."""
    in_chunks(tx, _DELETE_AUTHORS, ids, corpus=corpus_id)


def insert_authors(
    tx: Transaction, corpus_id: int, revision: int, rows: Sequence[AuthorRow]
) -> None:
    """Store authors as of a revision."""
    insert_many(tx, authors, [(corpus_id, *row, revision) for row in rows])


def load_model(tx: Transaction, corpus_id: int) -> tuple[int, bytes] | None:
    """Return the revision that the stored model rests on, and its bytes."""
    statement = select(learnt.c.revision, learnt.c.model).where(learnt.c.corpus_id == corpus_id)
    row = tx.execute(statement).first()
    return (row.revision, row.model) if row else None


def save_model(tx: Transaction, corpus_id: int, model: tuple[int, bytes] | None) -> None:
    """Store a fitted model with the revision that it rests on, or with None remove it."""
    tx.execute(delete(learnt).where(learnt.c.corpus_id == corpus_id))
    if model is not None:
        tx.execute(insert(learnt).values(corpus_id=corpus_id, revision=model[0], model=model[1]))


def redate_model(tx: Transaction, corpus_id: int, revision: int) -> None:
    """Let the stored model stand for a later revision, which changed nothing that it rests on."""
    tx.execute(update(learnt).where(learnt.c.corpus_id == corpus_id).values(revision=revision))

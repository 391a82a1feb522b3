"""The rows that are derived from the texts: views, their profiles and their P0 tables."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, delete, func, insert, select, update

from app.store.database import WANTED, Transaction, in_chunks, insert_many
from app.store.jobs import OPEN
from app.store.tables import jobs, p0_changes, profiles, views, vocabulary
from whowrote._native.threads import batches


class ViewRow(NamedTuple):
    """One way of tokenising a corpus, as stored."""

    id: int
    tokens: bytes
    tokeniser: str
    folded_at: int
    index_file: str | None


class ProfileRow(NamedTuple):
    """One author's fit and counts in a view."""

    author_id: int
    tokens: int
    types: int
    alpha: float
    theta: float
    counts: bytes


_PROFILES = select(*(profiles.c[field] for field in ProfileRow._fields))
_SOME_PROFILES = profiles.c.view_id == bindparam("view"), profiles.c.author_id.in_(WANTED)
_READ_PROFILES = _PROFILES.where(*_SOME_PROFILES)
_DELETE_PROFILES = delete(profiles).where(*_SOME_PROFILES)
_COUNT_CHANGES = select(func.count()).where(p0_changes.c.view_id == bindparam("view"))
_ADD_CHANGE = insert(p0_changes)
_HAS_JOB = select(jobs.c.id).where(jobs.c.id == views.c.job_id, OPEN).exists()
_IS_UNUSED = views.c.job_id.is_not(None) & ~_HAS_JOB


def of_corpus(tx: Transaction, corpus_id: int) -> list[ViewRow]:
    """Return a corpus's views that are in use."""
    statement = select(*(views.c[field] for field in ViewRow._fields))
    statement = statement.where(views.c.corpus_id == corpus_id, views.c.job_id.is_(None))
    return [ViewRow(*row) for row in tx.execute(statement)]


def create(
    tx: Transaction, corpus_id: int, tokens: bytes, tokeniser: str, job_id: int | None = None
) -> int:
    """Add an empty view and return its id. A job's view is not in use until it is adopted."""
    fields = {"corpus_id": corpus_id, "tokens": tokens, "tokeniser": tokeniser, "folded_at": 0}
    statement = insert(views).values(**fields, job_id=job_id).returning(views.c.id)
    view_id: int = tx.execute(statement).scalar_one()
    return view_id


def restamp(tx: Transaction, view_ids: Sequence[int], old: int, new: int) -> bool:
    """Lock some views and change their stamp. Return whether all still had the old one."""
    same = update(views).where(views.c.id.in_(view_ids), views.c.stamp == old)
    return tx.execute(same.values(stamp=new)).rowcount == len(view_ids)


def adopt(tx: Transaction, view_id: int) -> None:
    """Put a job's view to use."""
    tx.execute(update(views).where(views.c.id == view_id).values(job_id=None))


def retire(tx: Transaction, view_id: int) -> None:
    """Take a view out of use, to be removed later."""
    tx.execute(update(views).where(views.c.id == view_id).values(job_id=0, index_file=None))


def unused(connection: Connection) -> Sequence[int]:
    """Return the ids of the views that are not in use, and that no unfinished job is writing."""
    return connection.scalars(select(views.c.id).where(_IS_UNUSED)).all()


def remove(tx: Transaction, view_id: int) -> None:
    """Remove a view with all its rows."""
    tx.execute(delete(views).where(views.c.id == view_id))
    for table in (profiles, p0_changes, vocabulary):
        tx.execute(delete(table).where(table.c.view_id == view_id))


def remove_all(tx: Transaction, corpus_id: int) -> None:
    """Remove a corpus's views, whether they are in use or not."""
    for view_id in tx.scalars(select(views.c.id).where(views.c.corpus_id == corpus_id)).all():
        remove(tx, view_id)


def remove_some(tx: Transaction, view_id: int, nbytes: int) -> bool:
    """Remove about so many bytes of a view's rows, and return whether the view is then gone."""
    unused = select(views.c.id).where(views.c.id == view_id, _IS_UNUSED)
    if tx.scalar(unused.with_for_update()) is None:  # after a failover the id may be another's
        return True
    for table, key, blob in (
        (vocabulary, vocabulary.c.block, vocabulary.c.spellings),
        (profiles, profiles.c.author_id, profiles.c.counts),
        (p0_changes, p0_changes.c.id, p0_changes.c.change),
    ):
        own = table.c.view_id == view_id
        sizes = tx.execute(select(key, func.length(blob)).where(own).order_by(key).limit(1000))
        if first := next(batches(sizes.all(), lambda row: row[1], nbytes), None):
            tx.execute(delete(table).where(own, key <= first[-1][0]))
            return False
    remove(tx, view_id)
    return True


def index_file(connection: Connection, view_id: int) -> str | None:
    """Return the name of a view's index file."""
    name: str | None = connection.scalar(select(views.c.index_file).where(views.c.id == view_id))
    return name


def index_files(connection: Connection) -> Sequence[str]:
    """Return the names of all the index files."""
    named = views.c.index_file.is_not(None)
    return connection.scalars(select(views.c.index_file).where(named)).all()


def rename_index_file(tx: Transaction, view_id: int, old: str | None, new: str) -> bool:
    """Give a view a new index file, unless it is out of use or another process was quicker."""
    same = (views.c.id == view_id, views.c.job_id.is_(None), views.c.index_file == old)
    return tx.execute(update(views).where(*same).values(index_file=new)).rowcount == 1


def types_since(connection: Connection, view_id: int, revision: int) -> int:
    """Return the size of the profiles that were written after a revision."""
    since = (profiles.c.view_id == view_id, profiles.c.revision > revision)
    return int(connection.scalar(select(func.sum(profiles.c.types)).where(*since)) or 0)


def profiles_of(tx: Transaction, view_id: int, author_ids: Sequence[int]) -> list[ProfileRow]:
    """Return some authors' profiles."""
    return [ProfileRow(*row) for row in in_chunks(tx, _READ_PROFILES, author_ids, view=view_id)]


def profiles_since(tx: Transaction, view_id: int, revision: int) -> Iterator[ProfileRow]:
    """Yield the profiles that were written after a revision."""
    statement = _PROFILES.where(profiles.c.view_id == view_id, profiles.c.revision > revision)
    for part in tx.execute(statement).partitions(512):
        yield from (ProfileRow(*row) for row in part)


def delete_profiles(tx: Transaction, view_id: int, author_ids: Sequence[int]) -> None:
    """Remove some authors' profiles."""
    in_chunks(tx, _DELETE_PROFILES, author_ids, view=view_id)


def insert_profiles(
    tx: Transaction, view_id: int, revision: int, rows: Sequence[ProfileRow]
) -> None:
    """Store profiles as of a revision."""
    insert_many(tx, profiles, [(view_id, row.author_id, revision, *row[1:]) for row in rows])


def changes_since(tx: Transaction, view_id: int, revision: int) -> Sequence[bytes]:
    """Return the changes to the P0 table after a revision."""
    since = (p0_changes.c.view_id == view_id, p0_changes.c.revision > revision)
    return tx.scalars(select(p0_changes.c.change).where(*since)).all()


def count_changes(tx: Transaction, view_id: int) -> int:
    """Return how many rows a view's P0 table is the sum of."""
    return tx.execute(_COUNT_CHANGES, {"view": view_id}).scalar_one()


def add_change(tx: Transaction, view_id: int, revision: int, change: bytes) -> None:
    """Store a change to the P0 table."""
    tx.execute(_ADD_CHANGE, {"view_id": view_id, "revision": revision, "change": change})


def fold_changes(tx: Transaction, view_id: int, revision: int, whole_table: bytes) -> None:
    """Replace all the changes to the P0 table by their sum."""
    tx.execute(delete(p0_changes).where(p0_changes.c.view_id == view_id))
    add_change(tx, view_id, revision, whole_table)
    tx.execute(update(views).where(views.c.id == view_id).values(folded_at=revision))

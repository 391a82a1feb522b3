"""The rows that are derived from the texts: views, their profiles and their P0 tables."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import bindparam, delete, func, insert, select, update

from app.store.database import Transaction, in_chunks, insert_many
from app.store.tables import p0_changes, profiles, views, vocabulary


class ViewRow(NamedTuple):
    id: int
    tokens: bytes
    tokeniser: str
    folded_at: int


class ProfileRow(NamedTuple):
    author_id: int
    tokens: int
    types: int
    alpha: float
    theta: float
    counts: bytes


_PROFILES = select(*(profiles.c[field] for field in ProfileRow._fields))
_SOME_PROFILES: list[Any] = [
    profiles.c.view_id == bindparam("view"),
    profiles.c.author_id.in_(bindparam("authors", expanding=True)),
]
_READ_PROFILES = _PROFILES.where(*_SOME_PROFILES)
_DELETE_PROFILES = delete(profiles).where(*_SOME_PROFILES)
_COUNT_CHANGES = select(func.count()).where(p0_changes.c.view_id == bindparam("view"))
_ADD_CHANGE = insert(p0_changes)


def of_corpus(tx: Transaction, corpus_id: int) -> list[ViewRow]:
    statement = select(*(views.c[field] for field in ViewRow._fields))
    return [ViewRow(*row) for row in tx.execute(statement.where(views.c.corpus_id == corpus_id))]


def create(tx: Transaction, corpus_id: int, tokens: bytes, tokeniser: str) -> int:
    fields = {"corpus_id": corpus_id, "tokens": tokens, "tokeniser": tokeniser, "folded_at": 0}
    view_id: int = tx.execute(insert(views).values(fields).returning(views.c.id)).scalar_one()
    return view_id


def remove(tx: Transaction, view_id: int) -> None:
    for table in (profiles, p0_changes, vocabulary):
        tx.execute(delete(table).where(table.c.view_id == view_id))
    tx.execute(delete(views).where(views.c.id == view_id))


def profiles_of(tx: Transaction, view_id: int, author_ids: Sequence[int]) -> list[ProfileRow]:
    return [
        ProfileRow(*row)
        for chunk in in_chunks(author_ids)
        for row in tx.execute(_READ_PROFILES, {"view": view_id, "authors": chunk}).all()
    ]


def profiles_since(tx: Transaction, view_id: int, revision: int) -> Iterator[ProfileRow]:
    statement = _PROFILES.where(profiles.c.view_id == view_id, profiles.c.revision > revision)
    for part in tx.execute(statement).partitions(512):
        yield from (ProfileRow(*row) for row in part)


def delete_profiles(tx: Transaction, view_id: int, author_ids: Sequence[int]) -> None:
    for chunk in in_chunks(author_ids):
        tx.execute(_DELETE_PROFILES, {"view": view_id, "authors": chunk})


def insert_profiles(
    tx: Transaction, view_id: int, revision: int, rows: Sequence[ProfileRow]
) -> None:
    insert_many(tx, profiles, [(view_id, row.author_id, revision, *row[1:]) for row in rows])


def changes_since(tx: Transaction, view_id: int, revision: int) -> Sequence[bytes]:
    since = (p0_changes.c.view_id == view_id, p0_changes.c.revision > revision)
    return tx.scalars(select(p0_changes.c.change).where(*since)).all()


def count_changes(tx: Transaction, view_id: int) -> int:
    return tx.execute(_COUNT_CHANGES, {"view": view_id}).scalar_one()


def add_change(tx: Transaction, view_id: int, revision: int, change: bytes) -> None:
    tx.execute(_ADD_CHANGE, {"view_id": view_id, "revision": revision, "change": change})


def fold_changes(tx: Transaction, view_id: int, revision: int, whole_table: bytes) -> None:
    tx.execute(delete(p0_changes).where(p0_changes.c.view_id == view_id))
    add_change(tx, view_id, revision, whole_table)
    tx.execute(update(views).where(views.c.id == view_id).values(folded_at=revision))

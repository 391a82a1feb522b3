"""The rows of texts."""

from collections.abc import Sequence
from itertools import batched
from typing import NamedTuple

from sqlalchemy import bindparam, case, delete, exists, select, text, update

from app.store.database import CHUNK, WANTED, Transaction, in_chunks, insert_many
from app.store.tables import texts, views
from whowrote.dataset import digest_of


class TextRow(NamedTuple):
    """A text's row, without its body."""

    id: int
    corpus_id: int
    author_id: int
    key: bytes
    digest: bytes
    name: str | None
    characters: int
    tokens: int
    work: str | None


_IS_RECOUNTED = texts.c.recount_view_id.is_not(None) & exists().where(
    views.c.id == texts.c.recount_view_id, views.c.job_id.is_(None)
).correlate(texts)
_TOKENS = case((_IS_RECOUNTED, texts.c.recount), else_=texts.c.tokens)
_ROWS = select(
    *(_TOKENS.label(field) if field == "tokens" else texts.c[field] for field in TextRow._fields)
)
_OF_AUTHORS = texts.c.corpus_id == bindparam("corpus"), texts.c.author_id.in_(WANTED)
_BY_AUTHOR = _ROWS.where(*_OF_AUTHORS).order_by(texts.c.author_id, texts.c.id)
# None of these names the corpus: with no other index to choose, no stale statistics can mislead.
_BY_KEY = _ROWS.where(texts.c.key.in_(WANTED))
_BY_DIGEST = _ROWS.where(texts.c.digest.in_(WANTED))
_BY_ID = _ROWS.where(texts.c.id.in_(WANTED))
_BODIES = select(texts.c.id, texts.c.body).where(texts.c.id.in_(WANTED))
_DELETE = delete(texts).where(texts.c.id.in_(WANTED))
_UPDATE = update(texts).where(texts.c.id == bindparam("text"))


def key_of(corpus_id: int, author_id: int, name: str | None, digest: bytes) -> bytes:
    """Return what identifies a text: its author and its name, or without a name its content."""
    known_by = b"digest" + digest if name is None else b"name" + name.encode()
    return digest_of(b"%d/%d/%s" % (corpus_id, author_id, known_by))


def new_ids(tx: Transaction, count: int) -> Sequence[int]:
    """Return ids that no text of any corpus has had or will have."""
    if tx.dialect.name != "sqlite":
        draw = text("SELECT nextval('texts_id_seq') FROM generate_series(1, :count)")
        return tx.scalars(draw, {"count": count}).all()
    last = tx.scalar(text("SELECT seq FROM sqlite_sequence WHERE name = 'texts'")) or 0
    return range(last + 1, last + 1 + count)


def insert(tx: Transaction, rows: Sequence[TextRow], bodies: Sequence[bytes]) -> None:
    """Store texts, with their bodies in UTF-8."""
    pairs = zip(rows, bodies, strict=True)
    insert_many(tx, texts, [(*row[:-1], body, row.work, None, None) for row, body in pairs])


def remove(tx: Transaction, ids: Sequence[int]) -> None:
    """Remove texts by id."""
    in_chunks(tx, _DELETE, ids)


def remove_all(tx: Transaction, corpus_id: int) -> None:
    """Remove all the texts of a corpus."""
    tx.execute(delete(texts).where(texts.c.corpus_id == corpus_id))


def with_keys(tx: Transaction, keys: Sequence[bytes]) -> list[TextRow]:
    """Return the texts that have these keys."""
    return [TextRow(*row) for row in in_chunks(tx, _BY_KEY, keys)]


def with_digests(tx: Transaction, corpus_id: int, digests: Sequence[bytes]) -> list[TextRow]:
    """Return a corpus's texts that have these digests."""
    return [TextRow(*r) for r in in_chunks(tx, _BY_DIGEST, digests) if r.corpus_id == corpus_id]


def with_ids(tx: Transaction, corpus_id: int, ids: Sequence[int]) -> list[TextRow]:
    """Return a corpus's texts that have these ids."""
    return [TextRow(*row) for row in in_chunks(tx, _BY_ID, ids) if row.corpus_id == corpus_id]


def find(tx: Transaction, corpus_id: int, text_id: int) -> TextRow | None:
    """Return a text of this corpus."""
    return next(iter(with_ids(tx, corpus_id, [text_id])), None)


def listed(
    tx: Transaction,
    corpus_id: int,
    author_id: int | None = None,
    limit: int | None = None,
    offset: int | None = None,
) -> list[TextRow]:
    """Return a corpus's texts, or one author's, in the order of their ids."""
    by_author = [] if author_id is None else [texts.c.author_id == author_id]
    statement = _ROWS.where(texts.c.corpus_id == corpus_id, *by_author).order_by(texts.c.id)
    rows = tx.execute(statement.limit(limit).offset(offset))
    # In parts, so that other threads get a turn.
    return [TextRow(*row) for part in rows.partitions(1000) for row in part]


def sizes_after(tx: Transaction, corpus_id: int, text_id: int) -> list[tuple[int, int]]:
    """Return the id and the characters of each of a corpus's texts after this one, in order."""
    wanted = select(texts.c.id, texts.c.characters).order_by(texts.c.id)
    rows = tx.execute(wanted.where(texts.c.corpus_id == corpus_id, texts.c.id > text_id))
    return [(row[0], row[1]) for row in rows]


def of_authors(tx: Transaction, corpus_id: int, author_ids: Sequence[int]) -> list[TextRow]:
    """Return some authors' texts, author by author."""
    return [TextRow(*row) for row in in_chunks(tx, _BY_AUTHOR, author_ids, corpus=corpus_id)]


def bodies(tx: Transaction, ids: Sequence[int]) -> list[str]:
    """Return these texts' bodies, in the order asked."""
    return [body.decode() for body in encoded_bodies(tx, ids)]


def encoded_bodies(tx: Transaction, ids: Sequence[int]) -> list[bytes]:
    """Return these texts' bodies in UTF-8, in the order asked."""
    found: dict[int, bytes] = dict(in_chunks(tx, _BODIES, ids))
    return [found[text_id] for text_id in ids]


def set_recounts(tx: Transaction, view_id: int, tokens: dict[int, int]) -> None:
    """Store texts' numbers of tokens, by id. They count from when this view is in use."""
    statement = _UPDATE.values(tokens=_TOKENS, recount_view_id=view_id, recount=bindparam("number"))
    for chunk in batched(tokens, CHUNK, strict=False):
        tx.execute(statement, [{"text": text_id, "number": tokens[text_id]} for text_id in chunk])


def settle_recounts(tx: Transaction, view_id: int, ids: Sequence[int]) -> None:
    """Make the texts' numbers of tokens in a view that is in use their own, so that it can go."""
    statement = update(texts).where(texts.c.id.in_(WANTED), texts.c.recount_view_id == view_id)
    in_chunks(tx, statement.values(tokens=_TOKENS, recount_view_id=None, recount=None), ids)


def names_and_works(tx: Transaction, corpus_id: int) -> set[str | None]:
    """Return the names of a corpus's texts and of their works."""
    rows = tx.execute(select(texts.c.name, texts.c.work).where(texts.c.corpus_id == corpus_id))
    return {name for row in rows for name in row}


def relabel(tx: Transaction, rows: Sequence[TextRow]) -> None:
    """Store these texts' authors, keys, names and works."""
    labels = ("author_id", "key", "name", "work")
    for chunk in batched(rows, CHUNK, strict=False):
        fields = [{"text": row.id} | {name: getattr(row, name) for name in labels} for row in chunk]
        tx.execute(_UPDATE, fields)

"""Reading what a corpus holds."""

from collections.abc import Generator
from typing import NamedTuple

import orjson

from app.corpora.catalogue import opened
from app.corpora.registry import Registry
from app.corpora.snapshot import Snapshot, settings_of
from app.corpora.uploading import describe
from app.permissions import may_use
from app.store import corpora, texts, vocabulary
from app.store.corpora import CorpusRow
from app.store.database import Transaction
from app.store.texts import TextRow
from whowrote.errors import NotFoundError
from whowrote.exploration.markers import leading
from whowrote.index.profiles import split_entries
from whowrote.names import key_of
from whowrote.settings import Json


class Window(NamedTuple):
    """The part of a list that a request asks for."""

    limit: int
    offset: int

    @property
    def slice(self) -> slice:
        """The window as a slice."""
        return slice(self.offset, self.offset + self.limit)


def page(items: list[Json], total: int) -> Json:
    """Return some items of a list as the API shows them."""
    return {"items": items, "total": total}


def list_corpora(registry: Registry, window: Window) -> Json:
    """Return a page of the corpora, by name."""
    with registry.database.autocommit() as connection:
        rows = [row for row in corpora.existing(connection) if may_use(row.name)]
    return page([describe_corpus(row) for row in rows[window.slice]], len(rows))


def describe_corpus(row: CorpusRow) -> Json:
    """Return a corpus's row as the API shows it."""
    fields = ("name", "texts", "authors", "revision", "tuned")
    return {field: getattr(row, field) for field in fields}


def get_settings(registry: Registry, corpus: str) -> Json:
    """Return a corpus's settings, without loading it."""
    with registry.database.autocommit() as connection:
        return settings_of(registry.require(connection, corpus)).to_json()


def list_authors(registry: Registry, corpus: str, search: str | None, window: Window) -> Json:
    """Return a page of a corpus's authors, by name."""
    snapshot, wanted = registry.current(corpus), key_of(search or "")
    columns = [column for column, key in enumerate(snapshot.authors.keys) if wanted in key]
    return page(snapshot.describe_authors(columns[window.slice]), len(columns))


def get_author(registry: Registry, corpus: str, name: str) -> Json:
    """Return one author's counts and fit."""
    snapshot = registry.current(corpus)
    return snapshot.describe_authors([snapshot.authors.require(name)])[0]


def list_texts(registry: Registry, corpus: str, author: str | None, window: Window) -> Json:
    """Return a page of a corpus's texts, or of one author's, without their bodies."""
    with registry.reading(corpus) as (tx, snapshot):
        authors, author_id, total = snapshot.authors, None, snapshot.row.texts
        if author is not None:
            author_id, _, total = authors.row(authors.require(author))
        rows = texts.listed(tx, snapshot.row.id, author_id, *window)
    names = authors.names_of([row.author_id for row in rows])
    return page(list(map(describe, rows, names, strict=False)), total)


def get_text(registry: Registry, corpus: str, text_id: int) -> Json:
    """Return one text with its body."""
    with registry.reading(corpus) as (tx, snapshot):
        row = require_text(tx, snapshot, text_id)
        (author,), (body,) = snapshot.authors.names_of([row.author_id]), texts.bodies(tx, [text_id])
        return {**describe(row, author), "text": body}


def require_text(tx: Transaction, snapshot: Snapshot, text_id: int) -> TextRow:
    """Return a text's row, or raise `text_not_found`."""
    row = texts.find(tx, snapshot.row.id, text_id) if 0 < text_id < 2**63 else None
    if row is None:
        detail = f"This corpus has no text {text_id}. It may have been deleted."
        raise NotFoundError("text_not_found", detail)
    return row


def list_tokens(registry: Registry, corpus: str, author: str | None, window: Window) -> Json:
    """Return a page of the corpus's tokens, or of one author's, commonest first."""
    with registry.reading(corpus) as (tx, snapshot):
        index = snapshot.view.index
        if author is None:
            ids, counts = index.frequencies.all()
        else:
            ids, counts = split_entries(index.profile(snapshot.authors.require(author)))
        # Ties go by hash, which no order of uploads can change.
        chosen = leading(counts, index.vocabulary.hashes[ids], window.slice)
        wanted = ids[chosen].tolist()
        spellings = vocabulary.spell(tx, snapshot.view.stored_id, wanted) if wanted else []
    shares = index.frequencies.of(ids[chosen]) / max(1, index.frequencies.total)
    rows = zip(spellings, counts[chosen].tolist(), shares.tolist(), strict=True)
    return page([{"token": token, "count": n, "p0": p0} for token, n, p0 in rows], len(ids))


def export(registry: Registry, corpus: str) -> Generator[bytes]:
    """Yield one revision, whole, as JSON Lines."""
    with opened(registry, corpus) as (catalogue, _):
        entries = catalogue.entries()
        for entry, body in zip(entries, catalogue.bodies(entries), strict=True):
            work = {} if entry.work is None else {"work": entry.work}
            line = {"author": entry.author, "name": entry.name, **work, "text": body}
            yield orjson.dumps(line, option=orjson.OPT_APPEND_NEWLINE)

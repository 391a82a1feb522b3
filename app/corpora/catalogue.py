"""A stored corpus as the library looks through it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from app.corpora.registry import Registry
from app.corpora.snapshot import Snapshot
from app.store import texts
from app.store.database import Transaction
from app.store.texts import TextRow
from whowrote.dataset import Entry
from whowrote.exploration.catalogue import Catalogue
from whowrote.index.index import Index


@contextmanager
def opened(registry: Registry, corpus: str) -> Iterator[tuple[Catalogue, Index]]:
    """Give a corpus with every write acknowledged so far, and the index of its tokens."""
    with registry.reading(corpus) as (tx, snapshot):
        yield catalogue_of(tx, snapshot), snapshot.view.index


def catalogue_of(tx: Transaction, snapshot: Snapshot) -> Catalogue:
    """Return a snapshot's texts, which can be read for as long as `tx` lasts."""

    def listed(column: int | None) -> list[Entry]:
        author_id = None if column is None else snapshot.authors.row(column).id
        return entries_of(snapshot, texts.listed(tx, snapshot.row.id, author_id))

    return Catalogue(
        snapshot.authors,
        snapshot.settings,
        snapshot.row.revision,
        listed,
        lambda entries: texts.bodies(tx, [entry.id for entry in entries]),
        snapshot.derived,
    )


def entries_of(snapshot: Snapshot, rows: Sequence[TextRow]) -> list[Entry]:
    """Return texts' rows with their authors' names."""
    authors = snapshot.authors.names_of([row.author_id for row in rows])
    return [
        Entry(row.id, author, row.name, row.work, row.characters, row.digest)
        for row, author in zip(rows, authors, strict=True)
    ]

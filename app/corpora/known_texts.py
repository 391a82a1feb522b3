"""A stored corpus as the library's attribution takes it."""

from collections.abc import Collection
from functools import partial

from app.corpora.change_costs import change_costs
from app.corpora.registry import Registry
from app.store import texts
from app.store.database import Transaction
from app.store.texts import TextRow
from whowrote.attribution.answer import Corpus
from whowrote.comparison.copies import KnownTexts


def corpus_of(registry: Registry, name: str) -> Corpus:
    """Return the corpus with every write acknowledged so far."""
    snapshot = registry.current(name)
    row, ids, database = snapshot.row, snapshot.authors.ids, registry.database

    def read(column: int) -> tuple[list[str], list[str]]:
        with database.reading() as tx:
            # A key that may only attribute is not told a text's name.
            rows, bodies = texts_of(tx, row.id, int(ids[column]))
        return [f"text {text.id}" for text in rows], bodies

    known = snapshot.derived("known texts", lambda: KnownTexts(read))
    stored = snapshot.stored_model
    costs = partial(change_costs, registry, name)
    return Corpus(snapshot.model, known, row.revision, stored and stored.revision, row.tuned, costs)


def texts_of(
    tx: Transaction, corpus_id: int, author_id: int, leaving_out: Collection[int] = ()
) -> tuple[list[TextRow], list[str]]:
    """Return the rows and the bodies of an author's texts, but for some ids."""
    rows = [row for row in texts.listed(tx, corpus_id, author_id) if row.id not in leaving_out]
    return rows, texts.bodies(tx, [row.id for row in rows])

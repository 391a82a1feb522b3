"""The fingerprints of a stored corpus's texts, which are kept in step with its writes."""

import numpy as np

from app.corpora.snapshot import EarlierCopies, Snapshot
from app.store import corpora, texts
from app.store.database import Transaction
from whowrote._native.threads import batches
from whowrote.comparison.copies import CopyIndex, sparseness_for
from whowrote.index.tally import BATCH_CHARACTERS


def copies_of(tx: Transaction, snapshot: Snapshot) -> CopyIndex:
    """Return the index of the corpus as `tx` sees it, reading only the texts that it lacks."""
    index = snapshot.derived(CopyIndex, lambda: _caught_up(tx, snapshot))
    snapshot.inherited.clear()
    return index


def _caught_up(tx: Transaction, snapshot: Snapshot) -> CopyIndex:
    # The sparseness follows from the corpus alone, so that every replica finds the same.
    row, one_in = snapshot.row, sparseness_for(snapshot.view.index.frequencies.total)
    earlier: EarlierCopies | None = snapshot.inherited.get(CopyIndex)
    if earlier is None or earlier.copies.one_in > one_in:
        return _including(tx, CopyIndex(one_in), texts.sizes_after(tx, row.id, 0))
    index = earlier.copies.thinned(one_in)
    if earlier.revision == row.revision:
        return index

    # Ids only rise.
    lacking = dict(texts.sizes_after(tx, row.id, int(index.ids.max(initial=0))))
    if len(index.ids) + len(lacking) != row.texts:
        index = index.only([text_id for text_id, _ in texts.sizes_after(tx, row.id, 0)])
    if row.deleted_at > earlier.revision:
        # A text that is replaced keeps its id, and only its author's row shows the change.
        changed = [author.id for author in corpora.authors_since(tx, row.id, earlier.revision)]
        lacking |= {text.id: text.characters for text in texts.of_authors(tx, row.id, changed)}
        index = index.only(np.setdiff1d(index.ids, list(lacking)))
    return _including(tx, index, sorted(lacking.items()))


def _including(tx: Transaction, index: CopyIndex, sizes: list[tuple[int, int]]) -> CopyIndex:
    runs = batches(sizes, lambda row: row[1] + 100, BATCH_CHARACTERS)
    bodies = (texts.bodies(tx, [text_id for text_id, _ in run]) for run in runs)
    return index.including([text_id for text_id, _ in sizes], bodies)

"""The fingerprints of a stored corpus's texts, which are kept in step with its writes."""

from app.corpora.snapshot import Snapshot
from app.store import texts
from app.store.database import Transaction
from whowrote._native.threads import batches
from whowrote.comparison.copies import CopyIndex, sparseness_for
from whowrote.index.tally import BATCH_CHARACTERS


def copies_of(tx: Transaction, snapshot: Snapshot) -> CopyIndex:
    """Return the index of the corpus as `tx` sees it. Only the first call reads all the texts."""

    def build() -> CopyIndex:
        corpus = snapshot.row.id
        index: CopyIndex = snapshot.inherited.get(CopyIndex, CopyIndex())
        # Ids only rise, and a text that is replaced gets a new one.
        new = texts.sizes_after(tx, corpus, int(index.ids.max(initial=0)))
        if len(index.ids) + len(new) != snapshot.row.texts:
            index = index.only([text_id for text_id, _ in texts.sizes_after(tx, corpus, 0)])
        # The sparseness follows from the corpus alone, so that every replica finds the same.
        if (one_in := sparseness_for(snapshot.view.index.frequencies.total)) != index.one_in:
            index, new = CopyIndex(one_in), texts.sizes_after(tx, corpus, 0)
        runs = batches(new, lambda row: row[1] + 100, BATCH_CHARACTERS)
        bodies = (texts.bodies(tx, [text_id for text_id, _ in run]) for run in runs)
        return index.including([text_id for text_id, _ in new], bodies)

    return snapshot.derived(CopyIndex, build)

"""The fingerprints of a stored corpus's texts, kept in step with its writes and its uploads."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from app.corpora.snapshot import EarlierCopies, Snapshot
from app.store import corpora, texts
from app.store.database import Transaction
from app.store.texts import TextRow
from whowrote._native.threads import batches, meanwhile
from whowrote.comparison.copies import CopyIndex, Overlaps, sparseness_for
from whowrote.index.tally import BATCH_CHARACTERS
from whowrote.text.fingerprints import Fingerprints, fingerprints_of

# Only so many characters of an upload are kept to compare with the stored texts. Its texts are all
# compared with each other.
_MOST_CHARACTERS = 2_000_000
_MANY_FINGERPRINTS = 100_000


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


class NearCopies:
    """An upload's fingerprints, which show its near copies and then join the corpus's.

    It takes in the texts as they are written, and is made before the first is.
    """

    def __init__(self, tx: Transaction, before: Snapshot) -> None:
        self._corpus_id, self._stored = before.row.id, copies_of(tx, before)
        self._room = _MOST_CHARACTERS if before.row.texts else 0
        self._first_texts: list[str] = []
        self._fingerprints: list[Fingerprints] = []
        self._tokens = 0

    def fingerprint(self, bodies: Sequence[str]) -> Fingerprints:
        """Return some texts' fingerprints, as densely as the upload may yet need them."""
        return fingerprints_of(bodies, sparseness_for(self._tokens))

    def add(self, bodies: Sequence[str], tokens: int, fingerprints: Fingerprints) -> None:
        """Take in the next texts."""
        self._fingerprints.append(fingerprints)
        self._tokens += tokens
        for text in bodies if self._room > 0 else ():
            if self._room > 0:
                self._first_texts.append(text)
                self._room -= len(text) + 500

    def compare(self, written: Sequence[TextRow]) -> None:
        """Begin to compare the texts with each other, once all are in."""

        def compared() -> tuple[CopyIndex, Overlaps]:
            joined, self._fingerprints = Fingerprints.joined(self._fingerprints), []
            empty = CopyIndex(sparseness_for(self._tokens))
            index = empty.with_fingerprints([row.id for row in written], joined)
            return index, index.within().near()

        is_bulk = sum(len(part.hashes) for part in self._fingerprints) > _MANY_FINGERPRINTS
        self._compared = cache(meanwhile(compared, is_bulk=is_bulk))

    def keep(self, tx: Transaction, after: Snapshot) -> None:
        """Give the fingerprints to the upload's outcome, so that no question reads its texts."""
        own, stored = self._compared()[0], self._stored
        # Ids only rise, so one that is not above the stored ones is of a text that was replaced.
        if len(own.ids) and own.ids.min() <= stored.ids.max(initial=0):
            stored = stored.only(np.setdiff1d(stored.ids, own.ids))
        after.inherited[CopyIndex] = EarlierCopies(stored.joined(own), after.row.revision)
        copies_of(tx, after)

    def pairs(self, tx: Transaction, written: Sequence[TextRow]) -> list[tuple[TextRow, TextRow]]:
        """Return each written text that is largely another, with that other. Exact copies aside."""
        among, by_id = self._compared()[1], {row.id: row for row in written}
        pairs = [(written[a], by_id[b]) for a, b in zip(among.asked, among.held, strict=True)]
        for at, sources in self._stored.copied(self._first_texts).items():
            # A text that this upload has replaced is no longer a source.
            kept = next((source for source in sources if source not in by_id), None)
            if kept and (source := texts.find(tx, self._corpus_id, kept)):
                pairs.append((written[at], source))
        return [(one, other) for one, other in pairs if one.digest != other.digest]

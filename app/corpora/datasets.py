"""A stored corpus as the labelled texts that evaluation, tuning and fitting take."""

from typing import NamedTuple

import numpy as np

from app.corpora.memory import release_free_memory
from app.corpora.registry import Registry
from app.corpora.snapshot import Snapshot
from app.corpora.spool import Spool
from app.store import texts
from app.store.database import Transaction
from whowrote._native.arrays import NO_HASHES, Ints, bounds_of
from whowrote._native.progress import Progress
from whowrote._native.threads import batches
from whowrote.dataset import Dataset, content_order, number_works
from whowrote.index.building import OnBatch
from whowrote.index.index import Index
from whowrote.index.tally import BATCH_CHARACTERS, Counted, spellings
from whowrote.settings import TokenSpec
from whowrote.text.fingerprints import content_keys

# From this size on, what one step of a tuning has freed is worth handing back before the next.
_LARGE_CHARACTERS = 20_000_000


class Notes(NamedTuple):
    """What it takes to store an index, beside the index itself."""

    spellings: Spool  # of the types in the order of their ids, in blocks joined by NULs
    lengths: list[Ints]  # the texts' numbers of tokens, in runs, in the order `by_author`

    def take_in(self, batch: Counted, new_types: Ints) -> None:
        """Note the next batch of texts."""
        self.lengths.append(batch.tokens)
        if len(new_types):
            self.spellings.append(spellings(batch, new_types).encode())


class StoredDataset(Dataset):
    """The texts of one snapshot, copied to a temporary file.

    Long work thus sees one revision and keeps no transaction open, which Postgres may time out and
    which stops either database from tidying up. Text i has the id `ids[i]`.
    """

    def __init__(self, tx: Transaction, snapshot: Snapshot) -> None:
        rows, spool, keys = texts.listed(tx, snapshot.row.id), Spool(), [NO_HASHES]
        sizes, characters = list[int](), list[int]()
        for run in batches(rows, lambda row: row.characters + 100, BATCH_CHARACTERS):
            bodies = texts.encoded_bodies(tx, [row.id for row in run])
            spool.append(b"".join(bodies))
            sizes += map(len, bodies)
            decoded = [body.decode().strip() for body in bodies]
            characters += map(len, decoded)
            keys.append(content_keys(decoded))
        order = content_order(np.concatenate(keys), [row.digest for row in rows])
        edges = bounds_of(sizes)
        self.rows = rows = [rows[place] for place in order.tolist()]
        columns = snapshot.authors.columns_of([row.author_id for row in rows]).astype(np.int64)
        super().__init__(
            lambda positions: _read(spool, edges, order[positions]),
            columns,
            np.array(characters, np.int64)[order],
            snapshot.authors,
            number_works(columns, [row.work for row in rows]),
            snapshot.indexes,
        )
        self.snapshot = snapshot
        self.ids = np.array([row.id for row in rows], np.int64)
        self._notes: dict[TokenSpec, Notes] = {}

    def storable_index(self, tokens: TokenSpec, progress: Progress) -> tuple[Index, Notes]:
        """Return an index that was built from the texts here, and not taken from the snapshot."""
        if tokens not in self._notes:
            self.indexes.pop(tokens, None)
        return self.index(tokens, progress), self._notes[tokens]

    def make_room(self) -> None:
        """Hand freed memory back, since the next step's threads would not reuse it."""
        if self.characters.sum() > _LARGE_CHARACTERS:
            release_free_memory()

    def _on_batch(self, tokens: TokenSpec) -> OnBatch:
        self.make_room()
        self._notes[tokens] = Notes(Spool(), [])
        return self._notes[tokens].take_in


def read_dataset(registry: Registry, corpus: str, *, is_use: bool = True) -> StoredDataset:
    """Return a corpus with every write acknowledged so far."""
    with registry.reading(corpus, is_use=is_use) as (tx, snapshot):
        return StoredDataset(tx, snapshot)


def _read(spool: Spool, edges: Ints, places: Ints) -> list[str]:
    spans = zip(edges[places].tolist(), edges[places + 1].tolist(), strict=True)
    return [spool.read(start, end).decode() for start, end in spans]

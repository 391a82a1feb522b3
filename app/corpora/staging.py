"""Storing and removing whole views in short transactions, so that no upload waits for it.

A staged view is in the database but not yet in use. A change of settings adopts it in one step.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import compress

import numpy as np
import orjson

from app.corpora.datasets import Notes, StoredDataset
from app.corpora.index_writer import profile_rows
from app.corpora.memory import AbandonedError
from app.corpora.snapshot import View
from app.store import corpora, texts, views, vocabulary
from app.store.corpora import CorpusRow
from app.store.database import Database, Transaction, new_stamp
from app.store.views import ProfileRow
from whowrote._native.arrays import Ints
from whowrote._native.progress import Progress
from whowrote._native.threads import batches, in_parallel
from whowrote.index.frequencies import Change
from whowrote.index.index import Index
from whowrote.index.postings import ABSENT
from whowrote.index.segments import Segment
from whowrote.settings import TokenSpec

# About so much is written in one transaction.
_BYTES_AT_ONCE = 2 << 20
_TYPES_AT_ONCE = 100_000
# Far fewer rows than make a write fold the P0 table into one.
_MOST_P0_ROWS = 100
# A lock goes to whoever asks first once it is free, so without a pause that would be us again.
_PAUSE_SECONDS = 0.002


def _after_a_pause(database: Database) -> AbstractContextManager[Transaction]:
    """One of many writes in a row, between which uploads get their turn."""
    database.checkpoint()  # or the log would grow, and a write would wait while it is cut back
    time.sleep(_PAUSE_SECONDS)
    return database.writing()


class Staging:
    """The views that one attempt at a job is staging, which `tokeniser` is said to have made."""

    def __init__(self, database: Database, corpus: CorpusRow, job_id: int, tokeniser: str) -> None:
        self._database, self._corpus, self._job_id = database, corpus, job_id
        self.tokeniser = tokeniser
        self._view_ids: list[int] = []
        self._stamp = 0

    def check(self, tx: Transaction) -> None:
        """Lock the views. Give up if they are gone, or a failover has lost their last write."""
        old, self._stamp = self._stamp, new_stamp()
        if not views.restamp(tx, self._view_ids, old, self._stamp):
            raise AbandonedError

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """Open a transaction for writing to the views."""
        with _after_a_pause(self._database) as tx:
            corpora.lock(tx, self._corpus.name)
            if not corpora.has_been(tx, self._corpus):
                raise AbandonedError
            self.check(tx)
            yield tx

    def create(self, tokens: TokenSpec) -> int:
        """Add an empty view, and return its id."""
        with self.writing() as tx:
            spec = orjson.dumps(tokens.to_json())
            view_id = views.create(tx, self._corpus.id, spec, self.tokeniser, self._job_id)
            views.restamp(tx, [view_id], 0, self._stamp)
        self._view_ids.append(view_id)
        return view_id


def stage(
    staging: Staging, dataset: StoredDataset, index: Index, notes: Notes, progress: Progress
) -> View:
    """Store an index of the dataset as a view that is not yet in use."""
    row, view_id = dataset.snapshot.row, staging.create(index.tokens)
    profiles = in_parallel(lambda part: _profile_rows(part, dataset.authors.ids), index.segments)
    for number, rows in enumerate(profiles):
        for some in batches(rows, lambda profile: len(profile.counts) + 500, _BYTES_AT_ONCE):
            with staging.writing() as tx:
                views.insert_profiles(tx, view_id, row.revision, some)
        progress(number / len(index.segments))

    first = 0
    for blocks in batches(notes.spellings.blocks(), len, 8 * _TYPES_AT_ONCE):
        spellings = b"\0".join(blocks)
        end = first + spellings.count(0) + 1
        hashes = index.vocabulary.hashes[first:end].astype("<u8").tobytes()
        with staging.writing() as tx:
            vocabulary.append(tx, view_id, first, hashes, [spellings])
        first = end

    ids, counts = index.frequencies.all()
    step = max(_TYPES_AT_ONCE, len(ids) // _MOST_P0_ROWS)
    for start in range(0, len(ids), step):
        change = Change(ids[start : start + step], counts[start : start + step]).to_bytes()
        with staging.writing() as tx:
            views.add_change(tx, view_id, row.revision, change)
    return View(view_id, index, staging.tokeniser)


def stage_lengths(staging: Staging, dataset: StoredDataset, view_id: int, notes: Notes) -> None:
    """Store the texts' numbers of tokens, for when this view is the main one."""
    lengths = np.zeros(len(dataset), np.int64)
    lengths[dataset.by_author] = np.concatenate([np.zeros(0, np.int64), *notes.lengths])
    for run in _runs_of_rows(dataset):
        counts = dict(zip(dataset.ids[run].tolist(), lengths[run].tolist(), strict=True))
        with staging.writing() as tx:
            texts.set_recounts(tx, view_id, counts)


def settle_lengths(staging: Staging, dataset: StoredDataset, view_id: int) -> None:
    """Keep the texts' numbers of tokens for when the main view is replaced by its like."""
    for run in _runs_of_rows(dataset):
        with staging.writing() as tx:
            texts.settle_recounts(tx, view_id, dataset.ids[run].tolist())


def _runs_of_rows(dataset: StoredDataset) -> Iterator[list[int]]:
    """In the order of the table, where a row is written again whole, with its text."""
    order, sizes = np.argsort(dataset.ids).tolist(), (dataset.characters + 1000).tolist()
    return batches(order, sizes.__getitem__, _BYTES_AT_ONCE)


def remove_unused_views(database: Database, is_stopping: Callable[[], bool]) -> None:
    """Remove the views that were replaced, and those staged by jobs that came to nothing."""
    with database.autocommit() as connection:
        unused = views.unused(connection)
    for view_id in unused:
        is_gone = False
        while not (is_gone or is_stopping()):
            with _after_a_pause(database) as tx:
                is_gone = views.remove_some(tx, view_id, _BYTES_AT_ONCE)


def _profile_rows(segment: Segment, author_ids: Ints) -> list[ProfileRow]:
    rows = profile_rows(author_ids[segment.columns].tolist(), segment.fits, segment.profiles())
    return list(compress(rows, segment.columns != ABSENT))

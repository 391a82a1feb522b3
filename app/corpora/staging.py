"""Storing and removing whole views in short transactions, so that no upload waits for it.

A staged view is in the database but not yet in use. A change of settings adopts it in one step.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

import numpy as np
import orjson

from app.corpora.datasets import Notes, StoredDataset
from app.corpora.memory import AbandonedError
from app.corpora.snapshot import View
from app.store import corpora, texts, views, vocabulary
from app.store.database import Database, Transaction
from app.store.views import ProfileRow
from whowrote._native.arrays import Ints
from whowrote._native.progress import Progress
from whowrote._native.threads import batches, in_parallel
from whowrote.index.frequencies import Change
from whowrote.index.index import Index
from whowrote.index.postings import ABSENT
from whowrote.index.segments import Segment
from whowrote.text.tokenisers import TOKENISER_VERSION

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


@contextmanager
def staging(database: Database, corpus: str, view_id: int) -> Iterator[Transaction]:
    """Open a transaction for writing to a staged view, unless its job has ended."""
    with _after_a_pause(database) as tx:
        corpora.lock(tx, corpus)
        if not views.lock(tx, view_id):
            raise AbandonedError
        yield tx


def stage(
    database: Database,
    dataset: StoredDataset,
    index: Index,
    notes: Notes,
    job_id: int,
    progress: Progress,
) -> View:
    """Store an index of the dataset as a view that is not yet in use."""
    row = dataset.snapshot.row
    with database.writing() as tx:
        tokens = orjson.dumps(index.tokens.to_json())
        view_id = views.create(tx, row.id, tokens, TOKENISER_VERSION, job_id)

    profiles = in_parallel(lambda part: _profile_rows(part, dataset.authors.ids), index.segments)
    for number, rows in enumerate(profiles):
        for some in batches(rows, lambda profile: len(profile.counts) + 500, _BYTES_AT_ONCE):
            with staging(database, row.name, view_id) as tx:
                views.insert_profiles(tx, view_id, row.revision, some)
        progress(number / len(index.segments))

    first = 0
    for blocks in batches(notes.spellings.blocks(), len, 8 * _TYPES_AT_ONCE):
        spellings = b"\0".join(blocks)
        end = first + spellings.count(0) + 1
        hashes = index.vocabulary.hashes[first:end].astype("<u8").tobytes()
        with staging(database, row.name, view_id) as tx:
            vocabulary.append(tx, view_id, first, hashes, [spellings])
        first = end

    ids, counts = index.frequencies.all()
    step = max(_TYPES_AT_ONCE, len(ids) // _MOST_P0_ROWS)
    for start in range(0, len(ids), step):
        change = Change(ids[start : start + step], counts[start : start + step]).to_bytes()
        with staging(database, row.name, view_id) as tx:
            views.add_change(tx, view_id, row.revision, change)
    return View(view_id, index)


def stage_lengths(database: Database, dataset: StoredDataset, view_id: int, notes: Notes) -> None:
    """Store the texts' numbers of tokens, for when this view is the main one."""
    lengths = np.zeros(len(dataset), np.int64)
    lengths[dataset.by_author] = np.concatenate([np.zeros(0, np.int64), *notes.lengths])
    # In the order of the table, where a row is written again whole, with its text.
    order, sizes = np.argsort(dataset.ids).tolist(), (dataset.characters + 1000).tolist()
    for run in batches(order, sizes.__getitem__, _BYTES_AT_ONCE):
        counts = dict(zip(dataset.ids[run].tolist(), lengths[run].tolist(), strict=True))
        with staging(database, dataset.snapshot.row.name, view_id) as tx:
            texts.set_recounts(tx, view_id, counts)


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
    fields = (field.tolist() for field in segment.fits)
    rows = zip(
        author_ids[segment.columns].tolist(), *fields, segment.profiles().to_bytes(), strict=True
    )
    live = (segment.columns != ABSENT).tolist()
    return [ProfileRow(*row) for row, is_live in zip(rows, live, strict=True) if is_live]

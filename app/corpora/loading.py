"""Catching up with the database. Loading a corpus is catching up from nothing."""

from collections.abc import Sequence

import numpy as np
import orjson

from app.corpora.index_files import IndexFiles, SavedIndex
from app.corpora.snapshot import EarlierCopies, Snapshot, StoredModel, View, moves_to, settings_of
from app.store import corpora, views, vocabulary
from app.store.corpora import CorpusRow
from app.store.database import Transaction
from app.store.views import ProfileRow, ViewRow
from whowrote._native.threads import in_parallel
from whowrote.authors import Authors
from whowrote.comparison.copies import CopyIndex
from whowrote.index.frequencies import Change
from whowrote.index.index import Index
from whowrote.index.profiles import Fits, Profiles
from whowrote.index.segments import Segment, segment_sized
from whowrote.index.vocabulary import Vocabulary
from whowrote.settings import TokenSpec

_NEVER = -1


def caught_up(
    tx: Transaction, row: CorpusRow, known: Snapshot | None, files: IndexFiles
) -> Snapshot:
    """Return the corpus as `tx` sees it, reading only what `known` or an index file lacks."""
    if known and known.row.learnt_version == row.learnt_version:
        stored_model = known.stored_model
    else:
        stored = corpora.load_model(tx, row.id)
        stored_model = StoredModel.from_bytes(*stored) if stored else None
    if known and known.row.revision == row.revision:
        return Snapshot(row, settings_of(row), known.authors, known.stored_views, stored_model)

    since, before = (known.row.revision, known.authors) if known else (_NEVER, Authors())
    authors = before.changed(corpora.authors_since(tx, row.id, since), [])
    if len(authors) != row.authors:
        removed = np.setdiff1d(authors.ids, corpora.author_ids(tx, row.id))
        authors = authors.changed([], removed.tolist())

    have = {view.id: view.index for view in known.stored_views.values()} if known else {}
    fresh, filed = {}, {}
    for view in views.of_corpus(tx, row.id):
        tokens = TokenSpec.from_json(orjson.loads(view.tokens))
        if view.id in have:
            start = SavedIndex(have[view.id], since, before.ids)
        else:
            nothing = SavedIndex(Index(tokens), _NEVER, Authors().ids)
            start = files.read(view.index_file, tokens) or nothing
        if start.copies:
            filed[CopyIndex] = EarlierCopies(start.copies, start.revision)
        fresh[tokens] = View(view.id, _updated(tx, view, start, authors), view.tokeniser)
    snapshot = Snapshot(row, settings_of(row), authors, fresh, stored_model)
    snapshot.inherited.update(filed.items())
    return snapshot


def profiles_of(rows: Sequence[ProfileRow]) -> Profiles:
    """Return the profiles that stored rows hold."""
    types = np.array([row.types for row in rows], np.int64)
    return Profiles.from_bytes([row.counts for row in rows], types)


def _updated(tx: Transaction, view: ViewRow, start: SavedIndex, after: Authors) -> Index:
    index, since, author_ids, _ = start

    def segment(rows: list[ProfileRow]) -> Segment:
        ids, tokens, types, alpha, theta, _ = zip(*rows, strict=True)
        fits = Fits(np.array(tokens), np.array(types), np.array(alpha), np.array(theta))
        return Segment.of(profiles_of(rows), fits, after.columns_of(ids))

    rows = views.profiles_since(tx, view.id, since)
    fresh = list(in_parallel(segment, segment_sized((row, row.types) for row in rows)))

    changes = [Change.from_bytes(blob) for blob in views.changes_since(tx, view.id, since)]
    if since < view.folded_at:
        # What was read starts from nothing, not from the table in memory.
        changes.append(index.frequencies.all().negated())

    stored = vocabulary.hashes_from(tx, view.id, index.vocabulary.size)
    hashes = np.frombuffer(stored, "<u8").astype(np.uint64)
    if index.vocabulary.size:
        grown, _ = index.vocabulary.including(hashes)
    else:
        grown = Vocabulary.of_distinct(hashes)
    moves = moves_to(after, author_ids, fresh)
    return index.updated(grown, Change.total_of(changes), moves, len(after), fresh)

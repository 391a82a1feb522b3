"""Checking a corpus's counts against its texts, and making them again.

Neither loads the stored counts as an index, since they may be too wrong for that.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import orjson

from app.corpora.index_writer import IndexWriter, count_stored, runs_of_stored
from app.corpora.loading import profiles_of
from app.corpora.snapshot import View, settings_of
from app.store import corpora, texts, views, vocabulary
from app.store.corpora import CorpusRow
from app.store.database import Transaction, new_stamp
from app.store.texts import TextRow
from whowrote._native.arrays import Hashes
from whowrote._native.threads import in_parallel
from whowrote.authors import AuthorRow, Authors
from whowrote.index import tally
from whowrote.index.frequencies import Change
from whowrote.index.index import Index
from whowrote.index.profiles import Entries, Profiles, split_entries
from whowrote.names import key_of
from whowrote.settings import TokenSpec


def faults_of(tx: Transaction, row: CorpusRow) -> Iterator[str]:
    """Yield a sentence for each part of a corpus that does not follow from its texts."""
    rows, stored = texts.listed(tx, row.id), sorted(corpora.authors_since(tx, row.id, -1))
    if (row.texts, row.authors, stored) != (len(rows), len(stored), _authors_of(rows, stored)):
        yield "The list of authors does not match the texts."
    ids = {TokenSpec.from_json(orjson.loads(v.tokens)): v.id for v in views.of_corpus(tx, row.id)}
    for number, tokens in enumerate(settings_of(row).views, 1):
        if _stored_checksums(tx, ids.get(tokens, 0)) != _true_checksums(tx, tokens, rows):
            yield f"The counts of view {number} ({tokens.kind}) do not match the texts."


def rebuild(tx: Transaction, corpus: str) -> list[str]:
    """Make a corpus's authors and views from its texts, and return the names that it made up."""
    before = corpora.lock(tx, corpus)
    row = before._replace(revision=before.revision + 1, stamp=new_stamp())
    rows, stored = texts.listed(tx, row.id), corpora.authors_since(tx, row.id, -1)
    listed, settings = _authors_of(rows, stored), settings_of(row)
    authors = Authors().changed(listed, [])
    corpora.clear(tx, row.id)
    corpora.insert_authors(tx, row.id, row.revision, listed)
    views.remove_all(tx, row.id)
    for tokens in settings.views:
        writer = IndexWriter(View(None, Index(tokens)))
        lengths = count_stored(tx, [writer], rows)
        writer.build(tx, Authors(), authors, [author.id for author in listed])
        view = writer.save(tx, row.id, row.revision)
        if tokens == settings.tokens:
            texts.set_recounts(tx, view.stored_id, lengths)
    last = max([row.last_author_id, *authors.ids.tolist()])
    row = row._replace(texts=len(rows), authors=len(listed), last_author_id=last)
    corpora.save(tx, before, row._replace(learnt_version=new_stamp()))
    return sorted(set(authors.names) - {author.name for author in stored})


def _authors_of(rows: Sequence[TextRow], stored: Sequence[AuthorRow]) -> list[AuthorRow]:
    """The authors who have texts, by id. One whose name is lost or taken is named by their id."""
    names, taken, authors = {author.id: author.name for author in stored}, set(), []
    for author_id, count in sorted(Counter(row.author_id for row in rows).items()):
        name = names.get(author_id, f"Unknown ({author_id})")
        while key_of(name) in taken:
            name += f" ({author_id})"
        taken.add(key_of(name))
        authors.append(AuthorRow(author_id, name, count))
    return authors


def _checksum(hashes: Hashes, entries: Entries) -> int:
    """Σ hash × count, modulo 2⁶⁴. It adds up over texts, however their tokens are numbered."""
    ids, counts = split_entries(entries)
    return int(hashes[ids] @ counts.astype(np.uint64))


def _true_checksums(tx: Transaction, tokens: TokenSpec, rows: Sequence[TextRow]) -> dict[int, int]:
    sums = dict[int, int]()
    for batch in in_parallel(lambda run: tally.count(tokens, *run[1:]), runs_of_stored(tx, rows)):
        profiles = Profiles(batch.bounds, batch.entries)
        for place, author in enumerate(batch.owners.tolist()):
            more = _checksum(batch.hashes, profiles.author(place))
            sums[author] = (sums.get(author, 0) + more) % 2**64
    return sums


def _stored_checksums(tx: Transaction, view_id: int) -> dict[int, int] | None:
    """Each author's checksum, or None if the view's own tables disagree."""
    hashes = np.frombuffer(vocabulary.hashes_from(tx, view_id, 0), "<u8")
    sums, table = {}, np.zeros(len(hashes), np.int64)
    try:
        for row in views.profiles_since(tx, view_id, -1):
            entries = profiles_of([row]).entries
            sums[row.author_id] = _checksum(hashes, entries)
            np.add.at(table, *split_entries(entries))
        in_use = np.flatnonzero(table)
        for change in views.changes_since(tx, view_id, -1):
            np.subtract.at(table, *Change.from_bytes(change))
        is_spelt = all(vocabulary.spell(tx, view_id, in_use.tolist()))
    except LookupError:  # a token that the vocabulary lacks
        return None
    return sums if is_spelt and not table.any() and len(np.unique(hashes)) == len(hashes) else None

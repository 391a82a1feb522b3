"""A view on its way to the next revision: first counted, then built, then saved."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import batched

import numpy as np
import orjson

from app.corpora.loading import profiles_of
from app.corpora.snapshot import View, moves_to
from app.store import texts, views, vocabulary
from app.store.database import Transaction
from app.store.texts import TextRow
from app.store.views import ProfileRow
from whowrote._native.arrays import Ints
from whowrote._native.progress import Progress, no_progress
from whowrote._native.threads import batches, in_parallel
from whowrote.authors import Authors
from whowrote.index import tally
from whowrote.index.frequencies import NO_CHANGE
from whowrote.index.index import Index
from whowrote.index.postings import ABSENT
from whowrote.index.profiles import Fits, Profiles, split_entries
from whowrote.index.segments import MOST_AUTHORS, Segment
from whowrote.index.tally import BATCH_CHARACTERS, SEPARATOR, Counted, Tally
from whowrote.text.fingerprints import Fingerprints, fingerprints_of

# A start reads every change to the P0 table, so once there are this many they are folded into one.
_MOST_P0_CHANGES = 500


class IndexWriter:
    """Makes a view's next index from the texts that a write adds and the authors that it drops."""

    def __init__(self, view: View) -> None:
        self._view = view
        self.index = view.index
        self._tally = Tally(view.index.vocabulary)
        self._new_spellings: list[bytes] = []  # runs, joined: millions of small strings are costly
        self._respelt: dict[int, str] = {}
        self._discarded: set[int] = set()
        self._profiles: list[ProfileRow] = []
        self._change = NO_CHANGE

    def add(self, batch: Counted) -> None:
        """Take in a batch of counted texts."""
        size, old = self._tally.vocabulary.size, self._view.index
        ids = self._tally.add(batch)
        if self._tally.vocabulary.size > size:
            new = np.flatnonzero(ids >= size)
            self._new_spellings.append(tally.spellings(batch, new).encode())
        back = np.flatnonzero((ids < old.vocabulary.size) & (old.frequencies.of(ids) == 0))
        if len(back):
            spellings = tally.spellings(batch, back).split(SEPARATOR)
            self._respelt.update(zip(ids[back].tolist(), spellings, strict=True))

    def discard(self, tx: Transaction, author_ids: Collection[int]) -> None:
        """Take away all that these authors have, stored or just counted."""
        self._discarded.update(author_ids)
        for chunk in batched(sorted(author_ids), MOST_AUTHORS, strict=False):
            for profiles in (self._tally.take(chunk, {})[0], profiles_of(self._stored(tx, chunk))):
                ids, counts = split_entries(profiles.entries)
                self._tally.note_change(ids, -counts)

    def build(self, tx: Transaction, before: Authors, after: Authors, refitted: list[int]) -> Index:
        """Refit these authors. `before` is the authors that the view was made for."""
        old, columns = self._view.index, before.columns_of(refitted).tolist()
        earlier_types = {
            author: int(old.fits.types[column])
            for author, column in zip(refitted, columns, strict=True)
            if column != ABSENT and author not in self._discarded
        }
        groups = (
            (group, self._stored(tx, [author for author in group if author in earlier_types]))
            for group in self._tally.groups(refitted, earlier_types)
        )

        def refit(work: tuple[list[int], list[ProfileRow]]) -> tuple[Segment, list[ProfileRow]]:
            group, stored = work
            earlier = profiles_of(stored)
            entries = {row.author_id: earlier.author(place) for place, row in enumerate(stored)}
            profiles, fits = self._tally.take(group, entries)
            rows = profile_rows(group, fits, profiles)
            return Segment.of(profiles, fits, after.columns_of(group)), rows

        fresh = []
        for segment, rows in in_parallel(refit, groups):
            fresh.append(segment)
            self._profiles += rows
        self._change = self._tally.change()
        moves = moves_to(after, before.ids, fresh)
        self.index = old.updated(self._tally.vocabulary, self._change, moves, len(after), fresh)
        return self.index

    def save(self, tx: Transaction, corpus_id: int, revision: int) -> View:
        """Store what `build` made, and return the view as it then is."""
        view_id = self._view.id
        if view_id is None:
            tokens = orjson.dumps(self.index.tokens.to_json())
            view_id = views.create(tx, corpus_id, tokens, self._view.tokeniser)
        else:
            outdated = self._discarded.union(row.author_id for row in self._profiles)
            views.delete_profiles(tx, view_id, sorted(outdated))
        views.insert_profiles(tx, view_id, revision, self._profiles)
        self._profiles = []
        self._save_vocabulary(tx, view_id)
        if views.count_changes(tx, view_id) >= _MOST_P0_CHANGES:
            views.fold_changes(tx, view_id, revision, self.index.frequencies.all().to_bytes())
        elif len(self._change.ids):
            views.add_change(tx, view_id, revision, self._change.to_bytes())
        return View(view_id, self.index, self._view.tokeniser)

    def _save_vocabulary(self, tx: Transaction, view_id: int) -> None:
        first = self._view.index.vocabulary.size
        if self._new_spellings:
            hashes = self.index.vocabulary.hashes[first:].astype("<u8").tobytes()
            vocabulary.append(tx, view_id, first, hashes, self._new_spellings)
        fallen = self._change.ids[self._change.amounts < 0]
        gone = fallen[self.index.frequencies.of(fallen) == 0].tolist()
        vocabulary.respell(tx, view_id, self._respelt | dict.fromkeys(gone, ""))

    def _stored(self, tx: Transaction, author_ids: Sequence[int]) -> list[ProfileRow]:
        return [] if self._view.id is None else views.profiles_of(tx, self._view.id, author_ids)


def profile_rows(author_ids: Sequence[int], fits: Fits, profiles: Profiles) -> list[ProfileRow]:
    """Return some authors' fits and profiles as they are stored."""
    fields = (field.tolist() for field in fits)
    return list(map(ProfileRow, author_ids, *fields, profiles.to_bytes(), strict=True))


def count_into[Item](
    writers: Sequence[IndexWriter],
    runs: Iterator[tuple[Item, list[str], list[int]]],
    fingerprint: Callable[[list[str]], Fingerprints] = lambda _: fingerprints_of([]),
) -> Iterator[tuple[Item, Ints, Fingerprints]]:
    """Count runs of texts, given with their authors' ids, on all cores.

    Yields each run's item with the number of tokens that its texts have in the first view, and
    what `fingerprint` makes of them.
    """
    specs = [writer.index.tokens for writer in writers]

    def counted(run: tuple[Item, list[str], list[int]]) -> tuple[Item, list[Counted], Fingerprints]:
        item, bodies, owners = run
        counts = [tally.count(tokens, bodies, owners) for tokens in specs]
        return item, counts, fingerprint(bodies)

    for item, counts, fingerprints in in_parallel(counted, runs):
        for writer, batch in zip(writers, counts, strict=True):
            writer.add(batch)
        yield item, counts[0].tokens, fingerprints


def runs_of_stored(
    tx: Transaction, rows: Sequence[TextRow]
) -> Iterator[tuple[list[TextRow], list[str], list[int]]]:
    """Yield the rows in runs, with their bodies and their authors' ids."""
    for run in batches(rows, lambda row: row.characters + 100, BATCH_CHARACTERS):
        yield run, texts.bodies(tx, [row.id for row in run]), [row.author_id for row in run]


def count_stored(
    tx: Transaction,
    writers: Sequence[IndexWriter],
    rows: Sequence[TextRow],
    progress: Progress = no_progress,
) -> dict[int, int]:
    """Count stored texts, and return how many tokens each has in the first view, by id."""
    tokens: dict[int, int] = {}
    for run, counts, _ in count_into(writers, runs_of_stored(tx, rows)):
        tokens.update(zip((row.id for row in run), counts.tolist(), strict=True))
        progress(len(tokens) / len(rows))
    return tokens

"""A corpus tokenised once, from which the index of any part of it can be built."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Ids, Ints, bounds_of
from whowrote._native.kernel import lean_kernel
from whowrote._native.progress import Progress, part_of
from whowrote._native.threads import in_parallel
from whowrote.index.frequencies import Change
from whowrote.index.index import Index
from whowrote.index.profiles import (
    COUNT_BITS,
    COUNT_MASK,
    Entries,
    Profiles,
    entries_of,
    split_entries,
    summed,
)
from whowrote.index.query import Bags, Query, bag
from whowrote.index.segments import Segment, segment_sized
from whowrote.index.subtraction import held_out_query
from whowrote.index.vocabulary import Vocabulary
from whowrote.model_selection.splitter import Splitter
from whowrote.settings import TokenSpec
from whowrote.text.tokenisers import tokenise


class Passage(NamedTuple):
    """Some or all of a text's tokens, in order."""

    types: Ids  # the places, among the text's own types, of those that occur here
    sequence: Ids  # for each token, a place in `types`


# Given a text's position and its tokens, the tokens whose order is worth keeping, if any.
Keep = Callable[[int, Ids], Ids | None]


class TextCounts:
    """Each text's types and counts, by rising id: an index is then read front to back.

    With `only`, just those texts and their groups are kept, and the one index is the dataset's.
    """

    def __init__(
        self,
        splitter: Splitter,
        tokens: TokenSpec,
        progress: Progress,
        keep: Keep | None = None,
        only: Ints | None = None,
    ) -> None:
        self._splitter, dataset = splitter, splitter.dataset
        self._counted = np.zeros(len(dataset), np.bool_)  # the texts of the latest index
        self.dataset, self.tokens, self.vocabulary = dataset, tokens, Vocabulary()
        self.lengths = np.zeros(len(dataset), np.int64)
        self.passages: dict[int, Passage] = {}
        self._entries: dict[int, Entries] = {}
        self._whole: Index | None = None
        positions = np.arange(len(dataset))
        if only is not None:
            positions = np.flatnonzero(np.isin(splitter.groups, splitter.groups[only]))
            self._whole = dataset.index(tokens, progress)
            self.vocabulary, progress = self._whole.vocabulary, part_of(progress, 1, 1)

        def bagged(batch: tuple[Ints, list[str]]) -> tuple[Ints, Bags]:
            pieces = tokenise(tokens, batch[1])
            return batch[0], bag(pieces.hashes, pieces.bounds)

        runs = dataset.batches(positions)
        for run, bags in in_parallel(bagged, ((run, dataset.read(run)) for run in runs)):
            self._take_in(run, bags, keep)
            progress(len(self._entries) / len(positions))

    def _take_in(self, run: Ints, bags: Bags, keep: Keep | None) -> None:
        if self._whole:
            ids = self.vocabulary.ids_of(bags.hashes)
        else:
            self.vocabulary, ids = self.vocabulary.including(bags.hashes)
        self.lengths[run] = np.diff(bags.token_bounds)
        entries = entries_of(ids, bags.counts.astype(np.int64))
        edges, token_edges = bags.bounds.tolist(), bags.token_bounds.tolist()
        for text, position in enumerate(run.tolist()):
            own = self._entries[position] = entries[edges[text] : edges[text + 1]]
            sequence = bags.sequence[token_edges[text] : token_edges[text + 1]]
            kept = keep(position, sequence) if keep else None
            if kept is not None:
                self.passages[position] = _passage(np.argsort(own), kept)
            own.sort()

    def held_out_query(self, index: Index, positions: Ints) -> Query:
        """Return the query for whole texts of the index, each with its group out of its author.

        The rest of the group still counts in P0, which is the same for every author.
        """
        texts = [self._entries[at] for at in positions.tolist()]
        columns = self.dataset.columns[positions]
        query = held_out_query(index, self._bags(texts), columns)
        assert query.owners is not None
        groups, members = self._splitter.groups[positions], self._splitter.members
        for group in members.keys() & set(groups.tolist()):
            own, counted = np.flatnonzero(groups == group), self._counted[members[group]]
            entries = summed([self._entries[at] for at in members[group][counted].tolist()])
            whole = held_out_query(index, self._bags([entries]), columns[own[:1]])
            assert whole.owners is not None
            query.owners.fits.put(own, whole.owners.fits)
            query.owners.mass[own] = whole.owners.mass
            for types in map(query.types_of, own.tolist()):
                places = np.searchsorted(whole.ids, query.ids[types])
                query.owners.counts[types] = whole.owners.counts[places]
        return query

    def _bags(self, entries: list[Entries]) -> Bags:
        """Without the tokens' order, so for scoring whole texts only."""
        texts = Profiles.of(entries)
        ids, counts = split_entries(texts.entries)
        token_bounds = bounds_of(counts)[texts.bounds]
        return Bags(
            texts.bounds,
            self.vocabulary.hashes[ids],
            counts.astype(np.int32),
            token_bounds,
            ids[:0],
        )

    def index(self, positions: Ints, progress: Progress) -> Index:
        """Return the index of these texts alone. An author without any keeps an empty column."""
        self._counted = np.isin(np.arange(len(self.dataset)), positions)
        if self._whole:
            assert self._counted.all()
            return self._whole
        parts: dict[int, list[Entries]] = {}
        for position in positions.tolist():
            parts.setdefault(int(self.dataset.columns[position]), []).append(
                self._entries[position]
            )

        def segment(columns: list[int]) -> tuple[Segment, Ints]:
            profiles = Profiles.of([summed(parts[column]) for column in columns])
            totals = np.zeros(self.vocabulary.size, np.int64)
            _add_up(profiles.entries, totals)
            return Segment.of(profiles, profiles.fits(), columns), totals

        sizes = (min(sum(map(len, texts)), self.vocabulary.size) for texts in parts.values())
        groups = list(segment_sized(zip(parts, sizes, strict=True)))
        fresh, frequencies = [], np.zeros(self.vocabulary.size, np.int64)
        for built, totals in in_parallel(segment, groups):
            fresh.append(built)
            frequencies += totals
            progress(len(fresh) / len(groups))
        ids, nobody = np.flatnonzero(frequencies).astype(np.int32), np.zeros(0, np.int32)
        change = Change(ids, frequencies[ids])
        return Index(self.tokens).updated(
            self.vocabulary, change, nobody, self.dataset.width, fresh
        )


def _passage(by_id: Ints, sequence: Ids) -> Passage:
    occurs, renumbered = np.zeros(len(by_id), np.bool_), np.empty(len(by_id), np.int32)
    occurs[sequence] = True
    types = np.flatnonzero(occurs[by_id]).astype(np.int32)
    renumbered[by_id[types]] = np.arange(len(types))
    return Passage(types, renumbered[sequence])


@lean_kernel
def _add_up(entries: Entries, totals: Ints) -> None:
    for entry in entries:
        totals[entry >> COUNT_BITS] += entry & COUNT_MASK

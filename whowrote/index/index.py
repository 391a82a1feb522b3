"""Everything the scorer needs to know of a corpus, under one way of tokenising."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from whowrote._native.arrays import AnyInts, Counts, Ids, Ints
from whowrote._native.kernel import kernel, lean_kernel
from whowrote._native.supervision import supervisor
from whowrote.index.frequencies import Change, Frequencies
from whowrote.index.postings import ABSENT, add_where_present, gather_counts, profiles_in
from whowrote.index.profiles import Entries, Fits, Histograms
from whowrote.index.segments import Segment, compacted, for_kernels
from whowrote.index.vocabulary import Vocabulary
from whowrote.settings import TokenSpec


@dataclass(frozen=True, eq=False)
class Index:
    """The authors' counts and fits, by column. It never changes, so a reader needs no lock."""

    tokens: TokenSpec
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    frequencies: Frequencies = field(default_factory=Frequencies)
    segments: tuple[Segment, ...] = ()
    fits: Fits = field(default_factory=lambda: Fits.blank(0))
    # Σ c(z) over each author's types. An integer, so that no order of writes can change it.
    mass: Ints = field(default_factory=lambda: np.zeros(0, np.int64))

    @property
    def width(self) -> int:
        """The number of authors, with or without tokens."""
        return len(self.mass)

    @cached_property
    def ranked(self) -> Ints:
        """The columns of the authors who have tokens."""
        return np.flatnonzero(self.fits.tokens)

    @cached_property
    def kernel_segments(self) -> Sequence[Segment]:
        """The segments, as a list that only a kernel can read."""
        return for_kernels(self.segments)

    @cached_property
    def widest_segment(self) -> int:
        """The most slots that a segment has."""
        return max((len(segment.columns) for segment in self.segments), default=0)

    @cached_property
    def nbytes(self) -> int:
        """The memory that the index takes."""
        postings = sum(segment.nbytes for segment in self.segments)
        return postings + self.vocabulary.nbytes + self.frequencies.nbytes

    @cached_property
    def homes(self) -> tuple[Ints, Ints]:
        """Each author's segment (ABSENT for one without tokens) and slot in it."""
        numbers, slots = np.full((2, self.width), ABSENT, np.int64)
        for number, segment in enumerate(self.segments):
            live = np.flatnonzero(segment.columns != ABSENT)
            numbers[segment.columns[live]], slots[segment.columns[live]] = number, live
        return numbers, slots

    @cached_property
    def histograms(self) -> list[Histograms]:
        """For each segment, its slots' histograms of counts."""
        return [segment.profiles().histograms() for segment in self.segments]

    def profile(self, column: int) -> Entries:
        """Return one author's types and counts."""
        number, slot = self.homes[0][column], self.homes[1][column]
        if number == ABSENT:
            return np.zeros(0, np.int64)
        segment: Segment = self.segments[number]
        wanted = np.arange(len(segment.columns)) == slot
        return profiles_in(segment.postings, wanted, segment.fits.types).entries

    def gather(self, ids: Ids, columns: AnyInts) -> Counts:
        """Return the counts of some tokens for some distinct authors, as [token, author]."""
        supervisor().check()
        table = np.zeros((len(ids), len(columns)), np.uint32)
        numbers, slots = self.homes[0][columns], self.homes[1][columns]
        for number in np.unique(numbers[numbers != ABSENT]):
            segment, here = self.segments[number], np.flatnonzero(numbers == number)
            targets = np.full(len(segment.columns), ABSENT, np.int32)
            targets[slots[here]] = here
            gather_counts(segment.postings, ids, slots[here], targets, table)
        return table

    def holders(self, ids: Ids) -> Ints:
        """Return for each author how many of these distinct tokens they have."""
        return self._summed_by_author(ids, np.ones(len(ids), np.int64))

    def _summed_by_author(self, ids: Ids, amounts: Ints) -> Ints:
        """For each author, the sum of the amounts of those tokens that they have."""
        totals = np.zeros(self.width + 1, np.int64)
        if self.segments:
            _sum_by_author(self.kernel_segments, ids, amounts, totals)
        return totals[:-1]

    def updated(
        self,
        vocabulary: Vocabulary,
        change: Change,
        moves: Ids,
        width: int,
        fresh: Sequence[Segment],
        *,
        merge: bool = True,
    ) -> Index:
        """Return the index after a write, at the cost of what that touches.

        `moves` gives each author's new column, or ABSENT for one who is removed or is in `fresh`.
        Without `merge`, it shares more memory with this index, and has more segments.
        """
        frequencies = self.frequencies.changed(change)
        # One place more than is needed, where whatever is written for ABSENT lands unread.
        fits, mass = Fits.blank(width + 1), np.zeros(width + 1, np.int64)
        _move(moves, self.fits, self.mass + self._summed_by_author(*change), fits, mass)
        onward = np.append(moves, np.int32(ABSENT))
        kept = [Segment(*segment[:2], onward.take(segment.columns)) for segment in self.segments]
        for segment in fresh:
            fits.put(segment.columns, segment.fits)
            ids, totals = segment.postings.ids, np.zeros(len(segment.columns), np.int64)
            add_where_present(segment.postings, ids, frequencies.of(ids), totals)
            mass[segment.columns] = totals
        segments = compacted((*kept, *fresh), merge=merge)
        fits = Fits(fits.tokens[:-1], fits.types[:-1], fits.alpha[:-1], fits.theta[:-1])
        return Index(self.tokens, vocabulary, frequencies, segments, fits, mass[:-1])


@kernel
def _sum_by_author(segments: Sequence[Segment], ids: Ids, amounts: Ints, totals: Ints) -> None:
    for postings, _, columns in segments:
        by_slot = np.zeros(len(columns), np.int64)
        add_where_present(postings, ids, amounts, by_slot)
        for slot in range(len(columns)):
            totals[columns[slot]] = by_slot[slot]


@lean_kernel
def _move(moves: Ids, fits: Fits, mass: Ints, new_fits: Fits, new_mass: Ints) -> None:
    for old in range(len(moves)):
        new = moves[old]
        new_fits.tokens[new], new_fits.types[new] = fits.tokens[old], fits.types[old]
        new_fits.alpha[new], new_fits.theta[new] = fits.alpha[old], fits.theta[old]
        new_mass[new] = mass[old]

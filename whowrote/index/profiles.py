"""Authors' token counts, as arrays and as stored bytes."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from whowrote._native.arrays import Bytes, Floats, Ids, Ints, bounds_of
from whowrote._native.kernel import inline_kernel, kernel, lean_kernel
from whowrote.cp2d.fit import drain_histogram, fit

# An entry is token id · 2³² + count, so that sorting entries sorts by token.
Entries = NDArray[np.int64]
COUNT_BITS = 32
COUNT_MASK = (1 << COUNT_BITS) - 1


class Fits(NamedTuple):
    """For each of some authors: the numbers of tokens (m) and types (D), and the fitted α and θ."""

    tokens: Ints
    types: Ints
    alpha: Floats
    theta: Floats

    @classmethod
    def blank(cls, authors: int) -> Self:
        """Return the fits of so many authors without tokens."""
        counts = np.zeros((2, authors), np.int64)
        return cls(counts[0], counts[1], np.full(authors, 0.5), np.ones(authors))

    def take(self, authors: Ids | Ints) -> Fits:
        """Return a copy of some authors' fits."""
        return Fits(
            self.tokens[authors], self.types[authors], self.alpha[authors], self.theta[authors]
        )

    def put(self, authors: Ids | Ints, fits: Fits) -> None:
        """Overwrite some authors' fits."""
        for mine, theirs in zip(self, fits, strict=True):
            mine[authors] = theirs


class Histograms(NamedTuple):
    """Author i has `how_many[j]` types of count `counts[j]`, for j from `bounds[i]` on."""

    bounds: Ints
    counts: Ints
    how_many: Ints


class Profiles(NamedTuple):
    """Author i has `entries[bounds[i]:bounds[i + 1]]`, sorted, one for each type."""

    bounds: Ints
    entries: Entries

    @classmethod
    def of(cls, authors: Sequence[Entries]) -> Self:
        """Return the profiles of authors whose entries are given one by one."""
        bounds = bounds_of([len(entries) for entries in authors])
        return cls(bounds, np.concatenate([*authors, np.zeros(0, np.int64)]))

    @classmethod
    def from_bytes(cls, blobs: Sequence[bytes], types: Ints) -> Self:
        """Return the profiles that `to_bytes` wrote, which have so many types each."""
        bounds = bounds_of(types)
        entries = np.empty(bounds[-1], np.int64)
        _decode(np.frombuffer(b"".join(blobs), np.uint8), bounds, entries)
        return cls(bounds, entries)

    def to_bytes(self) -> list[bytes]:
        """Return each author's types as LEB128 numbers: an id less the last one, then a count."""
        packed, edges = np.empty(10 * len(self.entries), np.uint8), np.zeros_like(self.bounds)
        _encode(self.bounds, self.entries, packed, edges)
        return [packed[edges[i] : edges[i + 1]].tobytes() for i in range(len(edges) - 1)]

    def author(self, number: int) -> Entries:
        """Return one author's entries."""
        return self.entries[self.bounds[number] : self.bounds[number + 1]]

    def histograms(self) -> Histograms:
        """Return how many types each author has of each count."""
        bounds = np.zeros_like(self.bounds)
        counts, how_many = np.empty((2, len(self.entries)), np.int64)
        _histograms(self.bounds, self.entries, Histograms(bounds, counts, how_many))
        return Histograms(bounds, counts[: bounds[-1]].copy(), how_many[: bounds[-1]].copy())

    def fits(self) -> Fits:
        """Fit α and θ to each author."""
        fits = Fits.blank(len(self.bounds) - 1)
        _fit_all(self.histograms(), fits)
        return fits


def entries_of(ids: Ids, counts: Ints) -> Entries:
    """Return the entries of tokens with these ids and counts."""
    return (ids.astype(np.int64) << COUNT_BITS) + counts


def split_entries(entries: Entries) -> tuple[Ids, Ints]:
    """Return the ids and the counts that some entries hold."""
    return (entries >> COUNT_BITS).astype(np.int32), entries & COUNT_MASK


def summed(parts: Sequence[Entries]) -> Entries:
    """Return one profile from entries in any order, in which a token may stand several times."""
    entries = np.concatenate([*parts, np.zeros(0, np.int64)])
    entries.sort()
    return entries[: _sum_runs(entries)] if len(parts) > 1 else entries


@lean_kernel
def _sum_runs(entries: Entries) -> int:
    length = 0
    for entry in entries:
        if length and entries[length - 1] >> COUNT_BITS == entry >> COUNT_BITS:
            entries[length - 1] += entry & COUNT_MASK
        else:
            entries[length] = entry
            length += 1
    return length


@inline_kernel
def _write_number(packed: Bytes, at: int, number: int) -> int:
    while number >= 0x80:
        packed[at] = number & 0x7F | 0x80
        at, number = at + 1, number >> 7
    packed[at] = number
    return at + 1


@inline_kernel
def _read_number(packed: Bytes, at: int) -> tuple[int, int]:
    number = shift = 0
    while packed[at] >= 0x80:
        number |= (packed[at] & 0x7F) << shift
        at, shift = at + 1, shift + 7
    return number | packed[at] << shift, at + 1


@lean_kernel
def _encode(bounds: Ints, entries: Entries, packed: Bytes, edges: Ints) -> None:
    at = 0
    for author in range(len(bounds) - 1):
        before = 0
        for entry in entries[bounds[author] : bounds[author + 1]]:
            at = _write_number(packed, at, (entry >> COUNT_BITS) - before)
            at = _write_number(packed, at, entry & COUNT_MASK)
            before = entry >> COUNT_BITS
        edges[author + 1] = at


@lean_kernel
def _decode(packed: Bytes, bounds: Ints, entries: Entries) -> None:
    at = 0
    for author in range(len(bounds) - 1):
        token = 0
        for place in range(bounds[author], bounds[author + 1]):
            gap, at = _read_number(packed, at)
            count, at = _read_number(packed, at)
            token += gap
            entries[place] = token << COUNT_BITS | count


@kernel
def _histograms(bounds: Ints, entries: Entries, out: Histograms) -> None:
    largest = 0
    for entry in entries:
        largest = max(largest, entry & COUNT_MASK)
    tally = np.zeros(largest + 1, np.int64)
    for author in range(len(bounds) - 1):
        largest = 0
        for entry in entries[bounds[author] : bounds[author + 1]]:
            tally[entry & COUNT_MASK] += 1
            largest = max(largest, entry & COUNT_MASK)
        at = out.bounds[author]
        length = drain_histogram(tally, largest, out.counts[at:], out.how_many[at:])
        out.bounds[author + 1] = at + length


@lean_kernel
def store_fit(counts: Ints, how_many: Ints, fits: Fits, author: int) -> None:
    """Fit α and θ to one histogram, and write them with m and D into blank fits."""
    fits.alpha[author], fits.theta[author] = fit(counts, how_many)
    for place in range(len(counts)):
        fits.tokens[author] += counts[place] * how_many[place]
        fits.types[author] += how_many[place]


@lean_kernel
def _fit_all(histograms: Histograms, fits: Fits) -> None:
    for author in range(len(fits.alpha)):
        start, end = histograms.bounds[author], histograms.bounds[author + 1]
        store_fit(histograms.counts[start:end], histograms.how_many[start:end], fits, author)

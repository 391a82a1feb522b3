"""A view's evidence from counts: what a text's types are worth to the authors who have them.

A type with the value v in the text's vector, which the corpus has c times and an author n > 0
times, adds

    v / Σv  ·  (1, 1/√c, ln c) · W · (1, √(n/s), ⁴√n)

where s is the author's size against the mean and W is a fitted 3 × 3 table. It reads only the
index, so an upload counts at once. Two more terms belong to the author alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Counts, Floats, Ids, Ints, Singles
from whowrote._native.kernel import inline_kernel, kernel, lean_kernel
from whowrote.comparison.vectors import Vectors
from whowrote.cp2d.special import log
from whowrote.index.index import Index
from whowrote.index.postings import ABSENT, Postings, fetch_row, gather_counts, locate
from whowrote.index.segments import Segment

_SIDE = 3  # of the table W
TYPE_TERMS = _SIDE**2
TERMS = TYPE_TERMS + 2
# v · √(n/s) / √c, the author's share of the type: the best single term, where fitting starts.
SHARE_TERM = 4
_LOOK_AHEAD = 4
_ROOTS = np.sqrt(np.arange(256, dtype=np.float32))
_FOURTH_ROOTS = np.sqrt(_ROOTS)


class Types(NamedTuple):
    """Some texts' types in the terms of one index."""

    bounds: Ints
    ids: Ids
    factors: Floats  # [type, 3]: the left half of the formula


def _types_in(index: Index, vectors: Vectors) -> Types:
    bounds, ids = vectors.bags.bounds, index.vocabulary.ids_of(vectors.bags.hashes)
    return Types(bounds, ids, _factors(bounds, vectors.values, index.frequencies.of(ids)))


class AuthorTerms(NamedTuple):
    """What a view knows of each author apart from any text."""

    terms: Floats  # [2, author]: ln s, and ln of types per token, each against the corpus's mean
    scales: Singles  # 1/√s


class Overlap:
    """The overlap terms of one view."""

    def __init__(self, index: Index) -> None:
        ranked = max(1, len(index.ranked))
        size, types = (
            np.log1p(counts) - np.log1p(counts.sum() / ranked)
            for counts in (index.fits.tokens, index.fits.types)
        )
        self._index = index
        self.authors = AuthorTerms(
            np.array([size, types - size]), np.exp(-size / 2).astype(np.float32)
        )

    def terms(self, vectors: Vectors, columns: Ints) -> Floats:
        """Return the terms [text, option, term] for each text's distinct authors."""
        index, terms = self._index, np.zeros((len(columns), TERMS, columns.shape[1]))
        if index.segments:
            numbers, slots = index.homes[0][columns], index.homes[1][columns]
            scales, types = self.authors.scales[columns], _types_in(index, vectors)
            _terms_of(index.kernel_segments, numbers, slots, scales, types, terms)
        terms[:, TYPE_TERMS:] = self.authors.terms[:, columns].transpose(1, 0, 2)
        return terms.transpose(0, 2, 1)

    def add(self, vectors: Vectors, weights: Floats, scores: Floats) -> None:
        """Add to `scores[text, author]` what all the terms give under `weights[text, term]`."""
        if self._index.segments:
            types = _types_in(self._index, vectors)
            _walk_all(self._index.kernel_segments, self.authors, types, weights, scores)

    def by_type(self, vectors: Vectors, weights: Floats, columns: Ints) -> tuple[Floats, Floats]:
        """Return what a single text gets in `add`: [type, author], and the authors' own terms."""
        types = _types_in(self._index, vectors)
        counts = self._index.gather(types.ids, columns)
        parts = _type_contributions(counts, self.authors.scales[columns], types, weights)
        return parts, weights[0, TYPE_TERMS:TERMS] @ self.authors.terms[:, columns]


@kernel
def _factors(bounds: Ints, values: Floats, frequencies: Ints) -> Floats:
    factors = np.empty((len(values), _SIDE))
    for text in range(len(bounds) - 1):
        total = 0.0
        for type_id in range(bounds[text], bounds[text + 1]):
            total += values[type_id]
        for type_id in range(bounds[text], bounds[text + 1]):
            share, frequency = values[type_id] / total, float(max(1, frequencies[type_id]))
            factors[type_id, 0] = share
            factors[type_id, 1] = share / np.sqrt(frequency)
            factors[type_id, 2] = share * log(frequency)
    return factors


@lean_kernel
def _sum_terms(counts: Counts, factors: Floats, scales: Singles, terms: Floats) -> None:
    for type_id in range(len(counts)):
        for left in range(_SIDE):
            factor, row = factors[type_id, left], counts[type_id]
            seen = terms[_SIDE * left]
            rates = terms[_SIDE * left + 1]
            fourths = terms[_SIDE * left + 2]
            for author in range(len(scales)):
                root = np.sqrt(np.float32(row[author]))
                seen[author] += factor if row[author] else 0.0
                rates[author] += factor * root * scales[author]
                fourths[author] += factor * np.sqrt(root)


@kernel
def _terms_of(
    segments: Sequence[Segment],
    numbers: Ints,
    slots: Ints,
    scales: Singles,
    types: Types,
    terms: Floats,
) -> None:
    """Each option's author is in the slot `slots[text, option]` of the segment `numbers[...]`."""
    options, wanted = numbers.shape[1], np.empty(numbers.shape[1], np.int64)
    for text in range(len(terms)):
        own = slice(types.bounds[text], types.bounds[text + 1])
        counts = np.zeros((len(types.ids[own]), options), np.uint32)
        for number, segment in enumerate(segments):
            targets, found = np.full(len(segment.columns), ABSENT, np.int32), 0
            for option in range(options):
                if numbers[text, option] == number:
                    wanted[found], targets[slots[text, option]] = slots[text, option], option
                    found += 1
            if found:
                gather_counts(segment.postings, types.ids[own], wanted[:found], targets, counts)
        _sum_terms(counts, types.factors[own], scales[text], terms[text])


@inline_kernel
def _contribution(count: int, scale: float, seen: float, rate: float, fourth: float) -> float:
    # In single precision this is several times cheaper, and it rounds alike everywhere.
    root = np.sqrt(np.float32(count))
    contribution: float = seen + rate * scale * root + fourth * np.sqrt(root)
    return contribution if count else np.float32(0).item()


@inline_kernel
def _lone_contribution(count: int, scale: float, seen: float, rate: float, fourth: float) -> float:
    """The same to the bit, for a count above 0. Outside a vector, a table beats roots."""
    if count >= len(_ROOTS):
        return _contribution(count, scale, seen, rate, fourth)
    contribution: float = seen + rate * scale * _ROOTS[count] + fourth * _FOURTH_ROOTS[count]
    return contribution


@kernel
def _mixes(types: Types, weights: Floats) -> Singles:
    """[type, 3]: the formula but for its last factor."""
    mixes = np.zeros((len(types.ids), _SIDE), np.float32)
    for text in range(len(weights)):
        for type_id in range(types.bounds[text], types.bounds[text + 1]):
            for left in range(_SIDE):
                for right in range(_SIDE):
                    mixes[type_id, right] += (
                        types.factors[type_id, left] * weights[text, _SIDE * left + right]
                    )
    return mixes


@kernel
def _type_contributions(counts: Counts, scales: Singles, types: Types, weights: Floats) -> Floats:
    mixes, contributions = _mixes(types, weights), np.empty(counts.shape)
    for type_id in range(len(counts)):
        seen, rate, fourth = mixes[type_id, 0], mixes[type_id, 1], mixes[type_id, 2]
        for author in range(len(scales)):
            contributions[type_id, author] = _contribution(
                counts[type_id, author], scales[author], seen, rate, fourth
            )
    return contributions


@kernel
def _walk_all(
    segments: Sequence[Segment], authors: AuthorTerms, types: Types, weights: Floats, scores: Floats
) -> None:
    places, mixes = np.empty((len(types.ids), _SIDE), np.int32), _mixes(types, weights)
    for postings, _, columns in segments:
        scales = np.empty(len(columns), np.float32)
        contributions = np.empty(len(columns), np.float32)
        sums = np.empty(len(columns))
        for slot in range(len(columns)):
            scales[slot] = authors.scales[columns[slot]]
        for text in range(len(scores)):
            mine = slice(types.bounds[text], types.bounds[text + 1])
            locate(postings, types.ids[mine], places[mine])
            _walk(postings, places[mine], mixes[mine], scales, contributions, sums)
            size, variety = weights[text, TYPE_TERMS], weights[text, TYPE_TERMS + 1]
            for slot, column in enumerate(columns):
                if column != ABSENT:
                    own = size * authors.terms[0, column] + variety * authors.terms[1, column]
                    scores[text, column] += sums[slot] + own


@lean_kernel
def _walk(
    postings: Postings,
    places: Ids,
    mixes: Singles,
    scales: Singles,
    contributions: Singles,
    sums: Floats,
) -> None:
    for slot in range(len(sums)):
        sums[slot] = 0.0
    for type_id in range(len(places)):
        fetch_row(postings, places, min(type_id + _LOOK_AHEAD, len(places) - 1))
        seen, rate, fourth = mixes[type_id, 0], mixes[type_id, 1], mixes[type_id, 2]
        if places[type_id, 0] != ABSENT:
            counts = postings.dense[places[type_id, 0]]
            # Apart from the sums, which are doubles, the roots get vectors twice as wide.
            for slot in range(len(counts)):
                contributions[slot] = _contribution(counts[slot], scales[slot], seen, rate, fourth)
            for slot in range(len(counts)):
                sums[slot] += contributions[slot]
        for at in range(np.uint32(places[type_id, 1]), np.uint32(places[type_id, 2])):
            owner = postings.slots[at]
            sums[owner] += _lone_contribution(
                postings.counts[at], scales[owner], seen, rate, fourth
            )

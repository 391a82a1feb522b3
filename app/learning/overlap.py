"""A view's evidence from counts: what a text's types are worth to the authors who have them.

A type that the text has k times, the corpus c times and an author n > 0 times adds

    √k / Σ√k  ·  (1, 1/√c, ln c) · W · (1, √(n/s), ⁴√n)

where s is the author's size against the mean and W is a learnt 3 × 3 table. It reads only the
index, so an upload counts at once. Two more terms belong to the author alone.
"""

from typing import NamedTuple

import numpy as np

from app.cp2d.index import Index
from app.cp2d.kernel import Counts, Floats, Ids, Ints, inline_kernel, kernel, lean_kernel
from app.cp2d.postings import ABSENT, Postings, row_of
from app.cp2d.query import Bags
from app.cp2d.special import log

TYPE_TERMS = 9
TERMS = TYPE_TERMS + 2
# √k · √(n/s) / √c, the author's share of the type: the best single term, where learning starts.
SHARE_TERM = 4


class Types(NamedTuple):
    """Some texts' types in the terms of one index."""

    bounds: Ints
    ids: Ids
    factors: Floats  # [type, 3]: the left half of the formula

    def of(self, text: int) -> slice:
        return slice(self.bounds[text], self.bounds[text + 1])


def types_in(index: Index, bags: Bags) -> Types:
    ids = index.vocabulary.ids_of(bags.hashes)
    return Types(bags.bounds, ids, _factors(bags.bounds, bags.counts, index.frequencies.of(ids)))


def author_terms(index: Index) -> Floats:
    """[2, author]: ln s, and ln of types per token, each against the corpus's mean."""
    authors = max(1, len(index.ranked))
    return _author_terms(index.fits.tokens, index.fits.types, authors)


def overlap_terms(index: Index, own: Floats, types: Types, text: int, columns: Ints) -> Floats:
    """[author, term] for one text and distinct authors. `own` is `author_terms(index)`."""
    # In the order of their ids, a long text's types are read from the index front to back.
    order = types.bounds[text] + np.argsort(types.ids[types.of(text)])
    counts, terms = index.gather(types.ids[order], columns), np.zeros((TERMS, len(columns)))
    _sum_terms(counts, types.factors[order], np.exp(-own[0, columns] / 2), terms)
    terms[TYPE_TERMS:] = own[:, columns]
    return terms.T


def add_overlap(index: Index, own: Floats, types: Types, weights: Floats, scores: Floats) -> None:
    """Add to `scores[text, author]` what the types give under `weights[text, term]`."""
    scales = np.exp(-own[0] / 2)
    for postings, _, columns in index.segments:
        _walk(postings, columns, scales[columns], types, weights, np.empty(len(columns)), scores)


def type_worths(index: Index, own: Floats, types: Types, weights: Floats, columns: Ints) -> Floats:
    """[type, author]: the parts of what `add_overlap` gives, for a single text."""
    counts = index.gather(types.ids, columns)
    mixes = types.factors @ weights[:TYPE_TERMS].reshape(3, 3)
    roots = np.sqrt(counts.astype(np.float32))
    bases = np.stack([counts > 0, roots * np.exp(-own[0, columns] / 2), np.sqrt(roots)], axis=2)
    worths: Floats = np.einsum("tab,tb->ta", bases, mixes)
    return worths


@kernel
def _author_terms(tokens: Ints, types: Ints, authors: int) -> Floats:
    terms = np.empty((2, len(tokens)))
    usual_size = log(tokens.sum() / authors + 1)
    usual_variety = log(types.sum() / authors + 1) - usual_size
    for author in range(len(tokens)):
        size = log(tokens[author] + 1.0)
        terms[0, author] = size - usual_size
        terms[1, author] = log(types[author] + 1.0) - size - usual_variety
    return terms


@kernel
def _factors(bounds: Ints, counts: Ids, frequencies: Ints) -> Floats:
    factors = np.empty((len(counts), 3))
    for text in range(len(bounds) - 1):
        total = 0.0
        for kind in range(bounds[text], bounds[text + 1]):
            total += np.sqrt(counts[kind])
        for kind in range(bounds[text], bounds[text + 1]):
            share, frequency = np.sqrt(counts[kind]) / total, float(max(1, frequencies[kind]))
            factors[kind, 0] = share
            factors[kind, 1] = share / np.sqrt(frequency)
            factors[kind, 2] = share * log(frequency)
    return factors


@lean_kernel
def _sum_terms(counts: Counts, factors: Floats, scales: Floats, terms: Floats) -> None:
    for kind in range(len(counts)):
        for left in range(3):
            factor, row = factors[kind, left], counts[kind]
            seen, rates, fourths = terms[3 * left], terms[3 * left + 1], terms[3 * left + 2]
            for author in range(len(scales)):
                root = np.sqrt(np.float32(row[author]))
                seen[author] += factor if row[author] else 0.0
                rates[author] += factor * root * scales[author]
                fourths[author] += factor * np.sqrt(root)


@inline_kernel
def _worth(count: int, scale: float, seen: float, rate: float, fourth: float) -> float:
    # Single precision makes the roots several times cheaper, and rounds alike everywhere.
    root = np.sqrt(np.float32(count))
    worth: float = (seen if count else 0.0) + rate * scale * root + fourth * np.sqrt(root)
    return worth


@lean_kernel
def _walk(
    postings: Postings,
    columns: Ids,
    scales: Floats,
    types: Types,
    weights: Floats,
    sums: Floats,
    scores: Floats,
) -> None:
    for text in range(len(scores)):
        for slot in range(len(sums)):
            sums[slot] = 0.0
        for kind in range(types.bounds[text], types.bounds[text + 1]):
            row = row_of(postings, types.ids[kind])
            if row == ABSENT:
                continue
            seen = rate = fourth = 0.0
            for left in range(3):
                seen += types.factors[kind, left] * weights[text, 3 * left]
                rate += types.factors[kind, left] * weights[text, 3 * left + 1]
                fourth += types.factors[kind, left] * weights[text, 3 * left + 2]
            if postings.dense_row[row] != ABSENT:
                counts = postings.dense[postings.dense_row[row]]
                for slot in range(len(counts)):
                    sums[slot] += _worth(counts[slot], scales[slot], seen, rate, fourth)
            for at in range(np.uint32(postings.starts[row]), np.uint32(postings.starts[row + 1])):
                owner = postings.slots[at]
                sums[owner] += _worth(postings.counts[at], scales[owner], seen, rate, fourth)
        for slot in range(len(columns)):
            if columns[slot] != ABSENT:
                scores[text, columns[slot]] += sums[slot]

"""Texts as a sparse table of counts, with a column for each type."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from whowrote._native.arrays import Floats, Hashes, Ids, Ints, bounds_of
from whowrote._native.threads import batches
from whowrote.comparison.similarity import commonest
from whowrote.comparison.views import WORDS
from whowrote.index.query import bag
from whowrote.index.vocabulary import Vocabulary
from whowrote.settings import TokenSpec
from whowrote.text.tokenisers import tokenise

# SciPy's sparse arrays have no type stubs.
Sparse = Any

# Small enough for the tokeniser's buffers to be reused rather than mapped anew.
BATCH_CHARACTERS = 400_000


class Rows(NamedTuple):
    """The types of some texts: how many each text has, and each one's hash and count."""

    sizes: Ints
    hashes: Hashes
    counts: Ids


class Counts(NamedTuple):
    """`table[text, type]` is a count, and `hashes[type]` the type's identity."""

    table: Sparse
    hashes: Hashes

    def commonest(self, most: int) -> Ints:
        """Return the columns of the most frequent types."""
        totals = np.bincount(self.table.indices, self.table.data, len(self.hashes))
        return commonest(self.hashes, totals.astype(np.int64), most)

    def rates(self, columns: Ints) -> Floats:
        """Return the share of each text's tokens that each of some types has."""
        rates: Floats = self.table[:, columns].astype(np.float64).toarray()
        rates /= np.maximum(self.table.sum(axis=1), 1)[:, None]
        return rates


def rows_of(tokens: TokenSpec, texts: Sequence[str], masked: Collection[str] = ()) -> Rows:
    """Count one batch of texts, as if they lacked the `masked` words."""
    pieces = tokenise(tokens, without_words(texts, masked))
    bags = bag(pieces.hashes, pieces.bounds)
    return Rows(np.diff(bags.bounds), bags.hashes, bags.counts)


def without_words(texts: Sequence[str], words: Collection[str]) -> list[str]:
    """Return the texts with a space in place of each of some words, whatever its case."""
    if not words:
        return list(texts)
    hashes, kept = tokenise(WORDS, list(words)).hashes, []
    for text in texts:
        found = tokenise(WORDS, [text], locate=True)
        cut, origins = np.isin(found.hashes, hashes), found.stream.origins
        starts, ends = origins[found.starts[cut]], origins[found.ends[cut] - 1] + 1
        spans = zip([0, *ends], [*starts, None], strict=True)
        kept.append(" ".join(text[start:end] for start, end in spans))
    return kept


def joined(parts: Iterable[Rows]) -> Counts:
    """Put batches of rows in one table."""
    vocabulary, sizes, ids, counts = Vocabulary(), [], [], []
    for rows in parts:
        vocabulary, numbered = vocabulary.including(rows.hashes)
        sizes.append(rows.sizes)
        ids.append(numbered)
        counts.append(rows.counts)
    bounds = bounds_of(np.concatenate(sizes)).astype(np.int32)
    entries = (np.concatenate(counts), np.concatenate(ids), bounds)
    table = sparse.csr_array(entries, shape=(len(bounds) - 1, vocabulary.size))
    return Counts(table, vocabulary.hashes)


def count(tokens: TokenSpec, texts: Iterable[str], masked: Collection[str] = ()) -> Counts:
    """Count the tokens of some texts."""
    return joined(rows_of(tokens, batch, masked) for batch in batches(texts, len, BATCH_CHARACTERS))

"""The two distances, each with the linkage that suits it and a way to resample its features."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints, Table
from whowrote.comparison.delta import delta_vectors
from whowrote.comparison.views import Views
from whowrote.grouping.counts import count
from whowrote.grouping.pile import Pile
from whowrote.grouping.similarity import balance, blend_of, centre, products
from whowrote.grouping.tree import linkage_of
from whowrote.schemas.grouping import GroupingOptions
from whowrote.text.bare import bare

# Branches of larger trees get no support: it would take minutes, and nobody reads such a tree.
MOST_FOR_SUPPORT = 1000
_BLOCKS, _RESAMPLES = 24, 100


class Measure(NamedTuple):
    """A pile's similarities as `[block, row, row]`. Text i has the row `rows[i]`."""

    blocks: Table
    rows: Ints
    is_delta: bool

    def similarity(self, texts: Ints) -> Table:
        """Return the similarities of some distinct texts, centred and balanced."""
        total = self.blocks.sum(axis=0, dtype=np.float32)
        if len(texts) < len(self.rows):
            total = total[np.ix_(self.rows[texts], self.rows[texts])]
        return balance(centre(total))

    def distances(self, weights: Floats | None = None) -> Table:
        """Return the distances between all the texts, with each block counted so many times."""
        times = np.ones(len(self.blocks)) if weights is None else weights
        table: Table = np.einsum("b,bij->ij", times.astype(self.blocks.dtype), self.blocks)
        if self.is_delta:
            lengths = np.sqrt(np.maximum(table.diagonal(), np.finfo(table.dtype).tiny))
            table /= -lengths[:, None]
            table /= lengths
        else:
            table /= -(balance(table).max() + 1)
        table += 1
        np.fill_diagonal(table, 0)
        # Rounding leaves the two halves a little apart, and equal texts a little below 0.
        np.maximum(np.minimum(table, table.T, out=table), 0, out=table)
        return table if len(table) == len(self.rows) else table[np.ix_(self.rows, self.rows)]

    def linkage(self, distances: Table) -> Floats:
        """Ward's is Delta's custom. Average linkage did better with the blend."""
        return linkage_of(distances, "ward" if self.is_delta else "average")

    def resampled(self) -> Iterator[Floats]:
        """Yield the trees of a seeded bootstrap over the blocks of features."""
        chances = np.full(len(self.blocks), 1 / len(self.blocks))
        for weights in np.random.default_rng(0).multinomial(len(chances), chances, _RESAMPLES):
            yield self.linkage(self.distances(weights.astype(np.float64)))


def measure_of(pile: Pile, views: Views, originals: Ints, options: GroupingOptions) -> Measure:
    """Compare a pile's texts. The blend counts copies once, or they would hide every likeness."""
    blocks = _BLOCKS if len(originals) <= MOST_FOR_SUPPORT else 1
    masked = options.masked_words or []
    masked = bare(masked) if views.cues == "words" else masked
    if options.distance == "delta":
        words = pile.words
        if views.cues != "all":
            words = count(views.words, views.prepared(pile.excerpts), masked)
        columns = words.commonest(options.words)
        cosines = products(delta_vectors(words.rates(columns), 0), words.hashes[columns], blocks)
        return Measure(cosines, np.arange(len(originals)), True)
    distinct, rows = np.unique(originals, return_inverse=True)
    if len(distinct) == 1:
        return Measure(np.zeros((blocks, 1, 1), np.float32), rows, False)
    prepared = views.prepared([pile.excerpts[text] for text in distinct])
    return Measure(blend_of(prepared, views, options.words, blocks, masked), rows, False)

"""Texts as unit vectors, whose dot products are the cosines that the distances are made of."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from whowrote._native.arrays import Hashes
from whowrote.grouping.counts import Counts, Sparse

Table = NDArray[np.floating[Any]]

_COMMONEST = 2000
# Up to so many cells, a dense product is faster than a sparse one.
_DENSE_CELLS = 10_000_000
_ROWS_AT_ONCE = 250


class Vectors(NamedTuple):
    """A dense or sparse row for each text, and the hash of each column's type."""

    rows: Table | Sparse
    hashes: Hashes

    def products(self, blocks: int) -> Table:
        """Return the rows' dot products as `[block, text, text]`, the types dealt into blocks."""
        if blocks == 1:
            return _gram(self.rows)[None]
        block_of = self.hashes % np.uint64(blocks)
        columns = (np.flatnonzero(block_of == block) for block in range(blocks))
        return np.stack([_gram(self.rows[:, chosen]) for chosen in columns])


def delta_vectors(words: Counts, most: int) -> Vectors:
    """Return the z-scores of the most frequent words' rates, whose cosine is cosine Delta's."""
    columns = words.commonest(most)
    return Vectors(_unit_z_scores(words.rates(columns)), words.hashes[columns])


def common_vectors(counts: Counts) -> Vectors:
    """Return the z-scores of the square roots of the most frequent types' rates."""
    columns = counts.commonest(_COMMONEST)
    roots = np.sqrt(counts.rates(columns), dtype=np.float32)
    return Vectors(_unit_z_scores(roots), counts.hashes[columns])


def tf_idf_vectors(counts: Counts) -> Vectors:
    """Return √count × idf. Types of a single text count in its length, and are then dropped."""
    table, spread = counts.table, counts.spread
    idf = (np.log((1 + table.shape[0]) / (1 + spread)) + 1).astype(np.float32)
    weights = np.sqrt(table.data, dtype=np.float32) * idf[table.indices]
    rows = sparse.csr_array((weights**2, table.indices, table.indptr), shape=table.shape)
    rows.data = weights / np.repeat(np.sqrt(rows.sum(axis=1)), np.diff(table.indptr))
    shared = np.flatnonzero(spread > 1)
    return Vectors(rows[:, shared].tocsc(), counts.hashes[shared])


def _unit_z_scores(rates: Table) -> Table:
    """Standardise each column and scale each row to length 1, in place."""
    varies = np.ptp(rates, axis=0) > 0
    rates -= rates.mean(axis=0)
    rates /= np.where(varies, rates.std(axis=0), np.inf)
    lengths = np.linalg.norm(rates, axis=1, keepdims=True)
    rates /= np.where(lengths > 0, lengths, 1)
    return rates


def _gram(rows: Table | Sparse) -> Table:
    if isinstance(rows, np.ndarray):
        return rows @ rows.T
    texts, types = rows.shape
    if texts * types <= _DENSE_CELLS:
        return _gram(rows.toarray())
    by_spread, most = np.argsort(-np.diff(rows.indptr), kind="stable"), _DENSE_CELLS // texts
    gram, rare = _gram(rows[:, by_spread[:most]].toarray()), rows[:, by_spread[most:]]
    by_text = rare.tocsr()
    for start in range(0, texts, _ROWS_AT_ONCE):
        some = slice(start, start + _ROWS_AT_ONCE)
        gram[some] += (by_text[some] @ rare.T).toarray()
    return gram

"""Measures of how a pile hangs together, from which the number of its authors is judged."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from whowrote._native.arrays import Floats, Ints, Table
from whowrote.grouping.counts import count
from whowrote.grouping.similarity import balance, centre
from whowrote.settings import TokenSpec

MASKED_WORDS = TokenSpec("symbol", 1)
_COMMONEST = 100
_FLOOR = 1e-7
_LARGEST_DENSE = 200
# Random tables are drawn until they have about this many rows in all.
_CHANCE_ROWS = 1000
# Real tables of unrelated texts are a little lumpier than random ones.
_PAST_CHANCE = 1.05


def variation_of(masked: Sequence[str]) -> float:
    """Return how much more the commonest masked words' rates vary between texts than within one.

    It is the median logarithm of the ratio of the variances.
    """
    halves = (half for text in masked for half in (text[: len(text) // 2], text[len(text) // 2 :]))
    counts = count(MASKED_WORDS, halves)
    roots = np.sqrt(counts.rates(counts.commonest(_COMMONEST)))
    if not roots.size:
        return 0.0
    first, second = roots[::2], roots[1::2]
    between = (first + second).var(axis=0, ddof=1) / 2 + _FLOOR
    within = ((first - second) ** 2).mean(axis=0) / 2 + _FLOOR
    return float(np.median(np.log(between / within)))


def is_clumped(similarity: Table) -> bool:
    """Return whether a balanced table has more structure than random ones of its size.

    Large parts raise its leading eigenvalue, and close pairs the similarity of each text's nearest.
    """
    size, rng = len(similarity), np.random.default_rng(0)
    if not similarity.any():
        return False

    def by_chance() -> Floats:
        table = rng.standard_normal((size, size), np.float32)
        table += table.T
        return _peaks(balance(centre(table)))

    chance = np.array([by_chance() for _ in range(max(1, _CHANCE_ROWS // size))])
    return bool((_peaks(similarity) > chance.max(axis=0) * _PAST_CHANCE).any())


def silhouette(distances: Table, groups: Ints) -> float:
    """Return the mean silhouette. scikit-learn's checks its table each time, which costs more."""
    items, sizes = np.arange(len(groups)), np.bincount(groups)
    if len(sizes) < 2:
        return 0.0
    members = sparse.csr_array((np.ones(len(groups), distances.dtype), (groups, items)))
    means = members @ distances
    own = means[groups, items] / np.maximum(sizes[groups] - 1, 1)
    means /= sizes[:, None]
    means[groups, items] = np.inf
    other = means.min(axis=0)
    each = (other - own) / np.maximum(np.maximum(own, other), _FLOOR)
    return float(each[sizes[groups] > 1].sum() / len(groups))


def leading_eigenvectors(table: Table, most: int) -> tuple[Floats, Floats]:
    """Return a symmetric table's largest eigenvalues, falling, and their vectors as columns."""
    if len(table) <= _LARGEST_DENSE:
        values, vectors = np.linalg.eigh(table)
    else:
        start = np.random.default_rng(0).random(len(table), np.float32)
        values, vectors = eigsh(table, most, which="LA", v0=start, tol=1e-4)
    return values[::-1][:most].astype(np.float64), vectors[:, ::-1][:, :most].astype(np.float64)


def _peaks(table: Table) -> Floats:
    (largest,), _ = leading_eigenvectors(table, 1)
    peaks: Floats = np.maximum([largest, table.max(axis=1).mean()], _FLOOR)
    return peaks

"""Measures of how a pile hangs together, from which the number of its authors is judged."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from whowrote._native.arrays import Floats, Ints, Table
from whowrote.comparison.similarity import PassageIndex, Space
from whowrote.comparison.vectors import Reading
from whowrote.comparison.views import Views
from whowrote.grouping.similarity import balance, centre
from whowrote.text.passages import PASSAGE, middle

_MOST_HALVED = 50
_FLOOR = 1e-7
_LARGEST_DENSE = 200
# Random tables are drawn until they have about this many rows in all.
_CHANCE_ROWS = 1000
# Tables of unrelated texts are a little lumpier than random ones. Chosen on the development piles.
_PAST_CHANCE = 1.14


def recognised_share(prepared: Sequence[str], views: Views) -> float:
    """Return the share of the texts whose second half is more like their first than any other's."""
    texts = [middle(text, 2 * PASSAGE) for text in sorted(prepared)[:_MOST_HALVED]]
    firsts = Reading([text[: len(text) // 2] for text in texts])
    seconds = Reading([text[len(text) // 2 :] for text in texts])
    space = Space.of(views.specs, [firsts])
    table = PassageIndex([space.rows(firsts)], space.size).similarities(space.rows(seconds))
    nearest = (table - table.mean(axis=0)).argmax(axis=1)
    return float(np.mean(nearest == np.arange(len(texts))))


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

    chance = np.mean([by_chance() for _ in range(max(1, _CHANCE_ROWS // size))], axis=0)
    eigenvalue, nearest = _peaks(similarity) / chance
    return bool(max(np.sqrt(eigenvalue), nearest) > _PAST_CHANCE)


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

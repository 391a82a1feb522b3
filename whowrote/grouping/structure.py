"""Measures of how a pile hangs together, from which the number of its authors is judged."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from whowrote._native.arrays import Floats, Ints
from whowrote.grouping.counts import count
from whowrote.grouping.features import Table
from whowrote.grouping.similarity import MASKED_WORDS, balance, centre

_COMMONEST = 100
_FLOOR = 1e-7
_LARGEST_DENSE = 200
# Random tables are drawn until they have about this many rows in all.
_CHANCE_ROWS = 400


class Variation(NamedTuple):
    """How the rates of the commonest masked words vary. Each figure is a median, in logs."""

    between: float  # from text to text
    ratio: float  # the same, over that between the halves of one text


class Clumping(NamedTuple):
    """How far a table of similarities is from a random one, for which each figure is 0."""

    skewness: float  # a few pairs stand out
    eigenvalue: float  # the pile falls into large parts
    neighbours: float  # each text's nearest is near


def variation_of(masked: Sequence[str]) -> Variation:
    """Compare the differences between texts with those within a text."""
    halves = (half for text in masked for half in (text[: len(text) // 2], text[len(text) // 2 :]))
    counts = count(MASKED_WORDS, halves)
    roots = np.sqrt(counts.rates(counts.commonest(_COMMONEST)))
    if not roots.size:
        return Variation(np.log(_FLOOR), 0.0)
    first, second = roots[::2], roots[1::2]
    between = (first + second).var(axis=0, ddof=1) / 2 + _FLOOR
    within = ((first - second) ** 2).mean(axis=0) / 2 + _FLOOR
    return Variation(float(np.log(np.median(between))), float(np.median(np.log(between / within))))


def clumping_of(similarity: Table) -> Clumping:
    """Measure a balanced table against random tables of its size."""
    size, rng = len(similarity), np.random.default_rng(0)
    if size < 4 or not similarity.any():
        return Clumping(0.0, 0.0, 0.0)

    def by_chance() -> Floats:
        table = rng.standard_normal((size, size), np.float32)
        return _peaks(balance(centre(table + table.T)))

    chance = np.mean([by_chance() for _ in range(max(1, _CHANCE_ROWS // size))], axis=0)
    cubes = np.einsum("ij,ij,ij->i", similarity, similarity, similarity).sum()
    skewness = float(np.arcsinh(cubes / (size * (size - 1))))
    return Clumping(skewness, *np.log(_peaks(similarity) / chance).tolist())


def shared_neighbours(similarity: Table) -> Table:
    """Return the cosines of the texts' positive similarities to the whole pile."""
    rows = np.maximum(similarity, 0)
    np.fill_diagonal(rows, np.maximum(rows.max(axis=1), _FLOOR))
    rows /= np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None]
    return rows @ rows.T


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


def expected_bcubed(linkage: Floats, same: Table) -> Floats:
    """Return BCubed F after 0, 1, 2... merges, if `same` is each pair's chance of one author."""
    size = len(same)
    members = {item: np.array([item]) for item in range(size)}
    fellows, together, sizes = same.sum(axis=1), np.ones(size), np.ones(size)

    def score() -> float:
        precision, recall = (together / sizes).mean(), (together / fellows).mean()
        return float(2 * precision * recall / (precision + recall))

    scores = [score()]
    for node, children in enumerate(linkage[:, :2].astype(np.int64).tolist(), size):
        left, right = map(members.pop, children)
        across = same[np.ix_(left, right)]
        together[left] += across.sum(axis=1)
        together[right] += across.sum(axis=0)
        members[node] = np.concatenate([left, right])
        sizes[members[node]] = len(members[node])
        scores.append(score())
    return np.array(scores)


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

"""Taking out of a similarity what the reference shows to be no sign of an author.

What varies among one author's passages, such as subject and length, is damped: this is
within-class covariance normalisation (Hatch, Kajarekar and Stolcke 2006). What everybody shares,
the population's mean, is projected out. Both need only similarities to the reference's passages.
With G those among the passages, P the matrix that takes each author's mean from their passages,
and g(a) the similarities of a to the passages,

    k′(a, b) = k(a, b) − (P g(a))ᵀ (P G P + λI)⁻¹ P g(b)
    score(a, b) = k′(a, b) − k′(a, m) · k′(m, b) / k′(m, m)

where m is the mean of the authors' means. k′(m, m) is taken between different authors only, or
strangers would seem the more alike the fewer the authors. An author is left out exactly, by a
Schur complement. λ is the ridge model's, of which this is the form for authors whom it has not
seen.
"""

from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote.comparison.ridge import TINY, penalty_for, variance_of


class Projection(NamedTuple):
    """Some vectors as the reference sees them. Each field has a row for each vector."""

    contrasts: Floats  # P g(a)
    solved: Floats  # (P G P + λI)⁻¹ P g(a)
    to_authors: Floats  # k(a, each author's mean)

    def take(self, rows: Ints) -> Projection:
        """Return the projection of some of the vectors."""
        return Projection(self.contrasts[rows], self.solved[rows], self.to_authors[rows])


class Whitened(NamedTuple):
    """Some vectors with the reference's nuisances taken out."""

    corrections: Floats  # [vector, vector]: what to take from k(a, b) to get the score
    solved: Floats  # [vector, passage]: the contrasts that were taken from each vector
    mean: Floats  # [author]: the share of the population's mean that each author has
    along_mean: Floats  # [vector]: k′(a, m) / k′(m, m)


class Whitening:
    """The nuisances of a reference whose passages come in runs by author."""

    def __init__(self, gram: Floats, owners: Ints) -> None:
        self._owners, self._sizes = owners, np.bincount(owners)
        self._starts = np.cumsum(self._sizes) - self._sizes
        penalty = penalty_for(len(gram), variance_of(gram))
        within = self._centred(self._centred(gram).T)
        self._inverse = np.linalg.inv(within + penalty * np.eye(len(gram)))
        self._authors = self.project(self._means(gram).T)
        contrasts, solved, to_authors = self._authors
        self._own = to_authors.diagonal() - (solved * contrasts).sum(axis=1)
        everybody = np.full(len(self._sizes), 1 / len(self._sizes))
        self._mean = Projection(*(everybody @ field for field in self._authors))

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return self._inverse.nbytes + sum(field.nbytes for field in self._authors)

    def project(self, similarities: Floats) -> Projection:
        """Return the projection of vectors with these similarities [vector, passage]."""
        contrasts = self._centred(similarities)
        return Projection(contrasts, contrasts @ self._inverse, self._means(similarities))

    def whiten(self, vectors: Projection, without: Ints) -> Whitened:
        """Return the vectors as a reference without these authors would see them."""
        shares = np.ones(len(self._sizes))
        shares[without] = 0
        shares /= shares.sum()
        mean = Projection(*(shares @ f for f in self._authors)) if len(without) else self._mean
        contrasts, solved, to_authors = map(np.vstack, zip(vectors, mean, strict=True))
        own = self._own
        if len(without):
            gone = np.flatnonzero(shares[self._owners] == 0)
            block = np.linalg.inv(self._inverse[np.ix_(gone, gone)])
            solved -= solved[:, gone] @ block @ self._inverse[gone]
            of_authors = self._authors.solved[:, gone]
            own = own + (of_authors @ block * of_authors).sum(axis=1)
        explained = solved @ contrasts.T
        to_mean = to_authors @ shares - explained[-1]
        across = (to_mean[-1] - shares**2 @ own) / (1 - shares @ shares)
        # The floor is for authors who have next to nothing in common.
        along = to_mean[:-1] / max(across, to_mean[-1] / 4, TINY)
        corrections = explained[:-1, :-1] + np.outer(along, to_mean[:-1])
        return Whitened(corrections, solved[:-1] - np.outer(along, solved[-1]), shares, along)

    def removed(self, whitened: Whitened, vector: int) -> Floats:
        """Return what was taken from one vector, as a weight for each of the passages."""
        of_mean = whitened.along_mean[vector] * (whitened.mean / self._sizes)[self._owners]
        removed: Floats = self._centred(whitened.solved[vector, None])[0] + of_mean
        return removed

    def scores_of_authors(self, vectors: Projection, whitened: Whitened, vector: int) -> Floats:
        """Return one vector's score against the mean of each author's passages."""
        to_mean = whitened.along_mean[vector] * (self._authors.to_authors @ whitened.mean)
        explained = self._authors.contrasts @ whitened.solved[vector]
        scores: Floats = vectors.to_authors[vector] - explained - to_mean
        return scores

    def _means(self, similarities: Floats) -> Floats:
        means: Floats = np.add.reduceat(similarities, self._starts, axis=1) / self._sizes
        return means

    def _centred(self, similarities: Floats) -> Floats:
        return similarities - self._means(similarities)[:, self._owners]

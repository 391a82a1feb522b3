"""The one Delta: the cosine of the z-scores of the commonest types' rates (Evert and others 2017).

The similarity asks which types a text has. A whole book has all the common ones, and what tells
its author is how often.
"""

import numpy as np

from whowrote._native.arrays import Floats, Ids, Ints, Table
from whowrote._native.kernel import kernel
from whowrote.comparison.ridge import TINY
from whowrote.comparison.similarity import commonest
from whowrote.index.index import Index
from whowrote.index.query import Bags
from whowrote.index.vocabulary import UNKNOWN, Vocabulary

# The number that stylo's users commonly take.
_TYPES = 1000
# A few authors or texts can agree on a rate by chance, which must not make that type decisive. So
# this share of the mean variance is added to each type's.
SHRINKAGE = 0.3


def delta_vectors(rates: Table, shrinkage: float) -> Table:
    """Return the z-scores of rates [text, type] at unit length, whose products are the cosines."""
    means, scales = _standardisers(rates, shrinkage)
    return _unit((rates - means) * scales)


def _standardisers(rates: Table, shrinkage: float) -> tuple[Table, Table]:
    """Each type's mean, and one over its deviation: 0 for a type that never varies."""
    variances = rates.var(axis=0) * (np.ptp(rates, axis=0) > 0)
    variances += shrinkage * variances.sum() / max(1, len(variances))
    return rates.mean(axis=0), 1 / np.sqrt(np.where(variances > 0, variances, np.inf))


def _unit(rows: Table) -> Table:
    rows /= np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), TINY)
    return rows


class Delta:
    """The authors' z-scores of the square roots of those rates, at unit length."""

    def __init__(self, index: Index) -> None:
        (ids, counts), tokens = index.frequencies.all(), np.maximum(index.fits.tokens, 1)
        ids = ids[commonest(index.vocabulary.hashes[ids], counts, _TYPES)]
        roots = np.sqrt(index.gather(ids, np.arange(index.width)) / tokens)
        known = roots[:, index.ranked] if len(index.ranked) else roots
        self._vocabulary = Vocabulary.of_distinct(index.vocabulary.hashes[ids])
        self._means, self._scales = _standardisers(known.T, SHRINKAGE)
        self._profiles = np.ascontiguousarray(_unit((roots.T - self._means) * self._scales).T)
        # What a text that has none of these types would give, which a real one then corrects.
        self._absent = -self._means * self._scales
        self._base = (self._absent[:, None] * self._profiles).sum(axis=0)

    def scores(self, bags: Bags) -> Floats:
        """Return the cosines, as [text, author]."""
        places, gains, norms = self._sparse(bags)
        return _cosines(bags.bounds, places, gains, norms, self._profiles, self._base)

    def by_type(self, bags: Bags, columns: Ints) -> tuple[Floats, Floats]:
        """Return one text's cosines in parts: [type, author], and that of the types it lacks."""
        places, gains, (norm,) = self._sparse(bags)
        known, parts = places != UNKNOWN, np.zeros((len(places), len(columns)))
        z_scores = (gains[known] + self._absent[places[known]]) / norm
        parts[known] = z_scores[:, None] * self._profiles[np.ix_(places[known], columns)]
        return parts, self.scores(bags)[0, columns] - parts.sum(axis=0)

    def _sparse(self, bags: Bags) -> tuple[Ids, Floats, Floats]:
        places = self._vocabulary.ids_of(bags.hashes)
        return places, *_gains(bags.bounds, bags.counts, places, self._scales, self._absent)


@kernel
def _gains(
    bounds: Ints, counts: Ids, places: Ids, scales: Table, absent: Table
) -> tuple[Floats, Floats]:
    """What each type adds to the z-score of its absence, and the norm of each text's z-scores."""
    gains, norms, empty = np.zeros(len(places)), np.empty(len(bounds) - 1), TINY
    for z_score in absent:
        empty += z_score * z_score
    for text in range(len(norms)):
        tokens, square = 0, empty
        for at in range(bounds[text], bounds[text + 1]):
            tokens += counts[at]
        for at in range(bounds[text], bounds[text + 1]):
            if places[at] != UNKNOWN:
                gains[at] = np.sqrt(counts[at] / tokens) * scales[places[at]]
                square += gains[at] * (gains[at] + 2 * absent[places[at]])
        # Rounding must not blow up a text that is just like the mean.
        norms[text] = np.sqrt(max(square, TINY * empty))
    return gains, norms


@kernel
def _cosines(
    bounds: Ints, places: Ids, gains: Floats, norms: Floats, profiles: Table, base: Floats
) -> Floats:
    cosines = np.zeros((len(norms), len(base)))
    for text in range(len(norms)):
        for at in range(bounds[text], bounds[text + 1]):
            for author in range(len(base) if places[at] != UNKNOWN else 0):
                cosines[text, author] += gains[at] * profiles[places[at], author]
        for author in range(len(base)):
            cosines[text, author] = (cosines[text, author] + base[author]) / norms[text]
    return cosines

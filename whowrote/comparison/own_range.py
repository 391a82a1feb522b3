"""An author's own range: how their works score when each is held out.

A text can be far nearer to one author than to any other, and still less like them than anything
of their own. Its shortfall is the usual prediction interval's t: the works' mean less its score,
over the deviation that one more work would have.
"""

from typing import NamedTuple, Self

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote.calibration.lengths import knots_for, shares_of, typical
from whowrote.comparison.ridge import TINY

# The shortfall from which a text is warned of. Chosen on the development chapters and disputes.
OUTSIDE = 1.5
# A few works say little of an author's variance, so that of all authors counts as so many more.
_PRIOR_WORKS = 3


def range_of(works: Floats, usual_variance: float) -> tuple[float, float]:
    """Return the mean of two or more works' scores, and the deviation of one more from it."""
    count, squares = len(works), float(np.var(works)) * len(works)
    variance = (squares + _PRIOR_WORKS * usual_variance) / (count - 1 + _PRIOR_WORKS)
    return float(np.mean(works)), float(np.sqrt(variance * (1 + 1 / count))) + TINY


def doubt(shortfalls: Floats) -> Floats:
    """Return the logarithm of how much less likely a shortfall is than one at the range's edge."""
    logs: Floats = (np.clip(shortfalls, OUTSIDE, 2 * OUTSIDE) ** 2 - OUTSIDE**2) / 2
    return logs


class OwnRanges(NamedTuple):
    """The ranges of the authors who have several works, in units of the usual score at a length."""

    author_ids: Ints  # rising
    means: Floats
    deviations: Floats
    knots: Floats  # of length, in characters
    units: Floats

    @classmethod
    def of(cls, scores: Floats, lengths: Ints, works: Ints, author_ids: Ints) -> Self | None:
        """Return the ranges by held-out passages' scores for their own authors."""
        ids, counts = np.unique(
            author_ids[np.unique(works, return_index=True)[1]], return_counts=True
        )
        kept = np.isin(author_ids, ids[counts > 1])
        if not kept.any():
            return None
        scores, lengths, author_ids = scores[kept], lengths[kept], author_ids[kept]
        knots = knots_for(lengths)
        units = typical(shares_of(knots, lengths), scores)
        if units.min() <= 0:
            return None
        _, firsts, works = np.unique(works[kept], return_index=True, return_inverse=True)
        sums = np.bincount(works, scores / np.interp(np.log(lengths), knots, units))
        own = [(sums / np.bincount(works))[author_ids[firsts] == at] for at in ids[counts > 1]]
        usual = sum(np.var(one) * len(one) for one in own) / sum(len(one) - 1 for one in own)
        means, deviations = np.array([range_of(one, usual) for one in own]).T
        return cls(ids[counts > 1], means, deviations, knots, units)

    def shortfalls(self, author_ids: Ints, scores: Floats, lengths: Ints) -> Floats:
        """Return those of some passages, by their scores for these authors. No range gives 0."""
        at = np.minimum(np.searchsorted(self.author_ids, author_ids), len(self.author_ids) - 1)
        units = np.interp(np.log(np.maximum(lengths, 1)), self.knots, self.units)
        # The shares fade for a text that is shorter than those that were held out.
        trust = shares_of(self.knots, lengths).sum(axis=1) * (self.author_ids[at] == author_ids)
        found: Floats = trust * (self.means[at] - scores / units) / self.deviations[at]
        return found

"""The one check that a text is unlike the corpus: too few of its tokens are familiar there."""

import math
from typing import NamedTuple, Self

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ids, Ints
from whowrote._native.kernel import inline_kernel, kernel
from whowrote.calibration.lengths import knots_for, shares_of, typical
from whowrote.index.index import Index
from whowrote.index.query import Query

# A large corpus holds scraps of every language, so a familiar token must be more than present.
_FAMILIAR_ONCE_IN = 300_000
_LEAST_DEVIATION = 0.01
# A few texts understate how much others will vary, as if so many more had varied twice as much.
_PRIOR_TEXTS = 10
# Deviations below the usual share: from where doubt grows, and from where it is warned of.
_ORDINARY, UNLIKE_FROM = 3.0, 5.0


def familiar_shares(index: Index, query: Query, least: int | None = None) -> Floats:
    """The share of each text's tokens that the corpus has at least so often."""
    least = least or 1 + index.frequencies.total // _FAMILIAR_ONCE_IN
    return _familiar_shares(query.bags.bounds, query.bags.counts, query.frequencies, least)


class Strangeness(NamedTuple):
    """Which texts are mostly unlike the corpus, and by how many deviations past the ordinary."""

    unlike: Flags
    excess: Floats


class Familiarity(NamedTuple):
    """The usual familiar share of the corpus's own texts, as an angle, which evens its variance."""

    knots: Floats
    means: Floats
    deviations: Floats

    @classmethod
    def of(cls, shares: Floats, lengths: Ints, sample_weights: Floats) -> Self:
        """Return what is usual for held-out texts with these shares and numbers of tokens."""
        knots, angles = knots_for(lengths), np.arcsin(np.sqrt(shares))
        near = shares_of(knots, lengths) * sample_weights[:, None]
        means = typical(near, angles)
        variances = typical(near, (angles - np.interp(np.log(lengths), knots, means)) ** 2)
        return cls(knots, means, np.sqrt(variances * (1 + _PRIOR_TEXTS / (near.sum(axis=0) + 1))))

    def strangeness(self, shares: Floats, lengths: Ints) -> Strangeness:
        """Return how far some texts fall short of the usual."""
        return Strangeness(*_shortfalls(shares, lengths, self))


def strangeness(index: Index, query: Query, usual: Familiarity | None) -> Strangeness:
    """Return how unlike an indexed corpus some texts are."""
    if usual is None:
        # By Good and Turing, new tokens are no commoner than types are among the corpus's tokens.
        least = max(0.0, 1 - index.vocabulary.size / max(1, index.frequencies.total))
        unlike = _under_half(familiar_shares(index, query, 1), query.tokens, least)
        return Strangeness(unlike, np.zeros(len(unlike)))
    return usual.strangeness(familiar_shares(index, query), query.tokens)


@inline_kernel
def _halving(share: float, tokens: int, usual: float) -> float:
    """Above 1 if the share is under half the usual, in a text too long for that to be chance."""
    expected, missing = usual * tokens, (usual - share) * tokens
    return missing / max(expected / 2, 4 * math.sqrt(expected), 1.0)


@kernel
def _under_half(shares: Floats, tokens: Ints, usual: float) -> Flags:
    unlike = np.empty(len(shares), np.bool_)
    for text in range(len(shares)):
        unlike[text] = _halving(shares[text], tokens[text], usual) > 1
    return unlike


@kernel
def _shortfalls(shares: Floats, tokens: Ints, usual: Familiarity) -> tuple[Flags, Floats]:
    unlike, excess = np.empty(len(shares), np.bool_), np.empty(len(shares))
    near = shares_of(usual.knots, tokens)
    for text in range(len(shares)):
        mean = deviation = total = 0.0
        for knot in range(len(usual.knots)):
            mean += near[text, knot] * usual.means[knot]
            deviation += near[text, knot] * usual.deviations[knot]
            total += near[text, knot]
        mean, deviation = mean / total, deviation / total
        # The second term is what chance alone does to so many tokens.
        deviation = math.sqrt(deviation**2 + 0.5**2 / max(1, tokens[text]) + _LEAST_DEVIATION**2)
        shortfall = max(
            (mean - math.asin(math.sqrt(shares[text]))) / deviation,
            UNLIKE_FROM * _halving(shares[text], tokens[text], math.sin(mean) ** 2),
        )
        unlike[text], excess[text] = shortfall > UNLIKE_FROM, max(0.0, shortfall - _ORDINARY)
    return unlike, excess


@kernel
def _familiar_shares(bounds: Ints, counts: Ids, frequencies: Ints, least: int) -> Floats:
    shares = np.empty(len(bounds) - 1)
    for text in range(len(shares)):
        familiar = tokens = 0
        for type_id in range(bounds[text], bounds[text + 1]):
            tokens += counts[type_id]
            familiar += counts[type_id] if frequencies[type_id] - counts[type_id] >= least else 0
        shares[text] = familiar / max(1, tokens)
    return shares

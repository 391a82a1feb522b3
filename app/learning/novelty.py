"""How new a text is, to an author and to the corpus."""

import math

import numpy as np

from app.cp2d.index import Index
from app.cp2d.kernel import Flags, Floats, Ids, Ints, kernel
from app.cp2d.profiles import Fits
from app.cp2d.query import Query
from app.cp2d.scoring import Scores

# A large corpus holds scraps of every language, so a familiar token must be more than present.
_FAMILIAR_ONCE_IN = 300_000


def surprises(index: Index, scores: Scores, columns: Ints) -> Floats:
    """[text, option]: ln of the types new to an author, over those that α and θ predict."""
    return _surprises(index.fits, scores.new, scores.query.tokens, scores.fragments, columns)


def familiar_shares(index: Index, query: Query, least: int | None = None) -> Floats:
    """The share of each text's tokens that the corpus has at least so often."""
    least = least or 1 + index.frequencies.total // _FAMILIAR_ONCE_IN
    return _familiar_shares(query.bags.bounds, query.bags.counts, query.frequencies, least)


def unlike(index: Index, query: Query, usual: float | None) -> Flags:
    """Texts with under half of the `usual` familiar share, and too long for that to be chance."""
    if usual is None:
        # By Good and Turing, new tokens are no commoner than types are among the corpus's tokens.
        usual = max(0.0, 1 - index.vocabulary.size / max(1, index.frequencies.total))
        return _short_of(familiar_shares(index, query, 1), query.tokens, usual)
    return _short_of(familiar_shares(index, query), query.tokens, usual)


@kernel
def _short_of(shares: Floats, tokens: Ints, usual: float) -> Flags:
    short = np.empty(len(shares), np.bool_)
    for text in range(len(shares)):
        expected, found = usual * tokens[text], shares[text] * tokens[text]
        short[text] = 2 * found < expected and expected - found > 4 * math.sqrt(expected)
    return short


@kernel
def _familiar_shares(bounds: Ints, counts: Ids, frequencies: Ints, least: int) -> Floats:
    shares = np.empty(len(bounds) - 1)
    for text in range(len(shares)):
        familiar = tokens = 0
        for kind in range(bounds[text], bounds[text + 1]):
            tokens += counts[kind]
            familiar += counts[kind] if frequencies[kind] - counts[kind] >= least else 0
        shares[text] = familiar / max(1, tokens)
    return shares


@kernel
def _surprises(fits: Fits, new: Ids, tokens: Ints, fragments: Ints, columns: Ints) -> Floats:
    found = np.empty(columns.shape)
    for text in range(len(columns)):
        for option in range(columns.shape[1]):
            author = columns[text, option]
            alpha, theta = fits.alpha[author], fits.theta[author]
            growth = math.log1p(tokens[text] / fragments[text] / (theta + fits.tokens[author]))
            each = (theta / alpha + fits.types[author]) * math.expm1(alpha * growth)
            found[text, option] = math.log((new[text, author] + 2) / (fragments[text] * each + 2))
    return found

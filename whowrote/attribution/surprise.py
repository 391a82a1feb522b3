"""How new a text is to an author, against what the paper's urn expects."""

import math

import numpy as np

from whowrote._native.arrays import Floats, Ids, Ints
from whowrote._native.kernel import kernel
from whowrote.cp2d.scores import Scores
from whowrote.index.index import Index
from whowrote.index.profiles import Fits


def surprises(index: Index, scores: Scores, columns: Ints) -> Floats:
    """[text, option]: ln of the types new to an author, over those that α and θ predict."""
    return _surprises(index.fits, scores.new, scores.query.tokens, scores.fragments, columns)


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

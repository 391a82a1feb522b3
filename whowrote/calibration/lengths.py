"""What is learnt depends on a text's length: it is kept at a few knots and blended between them."""

import math

import numpy as np

from whowrote._native.arrays import AnyInts, Floats, Ints
from whowrote._native.kernel import kernel
from whowrote.comparison.ridge import NOISE

_WIDEST_STEP = 6.0  # between the lengths at neighbouring knots


def knots_for(lengths: AnyInts) -> Floats:
    """Log lengths, evenly spaced over all but the extremes of these."""
    low, high = np.quantile(np.log(np.maximum(lengths, 1)), [0.02, 0.99])
    steps = math.ceil((high - low) / math.log(_WIDEST_STEP)) if high - low > 0.5 else 0
    return np.linspace(low, high, steps + 1)


@kernel
def shares_of(knots: Floats, lengths: Ints) -> Floats:
    """[text, knot]: how much each knot counts for a text of so many tokens.

    A text beyond the last knot is trusted no further than one at it. Below the first knot the
    shares fade with the root of the length, as the evidence does.
    """
    shares = np.zeros((len(lengths), len(knots)))
    for text in range(len(lengths)):
        place = math.log(max(lengths[text], 1))
        if place <= knots[0]:
            shares[text, 0] = math.exp((place - knots[0]) / 2)
        elif place >= knots[-1]:
            shares[text, -1] = 1.0
        else:
            steps = (place - knots[0]) / (knots[1] - knots[0])
            below = min(int(steps), len(knots) - 2)
            shares[text, below], shares[text, below + 1] = below + 1 - steps, steps - below
    return shares


@kernel
def mixed(shares: Floats, table: Floats) -> Floats:
    """`shares @ table`, summed in a fixed order so that a batch's size changes no bit."""
    rows = np.zeros((len(shares), table.shape[1]))
    for text in range(len(shares)):
        for knot in range(len(table)):
            for place in range(table.shape[1] if shares[text, knot] else 0):
                rows[text, place] += shares[text, knot] * table[knot, place]
    return rows


def typical(shares: Floats, values: Floats) -> Floats:
    """[knot, ...]: the mean of the values around each knot, or of all if none are near."""
    weights = shares + NOISE
    means: Floats = (weights / weights.sum(axis=0)).T @ values
    return means

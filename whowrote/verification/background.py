"""Verification by a background alone, with no reference.

The ridge model regresses "is the suspect's" on the known passages, the questioned text and the
background. Each of the last two kinds is left out in turn, and the score is the questioned text's
among the background's, in their deviations.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats
from whowrote.comparison import ridge
from whowrote.comparison.similarity import PassageIndex, Space
from whowrote.comparison.vectors import readings_of
from whowrote.comparison.views import Views
from whowrote.settings import Cues
from whowrote.text.function_words import function_words
from whowrote.text.passages import PASSAGE, covering_passages, excerpt
from whowrote.text.variants import levelled
from whowrote.verification.case import Case
from whowrote.verification.passages import passage_weights
from whowrote.verification.scorer import QUESTIONED, Sides, sides_of

# More of a text than this adds time and no accuracy.
_MOST_OF_EACH = 2 * PASSAGE


class Regression(NamedTuple):
    """A case's score against a background, and what it was made from."""

    score: float
    others: Floats  # the background's scores
    departure: float  # how many deviations less like the background than its own both sides are
    views: Views
    sides: Sides
    space: Space
    passages: PassageIndex
    duals: Floats  # of each passage, per unit of score


def regress(case: Case, background: Sequence[str], cues: Cues) -> Regression:
    """Return the score of a case against texts that have lost their templates."""
    every = [*map(case.shared.removed, (case.text, *case.known)), *background]
    keep = function_words(sorted(every, key=levelled)) - case.masked_words
    views = Views(cues, keep, case.shared)
    sides = sides_of(views, case.text, case.known, PASSAGE)
    first = len(sides.passages) - len(sides.starts)
    # Longer texts are more like everybody, so none is read further than the questioned one.
    length = min(_MOST_OF_EACH, int(sides.lengths[-1] * sides.sizes[QUESTIONED].passages))
    prepared = sorted(Views(cues, keep).prepared(background))
    others = [excerpt(other, max(1, length)) for other in prepared]
    spans = [covering_passages(other, PASSAGE) for other in others]
    passages = [*sides.passages]
    # [row, passage]: a row for each known passage, the questioned text, and each other text.
    rows = np.zeros((first + 1 + len(others), len(passages) + sum(map(len, spans))))
    rows[:first, :first], rows[first, : len(passages)] = np.eye(first), sides.weights[QUESTIONED]
    for row, other, own in zip(rows[first + 1 :], others, spans, strict=True):
        starts, ends, shares = np.array(own).T
        weights = passage_weights(np.maximum(1, ends - starts), shares)
        row[len(passages) : len(passages) + len(own)] = weights
        passages += [other[start:end] for start, end, _ in own]

    readings = readings_of(passages)
    space = Space.of(views.specs, readings)
    blocks = [space.rows(reading) for reading in readings]
    index = PassageIndex(blocks, space.size)
    gram = rows @ np.vstack([index.similarities(block) for block in blocks]) @ rows.T
    gram = (gram + gram.T) / 2
    inverse = ridge.inverse_of(gram)
    targets = (np.arange(len(gram)) < first).astype(np.float64)
    score, *held_out = (-(inverse @ targets) / inverse.diagonal())[first:]
    mean, deviation = np.mean(held_out), np.std(held_out, ddof=1) + ridge.TINY
    duals = ridge.duals_without(inverse, targets, np.arange(len(gram)) == first) @ rows
    return Regression(
        float((score - mean) / deviation),
        (np.array(held_out) - mean) / deviation,
        _departure(gram, first),
        views,
        sides,
        space,
        index,
        duals / deviation,
    )


def _departure(gram: Floats, first: int) -> float:
    """Where both sides are unlike the background, it is not of their kind."""
    others = gram[:, first + 1 :].copy()
    count = others.shape[1]
    np.fill_diagonal(others[first + 1 :], 0)
    usual = others[first + 1 :].sum(axis=1) / (count - 1)
    nearer = max(others[:first].mean(), others[first].mean())
    return float((usual.mean() - nearer) / (usual.std(ddof=1) + ridge.TINY))

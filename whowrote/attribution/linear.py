"""The discriminative part of a blend: for each view, a weight for every common type and author.

A text is the vector of √k · idf over those types, at unit length.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from whowrote._native.arrays import Floats, Hashes, Ids, Ints, Singles
from whowrote._native.kernel import kernel
from whowrote.index.query import Bags
from whowrote.index.vocabulary import UNKNOWN, Vocabulary

Levels = NDArray[np.int8]


@dataclass(frozen=True, eq=False)
class LinearView:
    """One view's weights of a linear SVM, quantised to a byte each."""

    hashes: Hashes
    idf: Singles
    steps: Singles  # a type's weights are its levels times its step
    levels: Levels  # [type, author]

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.of_distinct(self.hashes)

    def scores(self, bags: Bags) -> Floats:
        """Return the SVM's decision values, as [text, author]."""
        ids = self.vocabulary.ids_of(bags.hashes)
        values = _values(bags.bounds, ids, bags.counts, self.idf, self.steps)
        return _scores(bags.bounds, ids, values, self.levels)

    def by_type(self, bags: Bags, authors: Ints) -> Floats:
        """Return the parts of one text's `scores`, as [type, author]."""
        ids = self.vocabulary.ids_of(bags.hashes)
        values = _values(bags.bounds, ids, bags.counts, self.idf, self.steps)
        parts, known = np.zeros((len(ids), len(authors))), ids != UNKNOWN
        parts[known] = values[known, None] * self.levels[np.ix_(ids[known], authors)]
        return parts


@kernel
def _values(bounds: Ints, ids: Ids, counts: Ids, idf: Singles, steps: Singles) -> Floats:
    values = np.zeros(len(ids))
    for text in range(len(bounds) - 1):
        square = 1e-30
        for type_id in range(bounds[text], bounds[text + 1]):
            if ids[type_id] != UNKNOWN:
                value = np.sqrt(counts[type_id]) * idf[ids[type_id]]
                values[type_id], square = value * steps[ids[type_id]], square + value * value
        scale = 1 / np.sqrt(square)
        for type_id in range(bounds[text], bounds[text + 1]):
            values[type_id] *= scale
    return values


@kernel
def _scores(bounds: Ints, ids: Ids, values: Floats, levels: Levels) -> Floats:
    scores = np.zeros((len(bounds) - 1, levels.shape[1]))
    for text in range(len(scores)):
        sums = scores[text]
        for type_id in range(bounds[text], bounds[text + 1]):
            if ids[type_id] != UNKNOWN:
                row, value = levels[ids[type_id]], values[type_id]
                for author in range(len(sums)):
                    sums[author] += value * row[author]
    return scores

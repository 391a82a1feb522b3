"""The discriminative part of a blend: for each view, a weight for every common type and author.

A text is the vector of √k · rarity over those types, at unit length.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from app.cp2d.kernel import Floats, Hashes, Ids, Ints, kernel
from app.cp2d.query import Bags
from app.cp2d.vocabulary import UNKNOWN, Vocabulary
from app.learning.logit import Singles

Levels = NDArray[np.int8]


@dataclass(frozen=True, eq=False)
class LinearView:
    hashes: Hashes
    rarities: Singles
    steps: Singles  # a type's weights are its levels times its step
    levels: Levels  # [type, author]

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.of_distinct(self.hashes)

    def scores(self, bags: Bags) -> Floats:
        """[text, author]."""
        ids = self.vocabulary.ids_of(bags.hashes)
        values = _values(bags.bounds, ids, bags.counts, self.rarities, self.steps)
        return _scores(bags.bounds, ids, values, self.levels)

    def type_worths(self, bags: Bags, authors: Ints) -> Floats:
        """[type, author]: the parts of `scores`."""
        ids = self.vocabulary.ids_of(bags.hashes)
        values = _values(bags.bounds, ids, bags.counts, self.rarities, self.steps)
        worths, known = np.zeros((len(ids), len(authors))), ids != UNKNOWN
        worths[known] = values[known, None] * self.levels[np.ix_(ids[known], authors)]
        return worths


@kernel
def _values(bounds: Ints, ids: Ids, counts: Ids, rarities: Singles, steps: Singles) -> Floats:
    values = np.zeros(len(ids))
    for text in range(len(bounds) - 1):
        square = 1e-30
        for kind in range(bounds[text], bounds[text + 1]):
            if ids[kind] != UNKNOWN:
                value = np.sqrt(counts[kind]) * rarities[ids[kind]]
                values[kind], square = value * steps[ids[kind]], square + value * value
        scale = 1 / np.sqrt(square)
        for kind in range(bounds[text], bounds[text + 1]):
            values[kind] *= scale
    return values


@kernel
def _scores(bounds: Ints, ids: Ids, values: Floats, levels: Levels) -> Floats:
    scores = np.zeros((len(bounds) - 1, levels.shape[1]))
    for text in range(len(scores)):
        sums = scores[text]
        for kind in range(bounds[text], bounds[text + 1]):
            if ids[kind] != UNKNOWN:
                row, value = levels[ids[kind]], values[kind]
                for author in range(len(sums)):
                    sums[author] += value * row[author]
    return scores

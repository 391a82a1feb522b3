"""The ridge model's part in a blend: a weight for every common type and author."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from whowrote._native.arrays import Floats, Hashes, Ids, Ints, Singles
from whowrote._native.kernel import lean_kernel
from whowrote.comparison.ridge import TINY, Solution
from whowrote.comparison.similarity import Space, scaled
from whowrote.comparison.vectors import Reading, Vectors
from whowrote.comparison.views import masked_views
from whowrote.index.vocabulary import UNKNOWN, Vocabulary
from whowrote.settings import Blend, TokenSpec

Levels = NDArray[np.int8]


def linear_views(blend: Blend, words: frozenset[str]) -> tuple[TokenSpec, ...]:
    """Return the views that the ridge model reads: the blend's, and always a masked one."""
    if blend.alone:
        return blend.alone
    views = tuple(dict.fromkeys(blend.views))
    return views if views[0].keep is not None else (*views, masked_views(words)[-1])


@dataclass(frozen=True, eq=False)
class LinearView:
    """One view's weights, quantised to a byte each."""

    tokens: TokenSpec
    hashes: Hashes
    steps: Singles  # a type's weights are its levels times its step
    levels: Levels  # [type, author]
    scales: Floats | None = None  # as a `Space` has them

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.of_distinct(self.hashes)

    def add(self, vectors: Vectors, scores: Floats) -> None:
        """Add the view's part to `scores[text, author]`."""
        ids = self.vocabulary.ids_of(vectors.bags.hashes)
        values = scaled(vectors, ids, self.scales)
        _add(vectors.bags.bounds, ids, values, self.steps, self.levels, scores)

    def by_type(self, vectors: Vectors, authors: Ints) -> Floats:
        """Return what each type of a single text adds, as [type, author]."""
        ids = self.vocabulary.ids_of(vectors.bags.hashes)
        parts, known = np.zeros((len(ids), len(authors))), ids != UNKNOWN
        values = scaled(vectors, ids, self.scales)[known] * self.steps[ids[known]]
        parts[known] = values[:, None] * self.levels[np.ix_(ids[known], authors)]
        return parts


@dataclass(frozen=True, eq=False)
class Linear:
    """A solved ridge model. A text's scores are the views' parts plus the intercepts."""

    views: Sequence[LinearView]
    intercepts: Floats

    @classmethod
    def of(cls, space: Space, solution: Solution) -> Linear:
        """Return a solution in the form that is stored."""
        views = []
        for at, view in enumerate(space.views):
            own = slice(space.firsts[at], space.firsts[at + 1])
            weights = solution.weights[own]
            scales = None if space.scales is None else space.scales[own]
            steps, levels = np.empty(len(weights), np.float32), np.empty(weights.shape, np.int8)
            _quantise(weights, np.iinfo(np.int8).max, steps, levels)
            steps *= np.sqrt(space.weights[at])
            views.append(LinearView(view, space.vocabularies[at].hashes, steps, levels, scales))
            vars(views[-1])["vocabulary"] = space.vocabularies[at]
        return cls(tuple(views), solution.intercepts)

    def scores(self, reading: Reading) -> Floats:
        """Return some texts' scores [text, author]."""
        scores = np.tile(self.intercepts, (len(reading.texts), 1))
        for view in self.views:
            view.add(reading.vectors(view.tokens), scores)
        return scores


@lean_kernel
def _quantise(weights: Singles, most: int, steps: Singles, levels: Levels) -> None:
    for type_id in range(len(weights)):
        largest = np.float32(TINY)
        for weight in weights[type_id]:
            largest = max(largest, abs(weight))
        steps[type_id] = largest / most
        for author in range(weights.shape[1]):
            levels[type_id, author] = np.rint(weights[type_id, author] / steps[type_id])


@lean_kernel
def _add(
    bounds: Ints, ids: Ids, values: Floats, steps: Singles, levels: Levels, scores: Floats
) -> None:
    for text in range(len(scores)):
        sums = scores[text]
        for at in range(bounds[text], bounds[text + 1]):
            if ids[at] != UNKNOWN:
                row, value = levels[ids[at]], values[at] * steps[ids[at]]
                for author in range(len(sums)):
                    sums[author] += value * row[author]

"""Noticing two texts that depart from the reference in the same way, further than its authors do.

Two news reports are about as like a varied population of blogs as any blog is, so neither is
strange by itself. But they show it in other views than a blog would, and they bring types that no
blog has. What they share then is their kind, which the score takes for their author.
"""

from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints
from whowrote.index.query import Bags
from whowrote.verification.similarity import PassageIndex

# Traits that hardly vary in the reference, or vary together, must not make a small step look far.
_LEAST_SPREAD, _RIDGE = 0.02, 0.02
# A few odd authors must not make every step look short, so the outer tenths are drawn in.
_TAILS = 0.1, 0.9
_FEWEST_OF_A_LENGTH = 8
_SEVERAL, _NOBODY = -2, -1


class ViewTraits:
    """A passage's two traits in one view: how like other authors it is, and its new types."""

    def __init__(self, index: PassageIndex, passages: Bags, owners: Ints) -> None:
        """`passages` are those of the index."""
        self._index, self._owners = index, owners
        ids, holders = index.ids_of(passages), np.repeat(owners, np.diff(passages.bounds))
        # Each type's only holder. The last place is for the types that the index lacks.
        self.sole = np.full(ids.max(initial=-1) + 2, _NOBODY, np.int16)
        self.sole[ids] = holders
        self.sole[ids[self.sole[ids] != holders]] = _SEVERAL

    def of(self, bags: Bags, cosines: Floats, counted: Flags) -> Floats:
        """Return [passage, trait], each against the authors who are `counted[passage, author]`."""
        sizes, others = np.diff(bags.bounds), counted[:, self._owners]
        similarity = (cosines * others).sum(axis=1) / others.sum(axis=1)
        holds = np.hstack([counted, np.tile([True, False], (len(sizes), 1))])
        rows = np.repeat(np.arange(len(sizes)), sizes)
        new = np.bincount(rows[~holds[rows, self.sole[self._index.ids_of(bags)]]], None, len(sizes))
        return np.stack([np.log(similarity + 1e-3), np.sqrt(new / np.maximum(1, sizes))], axis=1)


class UsualTraits(NamedTuple):
    """The traits of the reference's pieces, each against the other authors, by their length."""

    log_lengths: Floats
    means: Floats  # [length, trait]
    spreads: Floats
    precision: Floats  # of the standardised traits

    @classmethod
    def of(cls, traits: Floats, lengths: Ints) -> "UsualTraits":
        """Return what is usual for pieces of these lengths, given their traits in all views."""
        logs = np.log2(lengths)
        octaves = [logs.round() == octave for octave in np.unique(logs.round())]
        octaves = [near for near in octaves if near.sum() >= _FEWEST_OF_A_LENGTH] or [logs >= 0]
        traits, kept = traits.copy(), np.any(octaves, axis=0)
        for near in octaves:
            traits[near] = np.clip(traits[near], *np.quantile(traits[near], _TAILS, axis=0))
        usual = cls(
            np.array([logs[near].mean() for near in octaves]),
            np.array([traits[near].mean(axis=0) for near in octaves]),
            np.array([np.maximum(traits[near].std(axis=0), _LEAST_SPREAD) for near in octaves]),
            np.eye(traits.shape[1]),
        )
        z = usual._standardised(traits[kept], lengths[kept])
        together = z.T @ z / len(z)
        np.fill_diagonal(together, np.maximum(1, together.diagonal()))
        precision = np.linalg.inv(together + _RIDGE * usual.precision)
        return usual._replace(precision=np.asarray(precision, np.float64))

    def shared_departure(self, traits: Floats, weights: Floats, lengths: Ints) -> float:
        """Return the cosine of the sides' departures from the usual, times the lesser one's square.

        Both are in Mahalanobis's metric, and `weights` is [side, passage]. Strangers of the
        population get about 0.
        """
        sides = weights @ self._standardised(traits, lengths)
        products = sides @ self.precision @ sides.T
        lesser, greater = np.sort(products.diagonal()) + 1e-9
        return float(products[0, 1] * np.sqrt(lesser / greater))

    def _standardised(self, traits: Floats, lengths: Ints) -> Floats:
        means, spreads = (
            np.stack([np.interp(np.log2(lengths), self.log_lengths, trait) for trait in table.T], 1)
            for table in (self.means, self.spreads)
        )
        return np.asarray((traits - means) / spreads)

"""Noticing two texts that depart from the reference in the same way, further than its authors do.

Two news reports are about as like a varied population of blogs as any blog is, so neither is
strange by itself. But they show it in other views than a blog would, and they bring types that no
blog has. What they share then is their kind, which the score takes for their author.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints
from whowrote.comparison.ridge import TINY
from whowrote.comparison.similarity import Rows

# Traits that hardly vary in the reference, or vary together, must not make a small step look far.
_LEAST_SPREAD, _RIDGE = 0.02, 0.02
# A few odd authors must not make every step look short, so the outer tenths are drawn in.
_TAILS = 0.1, 0.9
_FEWEST_OF_A_LENGTH = 8
_SEVERAL = -1


class Traits:
    """A passage's two traits in a view: how like other authors it is, and its new types."""

    def __init__(self, blocks: Sequence[Rows], types: int, owners: Ints) -> None:
        """`blocks` are the reference's passages."""
        self._owners, first, ids, holders = owners, 0, [], []
        for block in blocks:
            own, first = owners[first : first + block.texts].astype(np.int16), first + block.texts
            ids.append(block.ids)
            holders += [np.repeat(own, np.diff(bounds)) for bounds in block.bounds]
        every, held = np.concatenate(ids), np.concatenate(holders)
        # Each type's only holder.
        self._sole = np.zeros(types, np.int16)
        self._sole[every] = held
        self._sole[every[self._sole[every] != held]] = _SEVERAL
        self.nbytes = self._sole.nbytes

    def of(self, rows: Rows, types: Ints, cosines: Floats, counted: Flags) -> Floats:
        """Return [passage, trait], each against the authors who are `counted[passage, author]`."""
        (bounds,), others = rows.bounds, counted[:, self._owners]
        similarity = (cosines * others).sum(axis=1) / others.sum(axis=1)
        holds = np.hstack([counted, np.ones((len(types), 1), np.bool_)])
        passages = np.repeat(np.arange(len(types)), np.diff(bounds))
        held = holds[passages, self._sole[rows.ids[bounds[0] : bounds[-1]]]]
        new = (types - np.bincount(passages[held], None, len(types))) / np.maximum(1, types)
        return np.stack([np.log(similarity + _LEAST_SPREAD**2), np.sqrt(new)], axis=1)


class UsualTraits(NamedTuple):
    """The traits of the reference's pieces, each against the other authors, by their length."""

    log_lengths: Floats
    means: Floats  # [length, trait]
    spreads: Floats
    precision: Floats  # of the standardised traits

    @classmethod
    def of(cls, traits: Floats, lengths: Ints) -> UsualTraits:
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
        lesser, greater = np.sort(products.diagonal()) + TINY
        return float(products[0, 1] * np.sqrt(lesser / greater))

    def _standardised(self, traits: Floats, lengths: Ints) -> Floats:
        means, spreads = (
            np.stack([np.interp(np.log2(lengths), self.log_lengths, trait) for trait in table.T], 1)
            for table in (self.means, self.spreads)
        )
        return np.asarray((traits - means) / spreads)

"""Choosing the number of groups.

Three small logistic models judge whether the pile has one author, whether no two texts share one,
and otherwise which pairs do. `python -m benchmarks.grouping_fit FOLDER` prints their weights.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from whowrote._native.arrays import Floats
from whowrote.grouping.features import Table
from whowrote.grouping.structure import (
    Clumping,
    Variation,
    expected_bcubed,
    shared_neighbours,
    silhouette,
)
from whowrote.grouping.tree import cut

# Each has a weight for each of its features, in order, and then the intercept.
_ONE_AUTHOR = np.array([-6.26, -4.6, -4.06, -2.76, -38.75])
_ALL_DIFFERENT = np.array([2.53, 1.85, 1.3, -3.0, -1.37, 1.86, 15.34])
_PAIR_SLOPE = np.array([1.35, 1.02, 0.57])
_PAIR_OFFSET = np.array([-1.64, -0.85, 1.51, 2.58, -2.32, -0.05])
# The rest were chosen on the same development piles.
_ENOUGH = 0.3
_SILHOUETTE_WEIGHT = 0.4
# A skewness at which some texts plainly go together, however much the pile varies.
_PAIRS_STAND_OUT = 0.55
# Characters. In shorter texts, one writer's subjects differ as much as several writers do.
TELLS_ONE_AUTHOR = 2000
# From this length on, texts that differ by no more than chance are taken for one author's.
_TELLS_CHANCE, _BY_CHANCE, _FEWEST_FOR_CHANCE = 500, 0.08, 6
_EVERY_CUT, _SOME_CUTS = 200, 40


class Evidence(NamedTuple):
    """What is known of a pile as a whole. `characters` is the texts' geometric mean length."""

    size: int
    characters: float
    variation: Variation
    clumping: Clumping

    @property
    def length(self) -> float:
        """The log of the texts' length, held to the range that the models have seen."""
        return float(np.clip(np.log(max(1, self.characters)), 5.5, 11) - 8)

    @property
    def for_one_author(self) -> list[float]:
        """The features of the model of one author."""
        return [*self.variation, self.length, self.clumping.eigenvalue]

    @property
    def for_all_different(self) -> list[float]:
        """The features of the model of all different authors."""
        return [*self.variation, self.length, *self.clumping]

    @property
    def for_pairs(self) -> list[float]:
        """The features of the model of pairs. The first two also set its slope."""
        return [float(np.log(self.size)), self.length, *self.clumping]


def number_of_groups(
    evidence: Evidence, similarity: Table, distances: Table, linkage: Floats
) -> int:
    """Return the number of groups at which to cut the tree of a pile without copies."""
    size = evidence.size
    if _has_one_author(evidence):
        return 1
    if size == 2 or _all_differ(evidence):
        return size
    same = shared_neighbours(similarity)
    same *= _logit(_PAIR_SLOPE, evidence.for_pairs[:2])
    same += _logit(_PAIR_OFFSET, evidence.for_pairs)
    np.fill_diagonal(expit(same, out=same), 1)
    expected = expected_bcubed(linkage, same)[::-1]
    del same
    # The model of pairs is the better judge of a few large groups, the silhouette of many small.
    counts = np.arange(1, size + 1)
    if size > _EVERY_CUT:
        counts = np.unique(np.geomspace(2, size, _SOME_CUTS).astype(np.int64))
    widths = np.array([silhouette(distances, cut(linkage, groups)) for groups in counts.tolist()])
    scores = expected[counts - 1] / expected.max()
    scores += _SILHOUETTE_WEIGHT * widths / max(widths.max(), 1e-9)
    return int(counts[scores.argmax()])


def _has_one_author(evidence: Evidence) -> bool:
    if evidence.characters >= TELLS_ONE_AUTHOR:
        return bool(expit(_logit(_ONE_AUTHOR, evidence.for_one_author)) > _ENOUGH)
    can_tell = evidence.characters >= _TELLS_CHANCE and evidence.size >= _FEWEST_FOR_CHANCE
    _, eigenvalue, neighbours = evidence.clumping
    return can_tell and max(evidence.variation.ratio, eigenvalue / 2, neighbours) < _BY_CHANCE


def _all_differ(evidence: Evidence) -> bool:
    chance = expit(_logit(_ALL_DIFFERENT, evidence.for_all_different))
    return bool(chance > _ENOUGH) and evidence.clumping.skewness < _PAIRS_STAND_OUT


def _logit(weights: Floats, features: list[float]) -> float:
    return float(weights @ [*features, 1])

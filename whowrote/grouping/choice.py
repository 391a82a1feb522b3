"""Choosing the number of groups."""

from collections.abc import Sequence

import numpy as np

from whowrote._native.arrays import Floats, Table
from whowrote.grouping.structure import is_clumped, silhouette, variation_of
from whowrote.grouping.tree import cut

# No development pile of long texts by several authors has a variation as low as this.
_OF_ONE_WRITER = 0.2
_FEWEST_FOR_CHANCE = 6
# The silhouette is flat near its top, and there the fewest groups are most often right.
_NEAR_THE_BEST = 0.95
_EVERY_CUT, _SOME_CUTS = 200, 40


def number_of_groups(
    similarity: Table, distances: Table, linkage: Floats, masked: Sequence[str]
) -> int:
    """Return the number of groups at which to cut the tree of a pile without copies.

    A pile in which no texts go together more than by chance has one author, or as many as texts.
    It has one if they differ hardly more than the halves of one text do.
    """
    size = len(masked)
    if size == 2 or (size >= _FEWEST_FOR_CHANCE and not is_clumped(similarity)):
        return 1 if size > 2 and variation_of(masked) < _OF_ONE_WRITER else size
    counts = np.arange(2, size)
    if size > _EVERY_CUT:
        counts = np.unique(np.geomspace(2, size - 1, _SOME_CUTS).astype(np.int64))
    widths = np.array([silhouette(distances, cut(linkage, groups)) for groups in counts.tolist()])
    return int(counts[np.argmax(widths >= _NEAR_THE_BEST * widths.max())])

"""Choosing the number of groups."""

from collections.abc import Callable

import numpy as np

from whowrote._native.arrays import Floats, Table
from whowrote.grouping.structure import is_clumped, silhouette
from whowrote.grouping.tree import cut

# The shares of texts that are recognised by their halves: hardly more than by chance, and all but.
_HARDLY_ANY, _NEARLY_ALL = 0.25, 0.9
_FEWEST_FOR_CHANCE = 6
# The silhouette is flat near its top, and there the fewest groups are most often right.
_NEAR_THE_BEST = 0.95
_EVERY_CUT, _SOME_CUTS = 200, 40


def number_of_groups(
    similarity: Table, distances: Table, linkage: Floats, recognised: Callable[[], float]
) -> int:
    """Return the number of groups at which to cut the tree of a pile without copies.

    If no texts go together more than by chance, there may be one author or as many as texts. The
    share of the texts that are `recognised` by their halves tells which, if it is clear.
    """
    size = len(distances)
    if size == 2:
        return size
    if size >= _FEWEST_FOR_CHANCE and not is_clumped(similarity):
        if (share := recognised()) <= _HARDLY_ANY:
            return 1
        if share >= _NEARLY_ALL:
            return size
    counts = np.arange(2, size)
    if size > _EVERY_CUT:
        counts = np.unique(np.geomspace(2, size - 1, _SOME_CUTS).astype(np.int64))
    widths = np.array([silhouette(distances, cut(linkage, groups)) for groups in counts.tolist()])
    return int(counts[np.argmax(widths >= _NEAR_THE_BEST * widths.max())])
